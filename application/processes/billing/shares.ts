import pMap from "p-map";
import { billingPeriod, cycleHolding, isDue } from "../../../domain/billing/cycle.ts";
import { daysNotMeasured } from "../../../domain/billing/energy-of-month.ts";
import type { PointShare } from "../../../domain/billing/usage-of-point.ts";
import { memoize } from "../../../domain/memoize.ts";
import { sortedUnique } from "../../../domain/ordering.ts";
import { type Month, monthsBetween } from "../../../domain/time/local-date.ts";
import { ContractStore } from "../../../storage/contracts.ts";
import { shardOf } from "../../../storage/partitions.ts";
import { MissingObject } from "../../../storage/platform/bucket.ts";
import type { Calculation } from "../../calculation/calculation.ts";
import { CONCURRENT_READS, type Job } from "../../calculation/calculator.ts";
import { sharedCommunities } from "../../calculation/communities.ts";
import { type MeteringSource, takeOverProfiles } from "../../calculation/metering.ts";
import { type MeteringOf, meteringForBilling } from "./metered-months.ts";

const HANDED_ON_MEMOIZED = 48;
const WHOLE_MEMOIZED = 12;

/** A community's month, by metering point. */
export interface CommunityShares {
  readonly byPoint: ReadonlyMap<string, readonly PointShare[]>;
  /** Why it could not be shared. */
  readonly fault?: string;
}

export type SharesOf = (community: string, month: Month) => Promise<CommunityShares>;

/** Shares a whole community whenever it is asked for. That suits a few contracts. */
export function sharingAnew(source: MeteringSource, meteringOf: MeteringOf): SharesOf {
  const share = async (community: string, month: Month): Promise<CommunityShares> => {
    const choice = { shard: shardOf(community, source.pins.shards), community };
    const [shared] = await Array.fromAsync(sharedCommunities(source.points, meteringOf(month), choice));
    const estimatedDays = daysNotMeasured(shared?.shares ?? [], source.zone.month(month));
    const byPoint = new Map<string, PointShare[]>();
    for (const { row, firstOffset, shared: total, calculated } of shared?.shares ?? []) {
      const part = { community, direction: row.direction, firstOffset, shared: total, calculated, estimatedDays };
      byPoint.set(row.meteringPoint, [...(byPoint.get(row.meteringPoint) ?? []), part]);
    }
    return { byPoint, fault: shared?.faults[0] };
  };
  return memoized(share, WHOLE_MEMOIZED);
}

/** Shares each community of a shard once, for the months that its members' contracts bill, and splits it by their shards. */
export async function handOnShares(calculation: Calculation, job: Job): Promise<void> {
  const { platform, pins, pinned, points } = calculation;
  const month = pins.period as Month;
  const contracts = new ContractStore(platform.table, pins.shards, pinned);
  const sharesOf = sharingAnew(calculation, meteringForBilling(calculation, await takeOverProfiles(calculation)));
  for await (const { community, rows } of points.communities(job.shard)) {
    const members = sortedUnique(rows.map(({ content }) => content.meteringPoint));
    const billed = (await contracts.ofPoints(members)).flatMap((contract) => {
      const period = isDue(contract, month) && billingPeriod(contract, cycleHolding(contract.cycle, month));
      const point = contract.meteringPoint as string;
      return period ? monthsBetween(period.from, period.to).map((one) => ({ month: one, point })) : [];
    });
    for (const [one, ofMonth] of Map.groupBy(billed, ({ month }) => month)) {
      const { byPoint, fault } = await sharesOf(community, one);
      const byShard = Map.groupBy(byPoint, ([point]) => shardOf(point, pins.shards));
      const handOn = (shard: number): Promise<void> =>
        calculation.handOn(nameOf(community, one, shard), { byPoint: new Map(byShard.get(shard)), fault });
      const shards = new Set(ofMonth.map(({ point }) => shardOf(point, pins.shards)));
      await pMap(shards, handOn, { concurrency: CONCURRENT_READS });
    }
  }
}

/** For the points of one shard. A month that only an earlier bill makes due has not been handed on. */
export function takeOverShares(calculation: Calculation, shard: number, meteringOf: MeteringOf): SharesOf {
  const anew = sharingAnew(calculation, meteringOf);
  const takeOver: SharesOf = (community, month) =>
    calculation.takeOver<CommunityShares>(nameOf(community, month, shard)).catch((error: unknown) => {
      if (error instanceof MissingObject) return anew(community, month);
      throw error;
    });
  return memoized(takeOver, HANDED_ON_MEMOIZED);
}

function nameOf(community: string, month: Month, shard: number): string {
  return `shares/${community}/${month}-${shard}`;
}

function memoized(sharesOf: SharesOf, most: number): SharesOf {
  const byKey = memoize((key: string) => sharesOf(...(key.split("#") as [string, Month])), most);
  return (community, month) => byKey(`${community}#${month}`);
}
