import { Quality } from "../market/records.ts";
import { indexPairs, registerOfIndex, standingIndexes } from "../metering/index-periods.ts";
import type { PointData } from "../metering/point-data.ts";
import { inCountingOrder, type StatedReading, standingOf } from "../metering/point-readings.ts";
import { partOf, type Weigh } from "../metering/reading-spread.ts";
import { type RegisterLine, registerLine, sourceOf } from "../metering/register-lines.ts";
import { registerPeriods } from "../metering/register-periods.ts";
import { countedReadings } from "./held-values.ts";
import { type Holding, overlapOf } from "./holdings.ts";

/**
 * The register periods on a holding's days. Part of a period is its share by profile, without the index of any date
 * outside it, which is another party's matter. Throws `ProfileMissing`.
 */
export function heldRegisters(data: PointData, holding: Holding, weigh: Weigh): RegisterLine[] {
  const { meteringPoint, direction } = holding.row.content;
  return registerPeriods(data, direction).flatMap((period) =>
    period.standing.flatMap((standing) => {
      const days = overlapOf(standing, holding);
      if (!days) return [];
      const shareOf = (milliWh: number | undefined): number | undefined =>
        milliWh === undefined ? undefined : partOf({ ...period, milliWh }, days.from, days.to, weigh);
      const hasStart = days.from === period.from;
      const hasEnd = days.to === period.to;
      const milliWh = shareOf(period.milliWh) ?? 0;
      const suppliedMilliWh = shareOf(period.suppliedMilliWh);
      const isWhole = hasStart && hasEnd;
      // Of a share, the two parts still add up.
      const selfProducedMilliWh =
        isWhole || suppliedMilliWh === undefined ? shareOf(period.selfProducedMilliWh) : milliWh - suppliedMilliWh;
      return registerLine({
        ...period,
        ...days,
        meteringPoint,
        direction,
        ...(!hasStart && { previousIndex: undefined, previousMethod: undefined }),
        ...(!hasEnd && { index: undefined, method: undefined, reason: undefined }),
        milliWh,
        selfProducedMilliWh,
        suppliedMilliWh,
        quality: isWhole || period.quality !== Quality.measured ? period.quality : Quality.substitute,
      });
    }),
  );
}

/** The indexes on a holding's days that belong to no period, as when a supply starts or a meter is fitted. */
export function heldFirstIndexes(data: PointData, holding: Holding): RegisterLine[] {
  const readings = countedReadings(data, holding);
  const { originals, copies } = standingOf(readings.filter(({ content }) => !content.isLoneIndex));
  const stated = [...copies.filter(({ to }) => !originals.some((one) => one.to === to)), ...originals]
    .filter(({ milliWh }) => milliWh === undefined)
    .flatMap((reading) => (reading.registers ?? []).map((register) => sourceOf(reading, register)));
  const indexes = standingIndexes(inCountingOrder(readings));
  const paired = new Set<StatedReading>(
    indexPairs(indexes).flatMap(({ milliWh, earlier, later }) => (milliWh === undefined ? [] : [earlier, later])),
  );
  const lone = indexes
    .flat()
    .flatMap((reading) => (paired.has(reading) ? [] : sourceOf(reading, registerOfIndex(reading))));
  return [...stated, ...lone]
    .filter(({ to }) => holding.from <= to && to < holding.to)
    .map((source) => registerLine({ ...source, direction: holding.row.content.direction, status: undefined }));
}
