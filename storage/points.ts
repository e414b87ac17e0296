import type { Delivered } from "../domain/market/delivered.ts";
import type { MembershipRow } from "../domain/market/master-data.ts";
import type { CommunityKey, EnergyKey, MarketRecord } from "../domain/market/records.ts";
import type { PointData } from "../domain/metering/point-data.ts";
import { withCopiesMarked } from "../domain/metering/reading-authority.ts";
import { readingsAsReceived } from "../domain/series/creation-time.ts";
import type { Allocate } from "../domain/series/value-room.ts";
import { addMonths, type Month } from "../domain/time/local-date.ts";
import {
  type BlockHeader,
  capsCreationTimes,
  counted,
  countedBlocks,
  type DeliveryFilter,
  groupedBy,
  joined,
  leadingId,
  type Tagged,
} from "./delivered-items.ts";
import { PARTITION, shardOf } from "./partitions.ts";
import type { KeyRange, StoredItem, Table } from "./platform/table.ts";
import { completed, type RereadReading } from "./reread-readings.ts";

export type PointRecord = Extract<MarketRecord, { type: "meteringPoint" | "membership" | "reading" }> | RereadReading;
type BlockItem = StoredItem<Tagged<BlockHeader<EnergyKey | CommunityKey>>>;

/** A metering point's items, of whichever delivery. */
export interface StoredPoint {
  readonly meteringPoint: string;
  readonly records: readonly StoredItem<Tagged<PointRecord>>[];
  readonly blocks: readonly BlockItem[];
  readonly hasAdjacentMonths: boolean;
}

/** Reads a market's metering points. `filter` decides which deliveries count. */
export class PointStore {
  readonly #table: Table;
  readonly #shards: number;
  readonly #filter: DeliveryFilter;

  constructor(table: Table, shards: number, filter: DeliveryFilter) {
    this.#table = table;
    this.#shards = shards;
    this.#filter = filter;
  }

  /** One point at a time, in the order of their ids, holding no more than a page of each partition. */
  async *scan(shard: number, months: readonly Month[], range: KeyRange = {}): AsyncGenerator<StoredPoint> {
    const partitions = [PARTITION.points(shard), ...months.map((month) => PARTITION.series(month, shard))];
    const streams = partitions.map((pk) =>
      groupedBy(this.#table.pages<Tagged<unknown>>(pk, range), leadingId, this.#filter),
    );
    for await (const { subject, parts } of joined(streams)) {
      const [records, ...blocks] = parts;
      yield {
        meteringPoint: subject,
        records: records as StoredPoint["records"],
        blocks: blocks.flat() as BlockItem[],
        hasAdjacentMonths: months.length > 1,
      };
    }
  }

  async get(meteringPoint: string, months: readonly Month[]): Promise<StoredPoint> {
    const [point] = await Array.fromAsync(
      this.scan(shardOf(meteringPoint, this.#shards), months, { prefix: `${meteringPoint}#` }),
    );
    return point ?? { meteringPoint, records: [], blocks: [], hasAdjacentMonths: false };
  }

  async withAdjacentMonths(point: PointData, month: Month): Promise<PointData> {
    const read = (offset: number) => this.blocksOf(point.meteringPoint, addMonths(month, offset));
    const adjacent = await Promise.all([read(-1), read(1)]);
    return { ...point, blocks: [...point.blocks, ...adjacent.flat()], hasAdjacentMonths: true };
  }

  /** A point's blocks of a month. With a `limit`, an arbitrary selection. */
  async blocksOf(meteringPoint: string, month: Month, limit?: number): Promise<PointData["blocks"]> {
    const pk = PARTITION.series(month, shardOf(meteringPoint, this.#shards));
    const items: BlockItem[] = await this.#table.all(pk, { prefix: `${meteringPoint}#`, limit });
    await this.#filter.prepare(items);
    return countedBlocks(items, this.#filter);
  }

  /** Decodes those of a point's items whose deliveries count. */
  dataOf({ meteringPoint, records, blocks: stored, hasAdjacentMonths }: StoredPoint, allocate?: Allocate): PointData {
    const rows: PointData["rows"][number][] = [];
    const memberships: Delivered<MembershipRow>[] = [];
    const stated: PointData["readings"][number][] = [];
    const reread: RereadReading[] = [];
    for (const item of records) {
      const delivery = this.#filter.deliveryOf(item);
      if (!delivery) continue;
      const { position, content: record } = item.data;
      if (record.type === "meteringPoint") rows.push({ delivery, position, content: record.row });
      else if (record.type === "membership") memberships.push({ delivery, position, content: record.row });
      else if (record.type === "reread") reread.push(record);
      else stated.push({ delivery, position, content: record.reading });
    }
    const whole = withCopiesMarked(reread.length > 0 ? completed(stated, reread) : stated, rows);
    const readings = capsCreationTimes(this.#filter) ? readingsAsReceived(whole) : whole;
    const blocks = countedBlocks(stored, this.#filter, allocate);
    return { meteringPoint, rows, memberships, readings, blocks, hasAdjacentMonths };
  }

  /** The membership rows of each community of a shard, or of one community. */
  async *communities(
    shard: number,
    community?: string,
  ): AsyncGenerator<{ community: string; rows: Delivered<MembershipRow>[] }> {
    const pages = this.#table.pages<Tagged<MembershipRow>>(PARTITION.communities(shard), {
      prefix: community && `${community}#`,
    });
    for await (const { subject, items } of groupedBy(pages, leadingId, this.#filter)) {
      const rows = counted(items, this.#filter);
      if (rows.length > 0) yield { community: subject, rows };
    }
  }
}
