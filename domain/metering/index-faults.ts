import type { MeterReading, RegisterReading } from "../market/records.ts";
import { formatKwh } from "../numbers/energy.ts";
import { sortedBy } from "../ordering.ts";
import { earlierOf, type LocalDate } from "../time/local-date.ts";
import { type IndexPair, indexPairs, registerOfIndex, standingIndexes, withIndexPeriods } from "./index-periods.ts";

const UNNAMED = "without a number";

/** Something odd about the readings of some days. `readings` are those that show it. */
export interface ReadingFault<Reading> {
  readonly from: LocalDate;
  readonly to: LocalDate;
  readonly message: string;
  readonly readings: readonly Reading[];
}

export function describeRegister({ grid, meter, register }: RegisterReading): string {
  return `${grid ? `the ${grid}'s time class` : "register"} ${register}${meter ? ` of meter ${meter}` : ""}`;
}

/** Of the lone indexes of one point and direction, given in the order in which they count. */
export function indexFaults<Reading extends MeterReading>(ordered: readonly Reading[]): ReadingFault<Reading>[] {
  const lone = ordered.filter(({ isLoneIndex }) => isLoneIndex);
  if (lone.length < 2) return [];
  const indexes = standingIndexes(lone);
  return [
    ...indexPairs(indexes).flatMap(faultsOfPair),
    ...unreadRegisters(lone),
    ...faultsOfMeterChanges(indexes.flat()),
  ];
}

function faultsOfPair<Reading extends MeterReading>(pair: IndexPair<Reading>): ReadingFault<Reading>[] {
  const { from, to, earlier, later, previousIndex, index, milliWh, factor = "1" } = pair;
  const { factor: earlierFactor = "1" } = registerOfIndex(earlier);
  const subject = describeRegister(pair);
  const course = `from ${previousIndex} on ${from} to ${index} on ${to}`;
  const messages: string[] = [];
  if (milliWh === undefined) {
    const remedy = "correct the index, give a new meter its own number, or give the dial's digits if it passed zero";
    messages.push(`${subject} goes ${course}, which gives no energy; ${remedy}`);
  } else if (milliWh < 0) messages.push(`${subject} falls ${course}, which counts as ${formatKwh(milliWh)} kWh`);
  if (factor !== earlierFactor)
    messages.push(`${subject} has the factor ${earlierFactor} on ${from}, but ${factor} on ${to}, which counts`);
  return messages.map((message) => ({ from, to, message, readings: [earlier, later] }));
}

function unreadRegisters<Reading extends MeterReading>(lone: readonly Reading[]): ReadingFault<Reading>[] {
  return withIndexPeriods(lone).flatMap(({ to, from = to, indexPeriods }) => {
    const { unread = [], counted = [] } = indexPeriods ?? {};
    return unread.map((register) => ({
      from,
      to,
      message: `${describeRegister(register)} gives no energy for some or all days from ${from} to ${to}; the other registers count, as an estimate`,
      readings: counted.flatMap(({ earlier, later }) => [earlier, later]),
    }));
  });
}

/** A new meter's first index belongs on the date of the old one's last. */
function faultsOfMeterChanges<Reading extends MeterReading>(indexes: readonly Reading[]): ReadingFault<Reading>[] {
  const byMeter = Map.groupBy(
    sortedBy(indexes, ({ to }) => to),
    (reading) => registerOfIndex(reading).meter ?? UNNAMED,
  );
  const meters = sortedBy(
    [...byMeter].map(([meter, own]) => ({ meter, first: own[0] as Reading, last: own.at(-1) as Reading })),
    ({ first, last }) => `${first.to}${last.to}`,
  );
  return meters.slice(1).flatMap(({ meter, first, last }, position): ReadingFault<Reading>[] => {
    const old = meters.slice(0, position + 1).reduce((one, other) => (other.last.to > one.last.to ? other : one));
    const readings = [old.last, first, last];
    if (old.last.to < first.to) {
      const message = `meter ${old.meter} was last read on ${old.last.to}, and meter ${meter} first on ${first.to}, so no index covers the days between`;
      return [{ from: old.last.to, to: first.to, message, readings }];
    }
    const to = earlierOf(old.last.to, last.to);
    const message = `meters ${old.meter} and ${meter} were both read from ${first.to} to ${to}, and the energy of both counts`;
    return first.to < to && ![meter, old.meter].includes(UNNAMED) ? [{ from: first.to, to, message, readings }] : [];
  });
}
