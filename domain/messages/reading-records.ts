import { flowOf } from "../market/master-data.ts";
import { type PointHistory, pointHistory, supplierOf } from "../market/point-history.ts";
import { daysAroundIndex, indexPairs, standingIndexes } from "../metering/index-periods.ts";
import type { PointData } from "../metering/point-data.ts";
import { asMetered, inCountingOrder, readingPeriods, weighByProfile } from "../metering/point-readings.ts";
import type { Days } from "../metering/series-layers.ts";
import { sortedBy } from "../ordering.ts";
import { type ProfileBook, ProfileMissing } from "../profiles/profile-book.ts";
import type { Zone } from "../time/zone.ts";
import type { Occasion, Owed } from "./backlog.ts";
import { heldFirstIndexes, heldRegisters } from "./held-registers.ts";
import { countedReadings, readingPieces, readingValues } from "./held-values.ts";
import { countsFor, dayOf, daysOutside, type Holding, holdingsWithin, joinDays, overlapOf } from "./holdings.ts";
import type { PointRecord } from "./point-record.ts";
import { awaitingMasterData } from "./routing.ts";
import { seriesWithParts } from "./self-consumption.ts";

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
  for (const owed of due.filter(({ from, to }) => from === to)) {
    const [holding] = holdingsWithin(history, dayOf(owed.to)).filter(({ fedBy }) => fedBy.includes(owed.direction));
    if (holding) records.push(...recordsOfFirstIndexes(data, holding));
    else if (data.rows.length === 0) kept.push(awaitingMasterData(owed, { from: owed.from, to: owed.to }, rules));
  }
  return { records: withoutRepeats(records), kept, lacksProfile };
}

/** A lone index is owed for its date. This adds the days of the periods that it ends and begins. */
export function withDaysOfIndexes(data: PointData, due: readonly Owed[]): Owed[] {
  const readings = data.readings.map(({ content }) => content);
  return due.flatMap((owed) => {
    if (owed.of !== "reading" || owed.from !== owed.to) return owed;
    const days = daysAroundIndex(readings, owed.direction, owed.to);
    return days.from < days.to ? [owed, { ...owed, ...days }] : owed;
  });
}

/** Several deliveries can each bring a first index of one date. */
function withoutRepeats(records: readonly PointRecord[]): PointRecord[] {
  const keyOf = ({ receiver, direction, from, to, note }: PointRecord): string =>
    [receiver, direction, from, to, note].join("#");
  return [...new Map(records.map((record) => [keyOf(record), record])).values()];
}

function idsOf({ row: { content } }: Holding): Omit<PointRecord, keyof Days | "series"> {
  const { gridOperator: sender, meteringPoint, direction } = content;
  return { sender, receiver: supplierOf(content), meteringPoint, direction };
}

function recordsOfFirstIndexes(data: PointData, holding: Holding): PointRecord[] {
  const ids = idsOf(holding);
  const registers = ids.receiver === "" ? [] : heldFirstIndexes(data, holding);
  return registers.length > 0 ? [{ ...ids, from: holding.from, to: holding.from, series: [], registers }] : [];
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
  const ids = idsOf(holding);
  const weigh = weighByProfile(history.periods.get(ids.direction) ?? [], profiles);
  const pieces = readingPieces(data, holding);
  const supplied = readingValues(pieces, holding, weigh, zone);
  const whole = readingPieces({ ...data, readings: asMetered(data.readings) }, holding);
  const series = seriesWithParts(flowOf(ids.direction), {
    metered: readingValues(whole, holding, weigh, zone),
    supplied,
  });
  const faulty = indexPairs(standingIndexes(inCountingOrder(countedReadings(data, holding)))).filter(
    ({ milliWh }) => milliWh === undefined,
  );
  const noteOn = (days: Days): string | undefined => {
    if (wasRead(data, holding, days)) return "the reading for these days was cancelled, and none has replaced it";
    return faulty.some((pair) => overlapOf(pair, days)) ? "the indexes for these days give no energy" : undefined;
  };
  return [
    { ...ids, from: holding.from, to: holding.to, series, registers: heldRegisters(data, holding, weigh) },
    ...daysOutside(holding, pieces)
      .map((days) => ({ ...ids, ...days, series: [], note: noteOn(days) }))
      .filter(({ note }) => note),
  ];
}

function wasRead(data: PointData, holding: Holding, days: Days): boolean {
  return data.readings.some((reading) => {
    const { from, to, direction, milliWh } = reading.content;
    return from && milliWh !== undefined && countsFor(holding, reading, direction) && overlapOf({ from, to }, days);
  });
}
