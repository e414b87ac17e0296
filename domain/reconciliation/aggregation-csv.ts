import { csvCells, csvLine } from "../csv-output.ts";
import type { MarketConfig } from "../market/config.ts";
import type { SharedKey } from "../market/records.ts";
import { formatKwh } from "../numbers/energy.ts";
import { formatQuarterHour, type QuarterHour, shift } from "../time/quarter-hour.ts";

export interface SharedSeries {
  readonly key: SharedKey;
  readonly start: QuarterHour;
  /** NaN, like 0, says that nothing was shared. */
  readonly milliWh: Float64Array;
}

const COLUMNS = [
  "Grid Access Provider",
  "Balance Responsible Party",
  "Balance Supplier",
  "Direction",
  "Meter Type",
  "DCP Type",
  "Value",
  "Unit",
  "Timestamp",
];

/**
 * The Flemish aggregation file, line by line. Zeros are left out, except at both ends of a series: a delivery replaces
 * all rows from its first to its last timestamp, so a rectification must reach as far as what it rectifies.
 */
export function* aggregationCsv(
  series: Iterable<SharedSeries>,
  timestampMarks: MarketConfig["sharing"]["timestampMarks"],
): Iterable<string> {
  yield csvLine(COLUMNS);
  for (const { key, start, milliWh } of series) {
    const direction = key.direction === "generation" ? "BR3" : "BR4";
    const names = csvCells([key.gridOperator, key.balanceGroup, key.supplier, direction, key.meterType, key.dcpType]);
    const firstMark = shift(start, timestampMarks === "end" ? 1 : 0);
    for (let offset = 0; offset < milliWh.length; offset++) {
      const value = milliWh[offset] || 0;
      if (value === 0 && offset > 0 && offset < milliWh.length - 1) continue;
      yield `${names},${formatKwh(value)},KWH,${formatTimestamp(shift(firstMark, offset))}\n`;
    }
  }
}

/** UTC, though the layout has no `Z`. */
function formatTimestamp(quarterHour: QuarterHour): string {
  return formatQuarterHour(quarterHour).slice(0, -1);
}
