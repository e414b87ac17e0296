import { type Delivered, mayDeliverFor } from "../market/delivered.ts";
import { flowOf } from "../market/master-data.ts";
import type { CommunityKey } from "../market/records.ts";
import type { PointData, Stretch } from "../metering/point-data.ts";
import { sortedUnique } from "../ordering.ts";
import type { Block } from "../series/block.ts";
import { overlay } from "../series/layers.ts";
import type { LocalMonth } from "../time/zone.ts";

/** What a grid operator says that a point shared in one community. */
export interface DeliveredResult {
  /** Empty if the files name none. */
  readonly community: string;
  /** For the whole month, NaN where nothing was delivered. */
  readonly shared: Float64Array;
  readonly blocks: readonly Delivered<Block<CommunityKey>>[];
}

export interface DeliveredResults {
  readonly results: readonly DeliveredResult[];
  /** How many values were negative or more than the point metered, and were cut to fit. */
  readonly cut: number;
}

/** A consumer shares what was covered; a producer what took part, less its surplus. */
export function deliveredResults(data: PointData, stretch: Stretch, month: LocalMonth): DeliveredResults {
  const { direction, gridOperator, metering } = stretch.row.content;
  const blocks = data.blocks.filter(
    (block): block is Delivered<Block<CommunityKey>> =>
      block.content.key.kind === "community" &&
      block.content.key.direction === flowOf(direction) &&
      mayDeliverFor(block.delivery, gridOperator),
  );
  if (blocks.length === 0 || metering !== "quarter_hour" || !stretch.energy || direction !== flowOf(direction))
    return { results: [], cut: 0 };

  const gross = stretch.energy.values;
  const left = gross.map((value) => Math.max(0, value));
  const isNamed = new Uint8Array(month.length);
  let cut = 0;
  // A file without a community id comes last, and counts only where no file names one.
  const results = sortedUnique(blocks.map(({ content }) => content.key.community))
    .reverse()
    .map((community): DeliveredResult => {
      const own = blocks.filter(({ content }) => content.key.community === community);
      const measure = (name: CommunityKey["measure"]): Float64Array =>
        overlay(
          own.filter(({ content }) => content.key.measure === name),
          month.start,
          month.length,
        ).values;
      const stated =
        direction === "consumption"
          ? measure("covered")
          : givenAway(measure("participating"), gross, measure("surplus"));
      const shared = new Float64Array(month.length).fill(Number.NaN);
      for (let offset = stretch.firstOffset; offset < stretch.endOffset; offset++) {
        const value = stated[offset] as number;
        if (Number.isNaN(value) || (community === "" && isNamed[offset])) continue;
        const fitting = Math.max(0, Math.min(value, left[offset] as number));
        if (fitting !== value) cut++;
        shared[offset] = fitting;
        left[offset] = (left[offset] as number) - fitting;
        isNamed[offset] = 1;
      }
      return { community, shared, blocks: own };
    });
  return { results, cut };
}

function givenAway(participating: Float64Array, gross: Float64Array, surplus: Float64Array): Float64Array {
  return participating.map(
    (value, offset) => (Number.isNaN(value) ? (gross[offset] as number) : value) - (surplus[offset] as number),
  );
}
