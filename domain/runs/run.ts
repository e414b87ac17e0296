import type { LocalDate } from "../time/local-date.ts";
import type { Period } from "../time/period.ts";
import type { ProcessRules } from "./process.ts";
import type { RunDates } from "./results.ts";

export type Frozen = "schedules" | "prices";

/** What a version bills its difference to. */
export interface Basis {
  /** The run before it. */
  readonly follows?: string;
  /** The earlier invoices that do not stand, and whose amounts it therefore bills. */
  readonly takesOver: readonly { readonly run: string; readonly party: string }[];
}

/** A published calculation. It never changes. */
export interface Version {
  readonly number: number;
  /** Where its pins, reports and manifest are. */
  readonly folder: string;
  readonly publishedAt: string;
  readonly dates: RunDates;
  readonly manifestSha256: string;
  /** Of the rules. Absent means 1. */
  readonly edition?: number;
  /** Absent in a version of format 1 or 2, which took nothing over. */
  readonly basis?: Basis;
}

export interface Resolution {
  readonly id: string;
  readonly decision: "upheld" | "rejected";
  readonly by: string;
  readonly at: string;
  readonly reason?: string;
  readonly reopens: readonly Frozen[];
}

export interface Objection {
  /** Chosen by the caller, so that a retried write is recognised. */
  readonly id: string;
  readonly party: string;
  readonly version: number;
  readonly reason: string;
  readonly by: string;
  readonly at: string;
  readonly resolution?: Resolution;
}

/** What the operator decided on a run, or the product where `by` is `PRODUCT`. */
export interface RunDecision {
  /** Chosen by the caller, so that a retried write is recognised. */
  readonly id: string;
  readonly action: "recalculate" | "hold" | "release" | "abandon" | "waive";
  readonly by: string;
  readonly at: string;
  readonly reason: string;
  /** The latest version at the time; 0 before the first. */
  readonly version: number;
  /** What a recalculation lets in though it froze. */
  readonly reopens?: readonly Frozen[];
  /** Whose trades reopened schedules let in. Everybody's by default. */
  readonly party?: string;
}

/** An issuer's bills in one version are final, and are issued without waiting for the run to clear. */
export interface Approval {
  /** Chosen by the caller, so that a retried write is recognised. */
  readonly id: string;
  readonly issuer: string;
  readonly version: number;
  readonly by: string;
  readonly at: string;
  /** Of the data that its bills were calculated from. */
  readonly dataMark?: string;
}

export const PRODUCT = "Gridsettle";

export interface WaitingInvoice {
  /** Absent for the operator's invoices to the parties of a result. */
  readonly issuer?: string;
  readonly party: string;
  readonly isCustomer?: boolean;
  readonly isSelfBilled?: boolean;
  readonly missing: readonly string[];
  /** No data is missing, but no valid document can be made of it. The next run of the period bills the amount. */
  readonly isImpossible?: boolean;
}

/** What has been issued for a run. That of an earlier release has only the folder, its hash and `waiting`. */
export interface Billing {
  /** How many documents its reports take account of. */
  readonly documents?: number;
  /** The run had not cleared, so only approved bills were issued. */
  readonly isPartial?: boolean;
  readonly folder: string;
  readonly manifestSha256: string;
  /** The first of them. */
  readonly waiting: readonly WaitingInvoice[];
  readonly waitingCount?: number;
  /** Of them all, to tell whether the reports must be written again. */
  readonly waitingDigest?: string;
}

/** A request to cancel an invoice, or to issue a cancelled one anew. */
export type Amendment = {
  readonly id: string;
  readonly number: string;
  readonly by?: string;
  readonly at?: string;
  /** Its author does not wait for the outcome. */
  readonly isUnattended?: boolean;
} & (
  | { readonly type: "cancellation"; readonly reason: string; readonly isToReplace?: boolean }
  | { readonly type: "replacement" }
);

/** The whole state of a run. It is one item, so that every change to it is one conditional write. */
export interface Run {
  readonly id: string;
  readonly process: string;
  readonly family: string;
  /** False if it ends once it is published. */
  readonly isBilled: boolean;
  readonly period: Period;
  /** Its place among the family's runs of the period, from 0. A final run comes last whatever its place. */
  readonly position: number;
  readonly timeZone: string;
  readonly startedAt: string;
  /** A preview is a copy of the run with this id, and is neither sent nor cleared. */
  readonly previewOf?: string;
  /** Its calculation date, if it was started before that and has not been calculated since. */
  readonly provisionalUntil?: LocalDate;
  /** Set once it has ended without a version: abandoned, or found to have nothing to settle. It holds up nothing. */
  readonly dropped?: {
    readonly on: LocalDate;
    readonly reason: string;
    readonly isAbandoned: boolean;
    /** How many cancelled bills it knew of. */
    readonly voidBills?: number;
  };
  readonly decisions?: readonly RunDecision[];
  /** Who waived the data that grid operators have not delivered. */
  readonly missingWaivedBy?: string;
  /** Set while the next version waits for something. */
  readonly blocked?: { readonly since: string; readonly reasons: readonly string[] };
  /** Set while the last execution's failure has not been recovered from. */
  readonly failure?: {
    readonly at: string;
    readonly execution: string;
    readonly error: string;
    readonly cause: string;
  };
  /** A revised or provisional run is first tried without publishing, since new data may change nothing in it. */
  readonly recalculate?: "trial" | "changed";
  /** A mark of the period's data when it was last calculated, by which later deliveries are noticed. */
  readonly dataMark?: string;
  /** What the last preview found that the data with this mark would do to the latest version. */
  readonly newData?: { readonly dataMark: string; readonly altersFigures: boolean; readonly frozen: readonly Frozen[] };
  readonly versions: readonly Version[];
  /** The last version whose files went to the partners' outboxes. */
  readonly distributed: number;
  readonly objections: readonly Objection[];
  readonly approvals?: readonly Approval[];
  /** Set for the moment in which bills are being made final, so that another month's run does not bill the same. */
  readonly finalisingSince?: string;
  /** For how many of the approvals the bills have been issued. */
  readonly approvalsIssued?: number;
  readonly cleared?: {
    readonly at: string;
    readonly on: LocalDate;
    /** Whether data had come since its version that changes it, or was not known not to. */
    readonly leftData?: boolean;
  };
  readonly billing?: Billing;
  /** Those that `billing` does not yet take account of. */
  readonly amendments?: readonly Amendment[];
}

export type RunStatus =
  "calculating" | "blocked" | "failed" | "communicated" | "cleared" | "published" | "previewed" | "abandoned";

/** The runs of a repeated process are numbered from 1. */
export function runId({ id, recurrence }: ProcessRules, period: Period, number = 1): string {
  return recurrence === "repeated" ? `${id}-${period}-${number}` : `${id}-${period}`;
}

export function periodOfRunId(id: string): Period | undefined {
  return /-(\d{4}-(?:\d{2}|Q[1-4]))(?:-\d+)?$/.exec(id)?.[1] as Period | undefined;
}

export function latestVersion(run: Run): Version | undefined {
  return run.versions.at(-1);
}

export function openObjections(run: Run): Objection[] {
  return run.objections.filter((objection) => !objection.resolution);
}

/** The upheld objections that the next version answers. */
export function upheldObjections(run: Run): Objection[] {
  const latest = run.versions.length;
  return run.objections.filter(({ resolution, version }) => resolution?.decision === "upheld" && version === latest);
}

/** The recalculations that the next version answers. */
export function pendingRecalculations({ decisions = [], versions }: Run): RunDecision[] {
  return decisions.filter(({ action, version }) => action === "recalculate" && version === versions.length);
}

/** The hold that has not been released. */
export function holdOf({ decisions = [] }: Run): RunDecision | undefined {
  const last = decisions.findLast(({ action }) => action === "hold" || action === "release");
  return last?.action === "hold" ? last : undefined;
}

/** Whether a new version is published even if it comes out like the last. */
export function owesVersion(run: Run): boolean {
  const isAskedFor = upheldObjections(run).length > 0 || pendingRecalculations(run).length > 0;
  return !run.dropped && (run.versions.length === 0 || run.recalculate === "changed" || isAskedFor);
}

export function needsCalculation(run: Run): boolean {
  return owesVersion(run) || run.recalculate === "trial";
}

/** A run that found nothing to settle is kept only so that it is not tried again. Lists leave it out. */
export function isListed({ dropped }: Run): boolean {
  return dropped?.isAbandoned ?? true;
}

export function statusOf(run: Run): RunStatus {
  if (run.cleared) return "cleared";
  if (run.dropped) return run.dropped.isAbandoned ? "abandoned" : "blocked";
  if (run.previewOf && !needsCalculation(run)) return "previewed";
  if (!needsCalculation(run)) return run.isBilled ? "communicated" : "published";
  if (run.failure) return "failed";
  return run.blocked ? "blocked" : "calculating";
}
