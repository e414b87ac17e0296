import pMap from "p-map";
import { AggregateSums, profilesNeededBy } from "../../../domain/clearing/aggregate-sums.ts";
import { FilledSums, type FilledValues } from "../../../domain/clearing/filled-values.ts";
import { isOutsideClearing } from "../../../domain/market/master-data.ts";
import { type Finding, findingLine } from "../../../domain/metering/findings.ts";
import { LargestValues, type LargeValue } from "../../../domain/metering/largest-values.ts";
import type { MeteredPoint } from "../../../domain/metering/meter-point.ts";
import type { TallySums } from "../../../domain/plausibility/tally.ts";
import type { SignedSeries } from "../../../domain/plausibility/twins.ts";
import { ProfileMissing } from "../../../domain/profiles/profile-book.ts";
import { ValueRoom } from "../../../domain/series/value-room.ts";
import { deliveredResults } from "../../../domain/sharing/delivered-results.ts";
import { isAustrian } from "../../../domain/sharing/engine/share.ts";
import type { Month } from "../../../domain/time/local-date.ts";
import type { LocalMonth } from "../../../domain/time/zone.ts";
import type { Calculation } from "../../calculation/calculation.ts";
import { CONCURRENT_READS, type Job, nameOf } from "../../calculation/calculator.ts";
import { GridDeliveries, sharedCommunities } from "../../calculation/communities.ts";
import { DataReview } from "../../calculation/data-review.ts";
import { Metering, takeOverProfiles } from "../../calculation/metering.ts";
import { noteUnregistered, type UnregisteredPoint } from "./unregistered.ts";

export interface ShardSummary {
  /** The grid operators for which the shard has stored sums. */
  readonly grids: readonly string[];
  readonly delivered: ReadonlyMap<string, boolean>;
  readonly blocked: readonly string[];
  /** By grid operator, one of the reasons in `blocked` that bear on its sums. */
  readonly blockedGrids: ReadonlyMap<string, string>;
  readonly filled: readonly FilledValues[];
  readonly tally: TallySums;
  readonly signatures: readonly SignedSeries[];
  readonly largest: readonly LargeValue[];
  readonly unregistered: readonly UnregisteredPoint[];
}

export function sumsName(job: Job, gridOperator: string): string {
  return `${nameOf(job)}/${gridOperator}.sums`;
}

export function findingsKey(calculation: Calculation, job: Job): string {
  return calculation.workKey(`${nameOf(job)}.findings`);
}

interface Shard {
  readonly metering: Metering;
  readonly sums: AggregateSums;
  readonly filled: FilledSums;
  readonly gridDeliveries: GridDeliveries;
  readonly review: DataReview;
  readonly blocked: Set<string>;
  readonly blockedGrids: Map<string, string>;
  readonly largest: LargestValues;
  readonly unregistered: UnregisteredPoint[];
}

/** Sums a shard's points, or what its Austrian communities shared. Findings stream out as they are made. */
export async function aggregateShard(calculation: Calculation, job: Job): Promise<ShardSummary> {
  const metering = new Metering(calculation, calculation.pins.period as Month, await takeOverProfiles(calculation));
  const { month, profiles } = metering.rules;
  const shard: Shard = {
    metering,
    sums: new AggregateSums(month),
    filled: new FilledSums(),
    gridDeliveries: new GridDeliveries(),
    review: new DataReview(calculation, metering.rules),
    blocked: new Set(),
    blockedGrids: new Map(),
    largest: new LargestValues(),
    unregistered: [],
  };
  const findings = job.kind === "points" ? addPoints(shard, job) : addCommunities(calculation, shard, job);
  await calculation.platform.reports.put(findingsKey(calculation, job), findings);

  const sums = shard.sums.all();
  for (const sum of sums) {
    for (const { profile, from, to } of profilesNeededBy(sum, month))
      await unlessProfileMissing(
        shard,
        () => profiles.energy(profile, from, to),
        () => [sum.key.gridOperator],
      );
  }
  const byGrid = Map.groupBy(sums, ({ key }) => key.gridOperator);
  await pMap(byGrid, ([grid, ofGrid]) => calculation.handOn(sumsName(job, grid), ofGrid), {
    concurrency: CONCURRENT_READS,
  });
  return {
    grids: [...byGrid.keys()],
    delivered: shard.gridDeliveries.delivered,
    blocked: [...shard.blocked],
    blockedGrids: shard.blockedGrids,
    filled: shard.filled.all(),
    tally: shard.review.tally.sums,
    signatures: shard.review.signatures(),
    largest: shard.largest.values,
    unregistered: shard.unregistered,
  };
}

async function* addPoints(shard: Shard, job: Job): AsyncGenerator<string> {
  const { metering, sums, gridDeliveries, review } = shard;
  const room = new ValueRoom();
  for await (const stored of metering.scan(job.shard)) {
    room.vacate();
    const point = await unlessProfileMissing(
      shard,
      () => metering.meter(stored, room.allocate),
      () => metering.gridsOf(stored),
    );
    if (!point) continue;
    gridDeliveries.addPoint(point);
    shard.filled.addPoint(point, metering.rules.month);
    for (const stretch of point.stretches) shard.largest.addStretch(stretch, metering.rules.month);
    noteUnregistered(shard.unregistered, point, metering.rules.month);
    const findings = review.addPoint(point, addPoint(sums, point, metering.rules.month));
    if (findings.length > 0) yield findings.map(findingLine).join("");
  }
  yield* (await review.againstHistory()).map(findingLine);
}

/** Community results that the grid operator delivered count whether or not the community is registered here. */
export function addPoint(sums: AggregateSums, { data, stretches }: MeteredPoint, month: LocalMonth): Finding[] {
  return stretches.flatMap((stretch): Finding[] => {
    const { gridOperator: party, meteringPoint, direction } = stretch.row.content;
    if (isOutsideClearing(stretch.row.content)) {
      const detail = "the point has no balance group, so its energy is not cleared";
      return [{ kind: "no_holder", party, meteringPoint, direction, detail }];
    }
    sums.add(stretch);
    const { results, cut } = deliveredResults(data, stretch, month);
    for (const { shared } of results) {
      sums.addShared(
        stretch.row.content,
        stretch,
        shared.subarray(stretch.firstOffset, stretch.endOffset).map((value) => value || 0),
      );
    }
    const detail = `${cut} delivered community results were negative or more than was metered, and were cut to fit`;
    return cut > 0 ? [{ kind: "community_result", party, meteringPoint, direction, detail }] : [];
  });
}

async function* addCommunities(
  calculation: Calculation,
  { metering, sums, review, blocked, blockedGrids }: Shard,
  job: Job,
): AsyncGenerator<string> {
  for await (const { shares, faults, findings, gridOperators } of sharedCommunities(calculation.points, metering, {
    shard: job.shard,
    methods: isAustrian,
  })) {
    for (const fault of faults) blocked.add(fault);
    if (faults[0]) for (const grid of gridOperators) blockedGrids.set(grid, faults[0]);
    for (const share of shares) if (!isOutsideClearing(share.row)) sums.addShared(share.row, share, share.calculated);
    for (const finding of findings) review.tally.addFinding(finding);
    yield findings.map(findingLine).join("");
  }
}

async function unlessProfileMissing<Value>(
  { blocked, blockedGrids }: Shard,
  work: () => Value | Promise<Value>,
  grids: () => readonly string[],
): Promise<Value | undefined> {
  try {
    return await work();
  } catch (error) {
    if (!(error instanceof ProfileMissing)) throw error;
    // One reading is named for each gap in a profile, since a real gap would name thousands.
    if (!blocked.has(error.message)) for (const reason of [error.message, ...error.neededBy]) blocked.add(reason);
    for (const grid of grids()) blockedGrids.set(grid, error.message);
    return undefined;
  }
}
