import type { MarketConfig } from "../market/config.ts";
import { reconciliationDates } from "../reconciliation/dates.ts";
import type { Calendar } from "../runs/calendar.ts";
import { firstMonthWith, monthsSince } from "../runs/first-months.ts";
import type { MarketData, PlannedDates } from "../runs/process.ts";
import type { Month } from "../time/local-date.ts";
import { addMonths, quarterOf } from "../time/local-date.ts";
import type { Period } from "../time/period.ts";
import { lastMonthOf } from "../time/period.ts";

export function sharedMonths(config: MarketConfig, data: MarketData): Month[] {
  return config.scheduled.includes("sharing") ? monthsSince(firstMonthWith("members", data), config, data) : [];
}

/** Sharing follows rectifications until the final reconciliation of its quarter. */
export function sharingDates(calendar: Calendar, period: Period): PlannedDates {
  const month = lastMonthOf(period);
  return {
    calculation: calendar.dayOf(addMonths(month, 1), calendar.offsets.sharing.dayOfMonth),
    revisedUntil: reconciliationDates(calendar, quarterOf(month), 2).calculation,
  };
}
