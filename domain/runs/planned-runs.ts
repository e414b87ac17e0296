import type { MarketConfig } from "../market/config.ts";
import { sortedBy, sortedUnique } from "../ordering.ts";
import type { LocalDate } from "../time/local-date.ts";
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
