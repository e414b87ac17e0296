import { randomUUID } from "node:crypto";
import { Edition } from "../../domain/editions.ts";
import { sortedBy } from "../../domain/ordering.ts";
import { Calendar } from "../../domain/runs/calendar.ts";
import { freeze } from "../../domain/runs/freezing.ts";
import { todayOf } from "../../domain/runs/lifecycle.ts";
import { answeredBy } from "../../domain/runs/objections.ts";
import { monthsBehind } from "../../domain/runs/process.ts";
import type { Run } from "../../domain/runs/run.ts";
import { latestVersion, owesVersion } from "../../domain/runs/run.ts";
import { listChanges, monthsWith } from "../../storage/changes.ts";
import { shardCount } from "../../storage/partitions.ts";
import type { Platform } from "../../storage/platform/platform.ts";
import { FOLDERS } from "../../storage/platform/resources.ts";
import { versionOf } from "../../storage/versions.ts";
import { pinDeliveries, retainedOf } from "../calculation/pin-deliveries.ts";
import { pinSettings } from "../calculation/pin-settings.ts";
import { onlyDeliveries } from "../calculation/pinned.ts";
import type { Pins } from "../calculation/pins.ts";
import { PINS_FILE, PINS_FORMAT, readPins } from "../calculation/pins.ts";
import { readStanding } from "../processes/billing/standing.ts";
import { processNamed } from "../processes/lookup.ts";
import { dataMarkFor } from "./data-mark.ts";
import { earlierSpreadings } from "./earlier-spreadings.ts";
import { readBasis, readEarlierRuns, readStandingTotals } from "./family.ts";

/** Decides once, for all workers, what counts. Returns the calculation's folder. */
export async function pinInputs(platform: Platform, run: Run): Promise<string> {
  const { table, reports } = platform;
  const process = processNamed(run.process);
  // Read first, so that a delivery which slips in between is noticed as new rather than lost.
  const dataMark = dataMarkFor(await listChanges(table), run);
  const now = platform.clock();
  const readsFrom = process.monthsBefore ? monthsBehind(process, run.period)[0] : undefined;
  const { pinned, entries, changes } = await pinDeliveries(table, run.period, now.toISOString(), readsFrom);

  const standing = process.billing?.byIssuers ? await readStanding(table, run) : undefined;
  const earlier = standing ? [] : await readEarlierRuns(table, run);
  const before = earlier.at(-1);
  const previous = before && { run: before.id, folder: versionOf(before).folder };
  const basis = await readBasis(table, earlier);
  // The run before may have published later than this one, if this one was provisional.
  const published = [before, run].flatMap((one) => (one && latestVersion(one)) ?? []);
  const lastFolder = sortedBy(published, ({ publishedAt }) => publishedAt).at(-1)?.folder;
  // Nothing freezes before the calculation date.
  const binding = run.provisionalUntil ? previous?.folder : lastFolder;
  const lastPins = binding === undefined ? undefined : await readPins(reports, binding);
  const { config, ownFiles } = await pinSettings(table, run.period, onlyDeliveries(pinned.deliveries), lastPins);
  const freezing = freeze(run, process, entries, lastPins);
  const pins: Pins = {
    format: PINS_FORMAT,
    run: run.previewOf ?? run.id,
    isPreview: run.previewOf !== undefined,
    process: run.process,
    edition: Edition.CURRENT.number,
    usesReadings: process.usesReadings,
    period: run.period,
    version: run.versions.length + 1,
    dates: new Calendar(config).published(process, run.period, todayOf(run, now)),
    shards: await shardCount(platform),
    config,
    ownFiles,
    missingWaivedBy: run.missingWaivedBy ?? before?.missingWaivedBy,
    answers: answeredBy(run),
    dataMark,
    previous,
    basis,
    standingTotals: await readStandingTotals(reports, earlier, basis),
    standing,
    readsFrom,
    lastFolder,
    ...freezing,
    retained: retainedOf(pinned, lastPins, freezing.admitted),
    profileMonths: monthsWith(changes, "profile"),
    hasCommunities: changes.some(({ topic }) => topic === "members"),
    earlierSpreadings: await earlierSpreadings(platform, run, config),
    ...pinned,
  };
  // Trials and previews calculate among the working files. So does an overtaken execution, which must not publish.
  const isTrial = !owesVersion(run) || run.previewOf !== undefined;
  // Each execution calculates in a folder of its own, and the first to finish publishes.
  const folder = `${isTrial ? FOLDERS.work : FOLDERS.runs}${run.id}/v${pins.version}-${randomUUID().slice(0, 8)}/`;
  await reports.putJson(`${folder}${PINS_FILE}`, pins);
  return folder;
}
