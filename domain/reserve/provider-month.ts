import type { ReserveKey } from "../market/records.ts";
import { daysWithin } from "../market/timeline.ts";
import { daysOfMonth, daysOutside, joinDays, overlapOf } from "../messages/holdings.ts";
import { daysWhere, hasGap, hasValue, type Missing } from "../messages/missing.ts";
import type { Days } from "../metering/series-layers.ts";
import { addInto } from "../numbers/energy.ts";
import { sortedBy } from "../ordering.ts";
import type { LocalMonth } from "../time/zone.ts";

export type ReserveSeries = Pick<ReserveKey, "product" | "direction">;

/** All four are owed for every quarter-hour, as zeros where nothing was activated. */
export const RESERVE_SERIES: readonly ReserveSeries[] = [
  { product: "secondary", direction: "up" },
  { product: "secondary", direction: "down" },
  { product: "tertiary", direction: "up" },
  { product: "tertiary", direction: "down" },
];

/** A month of each of `RESERVE_SERIES`, in milliWh. */
export type ReserveValues = readonly Float64Array[];

/** Days on which a point lies in a grid. */
export interface GridDays extends Days {
  readonly gridOperator: string;
}

interface Point {
  readonly grids: readonly GridDays[];
  /** For each series that was delivered, the days that lack a quarter-hour. */
  readonly gaps: (Days[] | undefined)[];
  /** For each series that was delivered. NaN is absent. */
  readonly values: (Float64Array | undefined)[];
  unregistered: Days[];
}

/** What a point provided on the days on which it lay in one grid. NaN is absent, or another grid's. */
export interface PointInGrid {
  readonly meteringPoint: string;
  readonly gridOperator: string;
  readonly values: ReserveValues;
  readonly isComplete: boolean;
}

/** One provider's balancing reserve in a month. */
export class ProviderMonth {
  readonly provider: string;
  /** What the control area operator activated. NaN is absent. */
  readonly activated: ReserveValues;
  /** The sum of all the points' series. */
  readonly provided: ReserveValues;
  /** The provider's own aggregates. NaN is absent. */
  readonly aggregates: Readonly<Record<NonNullable<ReserveKey["aggregate"]>, ReserveValues>>;
  readonly #byGrid = new Map<string, ReserveValues>();
  readonly #points = new Map<string, Point>();
  readonly #month: LocalMonth;

  constructor(provider: string, month: LocalMonth) {
    this.provider = provider;
    this.#month = month;
    this.activated = this.#filledWith(Number.NaN);
    this.provided = this.#filledWith(0);
    this.aggregates = { total: this.#filledWith(Number.NaN), other_points: this.#filledWith(Number.NaN) };
  }

  get grids(): [gridOperator: string, sums: ReserveValues][] {
    return sortedBy(this.#byGrid, ([gridOperator]) => gridOperator);
  }

  *pointsInGrids(): Iterable<PointInGrid> {
    for (const [meteringPoint, point] of sortedBy(this.#points, ([id]) => id)) {
      for (const [gridOperator, stays] of Map.groupBy(point.grids, (days) => days.gridOperator)) {
        const values = this.#filledWith(Number.NaN);
        for (const { firstOffset, endOffset } of stays.flatMap((days) => daysWithin(this.#month, days) ?? [])) {
          for (const [index, series] of values.entries())
            series.set(point.values[index]?.subarray(firstOffset, endOffset) ?? [], firstOffset);
        }
        const isComplete = values.every((series) =>
          daysWhere(this.#month, series, hasGap).every((gap) => !stays.some((days) => overlapOf(gap, days))),
        );
        if (values.some(hasValue)) yield { meteringPoint, gridOperator, values, isComplete };
      }
    }
  }

  /** For a series without a point. */
  setSum(key: ReserveKey, milliWh: Float64Array): void {
    (key.aggregate ? this.aggregates[key.aggregate] : this.activated)[indexOf(key)]?.set(milliWh);
  }

  /** A point that provided reserve the month before owes its series, if only as zeros, while it is registered. */
  expectPoint(meteringPoint: string, grids: readonly GridDays[]): void {
    if (grids.length > 0) this.#pointOf(meteringPoint, grids);
  }

  /** Each day counts for the grid in which the point then lies. `grids` must not overlap. */
  addPoint(key: ReserveKey, milliWh: Float64Array, grids: readonly GridDays[]): void {
    const index = indexOf(key);
    const point = this.#pointOf(key.meteringPoint, grids);
    const values = milliWh.map((value) => value || 0);
    addInto(this.provided[index] as Float64Array, values);
    for (const { gridOperator, ...days } of grids) {
      const { firstOffset, endOffset } = daysWithin(this.#month, days) ?? { firstOffset: 0, endOffset: 0 };
      const sums = this.#byGrid.get(gridOperator) ?? this.#filledWith(0);
      addInto((sums[index] as Float64Array).subarray(firstOffset, endOffset), values.subarray(firstOffset, endOffset));
      this.#byGrid.set(gridOperator, sums);
    }
    point.values[index] = milliWh;
    point.gaps[index] = daysWhere(this.#month, milliWh, hasGap);
    const homeless = daysWhere(this.#month, milliWh, hasValue).flatMap((days) => daysOutside(days, grids));
    point.unregistered = joinDays(sortedBy([...point.unregistered, ...homeless], ({ from }) => from));
  }

  missingOfControlArea(party: string): Missing[] {
    return this.#gapsOf(this.activated, party, this.provider, "the provider's activated reserve");
  }

  /** A provider that has delivered nothing gets one row for it all. */
  missingOfProvider(): Missing[] {
    const { provider, aggregates } = this;
    const { total, other_points: others } = aggregates;
    if (this.#points.size === 0 && ![...total, ...others].some(hasValue)) return this.missingOfPoints();
    return [
      ...this.missingOfPoints(),
      ...this.#gapsOf(total, provider, "total", "the aggregate of the provider's points"),
      ...this.#gapsOf(others, provider, "other_points", "the aggregate of points without the reduced grid charge"),
    ];
  }

  #gapsOf(values: ReserveValues, party: string, subject: string, what: string): Missing[] {
    const detail = `${what}; zeros are owed too`;
    return RESERVE_SERIES.flatMap((series, index) =>
      daysWhere(this.#month, values[index] as Float64Array, hasGap).map(
        (days): Missing => ({ party, kind: "reserve", subject, series: nameOf(series), ...days, detail }),
      ),
    );
  }

  missingOfPoints(): Missing[] {
    const party = this.provider;
    const whole = daysOfMonth(this.#month.month);
    const detail = "the reserve provided at each point; zeros are owed too";
    const hasOthers = this.aggregates.other_points.some(hasValue);
    if (this.#points.size === 0 && !hasOthers)
      return [{ party, kind: "reserve", subject: party, series: "", ...whole, detail }];
    return sortedBy(this.#points, ([id]) => id).flatMap(([subject, { grids, gaps, unregistered }]) => {
      const owed = grids.length > 0 ? joinDays<Days>(grids) : [whole];
      const absent = RESERVE_SERIES.flatMap((series, index) =>
        (gaps[index] ?? [whole])
          .flatMap((gap) => owed.flatMap((days) => overlapOf(gap, days) ?? []))
          .map((days): Missing => ({ party, kind: "reserve", subject, series: nameOf(series), ...days, detail })),
      );
      const notRegistered = "the point is not registered, so its reserve is in no grid's sum";
      const homeless = unregistered.map(
        (days): Missing => ({ party, kind: "master_data", subject, series: "", ...days, detail: notRegistered }),
      );
      return [...absent, ...homeless];
    });
  }

  #pointOf(meteringPoint: string, grids: readonly GridDays[]): Point {
    const point = this.#points.get(meteringPoint) ?? { grids, gaps: [], values: [], unregistered: [] };
    this.#points.set(meteringPoint, point);
    return point;
  }

  #filledWith(value: number): ReserveValues {
    return RESERVE_SERIES.map(() => new Float64Array(this.#month.length).fill(value));
  }
}

function indexOf({ product, direction }: ReserveSeries): number {
  return RESERVE_SERIES.findIndex((series) => series.product === product && series.direction === direction);
}

function nameOf({ product, direction }: ReserveSeries): string {
  return `${product} ${direction}`;
}
