import { randomUUID } from "node:crypto";
import { object, resolve } from "../../domain/runs/objections.ts";
import { latestVersion, type Objection, type Resolution, type Run } from "../../domain/runs/run.ts";
import type { Platform } from "../../storage/platform/platform.ts";
import { changeRun, getRun } from "../../storage/runs.ts";
import { readResult } from "../../storage/versions.ts";
import { processNamed } from "../processes/lookup.ts";

export async function objectToRun(
  platform: Platform,
  id: string,
  given: Pick<Objection, "party" | "reason" | "by">,
): Promise<Run> {
  const { table, reports, clock, log } = platform;
  const run = await getRun(table, id);
  const version = latestVersion(run);
  const participants = version ? (await readResult(reports, version)).participants : [];
  const objection = { ...given, id: randomUUID(), version: run.versions.length, at: clock().toISOString() };
  const changed = await changeRun(table, run, (current) => object(current, objection, participants));
  log.info("objected", { run: id, party: given.party });
  return changed;
}

/** Only records the decision, so that corrected data can still be uploaded. The next `run` or `tick` acts on it. */
export async function resolveObjections(
  platform: Platform,
  id: string,
  party: string,
  given: Omit<Resolution, "id" | "at">,
): Promise<Run> {
  const { table, clock, log } = platform;
  const resolution = { ...given, id: randomUUID(), at: clock().toISOString() };
  const changed = await changeRun(table, await getRun(table, id), (current) =>
    resolve(current, processNamed(current.process), party, resolution),
  );
  log.info("resolved", { run: id, party, decision: given.decision });
  return changed;
}
