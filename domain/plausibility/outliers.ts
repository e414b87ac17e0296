import type { SeriesKey } from "../market/records.ts";
import { totalOf } from "../numbers/energy.ts";
import { spanOfCells } from "../series/block.ts";
import { QUARTER_HOURS_PER_DAY, type Span } from "../time/quarter-hour.ts";
import type { Zone } from "../time/zone.ts";
import { type Doubt, figure, times } from "./doubt.ts";
import { type Level, levelOf, type MonthValues, quarterHoursPerValue } from "./level.ts";
import { milliWhAt, type Thresholds } from "./thresholds.ts";

/** A real peak has smaller ones below it. A spike stands at least this far above the next value. */
const SPIKE_GAP = 10;
const KW_PER_MW = 1_000;
const PROBE_STEP = 8;
const PROBES_IN_HALF_A_DAY = 6;

/** Values of energy, with their level. */
export interface Levelled extends MonthValues {
  readonly key: SeriesKey;
  readonly level: Level;
}

/** What a series shows by itself: values beyond any grid, days on another scale, or spikes. */
export function outliersOf(series: Levelled, thresholds: Thresholds, zone: Zone): Doubt | undefined {
  const { largestMw, smallestKw } = thresholds;
  const { peak } = series.level;
  if (peak < milliWhAt(smallestKw)) return undefined;
  const ceiling = milliWhAt(largestMw * KW_PER_MW);
  if (peak <= ceiling && staysAbove(series.values, peak / thresholds.timesHigher)) return undefined;
  if (peak <= ceiling) return oddDays(series, thresholds, zone) ?? spikes(series, thresholds, zone);
  const isBeyond = (value: number): boolean => Math.abs(value) > ceiling * quarterHoursPerValue(series);
  const { count, ...found } = valuesWhere(series, isBeyond, zone);
  const power = figure((peak / ceiling) * largestMw * 1e6);
  const detail = `${countedValues(count)} beyond ${figure(largestMw * 1e6)} MW, up to ${power} MW; check the unit`;
  return { ...found, kind: "implausible_value", detail };
}

/** Beside a spike or an odd day, hours on end lie far below the peak. A look at every other hour rules that out. */
function staysAbove(values: Float64Array, bound: number): boolean {
  let below = 0;
  for (let index = 0; index < values.length && below < PROBES_IN_HALF_A_DAY; index += PROBE_STEP)
    below = (values[index] as number) > bound ? 0 : below + 1;
  return values.length >= QUARTER_HOURS_PER_DAY && below < PROBES_IN_HALF_A_DAY;
}

export function negativesOf(series: Levelled, zone: Zone): Doubt | undefined {
  if (series.level.negativeMilliWh === 0) return undefined;
  const { count, ...found } = valuesWhere(series, (value) => value < 0, zone);
  const detail = `${countedValues(count)} below zero, ${figure(series.level.negativeMilliWh)} kWh in all`;
  return { ...found, kind: "negative_energy", detail };
}

export function countedValues(count: number, noun = "value"): string {
  return count === 1 ? `1 ${noun} is` : `${count.toLocaleString("en")} ${noun}s are`;
}

/** The span runs from the first of them to the last. */
export function valuesWhere(
  { step, first, values }: Omit<MonthValues, "month">,
  holds: (value: number, index: number) => boolean,
  zone: Zone,
): { span: Span; count: number; milliWh: bigint } {
  const chosen = values.filter(holds);
  const span = spanOfCells(step, first + values.findIndex(holds), first + values.findLastIndex(holds) + 1, zone);
  return { span, count: chosen.length, milliWh: totalOf(chosen) };
}

function spikes(series: Levelled, { timesHigher, smallestKw }: Thresholds, zone: Zone): Doubt | undefined {
  const { values, level } = series;
  const length = quarterHoursPerValue(series);
  // Nearly always the median is near the peak, which shows without sorting.
  if (2 * countAbove(values, (level.peak * length) / timesHigher) > level.busyQuarterHours / length) return undefined;
  const sizes = values
    .map(Math.abs)
    .filter((size) => size > 0)
    .sort();
  const median = sizes[(sizes.length - 1) >> 1] as number;
  const floor = Math.max(median * timesHigher, milliWhAt(smallestKw) * length);
  const least = sizes.find((size, index) => size >= floor && size >= SPIKE_GAP * (sizes[index - 1] as number));
  if (least === undefined) return undefined;
  const { count, ...found } = valuesWhere(series, (value) => Math.abs(value) >= least, zone);
  const largest = `${count === 1 ? "" : "up to "}${figure(sizes.at(-1) as number)} kWh`;
  const detail = `a spike: ${countedValues(count)} ${largest}, among values of about ${figure(median)}`;
  return { ...found, kind: "implausible_value", detail };
}

function countAbove(values: Float64Array, bound: number): number {
  let count = 0;
  for (let index = 0; index < values.length; index++) if (Math.abs(values[index] as number) > bound) count++;
  return count;
}

/** Whole days in another unit. The fewer days are named. A plant may well rest, so only consumption can be too low. */
function oddDays(series: Levelled, thresholds: Thresholds, zone: Zone): Doubt | undefined {
  const { key, step, first, values, month } = series;
  if (step === "day") return undefined;
  const days = zone
    .month(month)
    .days.map(({ start, end }) => {
      const from = Math.max(0, start - first);
      const to = Math.max(0, end - first);
      return { from, to, ...levelOf({ step, values: values.subarray(from, to) }) };
    })
    // A day with one spike in it is on no other scale, and neither is a day on which a machine just started.
    .filter(({ milliWh, peak, quarterHours }) => 2 * quarterHours > QUARTER_HOURS_PER_DAY && milliWh > 4 * peak)
    .sort((left, right) => left.milliWh - right.milliWh);
  const floor = milliWhAt(thresholds.smallestKw) * QUARTER_HOURS_PER_DAY;
  const gapBelow = (index: number): number => (days[index]?.milliWh as number) / (days[index - 1]?.milliWh as number);
  const split = days.findIndex(({ milliWh }, index) => milliWh >= floor && gapBelow(index) >= thresholds.timesHigher);
  if (split < 0) return undefined;
  const areHigh = 2 * split >= days.length;
  const isConsumption = "direction" in key && key.direction === "consumption";
  if (!areHigh && !(isConsumption && gapBelow(split) >= thresholds.timesLower)) return undefined;
  const odd = areHigh ? days.slice(split) : days.slice(0, split);
  const isOnOddDay = (_: number, index: number): boolean => odd.some(({ from, to }) => from <= index && index < to);
  const { span, milliWh } = valuesWhere(series, isOnOddDay, zone);
  const gap = `${times(gapBelow(split))} ${areHigh ? "higher" : "lower"}`;
  const detail = `${countedValues(odd.length, "day")} at least ${gap} than the other days; check the unit`;
  const lacking = Math.round((days[split]?.milliWh as number) * odd.length);
  return { kind: "implausible_value", span, milliWh: areHigh ? milliWh : lacking, detail };
}
