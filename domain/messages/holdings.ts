import type { Delivered } from "../market/delivered.ts";
import { DIRECTIONS, type Direction, type MeteringPointRow } from "../market/master-data.ts";
import { allPeriods, type PointHistory } from "../market/point-history.ts";
import { directionFedBy } from "../metering/meter-point.ts";
import { isAuthorised } from "../metering/reading-authority.ts";
import type { Days } from "../metering/series-layers.ts";
import { sortedUnique } from "../ordering.ts";
import {
  addDays,
  addMonths,
  earlierOf,
  firstDayOf,
  type LocalDate,
  laterOf,
  type Month,
  monthOf,
} from "../time/local-date.ts";

/** Days on which one master data row says whose a point is. */
export interface Holding extends Days {
  readonly row: Delivered<MeteringPointRow>;
  /** The directions under which its values may be delivered. */
  readonly fedBy: readonly Direction[];
}

/** In time order, cut wherever a row of any direction starts or ends. */
export function holdingsWithin(history: PointHistory, window: Days): Holding[] {
  const periods = allPeriods(history).filter((period) => overlapOf(period, window));
  const cuts = sortedUnique(periods.flatMap(({ from, to }) => [laterOf(from, window.from), earlierOf(to, window.to)]));
  return cuts.slice(1).flatMap((to, index) => {
    const from = cuts[index] as LocalDate;
    const rows = periods.filter((period) => period.from <= from && from < period.to).map(({ row }) => row);
    const registered = rows.map(({ content }) => content.direction);
    return rows.map((row) => {
      const fedBy = DIRECTIONS.filter((given) => directionFedBy(given, registered) === row.content.direction);
      return { from, to, row, fedBy };
    });
  });
}

/** Whether something that was delivered for the point in a direction counts on these days. */
export function countsFor({ row, fedBy }: Holding, item: Delivered<object>, given: Direction): boolean {
  return fedBy.includes(given) && isAuthorised(item, row.content);
}

export function overlapOf(left: Days, right: Days): Days | undefined {
  if (left.to <= right.from || right.to <= left.from) return undefined;
  return { from: laterOf(left.from, right.from), to: earlierOf(left.to, right.to) };
}

export function dayOf(date: LocalDate): Days {
  return { from: date, to: addDays(date, 1) };
}

/** Joins the parts that touch or overlap, if `isAlike` agrees. The parts must be sorted by their start. */
export function joinDays<Part extends Days>(
  parts: readonly Part[],
  isAlike: (left: Part, right: Part) => boolean = () => true,
): Part[] {
  const joined: Part[] = [];
  for (const part of parts) {
    const index = joined.findLastIndex((earlier) => earlier.to >= part.from && isAlike(earlier, part));
    const earlier = joined[index];
    if (!earlier) joined.push(part);
    else if (part.to > earlier.to) joined[index] = { ...earlier, to: part.to };
  }
  return joined;
}

/** The days of `whole` that none of the parts has. */
export function daysOutside(whole: Days, parts: readonly Days[]): Days[] {
  const around = (days: Days, part: Days): Days[] => {
    const common = overlapOf(days, part);
    if (!common) return [days];
    const sides = [
      { from: days.from, to: common.from },
      { from: common.to, to: days.to },
    ];
    return sides.filter(({ from, to }) => from < to);
  };
  const all: Days[] = [{ from: whole.from, to: whole.to }];
  return parts.reduce<Days[]>((left, part) => left.flatMap((days) => around(days, part)), all);
}

export function monthByMonth({ from, to }: Days): Days[] {
  const parts: Days[] = [];
  for (let start = from; start < to; start = startOfNextMonth(start))
    parts.push({ from: start, to: earlierOf(startOfNextMonth(start), to) });
  return parts;
}

export function daysOfMonth(month: Month): Days {
  return { from: firstDayOf(month), to: firstDayOf(addMonths(month, 1)) };
}

export function startOfNextMonth(date: LocalDate): LocalDate {
  return firstDayOf(addMonths(monthOf(date), 1));
}
