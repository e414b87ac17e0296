import type { Quality, SeriesKey } from "../../../market/records.ts";
import type { Fields } from "../fields.ts";
import type { Stamp } from "../stamp-text.ts";
import type { Unit } from "../units.ts";

/** One row's value for one series, before its interval is known. */
export interface Sample {
  readonly line: number;
  /** Its start, or the row's lone timestamp. */
  readonly stamp: Stamp;
  readonly end?: Stamp;
  /** If the file states it. */
  readonly stepMs?: number;
  /** A plain decimal. Absent in a gap. */
  readonly number?: string;
  readonly unit: Unit;
  readonly quality: Quality;
}

/** What one cell holds, and for which series. */
export interface Value extends Pick<Sample, "number" | "unit" | "quality"> {
  readonly key: SeriesKey;
  readonly register: string;
}

export type ValueReader = (fields: Fields) => Value[];

export interface Interval {
  readonly sample: Sample;
  readonly startMs: number;
  readonly endMs: number;
}
