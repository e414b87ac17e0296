import { type FirstMonths, firstMonths, type PlannedRun, plannedRuns } from "../../domain/calendar/due.ts";
import type { MarketConfig } from "../../domain/market/config.ts";
import { todayOf } from "../../domain/runs/lifecycle.ts";
import type { Run } from "../../domain/runs/run.ts";
import type { LocalDate, Month } from "../../domain/time/local-date.ts";
import { type Change, listChanges, monthsWith } from "../../storage/changes.ts";
import type { Platform } from "../../storage/platform/platform.ts";
import { readConfig } from "../../storage/registers.ts";
import { listRuns } from "../../storage/runs.ts";

/** The market's calendar beside what has happened. */
export interface Schedule {
  readonly config: MarketConfig;
  readonly today: LocalDate;
  readonly first: FirstMonths;
  readonly changes: readonly Change[];
  readonly runs: readonly Run[];
  /** The planned runs that have not been started, due or not. */
  readonly unstarted: readonly PlannedRun[];
}

export async function readSchedule({ table, clock }: Platform): Promise<Schedule> {
  const [config, changes, runs] = await Promise.all([readConfig(table), listChanges(table), listRuns(table)]);
  const today = todayOf(config, clock());
  const told = firstMonths(config, {
    withImbalancePrices: monthsWith(changes, "imbalance"),
    withPositions: monthsWith(changes, "energy", "schedule"),
    withEnergy: monthsWith(changes, "energy"),
    withSharedRows: monthsWith(changes, "shared"),
    membersFrom: monthsWith(changes, "members")[0],
    flemishMembersFrom: monthsWith(changes, "flemish-members")[0],
  });
  // A month that has been cleared is part of the market, and is owed its second clearing.
  const begun = runs.find((run) => run.process === "first-clearing" && run.versions.length > 0)?.period as
    | Month
    | undefined;
  const first = {
    ...told,
    clearing: begun && !config.firstMonth && begun < (told.clearing ?? "9") ? begun : told.clearing,
  };
  const started = new Set(runs.map(({ process, period }) => `${process} ${period}`));
  const unstarted = plannedRuns(config, first, today).filter(
    ({ process, period }) => !started.has(`${process} ${period}`),
  );
  return { config, today, first, changes, runs, unstarted };
}
