import { randomUUID } from "node:crypto";
import { Refusal } from "../../domain/refusal.ts";
import { checkReopening, record } from "../../domain/runs/decisions.ts";
import { hasWorkDue } from "../../domain/runs/lifecycle.ts";
import type { Run, RunDecision } from "../../domain/runs/run.ts";
import { needsCalculation, pendingRecalculations } from "../../domain/runs/run.ts";
import type { RunRequest } from "../../domain/runs/succession.ts";
import { newRun, predecessorToClear } from "../../domain/runs/succession.ts";
import type { Period } from "../../domain/time/period.ts";
import { listChanges } from "../../storage/changes.ts";
import type { Platform } from "../../storage/platform/platform.ts";
import { changeRun, createRun } from "../../storage/runs.ts";
import { hasVoidBillsSince } from "../processes/billing/standing.ts";
import { hasDataSince } from "./billed-month.ts";
import { dataMarkFor } from "./data-mark.ts";
import type { GivenDecision } from "./decide.ts";
import { recordOnRun } from "./decide.ts";
import type { Started } from "./execution.ts";
import { continueRun } from "./execution.ts";
import { readBasis, readEarlierRuns, readFamily, requestOf } from "./family.ts";
import { startPreview } from "./preview.ts";
import { clearRun, reviewRun } from "./transitions.ts";

export interface RunOrder {
  readonly process: string;
  readonly period: Period;
  /** Who waives the data that grid operators have not delivered. */
  readonly missingWaivedBy?: string;
  /** The operator's decision to reopen frozen schedules or prices. */
  readonly reopening?: Omit<GivenDecision, "action">;
}

export interface Requested extends Started {
  /** The invoicing of a predecessor that was due to clear, or the preview that tells what new data would change. */
  readonly others: readonly Started[];
}

/** Starts a run, or continues it as far as the clock allows. Throws a `Refusal` if the rules do not let it start. */
export async function requestRun(platform: Platform, order: RunOrder): Promise<Requested> {
  const { table, clock } = platform;
  const { missingWaivedBy, reopening } = order;
  const request = await requestOf(platform, order);
  const { process } = request;
  checkReopening(process, reopening ?? {});
  const mark = dataMarkFor(await listChanges(table), order);
  const others = await clearPredecessor(platform, request);
  let run = await reviewRun(platform, await findOrCreate(platform, request, reopening ? undefined : mark));
  if (process.recurrence === "revised") {
    run = await changeRun(table, run, (current) =>
      needsCalculation(current) || current.dataMark === mark ? current : { ...current, recalculate: "trial" },
    );
  }
  if (reopening && !hasReopened(run, reopening, mark))
    run = await recordOnRun(platform, run, { ...reopening, action: "recalculate" });
  if (missingWaivedBy !== undefined) run = await waive(platform, run, missingWaivedBy);
  // The data that starts a further run may also be the address for which an earlier one's bills wait.
  if (process.billing?.byIssuers)
    for (const earlier of await readEarlierRuns(table, run)) others.push(await continueRun(platform, earlier));
  const started = await continueRun(platform, run);
  const isUntried = run.isBilled && !run.cleared && ![run.dataMark, run.newData?.dataMark].includes(mark);
  if (isUntried && !hasWorkDue(run, clock())) others.push(await startPreview(platform, order));
  return { ...started, others };
}

/** The same order, given again with no new data, changes nothing. */
function hasReopened(run: Run, { reopens = [], party }: Omit<GivenDecision, "action">, mark: string): boolean {
  const isSame = (one: RunDecision): boolean =>
    one.party === party && reopens.every((what) => one.reopens?.includes(what));
  return pendingRecalculations(run).some(isSame) || (run.dataMark === mark && (run.decisions?.some(isSame) ?? false));
}

function waive({ table, clock }: Platform, run: Run, by: string): Promise<Run> {
  const reason = "Go on without the grid operators that have delivered nothing.";
  const decision = { id: randomUUID(), action: "waive", by, at: clock().toISOString(), reason } as const;
  return changeRun(table, run, (current) =>
    needsCalculation(current) && !current.missingWaivedBy
      ? record({ ...current, missingWaivedBy: by }, decision)
      : current,
  );
}

/** A run whose clearing date has come may still be open, since only an execution or the daily schedule clears it. */
async function clearPredecessor(platform: Platform, request: RunRequest): Promise<Started[]> {
  const family = await readFamily(platform.table, { family: request.process.family, period: request.period });
  const due = predecessorToClear(request, family);
  return due ? [await continueRun(platform, await clearRun(platform, due))] : [];
}

/**
 * For a repeated process, a new run starts only after the last has cleared and the data or the invoices have changed.
 */
async function findOrCreate(platform: Platform, request: RunRequest, mark: string | undefined): Promise<Run> {
  const { table } = platform;
  const { process, period } = request;
  const runs = await readFamily(table, { family: process.family, period });
  const last = runs.findLast((run) => run.process === process.id);
  if (last && (process.recurrence !== "repeated" || !last.cleared)) return last;
  const hasVoidInvoices = async (run: Run): Promise<boolean> =>
    process.billing?.byIssuers ? hasVoidBillsSince(platform, run) : (await readBasis(table, runs)).takesOver.length > 0;
  if (last && mark !== undefined && !hasDataSince(last, mark) && !(await hasVoidInvoices(last))) return last;
  const created = await createRun(table, newRun(request, runs));
  if (created.process !== process.id) throw new Refusal(`${created.id} has just started, and must clear first.`);
  return created;
}
