import type { MarketConfig } from "../market/config.ts";
import { sortedUnique } from "../ordering.ts";
import type { Calendar } from "../runs/calendar.ts";
import { firstPricedMonth, monthsSince, onlySharesAndBills } from "../runs/first-months.ts";
import type { MarketData, PlannedDates } from "../runs/process.ts";
import type { LocalDate, Month } from "../time/local-date.ts";
import { addMonths } from "../time/local-date.ts";
import type { Period } from "../time/period.ts";
import { lastMonthOf } from "../time/period.ts";

/** A month that has been cleared is part of the market, and is owed its second clearing. */
export function firstClearedMonth(config: MarketConfig, data: MarketData): Month | undefined {
  const told = firstPricedMonth(data) ?? data.monthsWith("imbalance")[0] ?? data.monthsWith("energy", "schedule")[0];
  const published = data.firstPublished("first-clearing") as Month | undefined;
  if (!published && onlySharesAndBills(data)) return undefined;
  return config.firstMonth ?? sortedUnique([told, published].filter((month) => month !== undefined))[0];
}

/** A market that has never had a price or a schedule is taken for a grid operator's, which only sends aggregates. */
export function clearedMonths(config: MarketConfig, data: MarketData): Month[] {
  const isCleared = config.scheduled.includes("clearing") && data.monthsWith("imbalance", "schedule").length > 0;
  return isCleared ? monthsSince(firstClearedMonth(config, data), config, data) : [];
}

export function aggregatedMonths(config: MarketConfig, data: MarketData): Month[] {
  return config.sendAggregates ? monthsSince(firstClearedMonth(config, data), config, data) : [];
}

export function firstClearingDates(calendar: Calendar, period: Period): PlannedDates & { objectionsEnd: LocalDate } {
  const { interconnectionsDue, dataDue, calculation: calculationDay, objections } = calendar.offsets.firstClearing;
  const month = lastMonthOf(period);
  const calculation = calendar.workingDayAfter(month, calculationDay);
  return {
    deadlines: {
      interconnections_due: calendar.workingDayAfter(month, interconnectionsDue),
      data_due: calendar.workingDayAfter(month, dataDue),
    },
    calculation,
    objectionsEnd: calendar.workingDays.add(calculation, objections),
  };
}

/** It shares its month with the first clearing of the month in which its data is due. */
export function secondClearingDates(calendar: Calendar, period: Period): PlannedDates {
  const { workingDays, offsets } = calendar;
  const { monthsAfter, calculation, objections } = offsets.secondClearing;
  const dueMonth = addMonths(lastMonthOf(period), monthsAfter);
  const dataDue = workingDays.lastOf(dueMonth);
  return {
    deadlines: { data_due: dataDue },
    calculation: workingDays.add(dataDue, calculation),
    objectionsEnd: workingDays.add(firstClearingDates(calendar, dueMonth).objectionsEnd, objections),
  };
}
