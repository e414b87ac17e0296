import type { MarketConfig } from "../market/config.ts";
import { sortedBy, sortedUnique } from "../ordering.ts";
import type { LocalDate, Month } from "../time/local-date.ts";
import { monthOf, monthsThrough } from "../time/local-date.ts";
import type { Period } from "../time/period.ts";
import { Calendar } from "./calendar.ts";
import type { MarketData, ProcessRules } from "./process.ts";
import { periodHolding } from "./process.ts";

export interface PlannedRun {
  readonly process: string;
  readonly period: Period;
  readonly date: LocalDate;
}

/** Every run that the schedule starts for the periods that have begun, with its calculation date, earliest first. */
export function plannedRuns(processes: readonly ProcessRules[], config: MarketConfig, data: MarketData): PlannedRun[] {
  const calendar = new Calendar(config);
  const runs = processes.flatMap((process) => {
    const { id, schedule } = process;
    if (!schedule) return [];
    const periods = sortedUnique(schedule.months(config, data).map((month) => periodHolding(process, month)));
    return periods.map((period) => ({ process: id, period, date: schedule.dates(calendar, period).calculation }));
  });
  return sortedBy(runs, ({ date }) => date);
}

/**
 * Master data reaches back years, and price files and schedules spill into neighbouring months, so a market begins with
 * the first month that has both imbalance prices and positions.
 */
export function firstPricedMonth(data: MarketData): Month | undefined {
  const withPositions = data.monthsWith("energy", "schedule");
  return data.monthsWith("imbalance").find((month) => withPositions.includes(month));
}

/** The first month of the market in which there are both meter values and such members. */
export function firstMonthWith(members: "members" | "flemish-members", data: MarketData): Month | undefined {
  const [since] = data.monthsWith(members);
  const priced = firstPricedMonth(data) ?? "";
  return since && data.monthsWith("energy").find((month) => month >= since && month >= priced);
}

/** From `first` to the present month, without those before the market's `firstMonth`. */
export function monthsSince(first: Month | undefined, config: MarketConfig, { today }: MarketData): Month[] {
  return first ? monthsThrough(first, monthOf(today)).filter((month) => month >= (config.firstMonth ?? "")) : [];
}
