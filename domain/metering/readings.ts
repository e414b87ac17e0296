import type { MeterReading } from "../market/records.ts";
import { sortedUnique } from "../ordering.ts";
import { earlierOf, type LocalDate, laterOf } from "../time/local-date.ts";
import type { PeriodEnergy } from "./reading-spread.ts";

/** A reading whose period and energy are known. */
export type Placed<Reading extends MeterReading> = Reading &
  PeriodEnergy & {
    /** The readings without days whose energy it includes. */
    readonly joined?: readonly Reading[];
  };

/** The days of a reading that no later one has taken. */
export interface ReadingPiece<Reading extends MeterReading> {
  readonly from: LocalDate;
  readonly to: LocalDate;
  readonly reading: Placed<Reading>;
}

/**
 * The readings of one point and direction that still stand, weakest first: each counted once, without those that
 * were cancelled, and a rectification with the period of the reading that it replaces. Give them in the order in
 * which their deliveries count.
 */
export function standingReadings<Reading extends MeterReading>(delivered: readonly Reading[]): Reading[] {
  if (delivered.length === 1 && delivered[0]?.status === "initial") return [...delivered];
  const readings = delivered.filter((reading, index) => {
    // Of equal readings the last counts. Of equal cancellations the first does, so a repeat cancels nothing newer.
    const others = reading.status === "cancelled" ? delivered.slice(0, index) : delivered.slice(index + 1);
    return !others.some((other) => isSame(other, reading));
  });
  const withdrawals = readings
    .filter((reading) => reading.status === "cancelled")
    .map((cancellation) => ({ cancellation, withdrawn: withdrawnBy(cancellation, readings) }));
  const withdrawn = new Set(withdrawals.flatMap((withdrawal) => withdrawal.withdrawn));
  const standing = readings
    .filter((reading) => reading.status !== "cancelled" && !withdrawn.has(reading))
    .map((reading) => (reading.status === "rectified" ? withPeriod(reading, readings, withdrawals) : reading));
  return rectificationsLast(standing);
}

interface Withdrawal {
  readonly cancellation: MeterReading;
  readonly withdrawn: readonly MeterReading[];
}

/** The same reading, sent again in another file. */
function isSame(left: MeterReading, right: MeterReading): boolean {
  const fields = ["readingId", "status", "from", "to", "milliWh"] as const;
  return left.readingId !== undefined && fields.every((field) => left[field] === right[field]);
}

function withdrawnBy(cancellation: MeterReading, readings: readonly MeterReading[]): MeterReading[] {
  const isEarlier = ({ createdAt }: MeterReading): boolean =>
    (createdAt ?? Infinity) < (cancellation.createdAt ?? -Infinity);
  const named = readings.filter(({ readingId }) => readingId !== undefined && readingId === cancellation.readingId);
  const initial = named.filter(({ status }) => status === "initial");
  // A rectification may reuse the id of the reading that it replaces. The cancellation then means that reading.
  const isRepeated = ({ milliWh }: MeterReading): boolean => milliWh === (cancellation.milliWh ?? milliWh);
  const rectified = named.filter(
    (reading) =>
      reading.status === "rectified" && (isEarlier(reading) || (initial.length === 0 && isRepeated(reading))),
  );
  if (initial.length + rectified.length > 0) return [...initial, ...rectified];
  return readings.filter(
    (reading) =>
      reading.status === "initial" &&
      reading.to === cancellation.to &&
      reading.from === (cancellation.from ?? reading.from) &&
      isEarlier(reading),
  );
}

/** A rectification without a start takes the period of what it replaces. */
function withPeriod<Reading extends MeterReading>(
  rectification: Reading,
  readings: readonly MeterReading[],
  withdrawals: readonly Withdrawal[],
): Reading {
  if (rectification.from !== undefined || rectification.milliWh === undefined) return rectification;
  const periodsOf = (some: readonly Withdrawal[]): MeterReading[] =>
    some.flatMap(({ cancellation, withdrawn }) => [cancellation, ...withdrawn]).filter(({ from }) => from);
  const isAlongside = ({ createdAt }: MeterReading): boolean => createdAt === rectification.createdAt;
  const endsWithIt = ({ from, to }: MeterReading): boolean => from !== undefined && to === rectification.to;
  const cancelledAlongside = periodsOf(withdrawals.filter(({ cancellation }) => isAlongside(cancellation)));
  const siblings = readings.filter((one) => one !== rectification && one.status === "rectified" && isAlongside(one));
  const isPlaced = ({ from, to }: MeterReading): boolean =>
    from !== undefined || cancelledAlongside.some((period) => period.to === to);
  const candidates = [
    cancelledAlongside.filter(endsWithIt),
    periodsOf(withdrawals).filter(endsWithIt),
    // A lump sum may carry the date of its calculation. It then covers the cancelled periods that nothing else
    // replaces.
    siblings.every(isPlaced) ? cancelledAlongside.filter(({ to }) => siblings.every((other) => other.to !== to)) : [],
    readings.filter(endsWithIt),
  ];
  const replaced = candidates.find((periods) => periods.length > 0);
  if (!replaced) return rectification;
  const from = replaced.map((period) => period.from as LocalDate).reduce(earlierOf);
  return { ...rectification, from, to: replaced.map(({ to }) => to).reduce(laterOf) };
}

/** Within one document a rectification outranks an initial reading, wherever it stands. */
function rectificationsLast<Reading extends MeterReading>(readings: Reading[]): Reading[] {
  const rank = (reading: Reading, index: number): number => {
    if (reading.status !== "rectified") return index;
    return (
      readings.findLastIndex((other) => other.createdAt === reading.createdAt) + (index + 1) / (readings.length + 1)
    );
  };
  return readings
    .map((reading, index) => ({ reading, rank: rank(reading, index) }))
    .sort((left, right) => left.rank - right.rank)
    .map(({ reading }) => reading);
}

export interface ReadingTimeline<Reading extends MeterReading> {
  /** In time order, without overlaps. */
  readonly pieces: ReadingPiece<Reading>[];
  /** Readings with energy but no days to put it on yet. */
  readonly unplaced: Reading[];
}

/** Lays standing readings over each other, the stronger on top. */
export function readingTimeline<Reading extends MeterReading>(standing: readonly Reading[]): ReadingTimeline<Reading> {
  const withEnergy = standing.filter((reading) => reading.milliWh !== undefined);
  const placed = withEnergy.filter((reading): reading is Placed<Reading> => (reading.from ?? reading.to) < reading.to);
  // Energy between two readings of one day joins the next period; if several start then, the one that counts.
  const joined = new Map<Reading, Reading[]>();
  const unplaced: Reading[] = [];
  for (const reading of withEnergy) {
    if (reading.from !== undefined && reading.from < reading.to) continue;
    const later = reading.from === reading.to ? placed.filter(({ from }) => from >= reading.to) : [];
    const next = later.findLast(({ from }) => later.every((other) => from <= other.from));
    if (next) joined.set(next, [...(joined.get(next) ?? []), reading]);
    else if (reading.milliWh !== 0) unplaced.push(reading);
  }
  const pieces = placed.flatMap((reading) => piecesOf(withJoined(reading, joined.get(reading))));
  return { pieces: overlaid(pieces), unplaced };
}

/** Each piece takes its days from those before it. The result is in time order. */
export function overlaid<Piece extends Pick<PeriodEnergy, "from" | "to">>(weakestFirst: readonly Piece[]): Piece[] {
  let pieces: Piece[] = [];
  for (const top of weakestFirst) {
    const { from, to } = top;
    if (pieces.some((piece) => piece.from < to && from < piece.to)) {
      pieces = pieces.flatMap((piece) => [
        ...(piece.from < from ? [{ ...piece, to: earlierOf(piece.to, from) }] : []),
        ...(piece.to > to ? [{ ...piece, from: laterOf(piece.from, to) }] : []),
      ]);
    }
    pieces.push(top);
  }
  return pieces.sort((left, right) => (left.from < right.from ? -1 : 1));
}

function withJoined<Reading extends MeterReading>(
  reading: Placed<Reading>,
  joined: readonly Reading[] | undefined,
): Placed<Reading> {
  if (!joined) return reading;
  const { from, to, summands } = reading;
  const milliWh = joined.reduce((sum, one) => sum + (one.milliWh ?? 0), 0);
  const selfProduced = [reading, ...joined].flatMap((one) => one.selfProducedMilliWh ?? []);
  return {
    ...reading,
    joined,
    milliWh: reading.milliWh + milliWh,
    selfProducedMilliWh: selfProduced.length > 0 ? selfProduced.reduce((sum, one) => sum + one) : undefined,
    summands: summands && [...summands, { from, to, milliWh }],
  };
}

/** Cut wherever one of its registers was read, so that each piece has one level. */
function piecesOf<Reading extends MeterReading>(reading: Placed<Reading>): ReadingPiece<Reading>[] {
  const dates = sortedUnique((reading.summands ?? [reading]).flatMap(({ from, to }) => [from, to]));
  return dates.slice(1).map((to, index) => ({ from: dates[index] as LocalDate, to, reading }));
}
