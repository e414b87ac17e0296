import { randomUUID } from "node:crypto";
import { Refusal } from "../../domain/refusal.ts";
import { approve, isHeldByObjectionsAlone } from "../../domain/runs/approvals.ts";
import { supersede } from "../../domain/runs/decisions.ts";
import { isProvisional, reviewProvisional } from "../../domain/runs/lifecycle.ts";
import { latestVersion, openObjections, PRODUCT, type Run } from "../../domain/runs/run.ts";
import { isOutdated } from "../../domain/runs/warnings.ts";
import { listChanges } from "../../storage/changes.ts";
import type { Platform } from "../../storage/platform/platform.ts";
import { changeRun, getRun } from "../../storage/runs.ts";
import { readResult, versionOf } from "../../storage/versions.ts";
import { whyOutdated } from "../processes/billing/standing.ts";
import { processNamed } from "../processes/lookup.ts";
import { dataMarkFor } from "./data-mark.ts";
import { continueRun, type Started } from "./execution.ts";

export interface GivenApproval {
  /** All that have drafts, by default. */
  readonly issuer?: string;
  /** The version that was reviewed. The latest by default. */
  readonly version?: number;
  readonly by: string;
}

export interface Approved extends Started {
  /** The drafts were approved although the data had changed since. */
  readonly warning?: string;
}

/** Makes drafts final, and starts issuing them. */
export async function approveRun(platform: Platform, id: string, given: GivenApproval): Promise<Approved> {
  const run = await getRun(platform.table, id);
  if (run.previewOf) throw new Refusal(`${id} is only a preview.`);
  if (!processNamed(run.process).billing?.byIssuers)
    throw new Refusal(`${id} has no drafts to approve; it clears on its date.`);
  const { number: version } = versionOf(run, given.version);
  const drafting = await issuersWithDrafts(platform, run);
  const { issuer, by } = given;
  if (issuer !== undefined && !drafting.includes(issuer)) throw new Refusal(`${issuer} has no drafts in ${id}.`);
  const issuers = issuer === undefined ? drafting : [issuer];
  const warning = (await hasOutdatedDrafts(platform, run, issuer))
    ? `Version ${version} of ${id} is issued as it was, although the data has changed since. The month's next run bills any difference.`
    : undefined;
  const approved = await approveIssuers(platform, run, { issuers, drafting, version, by });
  return { ...(await continueRun(platform, approved)), warning };
}

/** Whether drafts that the issuer, or any, can still approve may differ from what today's data gives. */
export async function hasOutdatedDrafts(platform: Platform, run: Run, issuer?: string): Promise<boolean> {
  if (!processNamed(run.process).billing?.byIssuers || !latestVersion(run)) return false;
  if (!isOutdated(run, dataMarkFor(await listChanges(platform.table), run))) return false;
  const isOpen = (one: string): boolean => !run.approvals?.some((approval) => approval.issuer === one);
  return (await issuersWithDrafts(platform, run)).some((one) => one === (issuer ?? one) && isOpen(one));
}

/** Asks for a new version if the latest rests on bills that have changed, and lets no objection hold other issuers. */
export async function reviewDrafts(platform: Platform, run: Run): Promise<Run> {
  const reviewed = isProvisional(run, platform.clock()) ? run : await supersedeIfOutdated(platform, run);
  if (!isHeldByObjectionsAlone(reviewed, platform.clock())) return reviewed;
  const waiting = [
    ...openObjections(reviewed).map(({ party }) => party),
    ...(reviewed.approvals ?? []).map(({ issuer }) => issuer),
  ];
  const drafting = await issuersWithDrafts(platform, reviewed);
  const issuers = drafting.filter((issuer) => !waiting.includes(issuer));
  if (issuers.length === 0) return reviewed;
  const order = { issuers, drafting, version: reviewed.versions.length, by: PRODUCT };
  return approveIssuers(platform, reviewed, order).catch((error: unknown) => {
    if (error instanceof Refusal) return getRun(platform.table, run.id);
    throw error;
  });
}

/**
 * Applies a change that makes bills final. Two months' runs are two items, so each first says that it is about to, and
 * then looks at the other. At least one of them sees the other, and gives way if they bill the same.
 */
export async function finalise(platform: Platform, run: Run, change: (current: Run) => Run): Promise<Run> {
  const { table, clock } = platform;
  const announced = await changeRun(table, run, (current) => ({ ...current, finalisingSince: clock().toISOString() }));
  try {
    const { versions } = await supersedeIfOutdated(platform, announced);
    await changeRun(table, run, (current) => (current.versions.length === versions.length ? change(current) : current));
  } finally {
    await changeRun(table, run, (current) => ({ ...current, finalisingSince: undefined }));
  }
  return getRun(table, run.id);
}

async function approveIssuers(
  platform: Platform,
  run: Run,
  order: { issuers: readonly string[]; drafting: readonly string[]; version: number; by: string },
): Promise<Run> {
  const { table, clock, log } = platform;
  const dataMark = dataMarkFor(await listChanges(table), run);
  const approval = { ...order, id: randomUUID(), at: clock().toISOString() };
  const approved = await finalise(platform, run, (current) => approve(current, approval, dataMark));
  log.info("approved", { run: run.id, issuers: order.issuers.length });
  return approved;
}

async function supersedeIfOutdated(platform: Platform, run: Run): Promise<Run> {
  const { table, clock } = platform;
  const reason = latestVersion(run) && !run.cleared ? await whyOutdated(platform, run) : undefined;
  if (!reason && reviewProvisional(run, clock()) === run) return run;
  return changeRun(table, run, (current) =>
    reason && current.versions.length === run.versions.length
      ? supersede(current, reason, clock())
      : reviewProvisional(current, clock()),
  );
}

async function issuersWithDrafts({ reports }: Platform, run: Run): Promise<string[]> {
  const { parties } = await readResult(reports, versionOf(run));
  return parties.filter(({ drafts }) => drafts?.bills).map(({ party }) => party);
}
