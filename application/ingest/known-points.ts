import pMap from "p-map";
import type { PointData } from "../../domain/metering/point-data.ts";
import { shardOf } from "../../storage/partitions.ts";
import type { PointStore } from "../../storage/points.ts";
import { among } from "../../storage/subjects.ts";

const CONCURRENT_READS = 8;

/** Calls `visit` for each of the points that has master data. */
export async function visitKnownPoints(
  store: PointStore,
  shards: number,
  ids: ReadonlySet<string>,
  visit: (point: PointData) => void,
): Promise<void> {
  const readShard = async ([shard, wanted]: [number, string[]]): Promise<void> => {
    const points = among(wanted, {
      read: (range) => store.scan(shard, [], range),
      subjectOf: ({ meteringPoint }) => meteringPoint,
      itemsOf: ({ records }) => records.length,
    });
    for await (const point of points) if (ids.has(point.meteringPoint)) visit(store.dataOf(point));
  };
  await pMap(
    Map.groupBy(ids, (id) => shardOf(id, shards)),
    readShard,
    { concurrency: CONCURRENT_READS },
  );
}
