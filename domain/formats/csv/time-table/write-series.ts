import type { Problems } from "../../../intake/problems.ts";
import type { SeriesWriter } from "../../../intake/reader.ts";
import { Quality } from "../../../market/records.ts";
import { divideRounded } from "../../../numbers/decimal.ts";
import { KWH_DECIMALS } from "../../../numbers/energy.ts";
import { QUARTER_HOUR_MS, type QuarterHour, quarterHourAt } from "../../../time/quarter-hour.ts";
import { exactAmount, PARTS, storedValue, warnOfRounding } from "../quantity.ts";
import { HOUR_MS } from "../stamp-text.ts";
import type { Interval } from "./samples.ts";

interface Amount {
  readonly line: number;
  readonly startMs: number;
  readonly endMs: number;
  readonly amount: bigint;
  readonly quality: Quality;
}

/** Writes one series, whose tariff registers add up. Rounding is carried on, so that the total stays. */
export function writeSeries(registers: readonly Interval[][], writer: SeriesWriter, problems: Problems): void {
  const amounts = addedUp(registers.map((intervals) => onQuarterHours(intervals.flatMap(amountOf), problems)));
  let carried = 0n;
  for (const { line, startMs, endMs, amount, quality } of amounts) {
    if (amount % PARTS !== 0n) warnOfRounding(line, problems);
    const value = amount % PARTS === 0n ? amount / PARTS : divideRounded(amount + carried, PARTS);
    carried += amount - value * PARTS;
    writer.add(quarterHourAt(startMs), quarterHourAt(endMs), Number(value), quality, line);
  }
}

/** A price holds throughout its interval, so it can be neither added up nor shared out. */
export function writePrices(intervals: readonly Interval[], writer: SeriesWriter, problems: Problems): void {
  for (const { line, startMs, endMs, amount, quality } of intervals.flatMap(amountOf)) {
    if (startMs % QUARTER_HOUR_MS !== 0 || endMs % QUARTER_HOUR_MS !== 0) {
      problems.error({ line, message: "the price is not for whole quarter-hours", expected: "15 minutes or longer" });
    } else {
      writer.add(quarterHourAt(startMs), quarterHourAt(endMs), storedValue(amount, line, problems), quality, line);
    }
  }
}

function amountOf({ sample: { line, number, unit, quality }, startMs, endMs }: Interval): Amount[] {
  if (number === undefined) return [];
  return [{ line, startMs, endMs, quality, amount: exactAmount(number, unit, KWH_DECIMALS, endMs - startMs) }];
}

/** What one register gives twice stays twice, for the sink to compare. */
function addedUp(registers: readonly Amount[][]): Amount[] {
  const sums = new Map<string, Amount>();
  const repeats: Amount[] = [];
  for (const register of registers) {
    const seen = new Set<string>();
    for (const one of register) {
      const interval = `${one.startMs} ${one.endMs}`;
      if (seen.has(interval)) repeats.push(one);
      else sums.set(interval, joined(sums.get(interval), one));
      seen.add(interval);
    }
  }
  return [...sums.values(), ...repeats];
}

function joined(earlier: Amount | undefined, one: Amount): Amount {
  if (earlier === undefined) return one;
  return {
    ...earlier,
    amount: earlier.amount + one.amount,
    quality: Math.max(earlier.quality, one.quality) as Quality,
  };
}

/** Steps of 5, 10 or 20 minutes go to quarter-hours by their overlap. */
function onQuarterHours(amounts: readonly Amount[], problems: Problems): Amount[] {
  const whole: Amount[] = [];
  const pieces: Amount[] = [];
  for (const one of amounts) {
    if (one.startMs % QUARTER_HOUR_MS === 0 && one.endMs % QUARTER_HOUR_MS === 0) whole.push(one);
    else if (isRegularStep(one)) pieces.push(...piecesOf(one));
    else {
      const expected = "times on a quarter-hour, or on a regular step of up to an hour";
      problems.error({ line: one.line, message: "the interval does not fit the quarter-hours", expected });
    }
  }
  const byQuarterHour = Map.groupBy(pieces, ({ startMs }) => quarterHourAt(startMs));
  return [...whole, ...[...byQuarterHour].map(([quarterHour, parts]) => assembled(quarterHour, parts, problems))];
}

function isRegularStep({ startMs, endMs }: Amount): boolean {
  return HOUR_MS % (endMs - startMs) === 0 && startMs % (endMs - startMs) === 0;
}

function piecesOf(one: Amount): Amount[] {
  const pieces: Amount[] = [];
  let given = 0n;
  for (let startMs = one.startMs; startMs < one.endMs; ) {
    const endMs = Math.min(one.endMs, (quarterHourAt(startMs) + 1) * QUARTER_HOUR_MS);
    const due = (one.amount * BigInt(endMs - one.startMs)) / BigInt(one.endMs - one.startMs);
    pieces.push({ ...one, startMs, endMs, amount: due - given });
    startMs = endMs;
    given = due;
  }
  return pieces;
}

function assembled(quarterHour: QuarterHour, parts: readonly Amount[], problems: Problems): Amount {
  const startMs = quarterHour * QUARTER_HOUR_MS;
  const sum = { ...parts.reduce(joined), startMs, endMs: startMs + QUARTER_HOUR_MS };
  const overlapping = parts.find((part, index) => part.startMs < (parts[index - 1]?.endMs ?? startMs));
  if (overlapping) problems.error({ line: overlapping.line, message: "two rows overlap", expected: "each time once" });
  if (parts.reduce((covered, part) => covered + part.endMs - part.startMs, 0) >= QUARTER_HOUR_MS) return sum;
  const message = "rows cover only part of some quarter-hours, which count with that part, as estimated";
  problems.warnOnce(`parts in ${problems.file}`, { line: sum.line, message });
  return { ...sum, quality: Quality.estimated };
}
