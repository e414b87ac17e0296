import { DIRECTIONS, type Direction } from "../market/master-data.ts";
import { type MeterReading, Quality, type RegisterReading } from "../market/records.ts";
import { memoize } from "../memoize.ts";
import { sortedBy } from "../ordering.ts";
import { daysBetween, earlierOf, type LocalDate, laterOf } from "../time/local-date.ts";
import type { PeriodEnergy } from "./reading-spread.ts";
import { advanceBetween, isTotalRegister, registerKey } from "./registers.ts";

/* Lone indexes are stored as they came and paired on reading, so they may arrive in any order, be corrected or withdrawn. */

/** 1 TWh, as for any one value. Sums of more would no longer be exact. */
const MOST_MILLI_WH = 1e15;

/** Two consecutive indexes of one register of one meter. It has no energy if the two make no sense together. */
export interface IndexPair<Reading> extends RegisterReading {
  readonly from: LocalDate;
  readonly to: LocalDate;
  readonly earlier: Reading;
  readonly later: Reading;
}

export type IndexPeriod<Reading> = IndexPair<Reading> & PeriodEnergy;

export type WithIndexPeriods<Reading> = Reading & {
  readonly summands?: readonly PeriodEnergy[];
  /** Set in a reading that was made of lone indexes. */
  readonly indexPeriods?: {
    readonly counted: readonly IndexPeriod<Reading>[];
    /** They give the same energy again: tariff registers beside their total, or the reverse. */
    readonly spare: readonly IndexPeriod<Reading>[];
    /** The registers of its meters that give no energy for some of its days. */
    readonly unread: readonly RegisterReading[];
  };
};

interface Days {
  readonly from: LocalDate;
  readonly to: LocalDate;
}

export function registerOfIndex({ registers }: MeterReading): RegisterReading {
  return registers?.[0] as RegisterReading;
}

/**
 * Replaces the lone indexes among the readings of one point and direction by the readings that they amount to. Give them
 * in the order in which they count. Each new reading takes the place of the last index that went into it.
 */
export function withIndexPeriods<Reading extends MeterReading>(
  ordered: readonly Reading[],
): WithIndexPeriods<Reading>[] {
  if (!ordered.some(({ isLoneIndex }) => isLoneIndex)) return [...ordered];
  const indexes = standingIndexes(ordered);
  const periods = indexPairs(indexes).filter((pair): pair is IndexPeriod<Reading> => pair.milliWh !== undefined);
  const spare = new Set(overlapping(periods).flatMap(sparePeriodsOf));
  const ranks = new Map(ordered.map((reading, rank) => [reading, rank]));
  const made = overlapping(periods.filter((period) => !spare.has(period))).map((counted) => {
    const days = daysOf(counted);
    const last = counted
      .flatMap(({ earlier, later }) => [earlier, later])
      .reduce((one, other) => ((ranks.get(one) ?? 0) > (ranks.get(other) ?? 0) ? one : other));
    const unread = unreadRegisters(counted, indexes);
    const worst = counted.reduce<number>((most, { later }) => Math.max(most, later.quality), 0) as Quality;
    const reading = {
      ...last,
      ...days,
      isLoneIndex: undefined,
      registers: undefined,
      milliWh: counted.reduce((sum, { milliWh }) => sum + milliWh, 0),
      quality: unread.length > 0 ? Quality.estimated : worst,
      summands: counted.some(({ from, to }) => from !== days.from || to !== days.to) ? counted : undefined,
      indexPeriods: { counted, spare: [...spare].filter(({ from, to }) => from < days.to && days.from < to), unread },
    };
    return { last, reading };
  });
  const byLast = Map.groupBy(made, ({ last }) => last);
  return ordered.flatMap((one): WithIndexPeriods<Reading>[] =>
    one.isLoneIndex ? (byLast.get(one) ?? []).map(({ reading }) => reading) : [one],
  );
}

/** For each meter and register, its indexes by date. A later one corrects that of its date; a mere repeat changes nothing. */
export function standingIndexes<Reading extends MeterReading>(ordered: readonly Reading[]): Reading[][] {
  const lone = ordered.filter(({ isLoneIndex }) => isLoneIndex);
  return [...Map.groupBy(lone, (reading) => keyOf(registerOfIndex(reading))).values()].map((ofRegister) => {
    const byDate = new Map<LocalDate, Reading>();
    for (const reading of ofRegister) {
      const known = byDate.get(reading.to);
      if (!known || !isRepeatOf(known, reading)) byDate.set(reading.to, reading);
    }
    return sortedBy(byDate.values(), ({ to }) => to);
  });
}

export function indexPairs<Reading extends MeterReading>(indexes: readonly Reading[][]): IndexPair<Reading>[] {
  return indexes.flatMap((ofRegister) =>
    ofRegister.slice(1).map((later, position) => {
      const earlier = ofRegister[position] as Reading;
      const { index: previousIndex = "0", digits } = registerOfIndex(earlier);
      const stated = registerOfIndex(later);
      const register = { ...stated, previousIndex, digits: stated.digits ?? digits };
      const advance = advanceBetween(previousIndex, register);
      const isSound = Math.abs(advance.milliWh ?? 0) <= MOST_MILLI_WH;
      return { ...register, ...(isSound && advance), from: earlier.to, to: later.to, earlier, later };
    }),
  );
}

/** Gives, for the date of one of a point's indexes, the days whose energy it bears on: from the indexes before it to those after. */
export function daysAroundIndexes(readings: readonly MeterReading[]): (direction: Direction, date: LocalDate) => Days {
  const byDirection = Map.groupBy(readings, ({ direction }) => direction);
  const indexesOf = memoize(
    (direction: Direction) => standingIndexes(byDirection.get(direction) ?? []),
    DIRECTIONS.length,
  );
  return (direction, date) => {
    const periods = indexesOf(direction).flatMap((ofRegister) => {
      const before = ofRegister.findLast(({ to }) => to < date);
      const after = ofRegister.find(({ to }) => to > date);
      // A register that ended before the date or began after it, as on another meter, has no period there.
      const isRead = (before && after) || ofRegister.some(({ to }) => to === date);
      return isRead ? { from: before?.to ?? date, to: after?.to ?? date } : [];
    });
    return daysOf([{ from: date, to: date }, ...periods]);
  };
}

function keyOf({ meter = "", register }: RegisterReading): string {
  return JSON.stringify([meter, registerKey(register)]);
}

function isRepeatOf(known: MeterReading, reading: MeterReading): boolean {
  const fields = ["index", "factor", "digits"] as const;
  const isAlike = fields.every((field) => registerOfIndex(known)[field] === registerOfIndex(reading)[field]);
  return isAlike && known.method === reading.method && known.quality === reading.quality;
}

/** Groups whose days hang together, in time order. Between two groups, every register was read. */
function overlapping<Period extends Days>(periods: readonly Period[]): Period[][] {
  const groups: Period[][] = [];
  let end: LocalDate | undefined;
  for (const period of sortedBy(periods, ({ from }) => from)) {
    if (end === undefined || period.from >= end) groups.push([]);
    groups.at(-1)?.push(period);
    end = laterOf(end ?? period.to, period.to);
  }
  return groups;
}

function daysOf(periods: readonly Days[]): Days {
  return { from: periods.map(({ from }) => from).reduce(earlierOf), to: periods.map(({ to }) => to).reduce(laterOf) };
}

function dayCountOf(periods: readonly Days[]): number {
  return overlapping(periods)
    .map(daysOf)
    .reduce((sum, { from, to }) => sum + daysBetween(from, to), 0);
}

/**
 * A meter's total counts in place of its tariff registers, unless those cover more days. Indexes that name no meter are
 * taken to repeat those that do.
 */
function sparePeriodsOf<Period extends IndexPeriod<unknown>>(periods: readonly Period[]): Period[] {
  const named = periods.filter(({ meter }) => meter !== undefined);
  const repeated = periods.filter(
    ({ meter, from, to }) => meter === undefined && named.some((one) => one.from < to && from < one.to),
  );
  const ofMeters = [...Map.groupBy(periods, ({ meter }) => meter).values()].flatMap(overlapping).flatMap((ofMeter) => {
    const totals = ofMeter.filter(({ register }) => isTotalRegister(register));
    const tariffs = ofMeter.filter(({ register }) => !isTotalRegister(register));
    return dayCountOf(totals) >= dayCountOf(tariffs) ? tariffs : totals;
  });
  return [...repeated, ...ofMeters];
}

/** Those that were read within the days of their meter's periods, but do not cover them. */
function unreadRegisters(
  counted: readonly IndexPeriod<unknown>[],
  indexes: readonly MeterReading[][],
): RegisterReading[] {
  return indexes.flatMap((ofRegister) => {
    const own = registerOfIndex(ofRegister[0] as MeterReading);
    const ofMeter = counted.filter(({ meter }) => meter === own.meter);
    if (ofMeter.length === 0 || [own, ...ofMeter].some(({ register }) => isTotalRegister(register))) return [];
    const { from, to } = daysOf(ofMeter);
    const isCovered = dayCountOf(ofMeter.filter((one) => keyOf(one) === keyOf(own))) === dayCountOf(ofMeter);
    return !isCovered && ofRegister.some((reading) => from <= reading.to && reading.to <= to) ? [own] : [];
  });
}
