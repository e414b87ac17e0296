import type { Direction } from "../market/master-data.ts";
import { pointHistory } from "../market/point-history.ts";
import { Quality } from "../market/records.ts";
import { customerValues } from "../messages/customer-values.ts";
import { spanOfDays } from "../messages/held-values.ts";
import { dayOf, daysOfMonth, monthByMonth } from "../messages/holdings.ts";
import { QUALITY_NAMES } from "../metering/findings.ts";
import type { PointData } from "../metering/point-data.ts";
import { asMetered } from "../metering/point-readings.ts";
import type { Days } from "../metering/series-layers.ts";
import { formatKwh, totalOf } from "../numbers/energy.ts";
import type { ProfileBook } from "../profiles/profile-book.ts";
import type { RecordValue } from "../series/point-series.ts";
import { addMonths, datesBetween, firstDayOf, parseLocalDate, parseMonth } from "../time/local-date.ts";
import { lengthOf, type Span, shift } from "../time/quarter-hour.ts";
import type { Zone } from "../time/zone.ts";
import { type VisibleDays, within } from "./visibility.ts";

export const CURVE_PERIOD_EXPECTED = "a year, month or day, such as 2024, 2024-10 or 2024-10-27";
export const CURVE_STEPS = ["month", "day", "quarter_hour"] as const;
/** `incomplete` has values for only some of its time. */
export const CURVE_QUALITIES = ["measured", "substitute", "estimated", "incomplete", "missing"] as const;

export interface CurvePeriod extends Days {
  readonly name: string;
  readonly step: (typeof CURVE_STEPS)[number];
}

export interface CurveValue {
  /** A month, a day, or a local time with its offset. */
  readonly start: string;
  readonly kwh?: string;
  /** The worst within it. */
  readonly quality: (typeof CURVE_QUALITIES)[number];
}

export interface CurveSeries {
  readonly direction: Direction;
  readonly kwh: string;
  /** Without the time in which the point is not registered, or not the viewer's. */
  readonly values: readonly CurveValue[];
}

export function parseCurvePeriod(name: string): CurvePeriod | undefined {
  if (!/^(19|20|21)\d\d/.test(name)) return undefined;
  const date = parseLocalDate(name);
  if (date) return { name, step: "quarter_hour", ...dayOf(date) };
  const month = parseMonth(name);
  if (month) return { name, step: "day", ...daysOfMonth(month) };
  const january = parseMonth(`${name}-01`);
  return january && { name, step: "month", from: firstDayOf(january), to: firstDayOf(addMonths(january, 12)) };
}

/** The values as they were metered and now stand. Gaps stay gaps. Throws `ProfileMissing`. */
export function curveOf(
  point: PointData,
  period: CurvePeriod,
  visible: VisibleDays,
  zone: Zone,
  profiles: ProfileBook,
): CurveSeries[] {
  const data = { ...point, readings: asMetered(point.readings) };
  const parts = period.step === "month" ? monthByMonth(period) : datesBetween(period.from, period.to).map(dayOf);
  return [...pointHistory(point.rows).periods].flatMap(([direction, registered]) => {
    const shown = registered.flatMap((days) => within(days, visible(direction)));
    const valuesOn = (days: Days): RecordValue[] =>
      customerValues(data, days, zone, profiles).flatMap((one) => (one.row.direction === direction ? one.values : []));
    const found = parts.flatMap((part) => {
      const days = within(part, shown);
      const length = days.reduce((sum, one) => sum + lengthOf(spanOfDays(one, zone)), 0);
      return days.length === 0 ? [] : [{ part, length, values: days.flatMap(valuesOn) }];
    });
    if (found.length === 0) return [];
    const values = found.flatMap(({ part, length, values }) => {
      if (period.step === "month") return summed(part.from.slice(0, 7), values, length);
      const isWholeDay = period.step === "day" || values.some((value) => lengthOf(value) > 1);
      return isWholeDay ? summed(part.from, values, length) : quarterHours(zone.day(part.from), values, zone);
    });
    return [{ direction, kwh: kwhOf(found.flatMap(({ values }) => values)), values }];
  });
}

function quarterHours(day: Span, values: readonly RecordValue[], zone: Zone): CurveValue[] {
  const byStart = Map.groupBy(values, ({ start }) => start);
  const starts = Array.from({ length: lengthOf(day) }, (_, offset) => shift(day.start, offset));
  return starts.map((start) => summed(zone.format(start), byStart.get(start) ?? [], 1));
}

function summed(start: string, values: readonly RecordValue[], quarterHours: number): CurveValue {
  if (values.length === 0) return { start, quality: "missing" };
  const isWhole = values.reduce((sum, value) => sum + lengthOf(value), 0) >= quarterHours;
  const worst = values.reduce<number>((most, { quality }) => Math.max(most, quality), Quality.measured);
  const name = QUALITY_NAMES[Math.min(worst, Quality.estimated)] as CurveValue["quality"];
  return { start, kwh: kwhOf(values), quality: isWhole ? name : "incomplete" };
}

function kwhOf(values: readonly RecordValue[]): string {
  return formatKwh(totalOf(values.map(({ milliWh }) => milliWh)));
}
