import type { CommunityKey, EnergyKey, MeterReading } from "../../domain/market/records.ts";
import type { Owed } from "../../domain/messages/backlog.ts";
import { daysAroundIndexes } from "../../domain/metering/index-periods.ts";
import { Zone } from "../../domain/time/zone.ts";
import { type BlockHeader, countedBlocks, groupedBy, leadingId, type Tagged } from "../../storage/delivered-items.ts";
import { Accepted, type Commit } from "../../storage/deliveries.ts";
import { PARTITION } from "../../storage/partitions.ts";
import type { Table } from "../../storage/platform/table.ts";
import type { PointRecord } from "../../storage/points.ts";
import { readConfig } from "../../storage/registers.ts";
import { newValuesOfBlock, newValuesOfReading, type Recall } from "../../storage/unsent.ts";
import { onlyDeliveries } from "../calculation/pinned.ts";

/** The days of a shard's points for which a delivery that was withdrawn or reinstated has values. */
export async function* recalledValues(
  table: Table,
  shard: number,
  commit: Commit,
  recall: Recall,
): AsyncGenerator<Owed> {
  const own = onlyDeliveries([commit]);
  const zone = Zone.named((await readConfig(table)).timeZone);
  const mark = recall.isWithdrawn ? { isWithdrawn: true as const } : {};
  for (const month of recall.months) {
    for await (const page of table.pages<Tagged<BlockHeader<EnergyKey | CommunityKey>>>(PARTITION.series(month, shard)))
      for (const { content } of countedBlocks(page, own))
        yield* newValuesOfBlock(content, content.key, zone).map((days) => ({ ...days, ...mark }));
  }
  if (!recall.hasReadings) return;
  const accepted = new Accepted(table);
  for await (const { items } of groupedBy(table.pages<Tagged<PointRecord>>(PARTITION.points(shard)), leadingId, own)) {
    const all = items.flatMap(({ data: { tag, content } }) =>
      content.type === "reading" ? [{ tag, ...content }] : [],
    );
    const recalled = all.filter(({ tag }) => tag === commit.tag);
    const indexes = recalled.filter(({ reading }) => reading.isLoneIndex);
    if (indexes.length > 0) await accepted.prepare(items);
    // Once an index is withdrawn, nothing else shows which periods it ended and began.
    const beside = all.filter(({ tag }) => tag === commit.tag || accepted.known.get(tag)).map(({ reading }) => reading);
    const daysAround = daysAroundIndexes(beside);
    for (const { reading } of indexes)
      yield {
        ...newValuesOfReading(reading),
        ...daysAround(reading.direction, reading.to),
        tag: commit.tag,
        ...mark,
      };
    for (const { reading } of all.filter((one) => recalled.some(({ reading }) => mayBeAbout(reading, one.reading))))
      yield { ...newValuesOfReading(reading), tag: commit.tag, ...mark };
  }
}

/** A cancellation or rectification may state no days, so the days of the reading that it refers to are sent. */
function mayBeAbout(reading: MeterReading, other: MeterReading): boolean {
  const hasSameId = reading.readingId !== undefined && reading.readingId === other.readingId;
  return reading.direction === other.direction && (hasSameId || reading.to === other.to);
}
