import { hash } from "node:crypto";
import {
  awaitsVersion,
  block,
  clear,
  hasWorkDue,
  keepLatestVersion,
  publish,
  todayOf,
} from "../../domain/runs/lifecycle.ts";
import { answeredBy } from "../../domain/runs/objections.ts";
import type { Run } from "../../domain/runs/run.ts";
import { ledgerLength } from "../../storage/invoice-ledger.ts";
import type { Platform } from "../../storage/platform/platform.ts";
import { FOLDERS } from "../../storage/platform/resources.ts";
import { changeRun } from "../../storage/runs.ts";
import {
  isDocument,
  MANIFEST_FILE,
  type Manifest,
  REPORTS,
  RESULT_FILE,
  readManifest,
  versionOf,
} from "../../storage/versions.ts";
import type { Pins } from "../calculation/pins.ts";
import { readPins } from "../calculation/pins.ts";

const LONGEST_CAUSE = 2_000;

export async function recordBlocked(
  { table, reports, clock, log }: Platform,
  run: Run,
  folder: string,
  reasons: readonly string[],
): Promise<Run> {
  const { version } = await readPins(reports, folder);
  log.info("blocked", { run: run.id, reasons: reasons.length });
  return changeRun(table, run, (current) => block(current, version, reasons, clock()));
}

/** One conditional write makes a sealed folder the run's next version. */
export async function publishVersion(platform: Platform, run: Run, folder: string): Promise<Run> {
  const { table, reports, clock, log } = platform;
  const [pins, manifestFile] = await Promise.all([readPins(reports, folder), reports.get(`${folder}${MANIFEST_FILE}`)]);
  if (folder.startsWith(FOLDERS.work)) return concludeTrial(platform, run, pins, JSON.parse(manifestFile.toString()));
  const now = clock();
  const version = {
    number: pins.version,
    folder,
    publishedAt: now.toISOString(),
    dates: pins.dates,
    manifestSha256: hash("sha256", manifestFile),
    edition: pins.edition,
  };
  const published = await changeRun(table, run, (current) => {
    // Past midnight the window would be a day short, and an objection upheld meanwhile would go unanswered.
    const isStale = todayOf(current, now) !== pins.dates.calculation || answeredBy(current) !== pins.answers;
    return isStale ? current : publish({ ...current, timeZone: pins.config.timeZone }, version, pins.dataMark);
  });
  if (published.versions.at(-1)?.folder === folder) log.info("published", { run: run.id, version: pins.version });
  return published;
}

async function concludeTrial({ table, reports }: Platform, run: Run, pins: Pins, trial: Manifest): Promise<Run> {
  // The result names its own version, so it always differs.
  const figuresOf = ({ files }: Manifest): string =>
    JSON.stringify(
      Object.entries(files).filter(([name]) => name.startsWith(REPORTS) && name !== RESULT_FILE && !isDocument(name)),
    );
  const isUnchanged = figuresOf(trial) === figuresOf(await readManifest(reports, versionOf(run, pins.version - 1)));
  return changeRun(table, run, (current) => {
    if (current.recalculate !== "trial" || !awaitsVersion(current, pins.version)) return current;
    return isUnchanged
      ? keepLatestVersion(current, pins.version, pins.dataMark)
      : { ...current, recalculate: "changed" };
  });
}

export function markSent({ table }: Platform, run: Run, version: number): Promise<Run> {
  return changeRun(table, run, (current) =>
    current.distributed >= version ? current : { ...current, distributed: version, failure: undefined },
  );
}

/** It is the same item that takes objections, so one that races the clearing either holds it or is refused. */
export async function clearRun({ table, clock }: Platform, run: Run): Promise<Run> {
  const length = await ledgerLength(table);
  return changeRun(table, run, (current) => clear(current, clock(), length));
}

export function recordFailure(
  { table, clock }: Platform,
  run: Run,
  execution: string,
  error: { Error?: string; Cause?: string },
): Promise<Run> {
  const failure = {
    at: clock().toISOString(),
    execution,
    error: error.Error ?? "Error",
    cause: messageOf(error.Cause ?? "").slice(0, LONGEST_CAUSE),
  };
  return changeRun(table, run, (current) => {
    // A Map's item has recorded the real cause before the Map itself fails.
    const isRecorded = current.failure?.execution === execution;
    // If the work got done all the same, no later execution would come to take the failure away.
    return isRecorded || !hasWorkDue(current, clock()) ? current : { ...current, failure };
  });
}

/** Lambda wraps a thrown error in JSON. */
function messageOf(cause: string): string {
  try {
    return String(JSON.parse(cause).errorMessage ?? cause);
  } catch {
    return cause;
  }
}
