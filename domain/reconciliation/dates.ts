import type { MarketConfig } from "../market/config.ts";
import { sortedUnique } from "../ordering.ts";
import type { Calendar } from "../runs/calendar.ts";
import { firstMonthWith, monthsSince } from "../runs/first-months.ts";
import type { MarketData, PlannedDates } from "../runs/process.ts";
import type { Month } from "../time/local-date.ts";
import { addMonths, lastDayOf } from "../time/local-date.ts";
import type { Period } from "../time/period.ts";
import { lastMonthOf } from "../time/period.ts";

export function reconciledMonths(config: MarketConfig, data: MarketData): Month[] {
  const starts = [data.monthsWith("shared")[0], firstMonthWith("flemish-members", data)];
  const [first] = sortedUnique(starts.filter((month) => month !== undefined));
  return config.scheduled.includes("reconciliation") ? monthsSince(first, config, data) : [];
}

export function reconciliationDates(calendar: Calendar, period: Period, phase: 1 | 2): PlannedDates {
  const { monthsAfter, finalPhaseMonthsLater, dayOfMonth, objectionMonths } = calendar.offsets.reconciliation;
  const month = addMonths(lastMonthOf(period), monthsAfter + (phase === 2 ? finalPhaseMonthsLater : 0));
  return {
    calculation: calendar.dayOf(month, dayOfMonth),
    objectionsEnd: lastDayOf(addMonths(month, objectionMonths)),
  };
}
