import type { Quality } from "../../../market/records.ts";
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

export interface Interval {
  readonly sample: Sample;
  readonly startMs: number;
  readonly endMs: number;
}
