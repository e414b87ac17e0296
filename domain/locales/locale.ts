import { divideRounded, formatDecimal } from "../numbers/decimal.ts";
import { MILLI_WH_PER_WH } from "../numbers/energy.ts";
import { formatEur } from "../numbers/money.ts";
import type { LocalDate } from "../time/local-date.ts";
import { isMonth, type Period } from "../time/period.ts";
import { de } from "./de.ts";
import { en, type Words } from "./en.ts";
import { fr } from "./fr.ts";
import type { Language } from "./language.ts";
import { nl } from "./nl.ts";

const TERM_KEYS = new Map(Object.entries(en.terms).map(([key, term]) => [term, key as keyof Words["terms"]]));

/**
 * A language's words, and its way of writing figures and dates. `Intl` is not used: its output changes with the
 * version of Node, and a document must come out the same on every machine.
 */
export class Locale {
  readonly language: Language;
  readonly words: Words;

  constructor(language: Language, words: Words) {
    this.language = language;
    this.words = words;
  }

  /** A plain decimal such as `-1234.5`, with all its digits: `-1,234.5`. */
  number(decimal: string | number): string {
    const { thousands, decimalMark } = this.words.notation;
    const [whole = "", fraction] = String(decimal).split(".");
    const grouped = whole.replace(/\B(?=(\d{3})+$)/g, thousands);
    return fraction === undefined ? grouped : `${grouped}${decimalMark}${fraction}`;
  }

  /** `1,234.50` */
  amount(cents: bigint): string {
    return this.number(formatEur(cents));
  }

  /** `EUR 1,234.50` */
  eur(cents: bigint): string {
    return this.words.notation.eur(this.amount(cents));
  }

  /** Rounded to three decimals, without the unit. */
  kwh(milliWh: bigint | number): string {
    return this.number(formatDecimal(divideRounded(BigInt(milliWh), BigInt(MILLI_WH_PER_WH)), 3));
  }

  /** `7 November 2024` */
  date(date: LocalDate): string {
    return this.words.notation.date(Number(date.slice(8)), this.#monthName(date), date.slice(0, 4));
  }

  /** `07/11/2024` */
  shortDate(date: LocalDate): string {
    return date.split("-").reverse().join(this.words.notation.dateSeparator);
  }

  /** `October 2024`, `Q4 2024` */
  period(period: Period): string {
    const year = period.slice(0, 4);
    return isMonth(period) ? `${this.#monthName(period)} ${year}` : this.words.notation.quarter(period.slice(6), year);
  }

  /** `Oct`, for a chart's axis. */
  shortMonth(dayOrMonth: string): string {
    return this.words.notation.shortMonths.split(" ")[Number(dayOrMonth.slice(5, 7)) - 1] as string;
  }

  /** A process names things in English. A name that is not among the `terms` stays as it is. */
  term(english: string): string {
    const key = TERM_KEYS.get(english);
    return key === undefined ? english : this.words.terms[key];
  }

  #monthName(dayOrMonth: string): string {
    return this.words.notation.months.split(" ")[Number(dayOrMonth.slice(5, 7)) - 1] as string;
  }
}

export const LOCALES: Readonly<Record<Language, Locale>> = {
  en: new Locale("en", en),
  de: new Locale("de", de),
  nl: new Locale("nl", nl),
  fr: new Locale("fr", fr),
};
