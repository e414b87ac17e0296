import pMap, { pMapIterable } from "p-map";
import { aggregateKeyOf } from "../../domain/clearing/aggregate-sums.ts";
import type { Progress, Stage } from "../../domain/explain/progress.ts";
import type { MeteringPointRow, SharingMethod } from "../../domain/market/master-data.ts";
import { sortedUnique } from "../../domain/ordering.ts";
import type { Month } from "../../domain/time/local-date.ts";
import { shardNumbers, shardOf } from "../../storage/partitions.ts";
import type { StoredPoint } from "../../storage/points.ts";
import type { Calculation } from "../calculation/calculation.ts";
import { CONCURRENT_READS } from "../calculation/calculator.ts";
import { type SharedCommunity, sharedCommunities } from "../calculation/communities.ts";
import type { Metering } from "../calculation/metering.ts";

/** Up to this many points of a shard are fetched one by one, which spares reading everyone else's values. */
const FEW_POINTS = 64;
const CONCURRENT_POINTS = 4;
const CONCURRENT_COMMUNITIES = 4;

/** Whether a metering point is the party's while this row holds. */
export type Holds = (row: MeteringPointRow) => boolean;

export function inAnyRole(party: string): Holds {
  return (row) => {
    const { gridOperator, balanceGroup, supplier } = aggregateKeyOf(row);
    return [gridOperator, balanceGroup, supplier].includes(party);
  };
}

/** Finds a party's points. It uses every stored row, even replaced ones, so it may find too many but never too few. */
export class Holdings {
  readonly holds: Holds;
  readonly progress: Progress;
  readonly #calculation: Calculation;
  readonly #communities = new Set<string>();
  readonly #firstPoints = new Map<number, string[]>();

  static async find(calculation: Calculation, holds: Holds, progress: Progress): Promise<Holdings> {
    const holdings = new Holdings(calculation, holds, progress);
    await holdings.#forShards("masterData", (shard) => holdings.#findInShard(shard));
    return holdings;
  }

  private constructor(calculation: Calculation, holds: Holds, progress: Progress) {
    this.#calculation = calculation;
    this.holds = holds;
    this.progress = progress;
  }

  /** The communities in which one of the points has ever been a member. */
  get communities(): string[] {
    return sortedUnique(this.#communities);
  }

  /** Visits each point, in no fixed order, with the months of values that the meterings need. */
  async forEachPoint(meterings: readonly Metering[], visit: (stored: StoredPoint) => Promise<void>): Promise<void> {
    const { points } = this.#calculation;
    await this.#forShards("values", async (shard) => {
      const ids = this.#firstPoints.get(shard) ?? [];
      const needed = await Promise.all(meterings.map((metering) => metering.monthsToRead(shard)));
      const months: Month[] = sortedUnique(needed.flat());
      if (ids.length <= FEW_POINTS) {
        await pMap(ids, async (id) => visit(await points.get(id, months)), { concurrency: CONCURRENT_POINTS });
      } else {
        for await (const stored of points.scan(shard, months)) if (this.#isHeld(stored)) await visit(stored);
      }
    });
  }

  async #findInShard(shard: number): Promise<void> {
    const ids: string[] = [];
    for await (const stored of this.#calculation.points.scan(shard, [])) {
      if (!this.#isHeld(stored)) continue;
      if (ids.length <= FEW_POINTS) ids.push(stored.meteringPoint);
      for (const { data } of stored.records) {
        if (data.content.type === "membership") this.#communities.add(data.content.row.community);
      }
    }
    this.#firstPoints.set(shard, ids);
  }

  #isHeld({ records }: StoredPoint): boolean {
    return records.some(({ data: { content } }) => content.type === "meteringPoint" && this.holds(content.row));
  }

  async #forShards(stage: Stage, work: (shard: number) => Promise<void>): Promise<void> {
    const { shards } = this.#calculation.pins;
    const count = this.progress.begin(stage, shards);
    await pMap(shardNumbers(shards), (shard) => work(shard).then(count), { concurrency: CONCURRENT_READS });
  }
}

/** Shares a month of the named communities again, a few at a time. Those without members in it are left out. */
export async function* shareAgain(
  { points, pins }: Calculation,
  metering: Metering,
  communities: readonly string[],
  progress: Progress,
  methods?: (method: SharingMethod) => boolean,
): AsyncGenerator<SharedCommunity> {
  const share = (community: string): Promise<SharedCommunity[]> =>
    Array.fromAsync(
      sharedCommunities(points, metering, { shard: shardOf(community, pins.shards), community, methods }),
    );
  const count = progress.begin("communities", communities.length);
  for await (const shared of pMapIterable(communities, share, { concurrency: CONCURRENT_COMMUNITIES })) {
    yield* shared;
    count();
  }
}
