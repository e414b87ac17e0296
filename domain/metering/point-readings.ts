import { type Delivered, type Delivery, inReceiptOrder } from "../market/delivered.ts";
import type { PointPeriod } from "../market/point-history.ts";
import type { MeterReading } from "../market/records.ts";
import type { ProfileBook } from "../profiles/profile-book.ts";
import { daysBetween, earlierOf, type LocalDate, laterOf } from "../time/local-date.ts";
import { type WithIndexPeriods, withIndexPeriods } from "./index-periods.ts";
import { partOf, type Spread, type Weigh } from "./reading-spread.ts";
import { overlaid, type ReadingPiece, type ReadingTimeline, readingTimeline, standingReadings } from "./readings.ts";

export type StatedReading = MeterReading & { readonly delivery: Delivery; readonly position: number };
export type SourcedReading = WithIndexPeriods<StatedReading>;

/**
 * The readings that stand, as periods in time order, and those whose energy has no days. Those that `takesDays` turns
 * down can cancel others, but get no days themselves.
 */
export function readingPeriods(
  delivered: readonly Delivered<MeterReading>[],
  takesDays: (reading: SourcedReading) => boolean = () => true,
): ReadingTimeline<SourcedReading> {
  const { originals, copies } = standingOf(delivered);
  const timeline = readingTimeline(originals.filter(takesDays));
  if (copies.length === 0) return timeline;
  const ofCopies = readingTimeline(copies.filter(takesDays));
  return {
    pieces: overlaid([...ofCopies.pieces, ...timeline.pieces]),
    unplaced: [...ofCopies.unplaced, ...timeline.unplaced],
  };
}

/** Weakest first. The grid operator can cancel a supplier's copy, but a copy changes nothing that the grid operator sent. */
export function standingOf(
  delivered: readonly Delivered<MeterReading>[],
): Record<"originals" | "copies", SourcedReading[]> {
  const all = withIndexPeriods(inCountingOrder(delivered));
  const copies = all.filter(({ isCopy }) => isCopy);
  if (copies.length === 0) return { originals: standingReadings(all), copies };
  const originals = all.filter(({ isCopy }) => !isCopy);
  return {
    originals: standingReadings(originals),
    copies: standingReadings([...copies, ...originals]).filter(({ isCopy }) => isCopy),
  };
}

/** By receipt, but the documents of one sender in the order of their creation, whenever they arrived. */
export function inCountingOrder(delivered: readonly Delivered<MeterReading>[]): StatedReading[] {
  const ordered: StatedReading[] = [];
  for (const { delivery, position, content } of inReceiptOrder(delivered)) {
    const newer = ordered.findIndex(
      (other) =>
        other.delivery.sender === delivery.sender && (other.createdAt ?? -Infinity) > (content.createdAt ?? Infinity),
    );
    ordered.splice(newer < 0 ? ordered.length : newer, 0, { ...content, delivery, position });
  }
  return ordered;
}

/** Each sender's lone indexes as the readings that they amount to, after all other readings. */
export function withIndexesPaired(readings: readonly Delivered<MeterReading>[]): Delivered<MeterReading>[] {
  const { lone = [], stated = [] } = Object.groupBy(readings, ({ content }) =>
    content.isLoneIndex ? "lone" : "stated",
  );
  const paired = [...Map.groupBy(lone, ({ delivery, content }) => `${delivery.sender}#${content.direction}`).values()]
    .flatMap((own) => withIndexPeriods(inCountingOrder(own)))
    .map((content) => ({ delivery: content.delivery, position: content.position, content }));
  return [...stated, ...paired];
}

/** The readings with their whole metered energy, where a clearing takes only what the supplier supplied. */
export function asMetered(readings: readonly Delivered<MeterReading>[]): Delivered<MeterReading>[] {
  return readings.map((reading) => {
    const { selfProducedMilliWh, ...content } = reading.content;
    if (selfProducedMilliWh === undefined) return reading;
    return { ...reading, content: { ...content, milliWh: (content.milliWh ?? 0) + selfProducedMilliWh } };
  });
}

/** A piece that a later reading has cut keeps its share of the energy. */
export function spreadOf({ from, to, reading }: ReadingPiece<SourcedReading>, weigh: Weigh): Spread<SourcedReading> {
  return { from, to, milliWh: partOf(reading, from, to, weigh), source: reading };
}

/** Weighs each day by the profile that the point has then; days outside its periods by the nearest one. */
export function weighByProfile(periods: readonly PointPeriod[], profiles: ProfileBook): Weigh {
  const profiled = periods.flatMap(({ from, row }) =>
    row.content.profile ? [{ from, profile: row.content.profile }] : [],
  );
  const changes = profiled.filter(({ profile }, index) => profile !== profiled[index - 1]?.profile);
  if (changes.length === 0) return daysBetween;
  return (from, to) =>
    changes.reduce((sum, change, index) => {
      const start = index === 0 ? from : laterOf(from, change.from);
      const end = earlierOf(to, changes[index + 1]?.from ?? to);
      return start < end ? sum + profiles.energy(change.profile, start, end) : sum;
    }, 0);
}

/** Since when the point has been metered annually without a break, as of `date`. Undefined if it is not annual then. */
export function heldSince(periods: readonly PointPeriod[], date: LocalDate): LocalDate | undefined {
  let since: LocalDate | undefined;
  for (const { from, to, row } of periods.toReversed()) {
    const reached = since ?? date;
    if (row.content.metering === "annual" && from <= reached && reached <= to) since = from;
  }
  return since;
}
