import Papa from "papaparse";
import { memoize } from "../memoize.ts";
import { parseDecimal } from "../numbers/decimal.ts";
import { KWH_DECIMALS } from "../numbers/energy.ts";
import { PRICE_DECIMALS } from "../numbers/money.ts";
import { invariant } from "../refusal.ts";
import type { RunResult } from "../runs/results.ts";
import type { SeriesLayout } from "../runs/series-layout.ts";
import { daysOfPeriod } from "../time/period.ts";
import { quarterHourAt } from "../time/quarter-hour.ts";
import { Zone } from "../time/zone.ts";
import type { PartySeries } from "./party-series.ts";

/** Documents are drawn from the published report, so that they cannot differ from it. */
export function readPartySeries(result: RunResult, layout: SeriesLayout, csv: string): PartySeries {
  const zone = Zone.named(result.timeZone);
  const { first, last } = daysOfPeriod(result.period);
  const start = zone.startOf(first);
  const length = zone.day(last).end - start;
  const [header = [], ...rows] = Papa.parse<string[]>(csv, { delimiter: ",", skipEmptyLines: true }).data;
  const startAt = header.indexOf("start");
  const offsets = rows.map((row) => quarterHourAt(Date.parse(row[startAt] ?? "")) - start);
  const cellsOf = (column: string, decimals: number): number[] => {
    const at = header.indexOf(column);
    return rows.map((row) => {
      const value = parseDecimal(row[at] ?? "", decimals);
      if (value === undefined) invariant(false, `a report of ${result.run} has no ${column} at ${row[startAt]}`);
      return value;
    });
  };
  // A quarter-hour may have several rows, or none.
  const energy = (name: string): Float64Array => {
    const sums = new Float64Array(length);
    for (const [row, milliWh] of cellsOf(`${name}_kwh`, KWH_DECIMALS).entries()) {
      const offset = offsets[row] as number;
      sums[offset] = (sums[offset] as number) + milliWh;
    }
    return sums;
  };
  const price = new Float64Array(length).fill(Number.NaN);
  for (const [row, value] of cellsOf("eur_per_mwh", PRICE_DECIMALS).entries()) price[offsets[row] as number] = value;

  return { layout, start, price, energies: memoize(energy, header.length) };
}
