import { roundHalfAway } from "../numbers/decimal.ts";
import { shareUpTo } from "../numbers/energy.ts";
import {
  addDays,
  addMonths,
  daysBetween,
  earlierOf,
  firstDayOf,
  type LocalDate,
  laterOf,
  monthOf,
} from "../time/local-date.ts";

export type Variant = "a" | "b" | "c";

/** The standard energy of the days from `from` to `to`. */
export type Weigh = (from: LocalDate, to: LocalDate) => number;

/** Energy to be spread by profile over some days. `source` is the reading that it came from, or the last of several. */
export interface Spread<Source> {
  readonly from: LocalDate;
  readonly to: LocalDate;
  readonly milliWh: number;
  readonly source: Source;
}

export interface PeriodEnergy extends Omit<Spread<unknown>, "source"> {
  /** What it is the sum of, if registers were read on different dates. Each is spread over its own days. */
  readonly summands?: readonly PeriodEnergy[];
}

/** What falls on the days from `from` to `to`, which lie within the spread. Adjoining parts add up exactly. */
export function partOf(spread: PeriodEnergy, from: LocalDate, to: LocalDate, weigh: Weigh): number {
  if (from === spread.from && to === spread.to) return spread.milliWh;
  if (spread.summands) {
    return spread.summands
      .filter((one) => one.from < to && from < one.to)
      .reduce((sum, one) => sum + partOf(one, laterOf(from, one.from), earlierOf(to, one.to), weigh), 0);
  }
  // A profile that is zero throughout cannot place the energy, so the days share it evenly.
  const measure = weigh(spread.from, spread.to) > 0 ? weigh : daysBetween;
  const whole = measure(spread.from, spread.to);
  const upTo = (date: LocalDate): number =>
    date === spread.from ? 0 : shareUpTo(spread.milliWh, measure(spread.from, date), whole);
  return upTo(to) - upTo(from);
}

export function energyOnDay(spread: Spread<unknown>, date: LocalDate, weigh: Weigh): number {
  return partOf(spread, date, addDays(date, 1), weigh);
}

/**
 * Rearranges a point's reading periods, given in time order, by a variant of the second clearing. The total stays the
 * same. `heldSince` tells since when the point has been metered annually without a break.
 */
export function applyVariant<Source>(
  variant: Variant,
  periods: readonly Spread<Source>[],
  weigh: Weigh,
  heldSince: (date: LocalDate) => LocalDate | undefined,
): Spread<Source>[] {
  if (variant === "a") return [...periods];
  return variant === "b" ? holdFactorToMonthEnd(periods, weigh) : moveToFirstOfMonth(periods, heldSince);
}

function holdFactorToMonthEnd<Source>(periods: readonly Spread<Source>[], weigh: Weigh): Spread<Source>[] {
  const result: Spread<Source>[] = [];
  for (let index = 0; index < periods.length; index++) {
    let period = periods[index] as Spread<Source>;
    const earlier = result.at(-1);
    if (earlier?.to !== period.from || period.from.endsWith("-01")) {
      result.push(period);
      continue;
    }
    const monthEnd = firstDayOf(addMonths(monthOf(period.from), 1));
    // A period that ends within the month has no later days to take the difference, so it joins the next.
    const reaching = reachBeyond(monthEnd, periods, index);
    if (reaching === undefined) {
      result.push(period);
      continue;
    }
    period = periods.slice(index, reaching + 1).reduce(joined);
    index = reaching;
    const earlierWeight = weigh(earlier.from, earlier.to);
    const taken =
      earlierWeight > 0 ? roundHalfAway(earlier.milliWh * (weigh(period.from, monthEnd) / earlierWeight)) : 0;
    result.push({ from: period.from, to: monthEnd, milliWh: taken, source: earlier.source });
    result.push({ ...period, from: monthEnd, milliWh: period.milliWh - taken });
  }
  return result;
}

/** The first period from `index` on that ends after `date`, if no day up to it is uncovered. */
function reachBeyond(date: LocalDate, periods: readonly Spread<unknown>[], index: number): number | undefined {
  const { to } = periods[index] as Spread<unknown>;
  if (to > date) return index;
  return periods[index + 1]?.from === to ? reachBeyond(date, periods, index + 1) : undefined;
}

function moveToFirstOfMonth<Source>(
  periods: readonly Spread<Source>[],
  heldSince: (date: LocalDate) => LocalDate | undefined,
): Spread<Source>[] {
  // Energy that moved to days before the point was metered annually would be lost.
  const moved = (date: LocalDate): LocalDate => {
    const first = firstDayOf(monthOf(date));
    return laterOf(first, heldSince(date) ?? first);
  };
  const result: Spread<Source>[] = [];
  let vanished = 0;
  for (const period of periods) {
    const from = laterOf(moved(period.from), result.at(-1)?.to ?? moved(period.from));
    const to = moved(period.to);
    vanished += period.milliWh;
    if (from >= to) continue;
    result.push({ ...period, from, to, milliWh: vanished });
    vanished = 0;
  }
  const last = result.pop();
  // If every period shrinks to no days, they all stay where they were read.
  return last ? [...result, { ...last, milliWh: last.milliWh + vanished }] : [...periods];
}

function joined<Source>(earlier: Spread<Source>, later: Spread<Source>): Spread<Source> {
  return { ...later, from: earlier.from, milliWh: earlier.milliWh + later.milliWh };
}
