import type { Quality } from "../market/records.ts";
import type { RecordSeries } from "../series/point-series.ts";

/** Adds what a consumer still draws from the grid: the energy that takes part, less what the community covered. */
export function withResidualDraw(series: readonly RecordSeries[]): readonly RecordSeries[] {
  const valuesOf = (measure: RecordSeries["measure"]): RecordSeries["values"] =>
    series.find((one) => one.measure === measure && one.direction === "consumption")?.values ?? [];
  const drawn = new Map([...valuesOf("measured"), ...valuesOf("participating")].map((value) => [value.start, value]));
  const values = valuesOf("covered").flatMap((covered) => {
    const gross = drawn.get(covered.start);
    if (gross?.end !== covered.end) return [];
    // As in the clearing, a delivered cover counts only between zero and what was metered.
    const milliWh = gross.milliWh - Math.max(0, Math.min(covered.milliWh, gross.milliWh));
    return [{ ...covered, milliWh, quality: Math.max(gross.quality, covered.quality) as Quality }];
  });
  return values.length > 0 ? [...series, { measure: "residual", direction: "consumption", values }] : series;
}
