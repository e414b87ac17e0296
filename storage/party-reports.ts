import { createHash } from "node:crypto";
import { invariant } from "../domain/refusal.ts";
import type { Version } from "../domain/runs/run.ts";
import type { Bucket } from "./platform/bucket.ts";
import { partyFile, REPORTS, readManifest } from "./versions.ts";

const PARTY_REPORT = new RegExp(`^${REPORTS}${partyFile("([^/]+)", "(.+)")}$`);

/** A published file that holds one party's data alone. */
export interface PartyReport {
  readonly party: string;
  readonly name: string;
  readonly key: string;
  readonly sha256: string;
}

export async function partyReportsOf(reports: Bucket, version: Version): Promise<PartyReport[]> {
  return Object.entries((await readManifest(reports, version)).files).flatMap(([path, { sha256 }]) => {
    const [, party, name] = PARTY_REPORT.exec(path) ?? [];
    return party && name ? [{ party, name, key: `${version.folder}${path}`, sha256 }] : [];
  });
}

/** Fails at its end if the file has been altered, before anything made of it is stored. */
export async function* readPublished(reports: Bucket, { key, sha256 }: PartyReport): AsyncGenerator<Buffer> {
  const digest = createHash("sha256");
  for await (const chunk of reports.stream(key)) {
    digest.update(chunk);
    yield chunk;
  }
  invariant(digest.digest("hex") === sha256, `${key} is not the file that was published, so it is not sent`);
}

/** The rows of a published CSV file after its header, some at a time. */
export async function* publishedRows(reports: Bucket, file: PartyReport): AsyncGenerator<string[]> {
  const decoder = new TextDecoder();
  let unfinished = "";
  let toSkip = 1;
  for await (const chunk of readPublished(reports, file)) {
    const lines = (unfinished + decoder.decode(chunk, { stream: true })).split("\n");
    unfinished = lines.pop() as string;
    yield lines.slice(toSkip);
    if (lines.length > 0) toSkip = 0;
  }
}
