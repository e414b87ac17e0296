import { Refusal } from "../refusal.ts";
import { clearNow, nextStep, todayOf } from "./lifecycle.ts";
import type { Approval, Run, Version } from "./run.ts";
import { holdOf, latestVersion, needsCalculation, openObjections } from "./run.ts";

/** A run is one item of at most 400 KB. */
const MOST_APPROVALS = 1_000;
/** As long as a function can live. */
const LONGEST_FINALISING_MS = 15 * 60 * 1_000;

/** Begins the reason for which a further run of a billed month is dropped. */
export const NO_AMOUNT_CHANGES = "No amount has changed since the month was billed.";

/** Bills that can no longer change: those of one issuer in a version, or those of all but some. */
export type FinalPart = { readonly run: string; readonly folder: string } & (
  | { readonly issuer: string }
  | { readonly except: readonly string[] }
);

/** In the order in which they became final. */
export function finalPartsOf(run: Run): FinalPart[] {
  const { id, approvals = [], versions, cleared } = run;
  const approved = approvals.map(({ issuer, version }) => {
    return { run: id, folder: (versions[version - 1] as Version).folder, issuer };
  });
  if (!cleared) return approved;
  const { folder } = latestVersion(run) as Version;
  return [...approved, { run: id, folder, except: approvals.map(({ issuer }) => issuer) }];
}

export function isIn(part: FinalPart, issuer: string): boolean {
  return "issuer" in part ? part.issuer === issuer : !part.except.includes(issuer);
}

export interface ApprovalOrder extends Omit<Approval, "issuer" | "dataMark"> {
  readonly issuers: readonly string[];
  /** All issuers with drafts in the version. Once each has approved, the run clears. */
  readonly drafting: readonly string[];
}

/** Throws a `Refusal` that says why not. What is final already stays as it is. */
export function approve(run: Run, order: ApprovalOrder, currentDataMark: string): Run {
  const { id, version, by, at } = order;
  const approved = new Set(run.approvals?.map(({ issuer }) => issuer));
  const issuers = order.issuers.filter((issuer) => !approved.has(issuer));
  if (run.cleared || (issuers.length === 0 && order.issuers.length > 0)) return run;
  const refusal = refusalOf(run, issuers, version);
  if (refusal) throw new Refusal(refusal);
  const added = issuers.map((issuer) => ({ id: `${id}#${issuer}`, issuer, version, by, at, dataMark: run.dataMark }));
  const approvals = [...(run.approvals ?? []), ...added];
  if (approvals.length > MOST_APPROVALS) {
    throw new Refusal(`${run.id} takes ${MOST_APPROVALS} approvals; further bills are issued on its date.`);
  }
  const isWhole = order.drafting.every((issuer) => approved.has(issuer) || issuers.includes(issuer));
  if (!isWhole || openObjections(run).length > 0) return { ...run, approvals };
  return clearNow({ ...run, approvals, provisionalUntil: undefined }, new Date(at), currentDataMark);
}

function refusalOf(run: Run, issuers: readonly string[], version: number): string | undefined {
  const { id, versions, decisions = [] } = run;
  const hold = holdOf(run);
  const objection = openObjections(run).find(({ party }) => issuers.includes(party));
  if (version !== versions.length) return `${id} has been published anew; review version ${versions.length} first.`;
  if (needsCalculation(run)) {
    const asked = decisions.findLast((one) => one.action === "recalculate" && one.version === version);
    const why = asked ? ` (${asked.reason.replace(/\.$/, "")})` : "";
    return `Version ${version} of ${id} is to be calculated again${why}. The daily schedule does that, or the operator by continuing the run; then review it.`;
  }
  if (hold) return `${hold.by} holds ${id}. Nothing is issued before "gridsettle release ${id}".`;
  return objection && `${objection.party} has an open objection to ${id}, which must be resolved first.`;
}

/** Whether the run would clear now but for objections, so that the issuers without one need not wait. */
export function isHeldByObjectionsAlone(run: Run, now: Date): boolean {
  if (nextStep(run, now).next !== "hold" || holdOf(run)) return false;
  return todayOf(run, now) >= (latestVersion(run) as Version).dates.clearing;
}

export function isFinalising({ finalisingSince, cleared, versions }: Run, now: Date): boolean {
  if (finalisingSince === undefined || cleared || versions.length === 0) return false;
  return Math.abs(now.getTime() - Date.parse(finalisingSince)) < LONGEST_FINALISING_MS;
}
