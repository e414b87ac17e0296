import { intervalFault } from "../../intake/limits.ts";
import type { Problems } from "../../intake/problems.ts";
import { parseInstant } from "../../time/instant.ts";
import {
  lengthOf,
  QUARTER_HOUR_MS,
  type QuarterHour,
  quarterHourAt,
  type Span,
  shift,
} from "../../time/quarter-hour.ts";
import type { Element } from "./element.ts";
import { all, isNamed, optional, placeOf, refusal, required } from "./lookup.ts";

const SERIES = ["TimeSeries", "ScheduleTimeSeries"];
const PERIOD = ["Period", "Series_Period"];
const POINT = ["Point", "Interval"];
const POSITION = ["position", "Pos"];
const DURATION = /^PT(?:(\d{1,4})H)?(?:(\d{1,4})M)?(?:(\d{1,5})S)?$/;

export interface Period extends Span {
  readonly element: Element;
  /** In quarter-hours. */
  readonly resolution: number;
  /** Curve type A03: an omitted position repeats the value before it. Otherwise it is a gap. */
  readonly repeatsValues: boolean;
  /** Sorted by position, which counts from 1. */
  readonly points: readonly Point[];
}

export interface Point {
  readonly position: number;
  readonly element: Element;
}

/** The time for which a point's value holds: one step of the period, or more if it repeats. */
export interface Run extends Span {
  readonly point: Element;
}

export interface TimeSeries {
  readonly element: Element;
  readonly periods: readonly Period[];
}

/** The time series of an ESS or CIM document. A few bytes can state years, so their periods together are bounded. */
export function timeSeriesOf(root: Element, mostQuarterHours: number): TimeSeries[] {
  refuseStrayPoints(root, [SERIES, PERIOD, POINT]);
  let quarterHours = 0;
  return all(root, ...SERIES).map((element) => {
    const repeatsValues = repeatsValuesIn(element);
    const periods = all(element, ...PERIOD).map((period) => periodOf(period, repeatsValues));
    for (const period of periods) quarterHours += lengthOf(period);
    if (quarterHours <= mostQuarterHours) return { element, periods };
    throw refusal(element, `the periods come to more than ${mostQuarterHours} quarter-hours`, "several smaller files");
  });
}

/** A run for each point within the period, all checked against the limits before any is expanded. */
export function runsOf(period: Period, problems: Problems): Run[] {
  const { resolution, points } = period;
  const count = lengthOf(period) / resolution;
  const runs: Run[] = [];
  let given = 0;
  for (const [index, { position, element }] of points.entries()) {
    const next = points[index + 1];
    if (next?.position === position) throw refusal(next.element, `position ${position} is given twice`, "one value");
    if (position > count) continue;
    const last = Math.min(period.repeatsValues ? (next?.position ?? Infinity) - 1 : position, count);
    const start = shift(period.start, (position - 1) * resolution);
    const end = shift(period.start, last * resolution);
    const fault = intervalFault(start, end);
    if (fault) throw refusal(element, fault.message, fault.expected);
    runs.push({ start, end, point: element });
    given += last - position + 1;
  }
  if (given < count) {
    const message = `${count - given} of the period's ${count} positions have no value`;
    problems.warn({ ...placeOf(period.element), message });
  }
  return runs;
}

export function pointsBeyond(period: Period): Point[] {
  return period.points.filter(({ position }) => position * period.resolution > lengthOf(period));
}

/** From `start` and `end` elements, or from ESS's `start/end` in one value. */
export function spanOf(interval: Element): Span {
  const [from = "", to = "", ...more] = interval.text.split("/");
  const isJoined = interval.children.length === 0;
  const start = quarterHourOf(isJoined ? { ...interval, text: from } : required(interval, "start"));
  const end = quarterHourOf(isJoined ? { ...interval, text: [to, ...more].join("/") } : required(interval, "end"));
  if (end <= start) throw refusal(interval, "the interval does not end after its start", "an end after the start");
  return { start, end };
}

function quarterHourOf(stamp: Element): QuarterHour {
  const epochMs = parseInstant(stamp.text);
  if (epochMs !== undefined && epochMs % QUARTER_HOUR_MS === 0) return quarterHourAt(epochMs);
  throw refusal(stamp, "not a valid time", "a whole quarter-hour with its offset, such as 2024-10-01T22:00Z");
}

function repeatsValuesIn(series: Element): boolean {
  const type = optional(series, "curveType");
  if (type === undefined || type.text === "A01" || type.text === "A03") return type?.text === "A03";
  throw refusal(type, "the curve does not consist of blocks", "A01 or A03");
}

function periodOf(element: Element, repeatsValues: boolean): Period {
  const span = spanOf(required(element, "timeInterval"));
  const duration = required(element, "resolution");
  const [, hours = 0, minutes = 0, seconds = 0] = DURATION.exec(duration.text) ?? [];
  const resolution = (Number(hours) * 3600 + Number(minutes) * 60 + Number(seconds)) / (QUARTER_HOUR_MS / 1000);
  if (resolution === 0 || !Number.isInteger(resolution)) {
    throw refusal(duration, "the resolution is not a fixed number of quarter-hours", "PT15M, PT30M or PT60M");
  }
  if (lengthOf(span) % resolution !== 0) {
    throw refusal(duration, "the period is not a whole number of steps", "a resolution that divides the period");
  }
  const points = all(element, ...POINT).map(pointOf);
  points.sort((left, right) => left.position - right.position);
  return { ...span, element, resolution, repeatsValues, points };
}

function pointOf(element: Element): Point {
  const position = required(element, ...POSITION);
  if (/^\+?0*[1-9]\d{0,8}$/.test(position.text)) return { position: Number(position.text), element };
  throw refusal(position, "not a position", "a whole number from 1");
}

/** A point inside a misspelt or added element would be overlooked, and its value taken for omitted. */
function refuseStrayPoints(parent: Element, [level, ...below]: readonly (readonly string[])[]): void {
  if (level === undefined) return;
  for (const child of parent.children) {
    if (isNamed(child, level)) refuseStrayPoints(child, below);
    else if (holdsPosition(child))
      throw refusal(child, "the element holds points, but is not known here", level.join(" or "));
  }
}

function holdsPosition(element: Element): boolean {
  return isNamed(element, POSITION) || element.children.some(holdsPosition);
}
