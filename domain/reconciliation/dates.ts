import type { MarketConfig } from "../market/config.ts";
import { sortedUnique } from "../ordering.ts";
import type { Calendar } from "../runs/calendar.ts";
import { firstMonthWith, monthsSince, onlySharesAndBills } from "../runs/first-months.ts";
import type { MarketData, PlannedDates } from "../runs/process.ts";
import type { LocalDate, Month } from "../time/local-date.ts";
import { addDays, addMonths, firstDayOf, lastDayOf, laterOf } from "../time/local-date.ts";
import type { Period } from "../time/period.ts";
import { lastMonthOf } from "../time/period.ts";

export function reconciledMonths(config: MarketConfig, data: MarketData): Month[] {
  if (onlySharesAndBills(data)) return [];
  const starts = [data.monthsWith("shared")[0], firstMonthWith("flemish-members", data)];
  const [first] = sortedUnique(starts.filter((month) => month !== undefined));
  return config.scheduled.includes("reconciliation") ? monthsSince(first, config, data) : [];
}

export function fileDueOf(calendar: Calendar, month: Month): LocalDate {
  return addDays(lastDayOf(month), calendar.offsets.reconciliation.fileDueDays);
}

/** Each phase's window for rectified data ends with the month before its calculation, and phase 2's follows phase 1's. */
export function reconciliationDates(calendar: Calendar, period: Period, phase: 1 | 2): PlannedDates {
  const { monthsAfter, finalPhaseMonthsLater, dayOfMonth, objectionMonths } = calendar.offsets.reconciliation;
  const last = lastMonthOf(period);
  const month = addMonths(last, monthsAfter + (phase === 2 ? finalPhaseMonthsLater : 0));
  const start = firstDayOf(addMonths(last, phase === 2 ? monthsAfter : 1));
  const end = laterOf(start, lastDayOf(addMonths(month, -1)));
  return {
    deadlines: {
      rectification_start: start,
      data_due: phase === 2 ? end : fileDueOf(calendar, last),
      rectification_end: end,
    },
    calculation: calendar.dayOf(month, dayOfMonth),
    objectionsEnd: lastDayOf(addMonths(month, objectionMonths)),
  };
}
