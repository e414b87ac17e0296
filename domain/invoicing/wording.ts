import type { Locale } from "../locales/locale.ts";
import type { ProcessRules } from "../runs/process.ts";
import type { Period } from "../time/period.ts";

/** `First clearing, October 2024` */
export function runTitle({ title }: ProcessRules, period: Period, locale: Locale): string {
  return `${locale.term(title)}, ${locale.period(period)}`;
}

/** A user's text on one line, without what XML cannot hold and without marks that reorder the text around them. */
export function plainText(text: string): string {
  const printable = text.toWellFormed().replace(/[\u202A-\u202E\u2066-\u2069\uFFFE\uFFFF]/g, "");
  return printable
    .replace(/[\p{Cc}\s]+/gu, " ")
    .trim()
    .normalize();
}
