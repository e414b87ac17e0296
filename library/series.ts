import { type DocumentStamp, Quality, type SeriesKey } from "../domain/market/records.ts";
import { formatDecimal } from "../domain/numbers/decimal.ts";
import { KWH_DECIMALS, PROFILE_DECIMALS } from "../domain/numbers/energy.ts";
import { sortedBy } from "../domain/ordering.ts";
import { type Block, QUALITY_BITS, seriesId, spanOfCells } from "../domain/series/block.ts";
import { formatQuarterHour } from "../domain/time/quarter-hour.ts";
import type { Zone } from "../domain/time/zone.ts";

/** A quarter-hour or a local day. */
export interface Interval {
  /** Included, such as `2024-10-01T22:00:00Z`. */
  readonly start: string;
  /** Excluded. */
  readonly end: string;
  /** An exact decimal: kWh, or EUR/MWh in a series of prices. */
  readonly value: string;
  readonly quality: "measured" | "substitute" | "estimated";
}

/** What one document says of one series. */
export interface Series {
  readonly key: SeriesKey;
  readonly document: DocumentStamp;
  /** Those that the document gives, earliest first. They are made on each call. */
  intervals(): Interval[];
}

const QUALITY_NAMES = new Map<number, Interval["quality"]>([
  [Quality.measured, "measured"],
  [Quality.substitute, "substitute"],
]);

export function seriesOf(blocks: readonly Block[], zone: Zone): Series[] {
  // The blocks of a document share the very same stamp.
  const documents = [...Map.groupBy(blocks, ({ stamp }) => stamp).values()];
  return documents
    .flatMap((ofDocument) => [...Map.groupBy(ofDocument, ({ key }) => seriesId(key)).values()])
    .map((ofSeries) => {
      const { key, stamp } = ofSeries[0] as Block;
      const intervals = (): Interval[] =>
        sortedBy(
          ofSeries.flatMap((block) => intervalsOf(block, zone)),
          ({ start }) => start,
        );
      return { key, document: stamp, intervals };
    });
}

function intervalsOf({ key, step, first, values, quality }: Block, zone: Zone): Interval[] {
  const decimals = key.kind === "profile" ? PROFILE_DECIMALS : KWH_DECIMALS;
  return [...values].flatMap((value, index) => {
    if (Number.isNaN(value)) return [];
    const { start, end } = spanOfCells(step, first + index, first + index + 1, zone);
    return {
      start: formatQuarterHour(start),
      end: formatQuarterHour(end),
      value: formatDecimal(BigInt(value), decimals, 0),
      quality: QUALITY_NAMES.get((quality[index] as number) & QUALITY_BITS) ?? "estimated",
    };
  });
}
