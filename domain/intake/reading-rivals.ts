import type { Delivery } from "../market/delivered.ts";
import type { MeterReading } from "../market/records.ts";
import { type SourcedReading, standingOf } from "../metering/point-readings.ts";
import { withCopiesMarked } from "../metering/reading-authority.ts";
import { type KnownPoint, type PlacedReading, type ReadingWarning, readingsKnownTo } from "./reading-warnings.ts";

/** Where a supplier's copy has no effect, or a plain total would undo a self-consumption. No figure is quoted. */
export function rivalWarnings(
  incoming: readonly PlacedReading[],
  delivery: Delivery,
  point: KnownPoint | undefined,
): ReadingWarning[] {
  if (!point?.readings.length) return [];
  const { all, quotable } = readingsKnownTo(delivery, point);
  const originals = [...Map.groupBy(all, ({ content }) => content.direction).values()].flatMap(
    (ofDirection) => standingOf(ofDirection).originals,
  );
  const isQuotable = (reading: SourcedReading): boolean =>
    quotable.some((one) => one.delivery === reading.delivery && one.position === reading.position);
  return incoming.flatMap(({ reading, place, position }) => {
    const rivals = originals.filter(({ direction }) => direction === reading.direction);
    const [marked] = withCopiesMarked([{ delivery, position, content: reading }], point.rows);
    const found = marked?.content.isCopy ? ofCopy(reading, rivals, isQuotable) : ofTotal(reading, rivals);
    if (!found) return [];
    const { message, expected, isError } = found;
    const problem = { ...place, message: `${reading.meteringPoint}: ${message}`, expected };
    return [{ topic: "rival readings", isError, problem }];
  });
}

interface Rivalry {
  readonly message: string;
  readonly expected?: string;
  readonly isError?: boolean;
}

function ofCopy(
  copy: MeterReading,
  originals: readonly SourcedReading[],
  isQuotable: (reading: SourcedReading) => boolean,
): Rivalry | undefined {
  if (copy.status === "cancelled") {
    const isAimedAt = originals.some(({ readingId, to }) => readingId === copy.readingId || to === copy.to);
    const message = `the grid operator's reading of ${copy.to} stands, since a supplier can cancel only its own copy`;
    return isAimedAt ? { message } : undefined;
  }
  // One of the same period that may be quoted is compared with the chain of readings.
  const isUncompared = originals.some((one) => shareDays(one, copy) && !(haveSameDays(one, copy) && isQuotable(one)));
  const message =
    `reading ${copy.readingId} does not count on the days that the grid operator has read, and was not compared: ` +
    "that reading has other dates, or also covers another supplier's days";
  return isUncompared ? { message } : undefined;
}

function ofTotal(total: MeterReading, originals: readonly SourcedReading[]): Rivalry | undefined {
  if (total.readingId !== undefined || total.registers) return undefined;
  const divided = originals.filter((one) => one.selfProducedMilliWh && shareDays(one, total));
  if (divided.length === 0) return undefined;
  const isMetered = divided.some(
    (one) => haveSameDays(one, total) && total.milliWh === (one.milliWh ?? 0) + (one.selfProducedMilliWh ?? 0),
  );
  const subject = `the energy from ${total.from} to ${total.to}`;
  if (!isMetered) return { message: `${subject} replaces a reading with self-consumption, and counts as all supplied` };
  return {
    message: `${subject} is the metered figure of a reading with self-consumption, and would count as all supplied`,
    expected: "a file without it, or a rectification in R15",
    isError: true,
  };
}

function haveSameDays(left: MeterReading, right: MeterReading): boolean {
  return left.from === right.from && left.to === right.to;
}

function shareDays(left: MeterReading, right: MeterReading): boolean {
  return left.from !== undefined && right.from !== undefined && left.from < right.to && right.from < left.to;
}
