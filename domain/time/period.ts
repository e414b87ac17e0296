import type { LocalDate, Month, Quarter } from "./local-date.ts";
import { firstDayOf, lastDayOf, monthsOf, parseMonth } from "./local-date.ts";

/** What a run settles. */
export type Period = Month | Quarter;

export function isMonth(period: Period): period is Month {
  return parseMonth(period) !== undefined;
}

export function monthsOfPeriod(period: Period): Month[] {
  return isMonth(period) ? [period] : monthsOf(period);
}

export function lastMonthOf(period: Period): Month {
  return monthsOfPeriod(period).at(-1) as Month;
}

/** Both days are included, as on an invoice. */
export function daysOfPeriod(period: Period): { first: LocalDate; last: LocalDate } {
  return { first: firstDayOf(monthsOfPeriod(period)[0] as Month), last: lastDayOf(lastMonthOf(period)) };
}
