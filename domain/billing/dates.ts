import type { MarketConfig } from "../market/config.ts";
import type { Calendar } from "../runs/calendar.ts";
import { monthsSince } from "../runs/first-months.ts";
import type { MarketData, PlannedDates } from "../runs/process.ts";
import { sharingDates } from "../sharing/dates.ts";
import { addMonths, type Month, monthOf } from "../time/local-date.ts";
import type { Period } from "../time/period.ts";

/**
 * Contracts reach back years, which were billed elsewhere. So unless the market names its first month, the schedule
 * begins with the first that has meter values, else with the first that was billed by hand, else with the last month.
 */
export function billedMonths(config: MarketConfig, data: MarketData): Month[] {
  const [since] = data.monthsWith("contracts");
  if (!since || !config.scheduled.includes("billing")) return [];
  const first =
    config.firstMonth ??
    data.monthsWith("energy").find((month) => month >= since) ??
    (data.firstPublished("billing") as Month | undefined) ??
    addMonths(monthOf(data.today), -1);
  return monthsSince(first, config, data).filter((month) => month >= since);
}

export function billingDates(calendar: Calendar, period: Period): PlannedDates {
  const { calculation } = sharingDates(calendar, period);
  return { calculation, objectionsEnd: calendar.workingDays.add(calculation, calendar.offsets.billing.review - 1) };
}
