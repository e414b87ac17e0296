import type { Batch, PlacedRecord } from "../../domain/intake/collector.ts";
import type { Block } from "../../domain/series/block.ts";
import { encodeValues } from "../../domain/series/block-codec.ts";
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
}

export function packBatch({ blocks, records }: Batch, zone: Zone): PackedBatch {
  return {
    blocks: blocks.map((block) => packBlock(block, zone)),
    records: records.map(({ record, position }) => ({ record, position })),
  };
}

function packBlock(block: Block, zone: Zone): PackedBlock {
  const { key, month, stamp, step, first } = block;
  const newValues = key.kind === "energy" || key.kind === "community" ? newValuesOfBlock(block, key, zone) : [];
  return { header: { key, month, stamp, step, first }, bytes: encodeValues(block), newValues };
}
