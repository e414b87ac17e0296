import { DIRECTIONS, type Direction, flowOf } from "../market/master-data.ts";
import { type PointHistory, pointHistory, supplierOf } from "../market/point-history.ts";
import { memoize } from "../memoize.ts";
import { daysAroundIndexes, indexPairs, standingIndexes } from "../metering/index-periods.ts";
import type { PointData } from "../metering/point-data.ts";
import { asMetered, inCountingOrder, readingPeriods, weighByProfile } from "../metering/point-readings.ts";
import type { RegisterLine } from "../metering/register-lines.ts";
import type { Days } from "../metering/series-layers.ts";
import { sortedBy, sortedUnique } from "../ordering.ts";
import { type ProfileBook, ProfileMissing } from "../profiles/profile-book.ts";
import type { RecordValue } from "../series/point-series.ts";
import { addDays, type LocalDate } from "../time/local-date.ts";
import type { Zone } from "../time/zone.ts";
import type { Occasion, Owed } from "./backlog.ts";
import { heldFirstIndexes, heldRegisters } from "./held-registers.ts";
import { countedReadings, readingPieces, readingValues } from "./held-values.ts";
import { countsFor, daysOutside, type Holding, holdingsWithin, joinDays, overlapOf } from "./holdings.ts";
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
  const dated = due.filter(({ from, to }) => from === to);
  if (data.rows.length === 0) kept.push(...dated.map((owed) => awaitingMasterData(owed, owed, rules)));
  return { records: [...records, ...recordsOfFirstIndexes(data, history, due)], kept, lacksProfile };
}

/** Lone indexes are owed from the first one's date to the last one's. This adds the periods that these two end and begin. */
export function withDaysOfIndexes(data: PointData, due: readonly Owed[]): Owed[] {
  const daysAround = daysAroundIndexes(data.readings.map(({ content }) => content));
  return due.map((owed) => {
    const { direction, from, to, tag } = owed;
    const hasIndexes = data.readings.some(({ delivery, content }) => content.isLoneIndex && delivery.tag === tag);
    return hasIndexes ? { ...owed, from: daysAround(direction, from).from, to: daysAround(direction, to).to } : owed;
  });
}

function idsOf({ row: { content } }: Holding): Omit<PointRecord, keyof Days | "series"> {
  const { gridOperator: sender, meteringPoint, direction } = content;
  return { sender, receiver: supplierOf(content), meteringPoint, direction };
}

/** An index without a period goes to whoever supplies the point from its date on. */
function recordsOfFirstIndexes(data: PointData, history: PointHistory, due: readonly Owed[]): PointRecord[] {
  const dates = sortedUnique(due.flatMap(({ from, to }) => [from, to]));
  const hasAny = data.readings.some(({ content }) => content.registers && content.milliWh === undefined);
  if (dates[0] === undefined || !hasAny) return [];
  const days = { from: dates[0], to: addDays(dates.at(-1) as LocalDate, 1) };
  return holdingsWithin(history, days).flatMap((holding) => {
    const ids = idsOf(holding);
    const isOwed = ({ date }: RegisterLine): boolean =>
      due.some(({ direction, from, to }) => from <= date && date <= to && holding.fedBy.includes(direction));
    const registers = ids.receiver === "" ? [] : heldFirstIndexes(data, holding).filter(isOwed);
    return registers.length > 0 ? { ...ids, from: holding.from, to: holding.to, series: [], registers } : [];
  });
}

/** Adds the days that each delivery's readings now cover, and joins the days per direction. */
function withTheirDays(data: PointData, due: readonly Owed[]): Owed[] {
  const piecesOf = memoize(
    (direction: Direction) =>
      readingPeriods(data.readings.filter(({ content }) => content.direction === direction)).pieces,
    DIRECTIONS.length,
  );
  const seen = new Set<string>();
  const placed = due.flatMap(({ tag, ...owed }): Owed[] => {
    const id = `${tag}#${owed.direction}`;
    const own = seen.has(id) ? [] : piecesOf(owed.direction).filter(({ reading }) => reading.delivery.tag === tag);
    seen.add(id);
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
  // Beside a load profile, an index that yields to it would look like its replacement.
  const valuesOf = (some: typeof pieces): RecordValue[] =>
    readingValues(
      some.filter(({ reading }) => !reading.yields || holding.row.content.metering === "annual"),
      holding,
      weigh,
      zone,
    );
  const supplied = valuesOf(pieces);
  const whole = readingPieces({ ...data, readings: asMetered(data.readings) }, holding);
  const series = seriesWithParts(flowOf(ids.direction), {
    metered: valuesOf(whole),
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
