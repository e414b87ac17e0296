import { pointHistory, supplierOf } from "../market/point-history.ts";
import type { PointData } from "../metering/point-data.ts";
import type { Days } from "../metering/series-layers.ts";
import { datesBetween } from "../time/local-date.ts";
import type { Zone } from "../time/zone.ts";
import type { Owed } from "./backlog.ts";
import { measuredValues, quarterHoursOf, readingPieces, resultBlocks } from "./held-values.ts";
import { dayOf, daysOutside, type Holding, holdingsWithin, joinDays } from "./holdings.ts";
import type { PointRecord } from "./point-record.ts";

const WHAT: Readonly<Record<Owed["of"], string>> = {
  energy: "values",
  community: "community results",
  reading: "readings",
};

/** Tells those who get a point's values where a withdrawal has left none. What does stand is sent as usual. */
export function withdrawalNotes(
  data: PointData,
  due: readonly Owed[],
  controlAreaOperators: readonly string[],
  zone: Zone,
): PointRecord[] {
  const notesOf = ({ of }: Owed, holding: Holding): PointRecord[] => {
    const { gridOperator: sender, meteringPoint, direction, scheduledPlant } = holding.row.content;
    const receivers = [
      supplierOf(holding.row.content),
      ...(of === "energy" && scheduledPlant ? controlAreaOperators : []),
    ];
    const note = `${WHAT[of]} for these days were withdrawn, and none are left in their place: keep only what is sent from now on`;
    return daysLeftOpen(data, of, holding, zone).flatMap((days) =>
      receivers
        .filter(Boolean)
        .map((receiver) => ({ sender, receiver, meteringPoint, direction, ...days, series: [], note })),
    );
  };
  return due
    .filter(({ isWithdrawn }) => isWithdrawn)
    .flatMap((owed) =>
      holdingsWithin(pointHistory(data.rows), owed)
        .filter(({ fedBy }) => fedBy.includes(owed.direction))
        .flatMap((holding) => notesOf(owed, holding)),
    );
}

/** The days that lack a value in any of their intervals. */
function daysLeftOpen(data: PointData, of: Owed["of"], holding: Holding, zone: Zone): Days[] {
  if (of === "reading") return daysOutside(holding, readingPieces(data, holding));
  const isOpen = (day: Days): boolean => {
    const { values } =
      of === "energy"
        ? measuredValues(data, { ...holding, ...day }, zone)
        : quarterHoursOf(resultBlocks(data, holding), day, zone);
    return values.some(Number.isNaN);
  };
  return joinDays(datesBetween(holding.from, holding.to).map(dayOf).filter(isOpen));
}
