import { MILLI_WH_PER_KWH } from "../numbers/energy.ts";
import type { Block } from "../series/block.ts";
import { QUARTER_HOURS_PER_DAY } from "../time/quarter-hour.ts";

/** Consecutive values within one month. NaN is an absent one. */
export type MonthValues = Pick<Block, "month" | "step" | "first" | "values">;

/** How large some energies are, whatever their sign. It is all that most checks need of them. */
export interface Level {
  readonly milliWh: number;
  readonly negativeMilliWh: number;
  /** The largest value, per quarter-hour. */
  readonly peak: number;
  readonly quarterHours: number;
  /** Those in which the value is not zero. */
  readonly busyQuarterHours: number;
  readonly isWholeKwh: boolean;
}

export function quarterHoursPerValue({ step }: Pick<MonthValues, "step">): number {
  return step === "day" ? QUARTER_HOURS_PER_DAY : 1;
}

/**
 * The fast path, which every value of every file and run takes. Nearly all lie between the extremes so far, and are
 * only added, four at a time.
 */
export function levelOf(series: Pick<MonthValues, "step" | "values">): Level {
  const { values } = series;
  const count = values.length;
  let total = 0;
  let negative = 0;
  let peak = 0;
  let least = Infinity;
  let zeros = 0;
  let absent = 0;
  for (let index = 0; index < count; ) {
    for (; index + 3 < count; index += 4) {
      const first = values[index] as number;
      const second = values[index + 1] as number;
      const third = values[index + 2] as number;
      const fourth = values[index + 3] as number;
      if (!(first >= least && first <= peak && second >= least && second <= peak)) break;
      if (!(third >= least && third <= peak && fourth >= least && fourth <= peak)) break;
      total += first + second + (third + fourth);
    }
    for (const end = Math.min(index + 4, count); index < end; index++) {
      const value = values[index] as number;
      const size = Math.abs(value);
      if (size > 0) {
        total += size;
        if (size > peak) peak = size;
        if (size < least) least = size;
        if (value < 0) negative += value;
      } else if (size === 0) zeros++;
      else absent++;
    }
  }
  const length = quarterHoursPerValue(series);
  return {
    milliWh: total,
    negativeMilliWh: negative,
    peak: peak / length,
    quarterHours: (count - absent) * length,
    busyQuarterHours: (count - absent - zeros) * length,
    isWholeKwh: !values.some((value) => value % MILLI_WH_PER_KWH),
  };
}

/** Of one figure for a long time, such as a reading or an annual value. */
export function evenLevel(milliWh: number, quarterHours: number): Level {
  return {
    milliWh: Math.abs(milliWh),
    negativeMilliWh: Math.min(milliWh, 0),
    peak: Math.abs(milliWh) / quarterHours,
    quarterHours,
    busyQuarterHours: milliWh === 0 ? 0 : quarterHours,
    isWholeKwh: milliWh % MILLI_WH_PER_KWH === 0,
  };
}

/** Per quarter-hour. Less than a day is taken as all of that day, so that one charge of a car is not extrapolated. */
export function meanOf({ milliWh, quarterHours }: Level): number {
  return milliWh / Math.max(quarterHours, QUARTER_HOURS_PER_DAY);
}

/** Per quarter-hour in which anything flowed, so that nights and idle days do not lower it. */
export function busyMeanOf({ milliWh, busyQuarterHours }: Level): number {
  return milliWh / busyQuarterHours;
}
