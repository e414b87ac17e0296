import { Refusal } from "../refusal.ts";
import { todayOf } from "./lifecycle.ts";
import type { ProcessRules } from "./process.ts";
import type { Frozen } from "./run.ts";
import {
  latestVersion,
  type Objection,
  openObjections,
  pendingRecalculations,
  type Resolution,
  type Run,
  upheldObjections,
} from "./run.ts";

export const LONGEST_REASON = 1_000;
/** A run is one item of at most 400 KB, and one party must not be able to fill it. */
const MOST_OBJECTIONS_PER_PARTY = 10;

/** Takes an objection to the version whose `participants` are given, or throws a `Refusal` that says why not. */
export function object(run: Run, objection: Objection, participants: readonly string[]): Run {
  if (run.objections.some(({ id }) => id === objection.id)) return run;
  const version = latestVersion(run);
  const { party, reason } = objection;
  if (run.previewOf) throw new Refusal(`${run.id} is only a preview.`);
  if (!run.isBilled)
    throw new Refusal(`${run.id} has no objection window; object to the clearing or reconciliation that uses it.`);
  if (!version) throw new Refusal(`${run.id} has not been published yet.`);
  if (version.number !== objection.version)
    throw new Refusal(`${run.id} has just been published anew; read version ${version.number} first.`);
  if (!participants.includes(party)) throw new Refusal(`${party} has no part in ${run.id}.`);
  if (run.cleared)
    throw new Refusal(`${run.id} cleared on ${run.cleared.on}; objections ended on ${version.dates.objectionsEnd}.`);
  if (run.approvals?.some(({ issuer }) => issuer === party))
    throw new Refusal(
      `The bills of ${party} in ${run.id} are final. A further run of ${run.period} bills any difference.`,
    );
  if (todayOf(run, new Date(objection.at)) > version.dates.objectionsEnd) {
    throw new Refusal(`Objections to ${run.id} ended on ${version.dates.objectionsEnd}.`);
  }
  if (reason.trim() === "") throw new Refusal("An objection needs a reason.");
  checkLength(reason);
  if (run.objections.filter((one) => one.party === party).length >= MOST_OBJECTIONS_PER_PARTY) {
    throw new Refusal(`${party} has already made ${MOST_OBJECTIONS_PER_PARTY} objections to ${run.id}.`);
  }
  return { ...run, objections: [...run.objections, objection] };
}

/** Decides all of a party's open objections. */
export function resolve(run: Run, process: ProcessRules, party: string, resolution: Resolution): Run {
  if (run.objections.some((objection) => objection.resolution?.id === resolution.id)) return run;
  const open = openObjections(run).filter((objection) => objection.party === party);
  if (open.length === 0) throw new Refusal(`${party} has no open objection to ${run.id}.`);
  const allowed = resolution.decision === "upheld" ? reopenedByObjection(process) : [];
  if (resolution.reopens.some((what) => !allowed.includes(what))) {
    throw new Refusal(
      'Only an upheld objection to a first clearing can reopen schedules or prices. For any other run, use "gridsettle recalculate --reopen".',
    );
  }
  checkLength(resolution.reason ?? "");
  return {
    ...run,
    objections: run.objections.map((objection) =>
      open.includes(objection) ? { ...objection, resolution } : objection,
    ),
  };
}

/** What froze can be reopened only by an objection to the run that froze it. */
export function reopenedByObjection({ predecessor, freezes }: ProcessRules): readonly Frozen[] {
  return predecessor ? [] : freezes;
}

/** Names what a calculation answers. If an objection is upheld or a recalculation asked for meanwhile, it is made again. */
export function answeredBy(run: Run): string {
  return [...upheldObjections(run), ...pendingRecalculations(run)].map(({ id }) => id).join();
}

export function checkLength(reason: string): void {
  if (reason.length > LONGEST_REASON)
    throw new Refusal(`A reason may have ${LONGEST_REASON} characters; this one has ${reason.length}.`);
}
