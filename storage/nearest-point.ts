import pMap from "p-map";
import { nearestId } from "../domain/market/nearest-id.ts";
import { sortedUnique } from "../domain/ordering.ts";
import { type DeliveryFilter, leadingId, type Tagged } from "./delivered-items.ts";
import { PARTITION, shardNumbers, shardOf } from "./partitions.ts";
import type { KeyRange, Table } from "./platform/table.ts";
import type { PointRecord } from "./points.ts";

const MOST_EDITS = 3;
const FIRST_PAGE_ITEMS = 4;
/** A search goes past so many readings, memberships and rows of other grids at most. */
const MOST_PASSED_ITEMS = 100;
const CONCURRENT_READS = 16;

export interface PointSearch {
  readonly table: Table;
  readonly shards: number;
  readonly filter: DeliveryFilter;
  /** Only this grid operator's points are found. */
  readonly gridOperator?: string;
}

/**
 * A registered point whose id is nearly `id`, in two short reads of each shard and a few more. Its neighbours in key
 * order find a slip near the end. They also show where an earlier slip is, and what belongs there.
 */
export async function nearestPoint(search: PointSearch, id: string): Promise<string | undefined> {
  const found = async (places: readonly { shard: number; range: KeyRange }[]): Promise<string[]> => {
    const points = await pMap(places, ({ shard, range }) => firstRegistered(search, shard, range), {
      concurrency: CONCURRENT_READS,
    });
    return sortedUnique(points.filter((point) => point !== undefined));
  };
  const neighbours = await found(
    shardNumbers(search.shards).flatMap((shard) =>
      [false, true].map((descending) => ({ shard, range: { after: `${id}#`, descending } })),
    ),
  );
  const adjacent = [neighbours.findLast((other) => other < id), neighbours.find((other) => other > id)];
  const guesses = sortedUnique([id.toUpperCase(), ...adjacent.flatMap((other) => (other ? mendedBy(other, id) : []))]);
  const mended = await found(
    guesses.map((guess) => ({ shard: shardOf(guess, search.shards), range: { prefix: `${guess}#` } })),
  );
  return nearestId(id, [...mended, ...neighbours], MOST_EDITS);
}

/** The id with the place where it departs from a neighbour replaced, swapped, filled in or dropped. */
function mendedBy(neighbour: string, id: string): string[] {
  let same = 0;
  while (same < id.length && id[same] === neighbour[same]) same++;
  const spliced = (taken: number, dropped: number): string =>
    neighbour.slice(0, same + taken) + id.slice(same + dropped);
  return [spliced(1, 1), spliced(2, 2), spliced(1, 0), spliced(0, 1)].filter(Boolean);
}

/** Items that do not count are passed over uncounted, so that a pinned calculation always finds the same point. */
async function firstRegistered(search: PointSearch, shard: number, range: KeyRange): Promise<string | undefined> {
  const { table, filter, gridOperator } = search;
  let { after } = range;
  let passed = 0;
  for (let limit = FIRST_PAGE_ITEMS; ; limit = MOST_PASSED_ITEMS) {
    const items = await table.all<Tagged<PointRecord>>(PARTITION.points(shard), { ...range, after, limit });
    await filter.prepare(items);
    for (const item of items) {
      if (!filter.deliveryOf(item)) continue;
      const { content } = item.data;
      const isRegistered = content.type === "meteringPoint";
      if (isRegistered && content.row.gridOperator === (gridOperator ?? content.row.gridOperator))
        return leadingId(item);
      if (++passed === MOST_PASSED_ITEMS) return undefined;
    }
    if (items.length < limit) return undefined;
    after = items.at(-1)?.sk;
  }
}
