import { randomUUID } from "node:crypto";
import { Edition } from "../../domain/editions.ts";
import { sortedBy } from "../../domain/ordering.ts";
import { Calendar } from "../../domain/runs/calendar.ts";
import { todayOf } from "../../domain/runs/lifecycle.ts";
import { latestVersion, runId } from "../../domain/runs/run.ts";
import { monthsWith } from "../../storage/changes.ts";
import { shardCount } from "../../storage/partitions.ts";
import type { Platform } from "../../storage/platform/platform.ts";
import { FOLDERS } from "../../storage/platform/resources.ts";
import { listSentAggregates } from "../../storage/sent-aggregates.ts";
import { Calculation } from "../calculation/calculation.ts";
import type { Job } from "../calculation/calculator.ts";
import { pinDeliveries } from "../calculation/pin-deliveries.ts";
import { pinSettings } from "../calculation/pin-settings.ts";
import { onlyDeliveries } from "../calculation/pinned.ts";
import { PINS_FILE, PINS_FORMAT, type Pins, readPins } from "../calculation/pins.ts";
import { processNamed } from "../processes/lookup.ts";
import { earlierSpreadings } from "../runs/earlier-spreadings.ts";
import { readFamily } from "../runs/family.ts";
import { prepare } from "../runs/steps.ts";
import type { AggregatesJob } from "../schedule/due-aggregates.ts";

const NOTHING_FROZEN = { schedules: [], prices: [] };

/** Begins a clearing's calculation among the working files, without a run, schedules or prices. */
export async function beginAggregates(
  platform: Platform,
  job: AggregatesJob,
): Promise<{ folder: string; items: Job[] }> {
  const folder = `${FOLDERS.work}aggregates/${job.process}-${job.month}-${randomUUID()}/`;
  await platform.reports.putJson(`${folder}${PINS_FILE}`, await pinsOf(platform, job));
  return { folder, items: (await prepare(await Calculation.open(platform, folder))).items };
}

/** A month that has been published keeps its settings, as it would in its next run. */
async function pinsOf(platform: Platform, { process: id, month: period, mark }: AggregatesJob): Promise<Pins> {
  const { table, reports } = platform;
  const process = processNamed(id);
  const now = platform.clock();
  const { pinned, changes } = await pinDeliveries(table, period, now.toISOString());
  const runs = await readFamily(table, { family: process.family, period });
  const binding = runs.flatMap((run) => (run.provisionalUntil ? [] : (latestVersion(run) ?? [])));
  const lastFolder = sortedBy(binding, ({ publishedAt }) => publishedAt).at(-1)?.folder;
  const lastPins = lastFolder === undefined ? undefined : await readPins(reports, lastFolder);
  const { config, ownFiles } = await pinSettings(table, period, onlyDeliveries(pinned.deliveries), lastPins);
  const sent = (await listSentAggregates(table)).flatMap(({ spreading }) => spreading ?? []);
  return {
    format: PINS_FORMAT,
    run: runId(process, period),
    process: id,
    edition: Edition.CURRENT.number,
    usesReadings: process.usesReadings,
    period,
    version: 0,
    dates: new Calendar(config).published(process, period, todayOf(config, now)),
    shards: await shardCount(platform),
    config,
    ownFiles,
    missingWaivedBy: runs.find(({ missingWaivedBy }) => missingWaivedBy)?.missingWaivedBy,
    answers: "",
    dataMark: mark,
    lastFolder,
    admitted: NOTHING_FROZEN,
    late: NOTHING_FROZEN,
    profileMonths: monthsWith(changes, "profile"),
    hasCommunities: changes.some(({ topic }) => topic === "members"),
    earlierSpreadings: await earlierSpreadings(platform, { process: id, period }, config, sent),
    ...pinned,
  };
}
