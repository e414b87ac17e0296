import { type Delivered, type Delivery, inReceiptOrder } from "../market/delivered.ts";
import type { PointPeriod } from "../market/point-history.ts";
import type { MeterReading } from "../market/records.ts";
import type { ProfileBook } from "../profiles/profile-book.ts";
import { daysBetween, earlierOf, type LocalDate, laterOf } from "../time/local-date.ts";
import { partOf, type Spread, type Weigh } from "./reading-spread.ts";
import { type ReadingPiece, readingTimeline, standingReadings } from "./readings.ts";

export type SourcedReading = MeterReading & { readonly delivery: Delivery; readonly position: number };

/** The readings that stand, as periods in time order, and those whose energy has no days. */
export function readingPeriods(
  delivered: readonly Delivered<MeterReading>[],
): ReturnType<typeof readingTimeline<SourcedReading>> {
  const ordered: SourcedReading[] = [];
  for (const { delivery, position, content } of inReceiptOrder(delivered)) {
    // Documents of one sender count in the order of their creation, whenever they arrived.
    const newer = ordered.findIndex(
      (other) =>
        other.delivery.sender === delivery.sender && (other.createdAt ?? -Infinity) > (content.createdAt ?? Infinity),
    );
    ordered.splice(newer < 0 ? ordered.length : newer, 0, { ...content, delivery, position });
  }
  return readingTimeline(standingReadings(ordered));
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
