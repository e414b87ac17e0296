import { hash } from "node:crypto";
import { keepsTheSame } from "../../domain/market/settings.ts";
import { restsOn } from "../../domain/runs/basis.ts";
import { reopeningsOf } from "../../domain/runs/freezing.ts";
import { awaitsVersion, drop, keepLatestVersion, publish, todayOf } from "../../domain/runs/lifecycle.ts";
import { answeredBy } from "../../domain/runs/objections.ts";
import type { Basis, Frozen, Run, Version } from "../../domain/runs/run.ts";
import { latestVersion, owesVersion } from "../../domain/runs/run.ts";
import type { Bucket } from "../../storage/platform/bucket.ts";
import type { Platform } from "../../storage/platform/platform.ts";
import { FOLDERS } from "../../storage/platform/resources.ts";
import { changeRun } from "../../storage/runs.ts";
import {
  isDocument,
  MANIFEST_FILE,
  REPORTS,
  RESULT_FILE,
  readManifest,
  readResult,
  versionOf,
} from "../../storage/versions.ts";
import type { Pins } from "../calculation/pins.ts";
import { readPins } from "../calculation/pins.ts";
import { processNamed } from "../processes/lookup.ts";
import { readFamily } from "./family.ts";

/** One conditional write makes a sealed folder the run's next version. */
export async function publishVersion(platform: Platform, run: Run, folder: string): Promise<Run> {
  const { table, reports, clock, log } = platform;
  const [pins, manifestFile] = await Promise.all([readPins(reports, folder), reports.get(`${folder}${MANIFEST_FILE}`)]);
  if (folder.startsWith(FOLDERS.work) && !run.previewOf) return concludeTrial(platform, run, pins, folder);
  if (run.previewOf) await noteNewData(platform, run, pins, folder);
  const idle = await whyNeedless(reports, run, pins, folder);
  const now = clock();
  const version: Version = {
    number: pins.version,
    folder,
    publishedAt: now.toISOString(),
    dates: pins.dates,
    manifestSha256: hash("sha256", manifestFile),
    edition: pins.edition,
    basis: pins.basis,
  };
  const published = await changeRun(table, run, (current) => {
    // Do not publish if the day has changed, which would shorten the objection window, or a newer decision awaits an
    // answer.
    const today = todayOf(current, now);
    if (today !== pins.dates.calculation || answeredBy(current) !== pins.answers) return current;
    if (idle) return drop(current, { on: today, reason: idle, isAbandoned: false }, pins.dataMark);
    return publish({ ...current, timeZone: pins.config.timeZone }, version, pins.dataMark);
  });
  if (!run.previewOf && latestVersion(published)?.folder === folder)
    log.info("published", { run: run.id, version: pins.version });
  return published;
}

/** The reason to drop a repeated run that changes no amount, or undefined if it is needed. */
async function whyNeedless(reports: Bucket, run: Run, { previous }: Pins, folder: string): Promise<string | undefined> {
  if (run.previewOf || run.versions.length > 0 || !previous) return undefined;
  if (!previous.run.startsWith(`${run.process}-`) && !processNamed(run.process).needsChange) return undefined;
  const lines = (await readResult(reports, { folder })).parties.flatMap((party) => party.lines);
  return lines.every(({ eur, previousEur }) => eur === previousEur)
    ? `no amount has changed since ${previous.run}`
    : undefined;
}

async function concludeTrial({ table, reports }: Platform, run: Run, pins: Pins, folder: string): Promise<Run> {
  // An execution that another has overtaken has nothing to compare with.
  if (run.recalculate !== "trial" || !awaitsVersion(run, pins.version)) return run;
  const version = versionOf(run);
  // The VAT rate is in no report, and yet the month keeps that of the version which stands.
  const isUnchanged =
    keepsTheSame((await readPins(reports, version.folder)).config, pins.config) &&
    restsOn(version, pins.basis as Basis) &&
    (await changedReports(reports, version, { folder })).length === 0;
  return changeRun(table, run, (current) => {
    if (current.recalculate !== "trial" || !awaitsVersion(current, pins.version)) return current;
    return isUnchanged && !owesVersion(current)
      ? keepLatestVersion(current, pins.version, { dataMark: pins.dataMark, on: pins.dates.calculation })
      : { ...current, recalculate: "changed" };
  });
}

/** Notes on the run what new data would change in its latest version, unless the preview reopens frozen data. */
async function noteNewData({ table, reports }: Platform, preview: Run, pins: Pins, folder: string): Promise<void> {
  const version = latestVersion(preview);
  const run = (await readFamily(table, preview)).find(({ id }) => id === preview.previewOf);
  if (!run || !version || !awaitsVersion(preview, pins.version) || reopeningsOf(preview).length > 0) return;
  const [changed, then] = await Promise.all([
    changedReports(reports, version, { folder }),
    readPins(reports, version.folder),
  ]);
  const newData = {
    dataMark: pins.dataMark,
    altersFigures: changed.some((name) => name.endsWith(".csv") && !name.endsWith("completeness.csv")),
    frozen: processNamed(run.process).freezes.filter((what) =>
      leftFrozen(pins, what).some((tag) => !leftFrozen(then, what).includes(tag)),
    ),
  };
  await changeRun(table, run, (current) =>
    current.versions.length === version.number && !current.cleared ? { ...current, newData } : current,
  );
}

/** The deliveries that came, or were withdrawn, after it froze. */
function leftFrozen({ late, admitted, retained = [] }: Pins, what: Frozen): string[] {
  return [...late[what], ...retained.map(({ tag }) => tag).filter((tag) => admitted[what].includes(tag))];
}

/** The reports that differ. The documents and the result are skipped, since they name their own version. */
async function changedReports(
  reports: Bucket,
  ...folders: [{ folder: string }, { folder: string }]
): Promise<string[]> {
  const [then, now] = await Promise.all([readManifest(reports, folders[0]), readManifest(reports, folders[1])]);
  return Object.keys({ ...then.files, ...now.files })
    .filter((name) => name.startsWith(REPORTS) && name !== RESULT_FILE && !isDocument(name))
    .filter((name) => then.files[name]?.sha256 !== now.files[name]?.sha256);
}
