import type { MeteringPointRow } from "../market/master-data.ts";
import { allPeriods, pointHistory, supplierOf } from "../market/point-history.ts";
import { OPEN_END } from "../market/timeline.ts";
import type { PointData } from "../metering/point-data.ts";
import type { Days } from "../metering/series-layers.ts";
import { addMonths, firstDayOf, type LocalDate, monthOf } from "../time/local-date.ts";
import type { Owed } from "./backlog.ts";
import { daysOutside, type Holding, holdingsWithin, monthByMonth, overlapOf } from "./holdings.ts";
import type { PointRecord } from "./point-record.ts";

/* A switch that is registered after its date moves days whose values may already have gone to the old supplier. */

/** No month that is older can still be cleared. */
const MONTHS_BACK = 16;
const NOT_REGISTERED =
  "the master data for these days was withdrawn: any values or readings sent for them are no longer yours";

/** The past days that a new row takes from another supplier. `point` is as it was before the row. */
export function daysSwitched(point: PointData, row: MeteringPointRow, today: LocalDate): Owed[] {
  const { direction, validFrom: from, validTo: to = OPEN_END } = row;
  const past = overlapOf({ from, to }, daysStillCleared(today));
  if (!past) return [];
  return holdingsWithin(pointHistory(point.rows), past)
    .filter(({ row: { content } }) => content.direction === direction && supplierOf(content) !== supplierOf(row))
    .flatMap((holding) => daysLost(holding, row.metering));
}

/** The past days whose supplier is no longer the same, once master data has been withdrawn or reinstated. */
export function daysTakenBack(before: PointData, after: PointData, today: LocalDate): Owed[] {
  const periods = allPeriods(pointHistory(after.rows));
  return holdingsWithin(pointHistory(before.rows), daysStillCleared(today)).flatMap((holding) => {
    const row = holding.row.content;
    if (row.metering === "annual" && after.readings.length === 0) return [];
    const kept = periods.filter(
      ({ row: { content } }) => content.direction === row.direction && supplierOf(content) === supplierOf(row),
    );
    return daysOutside(holding, kept)
      .flatMap((days) => daysLost({ ...holding, ...days }, row.metering))
      .map((owed) => (owed.of === "energy" ? { ...owed, isResent: true } : owed));
  });
}

export function daysStillCleared(today: LocalDate): Days {
  return { from: firstDayOf(addMonths(monthOf(today), -MONTHS_BACK)), to: today };
}

function daysLost(holding: Holding, metering: MeteringPointRow["metering"]): Owed[] {
  const { meteringPoint, direction } = holding.row.content;
  const formerSupplier = supplierOf(holding.row.content);
  if (formerSupplier === "") return [];
  const switched = { meteringPoint, direction, formerSupplier };
  if (metering === "annual") return [{ ...switched, of: "reading", from: holding.from, to: holding.to }];
  return holding.fedBy.flatMap((given) =>
    monthByMonth(holding).map((days) => ({ ...switched, ...days, direction: given, of: "energy", only: "supplier" })),
  );
}

/** Tells the old supplier which days are no longer its own, without naming the new one. */
export function switchNotes(data: PointData, due: readonly Owed[]): PointRecord[] {
  const note = "these days have passed to another supplier: any values or readings sent for them are no longer yours";
  return due.flatMap(({ formerSupplier: receiver, ...owed }) => {
    if (receiver === undefined) return [];
    const holdings = holdingsWithin(pointHistory(data.rows), owed);
    const passed = holdings
      .filter(({ row }) => row.content.direction === owed.direction && supplierOf(row.content) !== receiver)
      .map(({ from, to, row }) => ({ from, to, sender: row.content.gridOperator, note }));
    const unregistered = daysOutside(owed, holdings).map((days) => ({ ...days, sender: "", note: NOT_REGISTERED }));
    const { meteringPoint, direction } = owed;
    return [...passed, ...unregistered].map((one) => ({ ...one, receiver, meteringPoint, direction, series: [] }));
  });
}
