import { formatEur } from "../../domain/numbers/money.ts";
import { billedCents, totalsOf } from "../../domain/runs/amounts.ts";
import { type NextStep, nextStep } from "../../domain/runs/lifecycle.ts";
import type { PartyResult, RunDates, RunResult } from "../../domain/runs/results.ts";
import {
  type Approval,
  holdOf,
  latestVersion,
  type Objection,
  type Run,
  type RunStatus,
  statusOf,
  type WaitingInvoice,
} from "../../domain/runs/run.ts";
import { leftDataWarning, warningsOf } from "../../domain/runs/warnings.ts";
import type { Period } from "../../domain/time/period.ts";
import type { Change } from "../../storage/changes.ts";
import { listChanges } from "../../storage/changes.ts";
import type { Platform } from "../../storage/platform/platform.ts";
import { listRuns } from "../../storage/runs.ts";
import { readResult } from "../../storage/versions.ts";
import { processNamed } from "../processes/lookup.ts";
import { billedMonthWarnings } from "./billed-month.ts";
import { dataMarkFor } from "./data-mark.ts";
import { readLaterRuns } from "./family.ts";
import type { PreviewedChange } from "./preview.ts";
import { compareWithPublished } from "./preview.ts";

/** A run as the CLI and the API show it. */
export interface RunView {
  readonly run: string;
  readonly process: string;
  readonly period: Period;
  readonly status: RunStatus;
  /** The latest published one; 0 before the first. */
  readonly version: number;
  readonly next: NextStep["next"];
  readonly dates?: RunDates;
  readonly provisionalUntil?: string;
  /** Whether the operator holds the run, apart from any objections. */
  readonly isHeld: boolean;
  readonly clearedOn?: string;
  /** Why it is blocked or abandoned. */
  readonly reasons: readonly string[];
  readonly failure?: Run["failure"];
  readonly versions: readonly { readonly version: number; readonly publishedAt: string; readonly edition: number }[];
  readonly objections: readonly Objection[];
  /** Absent unless an issuer has approved its drafts. */
  readonly approvals?: readonly Pick<Approval, "issuer" | "version" | "by" | "at">[];
  /** The first hundred. */
  readonly waitingInvoices: readonly WaitingInvoice[];
  readonly waitingInvoiceCount?: number;
}

export interface PartyAmounts extends PartyResult {
  /** The period's total, before VAT. The party pays a positive amount. */
  readonly totalEur: string;
  /** What this run bills: the total less what earlier runs billed. */
  readonly billedEur: string;
}

export interface RunDetail extends RunView, Pick<RunResult, "dataQuality" | "dataQualityByParty"> {
  readonly parties: readonly PartyAmounts[];
  readonly participants: readonly string[];
  readonly notices: readonly string[];
  readonly noticesForAll: readonly string[];
  /** Of a preview: how it differs from the published version. */
  readonly change?: PreviewedChange;
}

export function viewOf(run: Run, now: Date): RunView {
  return {
    run: run.id,
    process: run.process,
    period: run.period,
    status: statusOf(run),
    version: run.versions.length,
    next: nextStep(run, now).next,
    dates: latestVersion(run)?.dates,
    provisionalUntil: run.provisionalUntil,
    isHeld: holdOf(run) !== undefined,
    clearedOn: run.cleared?.on,
    reasons: run.dropped ? [run.dropped.reason] : (run.blocked?.reasons ?? []),
    failure: run.failure,
    versions: run.versions.map(({ number, publishedAt, edition = 1 }) => ({ version: number, publishedAt, edition })),
    objections: run.objections,
    approvals: run.approvals?.map(({ issuer, version, by, at }) => ({ issuer, version, by, at })),
    waitingInvoices: run.billing?.waiting ?? [],
    waitingInvoiceCount: run.billing?.waitingCount ?? run.billing?.waiting.length,
  };
}

export async function detailOf(platform: Platform, run: Run): Promise<RunDetail> {
  const { reports, clock } = platform;
  // Until a preview is ready, the versions that it holds are those of its run.
  const version = run.previewOf && statusOf(run) !== "previewed" ? undefined : latestVersion(run);
  const warnings = await readWarnings(platform, run);
  const {
    parties = [],
    participants = [],
    notices = [],
    noticesForAll = [],
    dataQuality,
    dataQualityByParty,
  } = version ? await readResult(reports, version) : {};
  return {
    ...viewOf(run, clock()),
    parties: parties.map(amountsOf),
    participants,
    notices: [...warnings, ...notices],
    noticesForAll,
    dataQuality,
    dataQualityByParty,
    change: await compareWithPublished(reports, run),
  };
}

export async function readWarnings(platform: Platform, run: Run): Promise<string[]> {
  const { table } = platform;
  if (!run.cleared) return currentWarnings(run, await listChanges(table));
  if (processNamed(run.process).billing?.byIssuers)
    return billedMonthWarnings(platform, run, await listRuns(table, run.period), await listChanges(table));
  const warnings = leftDataWarning(run, processNamed(run.process));
  return warnings.length > 0 && (await readLaterRuns(table, run)).length > 0 ? [] : warnings;
}

export function currentWarnings(run: Run, changes: readonly Change[]): string[] {
  return warningsOf(run, processNamed(run.process), dataMarkFor(changes, run));
}

export function amountsOf(result: PartyResult): PartyAmounts {
  return { ...result, totalEur: formatEur(totalsOf(result).cents), billedEur: formatEur(billedCents(result)) };
}
