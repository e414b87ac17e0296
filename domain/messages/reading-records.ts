import { flowOf } from "../market/master-data.ts";
import { type PointHistory, pointHistory, supplierOf } from "../market/point-history.ts";
import type { PointData } from "../metering/point-data.ts";
import { readingPeriods, weighByProfile } from "../metering/point-readings.ts";
import type { Days } from "../metering/series-layers.ts";
import { sortedBy } from "../ordering.ts";
import { type ProfileBook, ProfileMissing } from "../profiles/profile-book.ts";
import type { Zone } from "../time/zone.ts";
import type { Occasion, Owed } from "./backlog.ts";
import { readingPieces, readingValues } from "./held-values.ts";
import { countsFor, daysOutside, type Holding, holdingsWithin, joinDays, overlapOf } from "./holdings.ts";
import type { PointRecord } from "./point-record.ts";
import { awaitingMasterData } from "./routing.ts";

export interface RoutedReadings {
  readonly records: PointRecord[];
  readonly kept: Owed[];
  /** Whether some of `kept` could have been sent with the right profile. */
  readonly lacksProfile: boolean;
}

/** A reading goes to the supplier at once. Across a switch, each supplier gets its own days' share of it. */
export function routeReadings(
  data: PointData,
  due: readonly Owed[],
  rules: Occasion & { readonly zone: Zone; readonly profiles: ProfileBook },
): RoutedReadings {
  const history = pointHistory(data.rows);
  const records: PointRecord[] = [];
  const kept: Owed[] = [];
  let lacksProfile = false;
  for (const owed of withTheirDays(data, due)) {
    const fed = holdingsWithin(history, owed).filter(({ fedBy }) => fedBy.includes(owed.direction));
    kept.push(...daysOutside(owed, fed).map((days) => awaitingMasterData(owed, days, rules)));
    for (const holding of joinDays(fed, hasSameParties).filter(({ row }) => supplierOf(row.content) !== "")) {
      try {
        records.push(...recordsOfHolding(data, history, holding, rules));
      } catch (error) {
        if (!(error instanceof ProfileMissing)) throw error;
        kept.push(awaitingMasterData(owed, { from: holding.from, to: holding.to }, rules));
        lacksProfile = true;
      }
    }
  }
  return { records, kept, lacksProfile };
}

/** Adds the days that each delivery's readings now cover, and joins the days per direction. */
function withTheirDays(data: PointData, due: readonly Owed[]): Owed[] {
  const placed = due.flatMap(({ tag, ...owed }): Owed[] => {
    const { pieces } = readingPeriods(data.readings.filter(({ content }) => content.direction === owed.direction));
    const own = pieces.filter(({ reading }) => reading.delivery.tag === tag);
    return [owed, ...own].filter(({ from, to }) => from < to).map(({ from, to }) => ({ ...owed, from, to }));
  });
  return joinDays(
    sortedBy(placed, ({ from }) => from),
    (left, right) => left.direction === right.direction,
  );
}

function hasSameParties({ row: { content: left } }: Holding, { row: { content: right } }: Holding): boolean {
  return (
    left.gridOperator === right.gridOperator &&
    left.direction === right.direction &&
    supplierOf(left) === supplierOf(right)
  );
}

function recordsOfHolding(
  data: PointData,
  history: PointHistory,
  holding: Holding,
  { zone, profiles }: { readonly zone: Zone; readonly profiles: ProfileBook },
): PointRecord[] {
  const { gridOperator: sender, meteringPoint, direction } = holding.row.content;
  const ids = { sender, receiver: supplierOf(holding.row.content), meteringPoint, direction };
  const pieces = readingPieces(data, holding);
  const values = readingValues(pieces, holding, weighByProfile(history.periods.get(direction) ?? [], profiles), zone);
  const series = [{ measure: "measured", direction: flowOf(direction), values }] as const;
  const note = "the reading for these days was cancelled, and none has replaced it";
  return [
    { ...ids, from: holding.from, to: holding.to, series },
    ...daysOutside(holding, pieces)
      .filter((days) => wasRead(data, holding, days))
      .map((days) => ({ ...ids, ...days, series: [], note })),
  ];
}

function wasRead(data: PointData, holding: Holding, days: Days): boolean {
  return data.readings.some((reading) => {
    const { from, to, direction, milliWh } = reading.content;
    return from && milliWh !== undefined && countsFor(holding, reading, direction) && overlapOf({ from, to }, days);
  });
}
