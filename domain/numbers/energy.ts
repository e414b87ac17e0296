import { InvariantBroken } from "../refusal.ts";
import { formatDecimal, roundHalfAway } from "./decimal.ts";

/** Energy is a whole number of milliwatt-hours: a kWh with six decimals. */
export const KWH_DECIMALS = 6;
export const MILLI_WH_PER_WH = 1_000;
export const MILLI_WH_PER_KWH = 1_000_000;
const WH_PER_KWH = 1_000;

/** `.000` to `.999`. */
const THOUSANDTHS = Array.from({ length: WH_PER_KWH }, (_, wh) => `.${String(wh).padStart(3, "0")}`);

/** Profiles are finer, because they are multiplied by whole aggregates: a kWh with twelve decimals. */
export const PROFILE_DECIMALS = 12;

/** At least three decimals, and up to six where the value has them. */
export function formatKwh(milliWh: number | bigint): string {
  if (typeof milliWh === "number" && Number.isSafeInteger(milliWh)) {
    const wh = Math.round(milliWh / MILLI_WH_PER_WH);
    if (wh * MILLI_WH_PER_WH === milliWh) return wh < 0 ? `-${formatWholeWh(-wh)}` : formatWholeWh(wh);
  }
  return formatDecimal(milliWh, KWH_DECIMALS, 3);
}

/** The fast path: every aggregate, and nearly every meter's value, is a whole number of Wh. */
function formatWholeWh(wh: number): string {
  const kwh = Math.floor(wh / WH_PER_KWH);
  return `${kwh}${THOUSANDTHS[wh - kwh * WH_PER_KWH]}`;
}

/** The exact total of whole numbers, whatever their count. NaN, the mark of an absent value, is skipped. */
export function totalOf(values: Iterable<number>): bigint {
  let total = 0n;
  let running = 0;
  for (const value of values) {
    if (Number.isNaN(value)) continue;
    if (Math.abs(running + value) > Number.MAX_SAFE_INTEGER) {
      total += BigInt(running);
      running = 0;
    }
    running += value;
  }
  return total + BigInt(running);
}

/** Adds `values` times `sign` to `sums`, position by position. */
export function addInto(sums: Float64Array, values: Float64Array, sign: 1 | -1 = 1): void {
  for (let index = 0; index < values.length; index++) {
    sums[index] = (sums[index] as number) + sign * (values[index] as number);
  }
}

/** Delivered values can bring this about, so a run that meets it is blocked and names them. */
export class SumTooLarge extends InvariantBroken {}

/** Sums in a typed array are exact up to 2^53 mWh, which is 9 TWh in one interval. */
export function assertExact(sums: Float64Array, what: string): void {
  if (!sums.every(Number.isSafeInteger)) throw new SumTooLarge(`${what} is too large to be summed exactly`);
}

/**
 * The whole number of `total` that falls on the first `part` of `whole`. Differences of it spread a total over
 * intervals so that the parts add up exactly, whichever of them a caller works out.
 */
export function shareUpTo(total: number, part: number, whole: number): number {
  return part === whole ? total : roundHalfAway(total * (part / whole));
}

/** Rounds each value to whole Wh and carries the remainder on, so that no running total is off by more than half a Wh. */
export function roundToWhCarrying(milliWh: Float64Array): Float64Array {
  let carried = 0;
  return milliWh.map((value) => {
    const rounded = Math.round((value + carried) / MILLI_WH_PER_WH) * MILLI_WH_PER_WH + 0;
    carried += value - rounded;
    return rounded;
  });
}
