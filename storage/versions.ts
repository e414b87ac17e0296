import { NotFound, Refusal } from "../domain/refusal.ts";
import type { RunResult } from "../domain/runs/results.ts";
import { latestVersion, type Run, type Version } from "../domain/runs/run.ts";
import type { Bucket, Written } from "./platform/bucket.ts";

/* The files of a published version, relative to its folder. */
export const REPORTS = "reports/";
export const PARTIES = "parties/";
export const RESULT_FILE = `${REPORTS}result.json`;
/** Written last. */
export const MANIFEST_FILE = "manifest.json";

export type Files = Readonly<Record<string, Written>>;

export interface Manifest {
  readonly format: 1;
  readonly files: Files;
  /** Of an earlier release's billing: the issued documents, by their keys in the invoices bucket. */
  readonly invoices?: Files;
}

/** Among the reports, what is in a party's folder holds only that party's data. */
export function partyFile(party: string, name: string): string {
  return `${PARTIES}${party}/${name}`;
}

export function versionOf(run: Run, number?: number): Version {
  const version = number === undefined ? latestVersion(run) : run.versions[number - 1];
  if (version) return version;
  if (run.versions.length === 0) throw new Refusal(`${run.id} has not published anything yet.`);
  throw new NotFound(`${run.id} has no version ${number}; its latest is ${run.versions.length}.`);
}

export function readManifest(reports: Bucket, { folder }: { folder: string }): Promise<Manifest> {
  return reports.getJson(`${folder}${MANIFEST_FILE}`);
}

export function readResult(reports: Bucket, { folder }: { folder: string }): Promise<RunResult> {
  return reports.getJson(`${folder}${RESULT_FILE}`);
}

/** The reports for people. They are drawn from the others, and their look may change without an edition. */
export function isDocument(file: string): boolean {
  return /\.(html|xlsx)$/.test(file);
}
