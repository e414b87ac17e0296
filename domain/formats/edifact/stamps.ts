import { DAY_MS } from "../../time/local-date.ts";
import type { Segment } from "./segment.ts";

export const MINUTE_MS = 60_000;
export const HOUR_MS = 3_600_000;

const STAMP = /^(\d{8})(?:(\d\d)([0-5]\d)([0-5]\d)?(?:([+-])(0?\d|1[0-4])([0-5]\d)?|(Z|UTC))?)?$/;
/** Those with a four-digit year, whose text alone says what it is. */
const FORMATS = new Set(["", "102", "203", "204", "205", "303", "304"]);
/** A day's stamps come together, so the last answer is kept. */
const lastDate = { date: -1, midnightMs: Number.NaN };

export interface Stamp {
  /** What the clock showed, counted as if it were UTC. */
  readonly wallMs: number;
  /** Absent if the stamp names no zone. */
  readonly offsetMs?: number;
  readonly isDateOnly: boolean;
}

export function parseStamp(text: string, format = ""): Stamp | undefined {
  const [, date, hours, minutes = 0, seconds = 0, sign, offsetHours, offsetMinutes = 0, utc] = STAMP.exec(text) ?? [];
  if (date === undefined || !FORMATS.has(format)) return undefined;
  const timeMs = Number(hours ?? 0) * HOUR_MS + Number(minutes) * MINUTE_MS + Number(seconds) * 1000;
  const wallMs = midnightOf(Number(date)) + timeMs;
  // 2400 is the end of the day.
  if (Number.isNaN(wallMs) || timeMs > DAY_MS) return undefined;
  const stamp = { wallMs, isDateOnly: hours === undefined };
  if (sign === undefined) return utc === undefined ? stamp : { ...stamp, offsetMs: 0 };
  const distanceMs = Number(offsetHours) * HOUR_MS + Number(offsetMinutes) * MINUTE_MS;
  return { ...stamp, offsetMs: sign === "-" ? -distanceMs : distanceMs };
}

/** The text and format of a DTM. Where the sender has not escaped the plus, the offset has become a second element. */
export function stampTextOf(segment: Segment): [text: string, format: string] {
  if (segment.text(2) === "") return [segment.text(1, 1), segment.code(1, 2)];
  return [`${segment.text(1, 1)}+${segment.text(2)}`, segment.code(2, 1)];
}

/** Of a date such as 20240229, or NaN. */
export function midnightOf(date: number): number {
  if (date !== lastDate.date) {
    const year = Math.floor(date / 10_000);
    const month = Math.floor(date / 100) % 100;
    const day = date % 100;
    const midnightMs = Date.UTC(year, month - 1, day);
    const exists = year >= 1000 && month >= 1 && month <= 12 && day >= 1 && midnightMs < Date.UTC(year, month);
    lastDate.date = date;
    lastDate.midnightMs = exists ? midnightMs : Number.NaN;
  }
  return lastDate.midnightMs;
}
