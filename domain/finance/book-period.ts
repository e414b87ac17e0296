import { addDays, type LocalDate, parseMonth, parseQuarter } from "../time/local-date.ts";
import { daysOfPeriod } from "../time/period.ts";

/** A month, quarter or year of the books. */
export interface BookPeriod {
  readonly name: string;
  readonly from: LocalDate;
  /** Excluded. */
  readonly to: LocalDate;
}

export const BOOK_PERIOD_EXPECTED = "a month such as 2024-10, a quarter such as 2024-Q4, or a year";

export function parseBookPeriod(name: string): BookPeriod | undefined {
  if (!/^(19|20|21)\d\d(-|$)/.test(name)) return undefined;
  if (name.length === 4)
    return { name, from: `${name}-01-01` as LocalDate, to: `${Number(name) + 1}-01-01` as LocalDate };
  const period = parseMonth(name) ?? parseQuarter(name);
  const days = period && daysOfPeriod(period);
  return days && { name, from: days.first, to: addDays(days.last, 1) };
}
