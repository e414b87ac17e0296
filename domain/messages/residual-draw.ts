import type { Quality } from "../market/records.ts";
import type { RecordSeries } from "../series/point-series.ts";

/** What a consumer still draws from the grid. As in the clearing, a cover counts only between zero and what is left. */
export function drawnAfter(milliWh: number, covered: number): number {
  return milliWh - Math.max(0, Math.min(covered, milliWh));
}

/**
 * A consumer's metered energy less the cover that was delivered for each of its communities. Results that name no
 * community count only where no others do. Empty for a producer.
 */
export function residualDraw(
  measured: RecordSeries,
  results: ReadonlyMap<string, readonly RecordSeries[]>,
): RecordSeries[] {
  const covers = [...results].flatMap(([community, series]) =>
    series
      .filter(({ measure, direction }) => measure === "covered" && direction === "consumption")
      .flatMap(({ values }) => values.map((value) => ({ ...value, community }))),
  );
  const byInterval = Map.groupBy(covers, ({ start, end }) => `${start}#${end}`);
  const values = measured.values.flatMap((gross) => {
    const all = byInterval.get(`${gross.start}#${gross.end}`);
    if (!all) return [];
    const named = all.filter(({ community }) => community !== "");
    const counted = named.length > 0 ? named : all;
    const milliWh = counted.reduce((left, cover) => drawnAfter(left, cover.milliWh), gross.milliWh);
    return [{ ...gross, milliWh, quality: Math.max(gross.quality, ...counted.map((one) => one.quality)) as Quality }];
  });
  return values.length > 0 ? [{ measure: "residual", direction: "consumption", values }] : [];
}
