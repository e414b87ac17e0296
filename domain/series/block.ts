import type { DocumentStamp, SeriesKey } from "../market/records.ts";
import { dateOfDayNumber, type Month } from "../time/local-date.ts";
import type { QuarterHour, Span } from "../time/quarter-hour.ts";
import type { Zone } from "../time/zone.ts";

export type Step = "quarter_hour" | "day";

/** Consecutive values with their quality. NaN marks a value that was not given. */
export interface Values {
  readonly values: Float64Array;
  readonly quality: Uint8Array;
  /** Set if it is known that no value is absent and all have this quality, which spares looking at each. */
  readonly commonQuality?: number;
}

/** What one document says of one series in one month. */
export interface Block<Key extends SeriesKey = SeriesKey> extends Values {
  readonly key: Key;
  readonly month: Month;
  readonly stamp: DocumentStamp;
  readonly step: Step;
  /** Of the first value: its quarter-hour, or its day number. */
  readonly first: number;
}

/** Set in a quality byte on all but the first quarter-hour of a longer interval that was split. */
export const CONTINUED = 0x80;
export const QUALITY_BITS = 0x7f;

export function absentValues(length: number): Values {
  return { values: new Float64Array(length).fill(Number.NaN), quality: new Uint8Array(length) };
}

export function spanOfCells(step: Step, first: number, end: number, zone: Zone): Span {
  if (step === "quarter_hour") return { start: first as QuarterHour, end: end as QuarterHour };
  return { start: zone.startOf(dateOfDayNumber(first)), end: zone.startOf(dateOfDayNumber(end)) };
}

/** The fields that tell one series from the others of its kind, most significant first. */
export function partsOf(key: SeriesKey): string[] {
  switch (key.kind) {
    case "energy":
      return [key.meteringPoint, key.direction];
    case "community":
      return [key.meteringPoint, key.direction, key.measure, key.community];
    case "schedule":
      return [key.balanceGroup, key.counterparty, key.direction];
    case "price":
      return [key.price];
    case "profile":
      return [key.profile];
    case "shared":
      return [key.gridOperator, key.supplier, key.balanceGroup, key.direction, key.meterType, key.dcpType];
    case "reserve":
      return [key.provider, key.product, key.direction, key.meteringPoint, ...(key.aggregate ? [key.aggregate] : [])];
    case "other":
      return [key.id, key.label];
  }
}

/** Unique, since no identifier holds `#`. */
export function seriesId(key: SeriesKey): string {
  return [key.kind, ...partsOf(key)].join("#");
}

/** For people: `energy AT001 consumption`. */
export function describeSeries(key: SeriesKey): string {
  return [key.kind, ...partsOf(key)].filter(Boolean).join(" ");
}
