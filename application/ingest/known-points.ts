import pMap from "p-map";
import type { PointData } from "../../domain/metering/point-data.ts";
import { compareSubjects } from "../../storage/delivered-items.ts";
import { shardOf } from "../../storage/partitions.ts";
import type { PointStore, StoredPoint } from "../../storage/points.ts";

/** Reading past this many items costs about as much as a request of its own. */
const REQUEST_COST_IN_ITEMS = 30;
const FIRST_STRETCH_ITEMS = 90;
const ASKED_SINGLY_BETWEEN_STRETCHES = 30;
const CONCURRENT_READS = 8;

/** Calls `visit` for each of the points that has master data. */
export async function visitKnownPoints(
  store: PointStore,
  shards: number,
  ids: ReadonlySet<string>,
  visit: (point: PointData) => void,
): Promise<void> {
  const readShard = async ([shard, wanted]: [number, string[]]): Promise<void> => {
    for await (const point of pointsAmong(store, shard, wanted))
      if (ids.has(point.meteringPoint)) visit(store.dataOf(point));
  };
  await pMap(
    Map.groupBy(ids, (id) => shardOf(id, shards)),
    readShard,
    { concurrency: CONCURRENT_READS },
  );
}

/** Reads ever longer stretches while the wanted points lie close together, and asks one by one where they do not. */
async function* pointsAmong(store: PointStore, shard: number, wanted: readonly string[]): AsyncGenerator<StoredPoint> {
  let left = wanted.toSorted(compareSubjects);
  let limit = FIRST_STRETCH_ITEMS;
  while (left.length > 0) {
    const stretch = store.scan(shard, [], { from: `${left[0]}#`, through: `${left.at(-1)}#`, limit });
    const cut = yield* wholePoints(stretch, limit);
    if (cut === undefined) return;
    const answered = left.findIndex((id) => compareSubjects(id, cut) >= 0);
    const areClose = answered * REQUEST_COST_IN_ITEMS >= limit;
    left = left.slice(answered);
    limit = areClose ? limit * 2 : FIRST_STRETCH_ITEMS;
    if (areClose) continue;
    for (const id of left.splice(0, ASKED_SINGLY_BETWEEN_STRETCHES)) yield* store.scan(shard, [], { prefix: `${id}#` });
  }
}

/** Returns the id of the point at which the limit was reached, which may have more items and is left out. */
async function* wholePoints(
  points: AsyncIterable<StoredPoint>,
  limit: number,
): AsyncGenerator<StoredPoint, string | undefined> {
  let items = 0;
  for await (const point of points) {
    items += point.records.length;
    if (items >= limit) return point.meteringPoint;
    yield point;
  }
  return undefined;
}
