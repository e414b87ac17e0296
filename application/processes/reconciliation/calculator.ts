import type { Delivered } from "../../../domain/market/delivered.ts";
import type { SharedKey } from "../../../domain/market/records.ts";
import { LargestValues, type LargeValue } from "../../../domain/metering/largest-values.ts";
import { SumTooLarge } from "../../../domain/numbers/energy.ts";
import type { SharedSeries } from "../../../domain/reconciliation/aggregation-csv.ts";
import { QUARTER_HOURS_FILE } from "../../../domain/reconciliation/presentation.ts";
import { Reconciliation, type Settled } from "../../../domain/reconciliation/reconciliation.ts";
import {
  balancesCsv,
  monthlyBalancesCsv,
  partyResults,
  quarterHourBalancesCsv,
} from "../../../domain/reconciliation/reports.ts";
import type { PartyResult } from "../../../domain/runs/results.ts";
import type { Block } from "../../../domain/series/block.ts";
import { standingVolumes } from "../../../domain/sharing/delivered-volumes.ts";
import { isAustrian } from "../../../domain/sharing/engine/share.ts";
import { SharedVolumes } from "../../../domain/sharing/shared-volumes.ts";
import type { Month } from "../../../domain/time/local-date.ts";
import { monthsOfPeriod } from "../../../domain/time/period.ts";
import { type Span, shift } from "../../../domain/time/quarter-hour.ts";
import { readMarketSeries, readReplacements } from "../../../storage/market-series.ts";
import { partyFile } from "../../../storage/versions.ts";
import type { Calculation } from "../../calculation/calculation.ts";
import {
  blocked,
  blockUnlessWaived,
  type Calculator,
  COMPLETE,
  type Job,
  nameOf,
  nothingToSettle,
  type Outcome,
  summariesOf,
  writeResult,
} from "../../calculation/calculator.ts";
import { communityJobs, GridDeliveries, sharedCommunities } from "../../calculation/communities.ts";
import { type CommunityReview, reviewCommunity } from "../../calculation/data-review.ts";
import { Metering, takeOverProfiles, withNeighbours } from "../../calculation/metering.ts";
import { readPrices } from "../../calculation/prices.ts";
import { QuarterReview } from "./quarter-review.ts";

/** What the product's own sharing gives for a month. It is used for the grid operators that delivered no rows. */
interface OwnMonth {
  readonly largest: readonly LargeValue[];
  readonly delivered: ReadonlyMap<string, boolean>;
  readonly faults: readonly { readonly grids: readonly string[]; readonly fault: string }[];
}

interface OwnReview extends CommunityReview {
  readonly grids: readonly string[];
}

/** Without the months before the market began. */
export function monthsToReconcile({ pins, config }: Calculation): Month[] {
  return monthsOfPeriod(pins.period).filter((month) => month >= (config.firstMonth ?? ""));
}

async function work(calculation: Calculation, job: Job): Promise<Map<Month, OwnMonth>> {
  const profiles = await takeOverProfiles(calculation);
  const months = new Map<Month, OwnMonth>();
  for (const month of monthsToReconcile(calculation)) {
    const metering = new Metering(calculation, month, profiles);
    const largest = new LargestValues();
    const volumes = new SharedVolumes(metering.rules.month);
    const gridDeliveries = new GridDeliveries();
    const faults: OwnMonth["faults"][number][] = [];
    const reviews: OwnReview[] = [];
    for await (const shared of sharedCommunities(calculation.points, metering, {
      shard: job.shard,
      methods: (method) => !isAustrian(method),
    })) {
      const grids = shared.gridOperators;
      faults.push(...shared.faults.map((fault) => ({ grids, fault })));
      for (const point of shared.points) gridDeliveries.addPoint(point);
      for (const { stretch } of shared.shares) largest.addStretch(stretch, metering.rules.month);
      volumes.addCommunity(shared);
      reviews.push({ grids, ...(await reviewCommunity(calculation, metering.rules, shared)) });
    }
    await calculation.handOn(`${nameOf(job)}.${month}`, volumes.all());
    await calculation.handOn(`${nameOf(job)}.${month}.reviews`, reviews);
    months.set(month, { delivered: gridDeliveries.delivered, faults, largest: largest.values });
  }
  return months;
}

export interface DeliveredVolumes extends SharedSeries {
  readonly blocks: readonly Delivered<Block<SharedKey>>[];
}

/** By how many quarter-hours the rows' timestamps follow the start of their interval. */
export function markOffset({ config }: Calculation): number {
  return config.sharing.timestampMarks === "end" ? 1 : 0;
}

function stampedSpan(calculation: Calculation): Span {
  const { start, end } = calculation.span;
  return { start: shift(start, markOffset(calculation)), end: shift(end, markOffset(calculation)) };
}

/** The grid operators' rows that stand, series by series, over the quarter. NaN is no row. */
export async function* deliveredVolumes(calculation: Calculation): AsyncGenerator<DeliveredVolumes> {
  const { platform, pins, pinned } = calculation;
  const months = withNeighbours(monthsOfPeriod(pins.period));
  const { span } = calculation;
  const replacements = await readReplacements(platform.table, "shared", months, pinned);
  const stamped = stampedSpan(calculation);
  for await (const { key, blocks } of readMarketSeries(platform.table, "shared", months, pinned)) {
    yield { key, start: span.start, milliWh: standingVolumes(blocks, replacements, stamped), blocks };
  }
}

async function settle(calculation: Calculation): Promise<Outcome> {
  const { zone, config, pins } = calculation;
  const span = calculation.span;
  const months = monthsToReconcile(calculation);
  const jobs = communityJobs(calculation);
  const prices = await readPrices(calculation, "reference", span);
  const reconciliation = new Reconciliation({ span, prices, config: config.sharing });
  const review = new QuarterReview(calculation);
  const participants = new Set<string>();
  const largest = new LargestValues();
  const add = ({ key, start, milliWh }: SharedSeries): void => {
    reconciliation.add(key, start, milliWh);
    if (milliWh.some((value) => !Number.isNaN(value)))
      participants.add(key.gridOperator).add(key.balanceGroup).add(key.supplier);
  };
  const delivering = new Map(months.map((month) => [month, new Set<string>()]));
  // Rows for the month before or after the quarter suggest that its own are only late.
  let hasRowsNearby = false;
  for await (const series of deliveredVolumes(calculation)) {
    hasRowsNearby = true;
    add(series);
    review.addDelivered(series.key, series.milliWh, series.blocks);
    largest.addSeries(series.key, series.blocks, stampedSpan(calculation), series.milliWh);
    for (const [month, grids] of delivering) {
      const { start, end } = zone.month(month);
      if (!series.milliWh.subarray(start - span.start, end - span.start).every(Number.isNaN))
        grids.add(series.key.gridOperator);
    }
  }

  const summaries = await summariesOf<Map<Month, OwnMonth>>(calculation, jobs);
  const undelivered: string[] = [];
  const faults: string[] = [];
  const everDelivering = [...delivering.values()].flatMap((grids) => [...grids]);
  for (const [month, grids] of delivering) {
    const own = summaries.map((summary) => summary.get(month) as OwnMonth);
    for (const value of own.flatMap((part) => part.largest)) largest.add(value);
    // Rows for one month of the quarter show that the grid operator owes them for the others too.
    const gridDeliveries = GridDeliveries.withoutValues([
      ...own.map(({ delivered }) => delivered),
      new Map(everDelivering.map((grid) => [grid, false])),
    ]);
    undelivered.push(
      ...gridDeliveries
        .filter((grid) => !grids.has(grid))
        .map((grid) => `grid operator ${grid} has delivered no shared volumes and no members' values for ${month}`),
    );
    const matters = ({ grids: involved }: OwnMonth["faults"][number]): boolean =>
      involved.length === 0 ? grids.size === 0 : involved.some((grid) => !grids.has(grid));
    faults.push(...own.flatMap((part) => part.faults.filter(matters).map(({ fault }) => fault)));
    for (const job of jobs) {
      for (const series of await calculation.takeOver<SharedSeries[]>(`${nameOf(job)}.${month}`))
        if (!grids.has(series.key.gridOperator)) add(series);
      for (const one of await calculation.takeOver<OwnReview[]>(`${nameOf(job)}.${month}.reviews`))
        if (one.grids.some((grid) => !grids.has(grid))) review.addOwn(one);
    }
  }

  const { reasons, notices } = blockUnlessWaived(calculation, undelivered);
  const settled = settledUnlessTooLarge(reconciliation, largest);
  reasons.push(...faults, ...("blocked" in settled ? settled.blocked : []));
  // Once amounts have been published, a quarter that turns out empty refunds them.
  if (participants.size === 0 && reasons.length === 0 && !pins.lastFolder) {
    const reason = `there are no shared volumes for ${pins.period}`;
    return hasRowsNearby ? blocked([reason]) : nothingToSettle(reason);
  }
  if ("blocked" in settled || reasons.length > 0) return blocked(reasons);
  const parties = partyResults(settled, (await calculation.previousResult())?.parties ?? []);
  await writeBalances(calculation, settled, parties);
  await writeResult(calculation, {
    parties,
    participants: [...participants, ...parties.map(({ party }) => party)],
    notices,
    quality: (await review.conclude(settled, prices)).stated(prices),
  });
  return COMPLETE;
}

function settledUnlessTooLarge(
  reconciliation: Reconciliation,
  largest: LargestValues,
): { blocked: string[] } | Settled {
  try {
    return reconciliation.settle();
  } catch (error) {
    if (!(error instanceof SumTooLarge)) throw error;
    return { blocked: [`${error.message}.${largest.describe()}`] };
  }
}

async function writeBalances(
  calculation: Calculation,
  settled: Settled,
  parties: readonly PartyResult[],
): Promise<void> {
  for (const supplier of [undefined, ...parties.map(({ party }) => party)]) {
    const at = (name: string): string => (supplier === undefined ? name : partyFile(supplier, name));
    await Promise.all([
      calculation.writeReport(
        at("balances.csv"),
        balancesCsv(parties.filter(({ party }) => party === (supplier ?? party))),
      ),
      calculation.writeReport(at("balances-months.csv"), monthlyBalancesCsv(settled, calculation.zone, supplier)),
      calculation.writeReport(at(QUARTER_HOURS_FILE), quarterHourBalancesCsv(settled, supplier)),
    ]);
  }
}

export const reconciliationCalculator: Calculator = { jobs: communityJobs, work, settle, carriedOver: [] };
