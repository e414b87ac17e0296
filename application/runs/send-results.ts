import { invariant } from "../../domain/refusal.ts";
import type { Run } from "../../domain/runs/run.ts";
import { partyReportsOf } from "../../storage/party-reports.ts";
import type { Platform } from "../../storage/platform/platform.ts";
import { versionOf } from "../../storage/versions.ts";
import { processNamed } from "../processes/lookup.ts";

export interface SendingPlan {
  readonly folder: string;
  readonly version: number;
  /** One for each batch of files. */
  readonly items: readonly number[];
}

/** An execution that another has overtaken gets the last version, and no items. */
export async function planSending({ reports }: Platform, run: Run): Promise<SendingPlan> {
  const version = versionOf(run, Math.min(run.distributed + 1, run.versions.length));
  const files = version.number > run.distributed ? await partyReportsOf(reports, version) : [];
  const sender = await processNamed(run.process).reports.loadSender();
  return { folder: version.folder, version: version.number, items: [...sender.batchesOf(files).keys()] };
}

export async function send(platform: Platform, run: Run, folder: string, item: number): Promise<void> {
  const version = run.versions.find((one) => one.folder === folder);
  invariant(version, `${folder} must be a published version of ${run.id}`);
  const sender = await processNamed(run.process).reports.loadSender();
  const files = sender.batchesOf(await partyReportsOf(platform.reports, version))[item] ?? [];
  await sender.send(platform, { version, folder: `runs/${run.id}/v${version.number}/`, files });
}
