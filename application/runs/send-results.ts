import pMap from "p-map";
import { sortedUnique } from "../../domain/ordering.ts";
import { invariant } from "../../domain/refusal.ts";
import { familyOf, type Run, type Version } from "../../domain/runs/run.ts";
import { outboxKey } from "../../storage/outbox.ts";
import { type PartyReport, partyReportsOf, readPublished } from "../../storage/party-reports.ts";
import type { Platform } from "../../storage/platform/platform.ts";
import { versionOf } from "../../storage/versions.ts";
import { GRID_AGGREGATES } from "../processes/clearing/grids.ts";
import { sendGrid } from "../processes/clearing/send-aggregates.ts";

const FILES_PER_ITEM = 200;
const CONCURRENT_COPIES = 8;

export interface Distribution {
  readonly folder: string;
  readonly version: number;
  /** For a clearing, one for each grid. Otherwise, one for each batch of files. */
  readonly items: readonly number[];
}

/** An execution that another has overtaken gets the last version, and no items. */
export async function planDistribution({ reports }: Platform, run: Run): Promise<Distribution> {
  const version = versionOf(run, Math.min(run.distributed + 1, run.versions.length));
  const files = version.number > run.distributed ? await partyReportsOf(reports, version) : [];
  const length = isClearing(run) ? gridsOf(files).length : Math.ceil(files.length / FILES_PER_ITEM);
  return { folder: version.folder, version: version.number, items: Array.from({ length }, (_, index) => index) };
}

/** It reads only what was published, so sending again writes the same bytes. */
export async function send(platform: Platform, run: Run, folder: string, item: number): Promise<void> {
  const { reports } = platform;
  const version = run.versions.find((one) => one.folder === folder);
  invariant(version, `${folder} must be a published version of ${run.id}`);
  const files = await partyReportsOf(reports, version);
  if (isClearing(run)) {
    const gridOperator = gridsOf(files)[item] as string;
    const own = files.filter(({ party }) => party === gridOperator);
    return sendGrid(platform, { version, folder: outboxFolderOf(run, version), gridOperator, files: own });
  }
  const copy = (file: PartyReport): Promise<unknown> =>
    reports.put(outboxKey(file.party, `${outboxFolderOf(run, version)}${file.name}`), readPublished(reports, file));
  await pMap(files.slice(item * FILES_PER_ITEM, (item + 1) * FILES_PER_ITEM), copy, { concurrency: CONCURRENT_COPIES });
}

function outboxFolderOf(run: Run, version: Version): string {
  return `runs/${run.id}/v${version.number}/`;
}

function isClearing(run: Run): boolean {
  return familyOf(run.process) === "clearing";
}

function gridsOf(files: readonly PartyReport[]): string[] {
  return sortedUnique(files.filter(({ name }) => name === GRID_AGGREGATES).map(({ party }) => party));
}
