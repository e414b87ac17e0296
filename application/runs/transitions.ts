import { restsOn } from "../../domain/runs/basis.ts";
import { supersede } from "../../domain/runs/decisions.ts";
import type { NextStep } from "../../domain/runs/lifecycle.ts";
import {
  block,
  clear,
  drop,
  hasWorkDue,
  isProvisional,
  nextStep,
  reviewProvisional,
} from "../../domain/runs/lifecycle.ts";
import type { Run } from "../../domain/runs/run.ts";
import { latestVersion } from "../../domain/runs/run.ts";
import { awaiting } from "../../domain/runs/succession.ts";
import { listChanges } from "../../storage/changes.ts";
import type { Platform } from "../../storage/platform/platform.ts";
import { changeRun } from "../../storage/runs.ts";
import { readPins } from "../calculation/pins.ts";
import { processNamed } from "../processes/lookup.ts";
import { finalise, reviewDrafts } from "./approve.ts";
import { dataMarkFor } from "./data-mark.ts";
import { readBasis, readEarlierRuns } from "./family.ts";

const LONGEST_CAUSE = 2_000;

/** Brings a run up to date with the calendar and with the ledger, so that it never clears on what no longer holds. */
export async function reviewRun(platform: Platform, run: Run): Promise<Run> {
  const { table, clock } = platform;
  const version = latestVersion(run);
  if (!version || run.cleared || run.previewOf || !run.isBilled) return run;
  if (processNamed(run.process).billing?.byIssuers) return reviewDrafts(platform, run);
  const earlier = await readEarlierRuns(table, run);
  const isSound =
    isProvisional(run, clock()) || earlier.length === 0 || restsOn(version, await readBasis(table, earlier));
  if (isSound && reviewProvisional(run, clock()) === run) return run;
  return changeRun(table, run, (current) =>
    isSound || current.provisionalUntil || current.versions.length !== version.number
      ? reviewProvisional(current, clock())
      : supersede(current, "The invoices of the period that stand have changed.", clock()),
  );
}

/** What the state machine does next. A run cannot be calculated while an earlier run of its period is still open. */
export async function phaseOf({ table, clock }: Platform, run: Run): Promise<NextStep> {
  const phase = nextStep(run, clock());
  if (phase.next !== "calculate" || run.previewOf || !processNamed(run.process).predecessor) return phase;
  const open = (await readEarlierRuns(table, run)).find(({ cleared }) => !cleared);
  if (!open) return phase;
  await changeRun(table, run, (current) => block(current, run.versions.length + 1, [awaiting(run.id, open)], clock()));
  return { next: "done" };
}

export async function recordBlocked(
  { table, reports, clock, log }: Platform,
  run: Run,
  { folder, reasons, isEmpty }: { folder: string; reasons: readonly string[]; isEmpty: boolean },
): Promise<Run> {
  const { version, dataMark, dates, standing } = await readPins(reports, folder);
  log.info("blocked", { run: run.id, reasons: reasons.length });
  const dropped = {
    on: dates.calculation,
    reason: reasons.join("; "),
    isAbandoned: false,
    voidBills: standing?.voided.length,
  };
  return changeRun(table, run, (current) =>
    isEmpty ? drop(current, dropped, dataMark) : block(current, version, reasons, clock()),
  );
}

export function markSent({ table }: Platform, run: Run, version: number): Promise<Run> {
  return changeRun(table, run, (current) =>
    current.distributed >= version ? current : { ...current, distributed: version, failure: undefined },
  );
}

/** Objections are written to the same item, so a simultaneous objection either stops the clearing or is refused. */
export async function clearRun(platform: Platform, run: Run): Promise<Run> {
  const { table, clock } = platform;
  await reviewRun(platform, run);
  const dataMark = dataMarkFor(await listChanges(table), run);
  const cleared = (current: Run): Run => clear(current, clock(), dataMark);
  return processNamed(run.process).billing?.byIssuers
    ? finalise(platform, run, cleared)
    : changeRun(table, run, cleared);
}

export function recordFailure(
  { table, clock }: Platform,
  run: Run,
  execution: string,
  error: { Error?: string; Cause?: string },
): Promise<Run> {
  const failure = {
    at: clock().toISOString(),
    execution,
    error: error.Error ?? "Error",
    cause: messageOf(error.Cause ?? "").slice(0, LONGEST_CAUSE),
  };
  return changeRun(table, run, (current) => {
    // A Map's item has recorded the real cause before the Map itself fails.
    const isRecorded = current.failure?.execution === execution;
    // No failure is recorded if the work is done, since no later execution would clear it.
    return isRecorded || !hasWorkDue(current, clock()) ? current : { ...current, failure };
  });
}

/** Lambda wraps a thrown error in JSON. */
function messageOf(cause: string): string {
  try {
    return String(JSON.parse(cause).errorMessage ?? cause);
  } catch {
    return cause;
  }
}
