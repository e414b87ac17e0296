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
  unregistered: Days[];
}

/** One provider's balancing reserve in a month. Its size follows the number of grids, not the points' series. */
export class ProviderMonth {
  readonly provider: string;
  /** What the control area operator activated. NaN is absent. */
  readonly activated: ReserveValues;
  /** The sum of all the points' series. */
  readonly provided: ReserveValues;
  readonly #byGrid = new Map<string, ReserveValues>();
  readonly #points = new Map<string, Point>();
  readonly #month: LocalMonth;

  constructor(provider: string, month: LocalMonth) {
    this.provider = provider;
    this.#month = month;
    this.activated = this.#filledWith(Number.NaN);
    this.provided = this.#filledWith(0);
  }

  get grids(): [gridOperator: string, sums: ReserveValues][] {
    return sortedBy(this.#byGrid, ([gridOperator]) => gridOperator);
  }

  setActivated(series: ReserveSeries, milliWh: Float64Array): void {
    this.activated[indexOf(series)]?.set(milliWh);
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
    point.gaps[index] = daysWhere(this.#month, milliWh, hasGap);
    const homeless = daysWhere(this.#month, milliWh, hasValue).flatMap((days) => daysOutside(days, grids));
    point.unregistered = joinDays(sortedBy([...point.unregistered, ...homeless], ({ from }) => from));
  }

  missingOfControlArea(party: string): Missing[] {
    const detail = "the provider's activated reserve; zeros are owed too";
    return RESERVE_SERIES.flatMap((series, index) =>
      daysWhere(this.#month, this.activated[index] as Float64Array, hasGap).map(
        (days): Missing => ({
          party,
          kind: "reserve",
          subject: this.provider,
          series: nameOf(series),
          ...days,
          detail,
        }),
      ),
    );
  }

  missingOfProvider(): Missing[] {
    const party = this.provider;
    const whole = daysOfMonth(this.#month.month);
    const detail = "the reserve provided at each point; zeros are owed too";
    if (this.#points.size === 0) return [{ party, kind: "reserve", subject: party, series: "", ...whole, detail }];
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
    const point = this.#points.get(meteringPoint) ?? { grids, gaps: [], unregistered: [] };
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
