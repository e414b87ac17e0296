import { randomUUID } from "node:crypto";
import { Calendar, monthsOfPeriod, type Period } from "../../domain/calendar/calendar.ts";
import type { MarketConfig } from "../../domain/market/config.ts";
import { sortedUnique } from "../../domain/ordering.ts";
import { todayOf } from "../../domain/runs/lifecycle.ts";
import { answeredBy } from "../../domain/runs/objections.ts";
import type { Process, RunDates } from "../../domain/runs/results.ts";
import {
  type Frozen,
  familyOf,
  latestVersion,
  needsCalculation,
  type Run,
  upheldObjections,
} from "../../domain/runs/run.ts";
import type { Month } from "../../domain/time/local-date.ts";
import { Zone } from "../../domain/time/zone.ts";
import { dataMarkOf, listChanges, monthsWith, type Topic } from "../../storage/changes.ts";
import type { LogEntry } from "../../storage/deliveries.ts";
import { shardCount } from "../../storage/partitions.ts";
import type { Platform } from "../../storage/platform/platform.ts";
import { FOLDERS } from "../../storage/platform/resources.ts";
import { readConfig } from "../../storage/registers.ts";
import { runsOfFamily } from "../../storage/runs.ts";
import { type PinnedDeliveries, pinDeliveries } from "./pin-deliveries.ts";
import { onlyDeliveries } from "./pinned.ts";

export const PINS_FILE = "pins.json";
/** Format 1 listed every delivery; format 2 has the epoch. */
export const PINS_FORMAT = 2;

/** Everything that a calculation may depend on. It gives the same figures for ever. */
export interface Pins extends PinnedDeliveries {
  readonly format: number;
  readonly run: string;
  readonly process: Process;
  readonly period: Period;
  readonly version: number;
  readonly dates: RunDates;
  readonly shards: number;
  readonly config: MarketConfig;
  readonly missingWaivedBy?: string;
  /** The upheld objections that it answers. */
  readonly answers: string;
  readonly dataMark: string;
  /** The cleared run that it bills the difference to. */
  readonly previous?: { readonly run: string; readonly folder: string };
  /** The period's last published version, of this run or of the one before. */
  readonly lastFolder?: string;
  /** The tags of the deliveries whose schedules and imbalance prices count, and of those that came after they froze. */
  readonly admitted: Readonly<Record<Frozen, readonly string[]>>;
  readonly late: Readonly<Record<Frozen, readonly string[]>>;
  readonly profileMonths: readonly Month[];
  readonly hasCommunities: boolean;
}

const FROZEN_TOPIC: Readonly<Record<Frozen, Topic>> = { schedules: "schedule", prices: "imbalance" };

/** Decides once, for all workers, what counts. Returns the calculation's folder. */
export async function pinInputs(platform: Platform, run: Run): Promise<string> {
  const { table, reports } = platform;
  // Read first, so that a delivery which slips in between is noticed as new rather than lost.
  const dataMark = dataMarkOf(await listChanges(table), monthsOfPeriod(run.period));
  const now = platform.clock();
  const { pinned, entries, changes } = await pinDeliveries(table, run.period, now.toISOString());
  const config = await readConfig(table, onlyDeliveries(pinned.deliveries));
  const before = (await runsOfFamily(table, run.process, run.period))[run.position - 1];
  const previous = before && { run: before.id, folder: latestVersion(before)?.folder as string };
  const lastFolder = latestVersion(run)?.folder ?? previous?.folder;
  const isClearing = familyOf(run.process) === "clearing";
  const frozenBy = isClearing && lastFolder ? await reports.getJson<Pins>(`${lastFolder}${PINS_FILE}`) : undefined;
  const [schedules, prices] = [freeze("schedules", run, entries, frozenBy), freeze("prices", run, entries, frozenBy)];
  const pins: Pins = {
    format: PINS_FORMAT,
    run: run.id,
    process: run.process,
    period: run.period,
    version: run.versions.length + 1,
    dates: new Calendar(config).published(run.process, run.period, todayOf(run, now)),
    shards: await shardCount(platform),
    config,
    missingWaivedBy: run.missingWaivedBy ?? before?.missingWaivedBy,
    answers: answeredBy(run),
    dataMark,
    previous,
    lastFolder,
    admitted: { schedules: schedules.admitted, prices: prices.admitted },
    late: { schedules: schedules.late, prices: prices.late },
    profileMonths: monthsWith(changes, "profile"),
    hasCommunities: changes.some(({ topic }) => topic === "members"),
    ...pinned,
  };
  // An execution that another has overtaken finds nothing left to calculate, and must not publish later either.
  const isTrial = run.recalculate === "trial" || !needsCalculation(run);
  // Each execution calculates in a folder of its own, and the first to finish publishes.
  const folder = `${isTrial ? FOLDERS.work : FOLDERS.runs}${run.id}/v${pins.version}-${randomUUID().slice(0, 8)}/`;
  await reports.putJson(`${folder}${PINS_FILE}`, pins);
  return folder;
}

/** Schedules and prices stay as the first clearing published them, unless an upheld objection reopens them. */
function freeze(
  what: Frozen,
  run: Run,
  entries: readonly LogEntry[],
  frozenBy: Pins | undefined,
): { admitted: readonly string[]; late: string[] } {
  const delivered = entries.filter(({ topics }) => topics.includes(FROZEN_TOPIC[what]));
  const isReopened = upheldObjections(run).some(({ resolution }) => resolution?.reopens.includes(what));
  const admitted = frozenBy && !isReopened ? frozenBy.admitted[what] : sortedUnique(delivered.map(({ tag }) => tag));
  const isAdmitted = new Set(admitted);
  return {
    admitted,
    late: delivered.filter(({ scope, tag }) => scope === run.period && !isAdmitted.has(tag)).map(({ tag }) => tag),
  };
}

/** Whether blocks of a month may lie in its neighbours' partitions, because the market's zone has changed since. */
export function isCutOtherwise(timeZones: readonly string[], zone: Zone, month: Month): boolean {
  const { start, end } = zone.month(month);
  return timeZones
    .map((name) => Zone.named(name).month(month))
    .some((other) => other.start !== start || other.end !== end);
}
