import type { LocalDate } from "../time/local-date.ts";
import type { Period } from "../time/period.ts";
import type { ProcessRules } from "./process.ts";
import type { RunDates } from "./results.ts";

export type Frozen = "schedules" | "prices";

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

export interface WaitingInvoice {
  readonly party: string;
  readonly missing: readonly string[];
}

/** What has been issued for a cleared run. */
export interface Billing {
  /** The last place in the invoice ledger that these documents take account of. */
  readonly through: number;
  readonly folder: string;
  readonly manifestSha256: string;
  readonly waiting: readonly WaitingInvoice[];
}

/** A request to cancel an invoice, or to issue a cancelled one anew. */
export type Amendment = { readonly id: string; readonly number: string } & (
  | { readonly type: "cancellation"; readonly reason: string }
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
  /** Its place among the runs that settle the period one after another, from 0. */
  readonly position: number;
  readonly timeZone: string;
  readonly startedAt: string;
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
  /** A revised run with new data is first tried without publishing, since most deliveries change nothing in it. */
  readonly recalculate?: "trial" | "changed";
  /** A mark of the period's data when it was last calculated, by which later deliveries are noticed. */
  readonly dataMark?: string;
  readonly versions: readonly Version[];
  /** The last version whose files went to the partners' outboxes. */
  readonly distributed: number;
  readonly objections: readonly Objection[];
  readonly cleared?: {
    readonly at: string;
    readonly on: LocalDate;
    /** The invoice ledger's length before this run's first invoice. */
    readonly ledgerLength: number;
  };
  readonly billing?: Billing;
  /** Those that `billing` does not yet take account of. */
  readonly amendments?: readonly Amendment[];
}

export type RunStatus = "calculating" | "blocked" | "failed" | "communicated" | "cleared" | "published";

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

export function needsCalculation(run: Run): boolean {
  return run.versions.length === 0 || run.recalculate !== undefined || upheldObjections(run).length > 0;
}

export function statusOf(run: Run): RunStatus {
  if (run.cleared) return "cleared";
  if (!needsCalculation(run)) return run.isBilled ? "communicated" : "published";
  if (run.failure) return "failed";
  return run.blocked ? "blocked" : "calculating";
}
