import type { MarketConfig } from "../../domain/market/config.ts";
import { todayOf } from "../../domain/runs/lifecycle.ts";
import { type PlannedRun, plannedRuns } from "../../domain/runs/planned-runs.ts";
import type { MarketData } from "../../domain/runs/process.ts";
import type { Run } from "../../domain/runs/run.ts";
import type { LocalDate } from "../../domain/time/local-date.ts";
import { type Change, listChanges, monthsWith } from "../../storage/changes.ts";
import type { Platform } from "../../storage/platform/platform.ts";
import { readConfig } from "../../storage/registers.ts";
import { listRuns } from "../../storage/runs.ts";
import { processNamed } from "../processes/lookup.ts";
import { PROCESSES } from "../processes/registry.ts";
import { dataMarkFor } from "../runs/data-mark.ts";

/** The market's calendar beside what has happened. */
export interface Schedule {
  readonly config: MarketConfig;
  readonly today: LocalDate;
  readonly data: MarketData;
  readonly changes: readonly Change[];
  readonly runs: readonly Run[];
  readonly planned: readonly PlannedRun[];
  /** The planned runs that have not been started, due or not. */
  readonly unstarted: readonly PlannedRun[];
}

export async function readSchedule({ table, clock }: Platform): Promise<Schedule> {
  const [config, changes, runs] = await Promise.all([readConfig(table), listChanges(table), listRuns(table)]);
  const today = todayOf(config, clock());
  const data: MarketData = {
    today,
    monthsWith: (...topics) => monthsWith(changes, ...topics),
    firstPublished: (process) => runs.find((run) => run.process === process && run.versions.length > 0)?.period,
  };
  const planned = plannedRuns(PROCESSES, config, data);
  const byName = Map.groupBy(runs, ({ process, period }) => `${process} ${period}`);
  const isWanted = ({ process, period, date }: PlannedRun): boolean => {
    const { predecessor } = processNamed(process);
    if (byName.get(`${predecessor} ${period}`)?.every(({ dropped }) => dropped)) return false;
    // A run that was abandoned before its date is started on it. One that had nothing to settle waits for new data.
    return (byName.get(`${process} ${period}`) ?? []).every(
      ({ dropped, dataMark }) =>
        dropped && (dropped.isAbandoned ? dropped.on < date : dataMark !== dataMarkFor(changes, { process, period })),
    );
  };
  return { config, today, data, changes, runs, planned, unstarted: planned.filter(isWanted) };
}
