import type { Direction } from "../market/master-data.ts";
import type { RegisterLine } from "../metering/register-lines.ts";
import type { Days } from "../metering/series-layers.ts";
import type { RecordIds, RecordSeries } from "../series/point-series.ts";

/** What one party is told of one direction of one point. */
export interface PointRecord extends RecordIds, Days {
  readonly direction: Direction;
  /** Without values, only the note is sent. */
  readonly series: readonly RecordSeries[];
  readonly registers?: readonly RegisterLine[];
  readonly note?: string;
}
