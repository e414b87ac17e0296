import type { Delivered } from "../market/delivered.ts";
import type { MeterReading } from "../market/records.ts";
import { formatKwh, MILLI_WH_PER_KWH } from "../numbers/energy.ts";
import { sortedBy } from "../ordering.ts";
import { earlierOf, laterOf } from "../time/local-date.ts";
import { describeRegister, indexFaults, type ReadingFault } from "./index-faults.ts";
import { inCountingOrder, readingPeriods, type SourcedReading, standingOf } from "./point-readings.ts";

type Fault = ReadingFault<SourcedReading>;

/** R15's reasons for which a point's readings begin or end. */
export const STARTS: readonly (string | undefined)[] = ["MES", "CFNE"];
export const TERMINATIONS: readonly (string | undefined)[] = ["RES", "CFNS"];

/** Where the readings of one point and direction do not fit together, whichever files they came in. */
export function chainFaults(delivered: readonly Delivered<MeterReading>[]): Fault[] {
  if (delivered.length < 2) return [];
  const { originals, copies } = standingOf(delivered);
  const standing = [...copies, ...originals];
  const { pieces } = readingPeriods(delivered, ({ readingId }) => readingId !== undefined);
  const isLink = (reading: SourcedReading): boolean => {
    const { readingId, to, from = to, milliWh, isCopy } = reading;
    if (readingId === undefined) return false;
    if (from < to && milliWh !== undefined) return pieces.some((piece) => isSameItem(piece.reading, reading));
    return !isCopy || !originals.some((other) => other.to === to && other.from === reading.from);
  };
  const chain = sortedBy(standing.filter(isLink), placeInChain);
  const ofLinks = chain
    .slice(1)
    .flatMap((later, position) => faultsOfLink(chain[position] as SourcedReading, later, delivered));
  return [...ofLinks, ...contradictions(standing), ...indexFaults(inCountingOrder(delivered))];
}

function isSameItem(left: SourcedReading, right: SourcedReading): boolean {
  return left.delivery === right.delivery && left.position === right.position;
}

/** On the day of a meter change, the old meter's last reading comes before the new one's first. */
function placeInChain({ from, to }: MeterReading): string {
  if (from === undefined) return `${to}#1`;
  return `${to}#${from < to ? 0 : 2}`;
}

function faultsOfLink(
  earlier: SourcedReading,
  later: SourcedReading,
  all: readonly Delivered<MeterReading>[],
): Fault[] {
  const start = later.from ?? later.to;
  const days = { from: earlierOf(earlier.to, start), to: laterOf(earlier.to, start), readings: [earlier, later] };
  const broken = `the chain of readings is broken: reading ${later.readingId}`;
  if (start !== earlier.to) {
    const isPause = TERMINATIONS.includes(earlier.reason) || (!later.from && STARTS.includes(later.reason));
    if (start > earlier.to && isPause) return [];
    const message = `${broken} starts on ${start}, but reading ${earlier.readingId} before it ends on ${earlier.to}`;
    return [{ ...days, message }];
  }
  const { previousReadingId: named } = later;
  // A reading that follows a rectified one may still name the original.
  const isKnown = all.some(({ content }) => content.readingId === named && content.to === start);
  const misnamed = `${broken} follows reading ${named}, but that of ${start} is ${earlier.readingId}`;
  const messages = [...(named === undefined || isKnown ? [] : [misnamed]), ...discontinuities(earlier, later)];
  return messages.map((message) => ({ ...days, message }));
}

function discontinuities(earlier: MeterReading, later: MeterReading): string[] {
  return (later.registers ?? []).flatMap((register) => {
    const { grid, meter, previousIndex } = register;
    const before = (earlier.registers ?? []).filter(
      (one) => one.index !== undefined && one.grid === grid && one.register === register.register,
    );
    const continues = before.some(
      (one) => one.index === previousIndex && (one.meter ?? meter) === (meter ?? one.meter),
    );
    const [last] = before;
    if (previousIndex === undefined || last === undefined || continues) return [];
    const ended = `${last.index}${last.meter && last.meter !== meter ? ` on meter ${last.meter}` : ""}`;
    return (
      `the index of ${describeRegister(register)} does not continue: ` +
      `on ${earlier.to}, reading ${earlier.readingId} ends at ${ended}, and reading ${later.readingId} starts at ${previousIndex}`
    );
  });
}

/** Two accounts of the same days that differ, other than a reading and its correction. `standing` is weakest first. */
function contradictions(standing: readonly SourcedReading[]): Fault[] {
  const placed = standing.filter(({ from, milliWh }) => from !== undefined && milliWh !== undefined);
  return [...Map.groupBy(placed, ({ from, to }) => `${from}#${to}`).values()].flatMap((accounts) => {
    const [loser, winner] = accounts.slice(-2);
    if (!loser || !winner || sourceOf(loser) === sourceOf(winner)) return [];
    const { to, from = to, milliWh = 0 } = winner;
    const { milliWh: other = 0 } = loser;
    if (Math.abs(milliWh - other) < MILLI_WH_PER_KWH) return [];
    const message =
      `from ${from} to ${to}, the ${formatKwh(milliWh)} kWh of ${sourceOf(winner)} ` +
      `stand against the ${formatKwh(other)} kWh of ${sourceOf(loser)}`;
    return [{ from, to, message, readings: [loser, winner] }];
  });
}

function sourceOf({ isCopy, indexPeriods, readingId }: SourcedReading): string {
  if (isCopy) return "the supplier's copy of R15";
  if (indexPeriods) return "the indexes";
  return readingId === undefined ? "the delivered total" : "the grid operator's R15";
}
