import { partOf, type Weigh } from "../metering/reading-spread.ts";
import type { RegisterPeriod } from "../metering/register-periods.ts";
import { registerRange } from "../metering/register-range.ts";
import { divideRounded, formatDecimal } from "../numbers/decimal.ts";
import type { LocalDate } from "../time/local-date.ts";
import type { Days } from "./bill.ts";
import { scaled } from "./lines.ts";

/** An index in millionths, times its factor, is milliWh. */
const INDEX_DECIMALS = 6;
const FACTOR_DECIMALS = 15;
const FACTOR_ONE = 10n ** BigInt(FACTOR_DECIMALS);

/**
 * A register's period on some of its days. A reading from outside them would show another tenant's use, so a
 * calculated one takes its place.
 */
export function cutTo(period: RegisterPeriod, { from, to }: Days, weigh: Weigh): RegisterPeriod {
  if (from === period.from && to === period.to) return period;
  const { previousIndex, index } = period;
  const cut = { ...period, from, to, milliWh: partOf(period, from, to, weigh) };
  const factor = scaled(period.factor ?? "1", FACTOR_DECIMALS);
  if (previousIndex === undefined || index === undefined || factor === 0n) {
    return { ...cut, previousIndex: undefined, index: undefined };
  }
  const first = scaled(previousIndex, INDEX_DECIMALS);
  const last = scaled(index, INDEX_DECIMALS);
  const range = period.milliWh > 0 && last < first ? registerRange(first) : undefined;
  const step = factor > FACTOR_ONE ? 1n : 1_000n;
  const countOn = (date: LocalDate): bigint => {
    if (date === period.to) return last + (range ?? 0n);
    return first + divideRounded(BigInt(partOf(period, period.from, date, weigh)) * FACTOR_ONE, factor * step) * step;
  };
  const shownOn = (date: LocalDate): string =>
    formatDecimal(range ? countOn(date) % range : countOn(date), INDEX_DECIMALS, 0);
  return {
    ...cut,
    ...(from !== period.from && { previousIndex: shownOn(from), previousMethod: "calculated" }),
    ...(to !== period.to && { index: shownOn(to), method: "calculated" }),
    milliWh: Number(divideRounded((countOn(to) - countOn(from)) * factor, FACTOR_ONE)),
  };
}
