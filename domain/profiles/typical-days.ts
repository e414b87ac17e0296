import type { DAY_TYPES, SEASONS, TypicalDays } from "../market/records.ts";
import { PROFILE_DECIMALS, shareUpTo } from "../numbers/energy.ts";
import { datesBetween, type LocalDate, weekdayOf } from "../time/local-date.ts";
import { lengthOf, QUARTER_HOURS_PER_DAY, shift } from "../time/quarter-hour.ts";
import type { WorkingDays } from "../time/working-days.ts";
import type { Zone } from "../time/zone.ts";

/** The 1,000 kWh a year that a profile describes. */
export const PROFILE_YEAR = 1_000 * 10 ** PROFILE_DECIMALS;

const SATURDAY = 6;
const SUNDAY = 7;

/** The household profile's factor for the day of the year, counted from 1. */
export function householdFactor(day: number): number {
  return (((-3.92e-10 * day + 3.2e-7) * day - 7.02e-5) * day + 2.1e-3) * day + 1.24;
}

export function seasonOf(date: LocalDate): (typeof SEASONS)[number] {
  const monthAndDay = date.slice(5);
  if (monthAndDay >= "11-01" || monthAndDay <= "03-20") return "winter";
  return monthAndDay >= "05-15" && monthAndDay <= "09-14" ? "summer" : "transition";
}

export function dayTypeOf(date: LocalDate, workingDays: WorkingDays): (typeof DAY_TYPES)[number] {
  const weekday = weekdayOf(date);
  if (weekday === SUNDAY || workingDays.isPublicHoliday(date)) return "sunday";
  return weekday === SATURDAY || date.endsWith("12-24") || date.endsWith("12-31") ? "saturday" : "workday";
}

/** One value per quarter-hour of a local calendar year. They are whole numbers that add up to exactly 1,000 kWh. */
export function expandYear(table: TypicalDays, year: number, zone: Zone, workingDays: WorkingDays): Float64Array {
  const first = `${year}-01-01` as LocalDate;
  const next = `${year + 1}-01-01` as LocalDate;
  const cumulative = new Float64Array(zone.startOf(next) - zone.startOf(first));
  let index = 0;
  let total = 0;
  for (const [daysBefore, date] of datesBetween(first, next).entries()) {
    const watts = table.microWatts[seasonOf(date)][dayTypeOf(date, workingDays)];
    const factor = table.profile === "H0" ? householdFactor(daysBefore + 1) : 1;
    const day = zone.day(date);
    for (let offset = 0; offset < lengthOf(day); offset++) {
      const slot = lengthOf(day) === QUARTER_HOURS_PER_DAY ? offset : zone.wallSlotOf(shift(day.start, offset));
      total += (watts[slot] as number) * factor;
      cumulative[index++] = total;
    }
  }
  if (total === 0) return cumulative;
  let given = 0;
  return cumulative.map((upToHere) => {
    const due = shareUpTo(PROFILE_YEAR, upToHere, total);
    const value = due - given;
    given = due;
    return value;
  });
}
