import type { MeteringPointRow } from "../market/master-data.ts";
import { pointHistory, supplierOf } from "../market/point-history.ts";
import { OPEN_END } from "../market/timeline.ts";
import type { PointData } from "../metering/point-data.ts";
import { addMonths, firstDayOf, type LocalDate, monthOf } from "../time/local-date.ts";
import type { Owed } from "./backlog.ts";
import { holdingsWithin, monthByMonth, overlapOf } from "./holdings.ts";
import type { PointRecord } from "./point-record.ts";

/* A switch that is registered after its date moves days whose values may already have gone to the old supplier. */

/** No month that is older can still be cleared. */
const MONTHS_BACK = 16;

/** The past days that a new row takes from another supplier. `point` is as it was before the row. */
export function daysSwitched(point: PointData, row: MeteringPointRow, today: LocalDate): Owed[] {
  const { meteringPoint, direction, validFrom: from, validTo: to = OPEN_END } = row;
  const past = overlapOf({ from, to }, { from: firstDayOf(addMonths(monthOf(today), -MONTHS_BACK)), to: today });
  if (!past) return [];
  return holdingsWithin(pointHistory(point.rows), past).flatMap((holding): Owed[] => {
    const formerSupplier = supplierOf(holding.row.content);
    if (holding.row.content.direction !== direction || [supplierOf(row), ""].includes(formerSupplier)) return [];
    const switched = { meteringPoint, direction, formerSupplier };
    if (row.metering === "annual") return [{ ...switched, of: "reading", from: holding.from, to: holding.to }];
    return holding.fedBy.flatMap((given) =>
      monthByMonth(holding).map((days) => ({ ...switched, ...days, direction: given, of: "energy", only: "supplier" })),
    );
  });
}

/** Tells the old supplier which days are no longer its own, without naming the new one. */
export function switchNotes(data: PointData, due: readonly Owed[]): PointRecord[] {
  const note = "these days have passed to another supplier: any values or readings sent for them are no longer yours";
  return due.flatMap(({ formerSupplier: receiver, ...owed }) => {
    if (receiver === undefined) return [];
    return holdingsWithin(pointHistory(data.rows), owed)
      .filter(({ row }) => row.content.direction === owed.direction && supplierOf(row.content) !== receiver)
      .map(({ from, to, row: { content } }) => {
        const { gridOperator: sender, meteringPoint, direction } = content;
        return { sender, receiver, meteringPoint, direction, from, to, series: [], note };
      });
  });
}
