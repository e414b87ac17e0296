import { compareText } from "../ordering.ts";
import type { LocalDate } from "../time/local-date.ts";
import type { LocalDay, LocalMonth } from "../time/zone.ts";
import { compareDeliveries, type Delivered } from "./delivered.ts";
import type { Validity } from "./master-data.ts";

export const OPEN_END = "9999-12-31" as LocalDate;

/** The days on which a row is the one in force. */
export interface Period<Row> {
  readonly from: LocalDate;
  readonly to: LocalDate;
  readonly row: Delivered<Row>;
}

/** Within one file the row that starts later wins, so that the order of its lines does not matter. */
export function inOrderOfEffect<Row extends Validity>(rows: readonly Delivered<Row>[]): Delivered<Row>[] {
  return rows.toSorted(
    (left, right) =>
      compareDeliveries(left.delivery, right.delivery) ||
      compareText(left.content.validFrom, right.content.validFrom) ||
      left.position - right.position,
  );
}

/** A row replaces the period that it gives. One with the same start as an earlier row replaces that row whole. */
export function withRow<Row extends Validity>(periods: readonly Period<Row>[], row: Delivered<Row>): Period<Row>[] {
  const { validFrom: from, validTo: to = OPEN_END } = row.content;
  const others = periods.filter((period) => period.row.content.validFrom !== from);
  if (from === to) return others;
  const before = others
    .filter((period) => period.from < from)
    .map((period) => (period.to > from ? { ...period, to: from } : period));
  const after = others
    .filter((period) => period.to > to)
    .map((period) => (period.from < to ? { ...period, from: to } : period));
  return [...before, { from, to, row }, ...after];
}

/** The periods of the rows of one subject, in time order. */
export function timelineOf<Row extends Validity>(rows: readonly Delivered<Row>[]): Period<Row>[] {
  return inOrderOfEffect(rows).reduce<Period<Row>[]>(withRow, []);
}

export function periodOn<Row>(periods: readonly Period<Row>[], date: LocalDate): Period<Row> | undefined {
  return periods.find(({ from, to }) => from <= date && date < to);
}

/** Consecutive days of a month, as positions among its days and among its quarter-hours. Ends are excluded. */
export interface DayRange {
  readonly firstDay: number;
  readonly endDay: number;
  readonly firstOffset: number;
  readonly endOffset: number;
}

export function dayRange(month: LocalMonth, firstDay: number, endDay: number): DayRange {
  const offsetOf = (day: number): number => month.days[day]?.offset ?? month.length;
  return { firstDay, endDay, firstOffset: offsetOf(firstDay), endOffset: offsetOf(endDay) };
}

/** Undefined if the period does not touch the month. */
export function daysWithin(month: LocalMonth, period: { from: LocalDate; to: LocalDate }): DayRange | undefined {
  const { days } = month;
  const dayOf = (date: LocalDate): number => {
    if (date <= (days[0] as LocalDay).date) return 0;
    return date > (days.at(-1) as LocalDay).date ? days.length : Number(date.slice(8)) - 1;
  };
  const firstDay = dayOf(period.from);
  const endDay = dayOf(period.to);
  return firstDay < endDay ? dayRange(month, firstDay, endDay) : undefined;
}
