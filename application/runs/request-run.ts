import { monthsOfPeriod, type Period } from "../../domain/calendar/calendar.ts";
import { Refusal } from "../../domain/refusal.ts";
import { hasWorkDue, newRun } from "../../domain/runs/lifecycle.ts";
import type { Process } from "../../domain/runs/results.ts";
import { familyOf, needsCalculation, type Run } from "../../domain/runs/run.ts";
import { dataMarkOf, listChanges } from "../../storage/changes.ts";
import type { Platform } from "../../storage/platform/platform.ts";
import type { StateMachineName } from "../../storage/platform/resources.ts";
import { readConfig } from "../../storage/registers.ts";
import { changeRun, createRun, runsOfFamily } from "../../storage/runs.ts";

export interface RunOrder {
  readonly process: Process;
  readonly period: Period;
  /** Who waives the data that grid operators have not delivered. */
  readonly missingWaivedBy?: string;
}

export interface Requested {
  readonly run: Run;
  /** Absent if the run has nothing to do yet, or nothing left. */
  readonly execution?: string;
}

/** Starts a run, or continues it as far as the clock allows. Throws a `Refusal` if the rules do not let it start. */
export async function requestRun(platform: Platform, order: RunOrder): Promise<Requested> {
  const { table, clock } = platform;
  const { process, period, missingWaivedBy } = order;
  const mark = dataMarkOf(await listChanges(table), monthsOfPeriod(period));
  let run = await findOrCreate(platform, order, mark);
  if (process === "sharing") {
    run = await changeRun(table, run, (current) =>
      needsCalculation(current) || current.dataMark === mark ? current : { ...current, recalculate: "trial" },
    );
  }
  if (missingWaivedBy !== undefined) {
    run = await changeRun(table, run, (current) =>
      needsCalculation(current) && !current.missingWaivedBy ? { ...current, missingWaivedBy } : current,
    );
  }
  return hasWorkDue(run, clock()) ? { run, execution: await startExecution(platform, run) } : { run };
}

export function startExecution({ workflows }: Platform, run: Run): Promise<string> {
  const machine = (familyOf(run.process) === "reconciliation" ? "reconciliation" : run.process) as StateMachineName;
  return workflows.start(machine, run.id, { run: run.id });
}

async function findOrCreate({ table, clock }: Platform, { process, period }: RunOrder, mark: string): Promise<Run> {
  const runs = await runsOfFamily(table, process, period);
  // A month can have many corrections. The last one is meant until it has cleared and something new has arrived.
  const isMeant = (run: Run): boolean =>
    process !== "correction" || (run === runs.at(-1) && (!run.cleared || run.dataMark === mark));
  const existing = runs.find((run) => run.process === process && isMeant(run));
  if (existing) return existing;
  const { timeZone } = await readConfig(table);
  const created = await createRun(table, newRun({ process, period, timeZone, now: clock() }, runs));
  if (created.process !== process) throw new Refusal(`${created.id} has just started, and must clear first.`);
  return created;
}
