import Holidays from "date-holidays";
import { addDays, firstDayOf, type LocalDate, lastDayOf, type Month, weekdayOf, yearOf } from "./local-date.ts";

const SATURDAY = 6;
const FIXED_BANK_HOLIDAYS = ["01-01", "05-01", "12-25", "12-26"];
const EASTER_MONTHS = ["03", "04"];

/** A country's public holidays, and the days on which its market works. */
export class WorkingDays {
  static readonly #byCountry = new Map<string, WorkingDays>();
  readonly #country: string;
  readonly #holidays: Holidays;
  readonly #years = new Map<number, { holidays: Set<string>; marketClosed: Set<string> }>();

  static of(country: string): WorkingDays {
    const days = WorkingDays.#byCountry.get(country) ?? new WorkingDays(country);
    WorkingDays.#byCountry.set(country, days);
    return days;
  }

  private constructor(country: string) {
    this.#country = country;
    this.#holidays = new Holidays(country, { types: ["public"] });
  }

  isPublicHoliday(date: LocalDate): boolean {
    return this.#year(yearOf(date)).holidays.has(date);
  }

  includes(date: LocalDate): boolean {
    return weekdayOf(date) < SATURDAY && !this.#year(yearOf(date)).marketClosed.has(date);
  }

  /** The working day `count` working days after `date`, or before it if negative. */
  add(date: LocalDate, count: number): LocalDate {
    let reached = date;
    for (let left = Math.abs(count); left > 0; ) {
      reached = addDays(reached, Math.sign(count));
      if (this.includes(reached)) left--;
    }
    return reached;
  }

  onOrAfter(date: LocalDate): LocalDate {
    return this.add(addDays(date, -1), 1);
  }

  nthOf(month: Month, position: number): LocalDate {
    return this.add(addDays(firstDayOf(month), -1), position);
  }

  lastOf(month: Month): LocalDate {
    return this.add(addDays(lastDayOf(month), 1), -1);
  }

  #year(year: number): { holidays: Set<string>; marketClosed: Set<string> } {
    const known = this.#years.get(year);
    if (known) return known;
    const listed = this.#holidays.getHolidays(year).map(({ date, rule }) => ({ date: date.slice(0, 10), rule }));
    const holidays = new Set(listed.map(({ date }) => date));
    const marketClosed = new Set(holidays);
    if (this.#country === "AT") {
      // Austria's market also rests on Good Friday and Christmas Eve, which are not public holidays.
      const easterMonday = listed.find(({ rule }) => rule === "easter 1")?.date as LocalDate;
      marketClosed.add(addDays(easterMonday, -3)).add(`${year}-12-24`);
    }
    this.#years.set(year, { holidays, marketClosed });
    return { holidays, marketClosed };
  }
}

/** The first day from `date` on which TARGET, the euro's payment system, is open. */
export function bankDayFrom(date: LocalDate): LocalDate {
  // It closes on Good Friday and Easter Monday, which are Germany's only nationwide holidays in these months.
  const isEaster = EASTER_MONTHS.includes(date.slice(5, 7)) && WorkingDays.of("DE").isPublicHoliday(date);
  const isClosed = isEaster || weekdayOf(date) >= SATURDAY || FIXED_BANK_HOLIDAYS.includes(date.slice(5));
  return isClosed ? bankDayFrom(addDays(date, 1)) : date;
}
