import { pMapIterable } from "p-map";
import { type AggregateKey, type AggregateSum, AggregateSums } from "../../../domain/clearing/aggregate-sums.ts";
import { type Aggregate, gridAggregates } from "../../../domain/clearing/grid-aggregates.ts";
import { AGGREGATES_HEADER, aggregateRows, INTERCONNECTIONS_HEADER } from "../../../domain/clearing/reports.ts";
import { sortedUnique } from "../../../domain/ordering.ts";
import type { Month } from "../../../domain/time/local-date.ts";
import { formatStarts, lengthOf, spansWhere } from "../../../domain/time/quarter-hour.ts";
import { shardNumbers } from "../../../storage/partitions.ts";
import { partyFile } from "../../../storage/versions.ts";
import type { Calculation } from "../../calculation/calculation.ts";
import type { Review } from "../../calculation/calculator.ts";
import { blocked, blockUnlessWaived, type Job, type Outcome, summariesOf } from "../../calculation/calculator.ts";
import { communityJobs, GridDeliveries } from "../../calculation/communities.ts";
import { takeOverProfiles } from "../../calculation/metering.ts";
import { readPrices } from "../../calculation/prices.ts";
import { type ShardSummary, sumsName } from "./aggregate-shard.ts";

/** Every aggregate that the month has had, so that the next version can send the emptied ones as zeros. */
export const AGGREGATE_KEYS_FILE = "aggregate-keys.json";
export const GRID_AGGREGATES = "grid-aggregates.csv";
export const GRID_INTERCONNECTIONS = "grid-interconnections.csv";

const MOST_SPANS_NAMED = 5;
const SUMS_READ_AHEAD = 4;

export interface PlannedGrid {
  readonly gridOperator: string;
  readonly jobs: readonly Job[];
  readonly earlier: readonly AggregateKey[];
}

export interface GridPlan {
  readonly grids: readonly PlannedGrid[];
  readonly notices: readonly string[];
}

export function clearingJobs(calculation: Calculation): Job[] {
  return [
    ...shardNumbers(calculation.pins.shards).map((shard): Job => ({ kind: "points", shard })),
    ...communityJobs(calculation),
  ];
}

/** The grids that have sums, or had aggregates in the last version or among those `sent`. */
export async function planGrids(
  calculation: Calculation,
  summaries: readonly ShardSummary[],
  sent: readonly AggregateKey[] = [],
): Promise<PlannedGrid[]> {
  const { lastFolder } = calculation.pins;
  const jobs = clearingJobs(calculation);
  const published = lastFolder
    ? await calculation.platform.reports.getJson<AggregateKey[]>(`${lastFolder}${AGGREGATE_KEYS_FILE}`)
    : [];
  const earlier = [...published, ...sent];
  return sortedUnique([
    ...summaries.flatMap((summary) => summary.grids),
    ...earlier.map((key) => key.gridOperator),
  ]).map((gridOperator) => ({
    gridOperator,
    jobs: jobs.filter((_, index) => summaries[index]?.grids.includes(gridOperator)),
    earlier: earlier.filter((key) => key.gridOperator === gridOperator),
  }));
}

/** Blocks the run with all its reasons at once, before any report is written, or else plans each grid's merge. */
export async function review(calculation: Calculation): Promise<Review<GridPlan>> {
  const { period, admitted } = calculation.pins;
  const summaries = await summariesOf<ShardSummary>(calculation, clearingJobs(calculation));
  const grids = await planGrids(calculation, summaries);
  const undelivered = GridDeliveries.withoutValues(summaries.map(({ delivered }) => delivered));
  const { reasons, notices } = blockUnlessWaived(
    calculation,
    undelivered.map((grid) => `grid operator ${grid} has delivered no interval or daily values for ${period}`),
  );
  reasons.push(...summaries.flatMap((summary) => summary.blocked), ...(await missingPrices(calculation)));
  if (grids.length === 0 && admitted.schedules.length === 0 && reasons.length === 0)
    reasons.push(`there is no metering point and no schedule for ${period}`);
  const outcome: Outcome =
    reasons.length > 0 ? blocked(reasons) : { status: "complete", items: grids.map((_, index) => index) };
  return { outcome, plan: { grids, notices } };
}

async function missingPrices(calculation: Calculation): Promise<string[]> {
  const { zone, pins } = calculation;
  const month = zone.month(pins.period as Month);
  const prices = await readPrices(calculation, "imbalance", month);
  const spans = spansWhere(month, (offset) => Number.isNaN(prices[offset]));
  if (spans.length === 0) return [];
  const count = spans.reduce((sum, span) => sum + lengthOf(span), 0);
  const named = spans
    .slice(0, MOST_SPANS_NAMED)
    .map(({ start, end }) => `${zone.format(start)} to ${zone.format(end)}`);
  return [
    `no imbalance price for ${count} of ${month.length} quarter-hours: ${named.join(", ")}${spans.length > named.length ? ", …" : ""}`,
  ];
}

export async function readPlan(calculation: Calculation): Promise<GridPlan> {
  return (await calculation.stepRecord<Review<GridPlan>>("review")).summary.plan;
}

/** Adds up what the shards left for one grid. */
export async function sumsOfGrid(
  calculation: Calculation,
  { gridOperator, jobs, earlier }: PlannedGrid,
): Promise<AggregateSums> {
  const sums = new AggregateSums(calculation.zone.month(calculation.pins.period as Month));
  for (const key of earlier) sums.of(key);
  const parts = pMapIterable(jobs, (job) => calculation.takeOver<AggregateSum[]>(sumsName(job, gridOperator)), {
    concurrency: SUMS_READ_AHEAD,
  });
  for await (const part of parts) for (const sum of part) sums.merge(sum);
  return sums;
}

/** Shapes and rounds one grid's sums, and writes its reports. */
export async function mergeGrid(calculation: Calculation, index: number): Promise<void> {
  const planned = (await readPlan(calculation)).grids[index] as PlannedGrid;
  const { gridOperator } = planned;
  const month = calculation.zone.month(calculation.pins.period as Month);
  const sums = await sumsOfGrid(calculation, planned);
  const grid = gridAggregates(gridOperator, sums.all(), month, await takeOverProfiles(calculation));
  const starts = formatStarts(month);
  function* csv(header: string, aggregates: readonly Aggregate[]): Iterable<string> {
    yield header;
    for (const aggregate of aggregates) yield aggregateRows(aggregate, starts);
  }
  await calculation.writeReport(partyFile(gridOperator, GRID_AGGREGATES), csv(AGGREGATES_HEADER, grid.aggregates));
  if (grid.interconnections.length > 0) {
    await calculation.writeReport(
      partyFile(gridOperator, GRID_INTERCONNECTIONS),
      csv(INTERCONNECTIONS_HEADER, grid.interconnections),
    );
  }
  await calculation.handOn(`grid-${index}`, grid);
}
