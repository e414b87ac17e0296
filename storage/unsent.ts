import type { CommunityKey, EnergyKey, MeterReading } from "../domain/market/records.ts";
import type { Owed } from "../domain/messages/backlog.ts";
import { sortedBy } from "../domain/ordering.ts";
import { type Block, spanOfCells } from "../domain/series/block.ts";
import { addDays, type Month } from "../domain/time/local-date.ts";
import { shift } from "../domain/time/quarter-hour.ts";
import type { Zone } from "../domain/time/zone.ts";
import { type Tagged, taggedItem } from "./delivered-items.ts";
import { PARTITION, shardNumbers, shardOf } from "./partitions.ts";
import type { Item } from "./platform/table.ts";

/** Days of a point for which values have arrived that have not yet been sent on. */
export type NewValues = Omit<Owed, "tag" | "isWithdrawn" | "notBefore" | "triedWith">;

/** Asks a shard's worker to find a delivery's values itself, since they have been withdrawn or reinstated. */
export interface Recall {
  readonly months: readonly Month[];
  readonly hasReadings: boolean;
  /** Whether it registers points or members. */
  readonly hasMasterData?: boolean;
  readonly isWithdrawn: boolean;
}

/** The ingestion attempt or decision that wrote a notice. The notice counts once the delivery's commit names it. */
interface Author {
  readonly tag: string;
  readonly attempt: string;
}

/** A table item that tells the daily forwarding which values to send. Up to format 2 it names no attempt. */
export type Notice = Tagged<NewValues[] | Recall> & Partial<Author>;

/** About 130 KB. */
const ENTRIES_PER_ITEM = 1_000;

/** The days on which the block has a value, so that the days between them are not sent again. */
export function newValuesOfBlock(block: Block, key: EnergyKey | CommunityKey, zone: Zone): NewValues[] {
  const { step, first, values } = block;
  const newValues: NewValues[] = [];
  for (let cell = 0; cell < values.length; cell++) {
    if (Number.isNaN(values[cell])) continue;
    const firstCell = cell;
    while (cell < values.length && !Number.isNaN(values[cell])) cell++;
    const { start, end } = spanOfCells(step, first + firstCell, first + cell, zone);
    const from = zone.dateOf(start);
    const to = addDays(zone.dateOf(shift(end, -1)), 1);
    const joined = (newValues.at(-1)?.to ?? "") >= from ? newValues.pop()?.from : undefined;
    newValues.push({
      meteringPoint: key.meteringPoint,
      direction: key.direction,
      of: key.kind,
      from: joined ?? from,
      to,
    });
  }
  return newValues;
}

export function newValuesOfReading({ meteringPoint, direction, to, from = to }: MeterReading): NewValues {
  return { meteringPoint, direction, of: "reading", from, to };
}

/** For each point, the days from its first index to its last: daily indexes would otherwise be an entry each. */
export function newValuesOfIndexes(indexes: readonly MeterReading[]): NewValues[] {
  return [...Map.groupBy(indexes, (one) => `${one.meteringPoint}#${one.direction}`).values()].map((own) => {
    const sorted = sortedBy(own, ({ to }) => to);
    return { ...newValuesOfReading(sorted[0] as MeterReading), to: (sorted.at(-1) as MeterReading).to };
  });
}

/** One item per shard lists many points, which costs far less than an item per point. */
export function unsentItems(
  newValues: readonly NewValues[],
  author: Author,
  nextPosition: () => number,
  shards: number,
): Item<Notice>[] {
  return [...Map.groupBy(newValues, ({ meteringPoint }) => shardOf(meteringPoint, shards))].flatMap(
    ([shard, entries]) =>
      Array.from({ length: Math.ceil(entries.length / ENTRIES_PER_ITEM) }, (_, index) => {
        const content = entries.slice(index * ENTRIES_PER_ITEM, (index + 1) * ENTRIES_PER_ITEM);
        return noticeItem(shard, { ...author, position: nextPosition(), content });
      }),
  );
}

export function recallItems(content: Recall, author: Author, shards: number): Item<Notice>[] {
  return shardNumbers(shards).map((shard) => noticeItem(shard, { ...author, position: 0, content }));
}

function noticeItem(shard: number, notice: Notice & Author): Item<Notice> {
  return taggedItem(PARTITION.unsent(shard), notice.attempt, notice);
}
