import { divideRounded } from "../numbers/decimal.ts";
import { daysBetween, type LocalDate, monthsBetween } from "../time/local-date.ts";
import type { Days } from "./bill.ts";
import { cycleHolding, within } from "./cycle.ts";
import type { Proration } from "./tariffs.ts";

export const SHARE_DECIMALS = 6;
const ONE = 10n ** BigInt(SHARE_DECIMALS);

/** The days or months that a line charges for, in millionths. `held` are all days of the contract. */
export function timeShare(proration: Proration, line: Days, held: readonly Days[]): bigint {
  if (proration === "days") return countDays([line]) * ONE;
  // The months' parts are added as one fraction, so that the share is rounded only once.
  let numerator = 0n;
  let denominator = 1n;
  for (const name of monthsBetween(line.from, line.to)) {
    const month = cycleHolding("month", name);
    const fifteenth = `${name}-15` as LocalDate;
    if (proration === "cutoff" && !held.some(({ from, to }) => from <= fifteenth && fifteenth < to)) continue;
    const whole = countDays(proration === "months" ? [month] : within(held, month));
    numerator = numerator * whole + countDays(within([line], month)) * denominator;
    denominator *= whole;
  }
  return divideRounded(numerator * ONE, denominator);
}

function countDays(periods: readonly Days[]): bigint {
  return BigInt(periods.reduce((days, { from, to }) => days + daysBetween(from, to), 0));
}
