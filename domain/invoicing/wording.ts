import { formatKwh } from "../numbers/energy.ts";
import { formatEur } from "../numbers/money.ts";
import type { ProcessRules } from "../runs/process.ts";
import { type LocalDate, type Month, parseQuarter } from "../time/local-date.ts";
import type { Period } from "../time/period.ts";

/* How invoices and the documents beside them name things and write figures. None of it depends on a locale. */

const MONTH_NAMES = "January February March April May June July August September October November December".split(" ");

export function monthName(day: Month | LocalDate): string {
  return MONTH_NAMES[Number(day.slice(5, 7)) - 1] as string;
}

/** `7 November 2024` */
export function longDate(date: LocalDate): string {
  return `${Number(date.slice(8))} ${monthName(date)} ${date.slice(0, 4)}`;
}

/** `First clearing, October 2024` */
export function runTitle({ title }: ProcessRules, period: Period): string {
  const part = parseQuarter(period) ? period.slice(5) : monthName(period as Month);
  return `${title}, ${part} ${period.slice(0, 4)}`;
}

/** `-1234.5` becomes `-1,234.5`. */
export function grouped(decimal: string): string {
  return decimal.replace(/\d+/, (whole) => whole.replace(/\B(?=(\d{3})+$)/g, ","));
}

export function readableEur(cents: bigint): string {
  return grouped(formatEur(cents));
}

export function readableKwh(milliWh: bigint | number): string {
  return grouped(formatKwh(milliWh));
}

/** A user's text on one line, without what XML cannot hold and without marks that reorder the text around them. */
export function plainText(text: string): string {
  const printable = text.toWellFormed().replace(/[\u202A-\u202E\u2066-\u2069\uFFFE\uFFFF]/g, "");
  return printable
    .replace(/[\p{Cc}\s]+/gu, " ")
    .trim()
    .normalize();
}
