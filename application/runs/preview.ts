import { randomInt } from "node:crypto";
import { formatEur } from "../../domain/numbers/money.ts";
import { sortedUnique } from "../../domain/ordering.ts";
import { Refusal } from "../../domain/refusal.ts";
import { totalsOf } from "../../domain/runs/amounts.ts";
import { checkReopening, record } from "../../domain/runs/decisions.ts";
import type { Run, RunDecision, Version } from "../../domain/runs/run.ts";
import { PRODUCT, statusOf } from "../../domain/runs/run.ts";
import { blankRun, runsBefore } from "../../domain/runs/succession.ts";
import type { Period } from "../../domain/time/period.ts";
import type { Bucket } from "../../storage/platform/bucket.ts";
import type { Platform } from "../../storage/platform/platform.ts";
import { PREVIEW_PREFIX } from "../../storage/platform/resources.ts";
import { createRun, deletePreviews, listPreviews } from "../../storage/runs.ts";
import { readResult, versionOf } from "../../storage/versions.ts";
import type { Started } from "./execution.ts";
import { continueRun } from "./execution.ts";
import { readFamily, requestOf } from "./family.ts";

/** Shorter than the working files are kept. */
const KEPT_MS = 2 * 24 * 60 * 60 * 1_000;

export interface PreviewOrder extends Pick<RunDecision, "reopens" | "party"> {
  readonly process: string;
  readonly period: Period;
  readonly missingWaivedBy?: string;
}

/** Calculates a copy of the run from today's data, with the run's own state machine. It leaves only working files. */
export async function startPreview(platform: Platform, order: PreviewOrder): Promise<Started> {
  const { table, clock } = platform;
  const { period, reopens, party } = order;
  const request = await requestOf(platform, order);
  const { process, closing } = request;
  checkReopening(process, order);
  const family = await readFamily(table, { family: process.family, period });
  const isMeant = (run: Run): boolean =>
    run.process === process.id && !(process.recurrence === "repeated" && run.cleared);
  const run = family.find(isMeant) ?? blankRun(request, family);
  const before = runsBefore(run.id, family, closing).at(-1);
  if (process.predecessor && !before?.versions.length) {
    const awaited = before?.id ?? `${process.predecessor}-${period}`;
    throw new Refusal(`${process.id} ${period} bills the difference to ${awaited}, which has published nothing yet.`);
  }

  const at = clock().toISOString();
  const copy: Run = {
    ...run,
    // The random number keeps others from guessing the id.
    id: `${PREVIEW_PREFIX}${process.id}-${period}-${randomInt(2 ** 47)}`,
    previewOf: run.id,
    startedAt: at,
    missingWaivedBy: order.missingWaivedBy ?? run.missingWaivedBy,
    ...{ blocked: undefined, failure: undefined, cleared: undefined, billing: undefined },
  };
  const expired = (await listPreviews(table)).filter(
    ({ startedAt }) => Date.parse(at) - Date.parse(startedAt) > KEPT_MS,
  );
  await deletePreviews(table, expired);
  const decision = { id: copy.id, action: "recalculate", by: PRODUCT, at, reason: "Preview", reopens, party } as const;
  return continueRun(platform, await createRun(table, record(copy, decision)));
}

export interface PartyChange {
  readonly party: string;
  /** The period's totals before VAT. */
  readonly publishedEur: string;
  readonly previewedEur: string;
  readonly changeEur: string;
}

export interface PreviewedChange {
  readonly run: string;
  readonly version: number;
  /** Those whose total differs. */
  readonly parties: readonly PartyChange[];
}

/** Undefined unless the preview is ready and its run has published a version. */
export async function compareWithPublished(reports: Bucket, preview: Run): Promise<PreviewedChange | undefined> {
  const published = preview.versions.at(-2);
  if (statusOf(preview) !== "previewed" || !published) return undefined;
  const totalsIn = async (version: Version): Promise<Map<string, bigint>> =>
    new Map((await readResult(reports, version)).parties.map((one) => [one.party, totalsOf(one).cents]));
  const [then, now] = await Promise.all([totalsIn(published), totalsIn(versionOf(preview))]);
  const parties = sortedUnique([...then.keys(), ...now.keys()]).flatMap((party) => {
    const before = then.get(party) ?? 0n;
    const after = now.get(party) ?? 0n;
    const change = {
      party,
      publishedEur: formatEur(before),
      previewedEur: formatEur(after),
      changeEur: formatEur(after - before),
    };
    return before === after ? [] : [change];
  });
  return { run: preview.previewOf as string, version: published.number, parties };
}
