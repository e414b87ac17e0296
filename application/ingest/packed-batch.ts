import type { Batch, PlacedRecord } from "../../domain/intake/collector.ts";
import type { Delivery } from "../../domain/market/delivered.ts";
import { daysReshared } from "../../domain/messages/late-memberships.ts";
import { daysSwitched } from "../../domain/messages/late-switches.ts";
import type { PointData } from "../../domain/metering/point-data.ts";
import type { Block } from "../../domain/series/block.ts";
import { encodeValues } from "../../domain/series/block-codec.ts";
import type { LocalDate } from "../../domain/time/local-date.ts";
import type { Zone } from "../../domain/time/zone.ts";
import type { BlockHeader } from "../../storage/delivered-items.ts";
import { type NewValues, newValuesOfBlock } from "../../storage/unsent.ts";

export interface PackedBlock {
  readonly header: BlockHeader;
  readonly bytes: Uint8Array;
  readonly newValues: readonly NewValues[];
}

export type PackedRecord = Omit<PlacedRecord, "place">;

/** A batch that lacks only its delivery's tag to be stored. */
export interface PackedBatch {
  readonly blocks: readonly PackedBlock[];
  readonly records: readonly PackedRecord[];
  /** Past days that its master data gives to another supplier or community. */
  readonly switched: readonly NewValues[];
}

interface Packing {
  readonly zone: Zone;
  readonly today: LocalDate;
  readonly delivery: Delivery;
  readonly requireConfirmation: boolean;
}

/** `known` are the batch's points as the market has them. */
export function packBatch(
  { blocks, records }: Batch,
  known: ReadonlyMap<string, PointData>,
  packing: Packing,
): PackedBatch {
  const { zone, today, delivery } = packing;
  const switched = records.flatMap(({ record }) => {
    if (record.type !== "meteringPoint") return [];
    const point = known.get(record.row.meteringPoint);
    return point ? daysSwitched(point, record.row, today) : [];
  });
  const memberships = records.flatMap(({ record, position }) =>
    record.type === "membership" ? [{ delivery, position, content: record.row }] : [],
  );
  const reshared = [...Map.groupBy(memberships, ({ content }) => content.meteringPoint)].flatMap(([id, rows]) => {
    const point = known.get(id);
    return point ? daysReshared(point, { ...point, memberships: [...point.memberships, ...rows] }, packing) : [];
  });
  return {
    blocks: blocks.map((block) => packBlock(block, zone)),
    records: records.map(({ record, position }) => ({ record, position })),
    switched: [...switched, ...reshared],
  };
}

function packBlock(block: Block, zone: Zone): PackedBlock {
  const { key, month, stamp, step, first } = block;
  const newValues = key.kind === "energy" || key.kind === "community" ? newValuesOfBlock(block, key, zone) : [];
  return { header: { key, month, stamp, step, first }, bytes: encodeValues(block), newValues };
}
