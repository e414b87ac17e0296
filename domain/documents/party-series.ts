import { exactAmount } from "../clearing/settlement-lines.ts";
import { addInto, totalOf } from "../numbers/energy.ts";
import { invariant } from "../refusal.ts";
import type { RunResult } from "../runs/results.ts";
import type { Energies, SeriesLayout } from "../runs/series-layout.ts";
import { addDays, datesBetween, type LocalDate } from "../time/local-date.ts";
import { daysOfPeriod } from "../time/period.ts";
import type { QuarterHour } from "../time/quarter-hour.ts";
import { Zone } from "../time/zone.ts";

/** One party's quarter-hours over a run's whole period. */
export interface PartySeries {
  readonly layout: SeriesLayout;
  readonly start: QuarterHour;
  /** In millionths of EUR/MWh. It may be NaN where there is no volume. */
  readonly price: Float64Array;
  readonly energies: Energies;
}

/** A local day, as offsets into the series. */
export interface SeriesDay {
  readonly date: LocalDate;
  readonly first: number;
  /** Excluded. */
  readonly end: number;
}

/** The days of the run's period. A series that covers anything else would be drawn and summed on the wrong days. */
export function daysOf(result: RunResult, { start, price }: PartySeries): SeriesDay[] {
  const zone = Zone.named(result.timeZone);
  const { first, last } = daysOfPeriod(result.period);
  const length = zone.day(last).end - start;
  const fits = start === zone.startOf(first) && price.length === length;
  invariant(fits, `a party's series does not cover exactly the period of ${result.run}`);
  return datesBetween(first, addDays(last, 1)).map((date) => {
    const day = zone.day(date);
    return { date, first: day.start - start, end: day.end - start };
  });
}

export function dayTotal(values: Float64Array, { first, end }: SeriesDay): bigint {
  return totalOf(values.subarray(first, end));
}

/** The energy for which the party is credited at a positive price. */
export function creditedEnergy({ layout, price, energies }: PartySeries): Float64Array {
  const sums = new Float64Array(price.length);
  for (const [column, sign] of Object.entries(layout.credited)) {
    addInto(
      sums,
      energies(column).map((milliWh) => sign * milliWh),
    );
  }
  return sums;
}

/** What the party pays per quarter-hour, unrounded. In a reconciliation this is before any DCP factor. */
export function exactAmounts(series: PartySeries): bigint[] {
  return Array.from(creditedEnergy(series), (milliWh, offset) => {
    const price = series.price[offset] as number;
    return Number.isNaN(price) ? 0n : exactAmount(milliWh, price);
  });
}
