import { createHash } from "node:crypto";
import { rm } from "node:fs/promises";
import { join } from "node:path";
import pMap from "p-map";
import { listReportFiles, type ReportChoice, type ReportFile } from "../application/runs/report-files.ts";
import { Refusal } from "../domain/refusal.ts";
import type { Run } from "../domain/runs/run.ts";
import type { Platform } from "../storage/platform/platform.ts";
import { saveFile } from "./local-files.ts";
import { portablePaths } from "./portable-names.ts";

const CONCURRENT_DOWNLOADS = 8;

/** Returns the names of the files, relative to `folder`. */
export async function saveReports(
  platform: Platform,
  run: Run,
  folder: string,
  choice: ReportChoice = {},
): Promise<string[]> {
  const files = await listReportFiles(platform, run, choice);
  const pathOf = portablePaths(files.map(({ name }) => name));
  await pMap(files, (file) => saveChecked(platform, file, join(folder, pathOf(file.name))), {
    concurrency: CONCURRENT_DOWNLOADS,
  });
  return files.map(({ name }) => pathOf(name));
}

async function saveChecked(platform: Platform, { name, bucket, key, sha256 }: ReportFile, path: string): Promise<void> {
  const digest = createHash("sha256");
  async function* hashed(): AsyncGenerator<Buffer> {
    for await (const chunk of platform[bucket].stream(key)) {
      digest.update(chunk);
      yield chunk;
    }
  }
  await saveFile(path, hashed());
  if (digest.digest("hex") === sha256) return;
  await rm(path);
  throw new Refusal(
    `The stored ${name} is not the file that was published. "gridsettle verify" says what else has changed.`,
  );
}
