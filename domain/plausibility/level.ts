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

/** The one pass over every value of every file and run, so its loop does little for a positive one. */
export function levelOf(series: Pick<MonthValues, "step" | "values">): Level {
  const { values } = series;
  let positive = 0;
  let negative = 0;
  let peak = 0;
  let zeros = 0;
  let absent = 0;
  for (let index = 0; index < values.length; index++) {
    const value = values[index] as number;
    if (value > 0) {
      positive += value;
      if (value > peak) peak = value;
    } else if (value === 0) zeros++;
    else if (value < 0) {
      negative += value;
      peak = Math.max(peak, -value);
    } else absent++;
  }
  const length = quarterHoursPerValue(series);
  return {
    milliWh: positive - negative,
    negativeMilliWh: negative,
    peak: peak / length,
    quarterHours: (values.length - absent) * length,
    busyQuarterHours: (values.length - absent - zeros) * length,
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
