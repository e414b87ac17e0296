import { Refusal } from "../../domain/refusal.ts";
import { hasWorkDue } from "../../domain/runs/lifecycle.ts";
import { needsCalculation, type Run } from "../../domain/runs/run.ts";
import type { RunRequest } from "../../domain/runs/succession.ts";
import { newRun, predecessorToClear } from "../../domain/runs/succession.ts";
import type { Period } from "../../domain/time/period.ts";
import { monthsOfPeriod } from "../../domain/time/period.ts";
import { dataMarkOf, listChanges } from "../../storage/changes.ts";
import type { Platform } from "../../storage/platform/platform.ts";
import type { Table } from "../../storage/platform/table.ts";
import { readConfig } from "../../storage/registers.ts";
import { changeRun, createRun, runsOfFamily } from "../../storage/runs.ts";
import { closingProcessOf, processNamed } from "../processes/lookup.ts";
import { clearRun } from "./transitions.ts";

export interface RunOrder {
  readonly process: string;
  readonly period: Period;
  /** Who waives the data that grid operators have not delivered. */
  readonly missingWaivedBy?: string;
}

export interface Requested {
  readonly run: Run;
  /** Absent if the run has nothing to do yet, or nothing left. */
  readonly execution?: string;
  /** The run before it, if that was due and has just been cleared. Its execution issues the invoices. */
  readonly predecessor?: Required<Omit<Requested, "predecessor">>;
}

/** Starts a run, or continues it as far as the clock allows. Throws a `Refusal` if the rules do not let it start. */
export async function requestRun(platform: Platform, order: RunOrder): Promise<Requested> {
  const { table, clock } = platform;
  const { period, missingWaivedBy } = order;
  const process = processNamed(order.process);
  const [changes, { timeZone }] = await Promise.all([listChanges(table), readConfig(table)]);
  const mark = dataMarkOf(changes, monthsOfPeriod(period));
  const request = { process, closing: closingProcessOf(process.family), period, timeZone, now: clock() };
  const predecessor = await clearPredecessor(platform, request);
  let run = await findOrCreate(table, request, mark);
  if (process.recurrence === "revised") {
    run = await changeRun(table, run, (current) =>
      needsCalculation(current) || current.dataMark === mark ? current : { ...current, recalculate: "trial" },
    );
  }
  if (missingWaivedBy !== undefined) {
    run = await changeRun(table, run, (current) =>
      needsCalculation(current) && !current.missingWaivedBy ? { ...current, missingWaivedBy } : current,
    );
  }
  const execution = hasWorkDue(run, clock()) ? await startExecution(platform, run) : undefined;
  return { run, execution, predecessor };
}

export function startExecution({ workflows }: Platform, run: Run): Promise<string> {
  return workflows.start(processNamed(run.process).command.name, run.id, { run: run.id });
}

/** A run whose clearing date has come may still be open, since only an execution or the daily schedule clears it. */
async function clearPredecessor(platform: Platform, request: RunRequest): Promise<Requested["predecessor"]> {
  const due = predecessorToClear(request, await runsOfFamily(platform.table, request.process.family, request.period));
  if (!due) return undefined;
  const run = await clearRun(platform, due);
  return { run, execution: await startExecution(platform, run) };
}

async function findOrCreate(table: Table, request: RunRequest, mark: string): Promise<Run> {
  const { process, period } = request;
  const runs = await runsOfFamily(table, process.family, period);
  // Of a repeated process, the last run is meant until it has cleared and something new has arrived.
  const isMeant = (run: Run): boolean =>
    process.recurrence !== "repeated" || (run === runs.at(-1) && (!run.cleared || run.dataMark === mark));
  const existing = runs.find((run) => run.process === process.id && isMeant(run));
  if (existing) return existing;
  const created = await createRun(table, newRun(request, runs));
  if (created.process !== process.id) throw new Refusal(`${created.id} has just started, and must clear first.`);
  return created;
}
