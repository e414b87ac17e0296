import type { MeteringPointRow } from "../market/master-data.ts";
import { type PointHistory, pointHistory } from "../market/point-history.ts";
import type { PointData } from "../metering/point-data.ts";
import { spreadOf, weighByProfile } from "../metering/point-readings.ts";
import type { RegisterLine } from "../metering/register-lines.ts";
import type { Days } from "../metering/series-layers.ts";
import { sortedBy } from "../ordering.ts";
import type { ProfileBook } from "../profiles/profile-book.ts";
import type { RecordValue } from "../series/point-series.ts";
import type { Zone } from "../time/zone.ts";
import { heldFirstIndexes, heldRegisters } from "./held-registers.ts";
import { measuredValues, readingPieces, readingValues, recordValues, spanOfDays } from "./held-values.ts";
import { type Holding, holdingsWithin, joinDays, overlapOf } from "./holdings.ts";

export interface CustomerSeries {
  readonly row: MeteringPointRow;
  readonly values: readonly RecordValue[];
}

/** A point's register readings on some days, under any supplier. Throws `ProfileMissing`. */
export function customerRegisters(data: PointData, days: Days, profiles: ProfileBook): RegisterLine[] {
  const history = pointHistory(data.rows);
  const lines = customerHoldings(data, history, days).flatMap((holding) => {
    const weigh = weighByProfile(history.periods.get(holding.row.content.direction) ?? [], profiles);
    return [...heldFirstIndexes(data, holding), ...heldRegisters(data, holding, weigh)];
  });
  return sortedBy(lines, ({ direction, date, previousDate = date }) => `${direction}#${previousDate}#${date}`);
}

/** A supplier's copy of a reading counts only on that supplier's days, so with copies a switch divides the days. */
function customerHoldings({ readings }: PointData, history: PointHistory, days: Days): Holding[] {
  const hasCopies = readings.some(({ content }) => content.isCopy);
  const fields = ["direction", "gridOperator", "metering", ...(hasCopies ? (["supplier"] as const) : [])] as const;
  return joinDays(holdingsWithin(history, days), ({ row: { content: left } }, { row: { content: right } }) =>
    fields.every((field) => left[field] === right[field]),
  );
}

/** A point's current values on some days, under any supplier. No day counts twice. Throws `ProfileMissing`. */
export function customerValues(data: PointData, days: Days, zone: Zone, profiles: ProfileBook): CustomerSeries[] {
  const history = pointHistory(data.rows);
  return customerHoldings(data, history, days).map((holding) => {
    const row = holding.row.content;
    const weigh = weighByProfile(history.periods.get(row.direction) ?? [], profiles);
    const pieces = readingPieces(data, holding).filter((piece) => overlapOf(piece, holding));
    const measured = recordValues(measuredValues(data, holding, zone), zone);
    // A reading that overlaps finer values is combined with them, as in a run.
    const mixed = pieces.filter((piece) => {
      const { start, end } = spanOfDays(piece, zone);
      return measured.some((value) => value.start < end && start < value.end);
    });
    const spreads = mixed.map((piece) => spreadOf(piece, weigh));
    const laid =
      mixed.length > 0 ? recordValues(measuredValues(data, holding, zone, { spreads, weigh }), zone) : measured;
    const apart = pieces.filter((piece) => !mixed.includes(piece));
    const values = [...laid, ...readingValues(apart, holding, weigh, zone)];
    return { row, values: values.sort((left, right) => left.start - right.start) };
  });
}
