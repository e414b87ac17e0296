import { formatEur } from "../../domain/numbers/money.ts";
import { billedCents, totalsOf } from "../../domain/runs/amounts.ts";
import { type NextStep, nextStep } from "../../domain/runs/lifecycle.ts";
import type { PartyResult, RunDates, RunResult } from "../../domain/runs/results.ts";
import {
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
import { monthsOfPeriod } from "../../domain/time/period.ts";
import type { Change } from "../../storage/changes.ts";
import { dataMarkOf, listChanges } from "../../storage/changes.ts";
import type { Platform } from "../../storage/platform/platform.ts";
import type { Table } from "../../storage/platform/table.ts";
import { readResult } from "../../storage/versions.ts";
import { processNamed } from "../processes/lookup.ts";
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
    waitingInvoices: run.billing?.waiting ?? [],
    waitingInvoiceCount: run.billing?.waitingCount ?? run.billing?.waiting.length,
  };
}

export async function detailOf({ table, reports, clock }: Platform, run: Run): Promise<RunDetail> {
  // Until a preview is ready, the versions that it holds are those of its run.
  const version = run.previewOf && statusOf(run) !== "previewed" ? undefined : latestVersion(run);
  const warnings = await readWarnings(table, run);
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

export async function readWarnings(table: Table, run: Run): Promise<string[]> {
  if (!run.cleared) return currentWarnings(run, await listChanges(table));
  const warnings = leftDataWarning(run, processNamed(run.process));
  return warnings.length > 0 && (await readLaterRuns(table, run)).length > 0 ? [] : warnings;
}

export function currentWarnings(run: Run, changes: readonly Change[]): string[] {
  return warningsOf(run, processNamed(run.process), dataMarkOf(changes, monthsOfPeriod(run.period)));
}

export function amountsOf(result: PartyResult): PartyAmounts {
  return { ...result, totalEur: formatEur(totalsOf(result).cents), billedEur: formatEur(billedCents(result)) };
}
