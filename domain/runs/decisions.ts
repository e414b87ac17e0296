import { Refusal } from "../refusal.ts";
import { drop, todayOf } from "./lifecycle.ts";
import { checkLength } from "./objections.ts";
import type { ProcessRules } from "./process.ts";
import type { Run, RunDecision } from "./run.ts";
import { holdOf, latestVersion, owesVersion, PRODUCT } from "./run.ts";

/** A run is one item of at most 400 KB. */
const MOST_DECISIONS = 100;

/** Takes the operator's decision on a run, or throws a `Refusal` that says why not. */
export function decide(run: Run, process: ProcessRules, given: Omit<RunDecision, "version">): Run {
  if (run.decisions?.some(({ id }) => id === given.id)) return run;
  if (given.reason.trim() === "") throw new Refusal("A decision needs a reason.");
  checkLength(given.reason);
  const refusal = refusalOf(run, process, given);
  if (refusal) throw new Refusal(refusal);
  const decided = record(run, given);
  if (given.action !== "abandon") return decided;
  return drop(decided, { on: todayOf(run, new Date(given.at)), reason: given.reason, isAbandoned: true });
}

export function record(run: Run, decision: Omit<RunDecision, "version">): Run {
  return { ...run, decisions: [...(run.decisions ?? []), { ...decision, version: run.versions.length }] };
}

/** The product's own demand for a new version, where the latest would bill wrongly. */
export function supersede(run: Run, reason: string, now: Date): Run {
  if (run.cleared || owesVersion(run)) return run;
  const id = `${run.id}#${run.versions.length}`;
  return record(run, { id, action: "recalculate", by: PRODUCT, at: now.toISOString(), reason });
}

export function checkReopening(
  process: ProcessRules,
  { reopens = [], party }: Pick<RunDecision, "reopens" | "party">,
): void {
  const unknown = reopens.find((what) => !process.freezes.includes(what));
  if (unknown) throw new Refusal(`${process.id} freezes no ${unknown}, so there are none to reopen.`);
  if (party !== undefined && !reopens.includes("schedules"))
    throw new Refusal("A party is named only to reopen its schedules.");
}

function refusalOf(run: Run, process: ProcessRules, decision: Omit<RunDecision, "version">): string | undefined {
  const { id } = run;
  const hold = holdOf(run);
  if (run.previewOf) return `${id} is only a preview.`;
  if (run.dropped) return `${id} ended without a version on ${run.dropped.on}. "gridsettle run" starts it anew.`;
  if (run.cleared)
    return `${id} cleared on ${run.cleared.on}. Only a later run of ${run.period} can change its amounts.`;
  const isEnding = decision.action === "release" || decision.action === "abandon";
  if (!isEnding && (run.decisions?.length ?? 0) >= MOST_DECISIONS)
    return `${id} already has ${MOST_DECISIONS} decisions.`;
  checkReopening(process, decision);
  switch (decision.action) {
    case "hold":
      if (!run.isBilled) return `${id} never clears, so there is nothing to hold.`;
      return hold && `${id} has been held by ${hold.by} since ${hold.at}.`;
    case "release":
      return hold ? undefined : `${id} is not held by the operator.`;
    case "abandon":
      return latestVersion(run) && `${id} has published a version, which partners have seen. Hold or recalculate it.`;
    default:
      return undefined;
  }
}
