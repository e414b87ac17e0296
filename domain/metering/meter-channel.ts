import type { Delivered, Delivery } from "../market/delivered.ts";
import type { PointHistory, PointPeriod } from "../market/point-history.ts";
import { type MeterReading, Quality } from "../market/records.ts";
import type { DayRange } from "../market/timeline.ts";
import { type Block, QUALITY_BITS, type Values } from "../series/block.ts";
import { deliveriesAt, type Layer, overlay } from "../series/layers.ts";
import { addDays, addMonths, DAY_MS, dayNumber, firstDayOf } from "../time/local-date.ts";
import { QUARTER_HOUR_MS, QUARTER_HOURS_PER_DAY, quarterHourAt, shift } from "../time/quarter-hour.ts";
import type { LocalDay } from "../time/zone.ts";
import { type DerivedValue, energyOfAnnualValue } from "./annual-value.ts";
import { fillGaps, type GapRules, interpolationEnds } from "./gaps.ts";
import { annualValueIn } from "./monthly-annual-value.ts";
import type { MeteringRules, Stretch } from "./point-data.ts";
import { heldSince, readingPeriods, type SourcedReading, spreadOf, weighByProfile } from "./point-readings.ts";
import { type ReadDays, readDays } from "./read-days.ts";
import { applyVariant, type Spread, type Variant, type Weigh } from "./reading-spread.ts";
import { type Days, dayLayers, quarterHourLayers } from "./series-layers.ts";
import { overlaps, partWithin, spellsOf } from "./spells.ts";

const WEEK = 7;
const TWO_HOURS = 8;
/** A week, and the hour by which a clock change can stretch it. */
const LOOK_BACK = WEEK * QUARTER_HOURS_PER_DAY + 4;

/** One direction of a point in one master data period, with the data that its grid operator may deliver. */
export interface Channel {
  readonly history: PointHistory;
  readonly period: PointPeriod;
  readonly days: DayRange;
  readonly blocks: readonly Delivered<Block>[];
  readonly readings: readonly Delivered<MeterReading>[];
}

/** How positions in a month's array relate to the cells of layers, for quarter-hours or for days. */
interface Grid {
  readonly first: number;
  readonly length: number;
  readonly from: number;
  readonly to: number;
  readonly lookBack: number;
  readonly longestInterpolated: number;
  readonly weekBefore: (cell: number) => number;
  readonly standardEnergy: (profile: string, cell: number) => number;
}

/** Applies the rule of the point's kind of metering. */
export function meterChannel(channel: Channel, rules: MeteringRules): Stretch & Pick<DerivedValue, "ignored"> {
  const { metering } = channel.period.row.content;
  if (metering === "annual") return meterAnnually(channel, rules);
  const { month, zone } = rules;
  if (metering === "daily") {
    return meterIntervals(
      channel,
      rules,
      layersByDay(channel, rules, "a", daysOfMonth(rules, WEEK)),
      dayGrid(channel, rules),
    );
  }
  const window = { start: shift(month.start, -LOOK_BACK), end: shift(month.end, TWO_HOURS) };
  const readings =
    channel.readings.length === 0
      ? []
      : evenSpreadsOf(channel, rules, { from: zone.dateOf(window.start), to: addDays(zone.dateOf(window.end), 1) });
  return meterIntervals(
    channel,
    rules,
    quarterHourLayers(channel.blocks, readings, window, zone),
    quarterHourGrid(channel, rules),
  );
}

function meterAnnually(channel: Channel, rules: MeteringRules): Stretch & Pick<DerivedValue, "ignored"> {
  const { value: annualValue, ignored } = annualValueIn(rules.month.month, channel, rules);
  const { days, period } = channel;
  const { layers = [], energy, variantOn } = rules.usesReadings ? readDaysOf(channel, rules) : {};
  const first = dayNumber(firstDayOf(rules.month.month));
  const sourcesAt = (day: number): readonly Delivery[] =>
    Number.isNaN(energy?.values[day] ?? Number.NaN) ? (annualValue?.sources ?? []) : deliveriesAt(layers, first + day);
  return {
    ...days,
    row: period.row,
    energy,
    annualValue,
    variantOn,
    ignored,
    hasDeliveredValues: energy !== undefined,
    sourcesAt,
  };
}

function readDaysOf(channel: Channel, rules: MeteringRules): ReadDays {
  const month = daysOfMonth(rules, 0);
  if (rules.edition.has("readings-cleared-once")) {
    const periods = periodsOf(channel);
    const { pieces } = readingPeriods(channel.readings);
    return readDays({ ...channel, periods, pieces, weigh: weighByProfile(periods, rules.profiles) }, month, rules);
  }
  const variant = rules.clearing.secondClearingVariant;
  const layers = layersByDay(channel, rules, variant, month);
  const energy = layers.length > 0 ? overlay(layers, dayNumber(month.from), rules.month.days.length) : undefined;
  return { layers, energy, variantOn: () => variant };
}

/** Readings to be split evenly. One that also covers days of coarser metering is first divided by profile. */
function evenSpreadsOf(channel: Channel, rules: MeteringRules, window: Days): Spread<SourcedReading>[] {
  const { zone, edition, profiles } = rules;
  const evenly: Weigh = (from, to) => zone.startOf(to) - zone.startOf(from);
  const byProfile = weighByProfile(periodsOf(channel), profiles);
  const spells = edition.has("readings-cleared-once") ? spellsOf(periodsOf(channel)) : [];
  const pieces = readingPeriods(channel.readings).pieces.filter((piece) => overlaps(piece, window));
  return pieces.flatMap((piece) => {
    const isMixed = spells.some((spell) => spell.metering !== "quarter_hour" && overlaps(spell, piece.reading));
    if (!isMixed) return [spreadOf(piece, evenly)];
    const spread = spreadOf(piece, byProfile);
    return spells.filter((spell) => overlaps(spell, piece)).map((spell) => partWithin(spread, spell, byProfile));
  });
}

function meterIntervals(channel: Channel, rules: MeteringRules, layers: readonly Layer[], grid: Grid): Stretch {
  const stretch = { ...channel.days, row: channel.period.row };
  const delivered = overlay(layers, grid.first, grid.length);
  const held = delivered.values.subarray(grid.from, grid.to);
  if (delivered.commonQuality !== undefined || !held.includes(Number.NaN)) {
    return {
      ...stretch,
      energy: delivered,
      hasDeliveredValues: true,
      sourcesAt: (cell) => deliveriesAt(layers, grid.first + cell),
    };
  }

  const wider = overlay(layers, grid.first - grid.lookBack, grid.lookBack + grid.length + TWO_HOURS).values;
  const { profile } = channel.period.row.content;
  let annual: DerivedValue | undefined;
  const gapRules: GapRules = {
    ...grid,
    deliveredAt: (cell) => wider[cell + grid.lookBack] ?? Number.NaN,
    fromProfile: (cell) => {
      if (!profile) return undefined;
      annual ??= annualValueIn(rules.month.month, channel, rules);
      return annual.value && energyOfAnnualValue(annual.value.wh, grid.standardEnergy(profile, cell));
    },
  };
  const energy: Values = { values: delivered.values.slice(), quality: delivered.quality.slice() };
  fillGaps(energy, grid.from, grid.to, gapRules);

  const sourcesAt = (cell: number): readonly Delivery[] => {
    const quality = (energy.quality[cell] as number) & QUALITY_BITS;
    if (quality === Quality.fromProfile) return annual?.value?.sources ?? [];
    const ends = quality === Quality.interpolated ? interpolationEnds(cell, gapRules) : undefined;
    const cells = ends ?? [quality === Quality.weekEarlier ? grid.weekBefore(cell) : cell];
    return [...new Set(cells.flatMap((source) => deliveriesAt(layers, grid.first + source)))];
  };
  const hasDeliveredValues = held.some((value) => !Number.isNaN(value));
  return { ...stretch, energy, annualValue: annual?.value, hasDeliveredValues, sourcesAt };
}

function quarterHourGrid({ days }: Channel, { month, zone, profiles }: MeteringRules): Grid {
  let shape: Float64Array | undefined;
  return {
    first: month.start,
    length: month.length,
    from: days.firstOffset,
    to: days.endOffset,
    lookBack: LOOK_BACK,
    longestInterpolated: TWO_HOURS,
    weekBefore: (cell) => {
      // The same time on the wall clock, unless the clock skipped it on that day.
      const instant = (month.start + cell) * QUARTER_HOUR_MS;
      const earlier = zone.instantsOfWallTime(zone.wallTimeAt(instant) - WEEK * DAY_MS)[0] ?? instant - WEEK * DAY_MS;
      return quarterHourAt(earlier) - month.start;
    },
    standardEnergy: (profile, cell) => {
      const first = month.days[days.firstDay] as LocalDay;
      const last = month.days[days.endDay - 1] as LocalDay;
      shape ??= profiles.shape(profile, month, first.date, addDays(last.date, 1));
      return shape[cell] as number;
    },
  };
}

function dayGrid({ days }: Channel, { month, profiles }: MeteringRules): Grid {
  const firstDate = firstDayOf(month.month);
  return {
    first: dayNumber(firstDate),
    length: month.days.length,
    from: days.firstDay,
    to: days.endDay,
    lookBack: WEEK,
    longestInterpolated: 0,
    weekBefore: (cell) => cell - WEEK,
    standardEnergy: (profile, cell) => profiles.energy(profile, addDays(firstDate, cell), addDays(firstDate, cell + 1)),
  };
}

function layersByDay(channel: Channel, rules: MeteringRules, variant: Variant, window: Days): Layer[] {
  const weigh = weighByProfile(periodsOf(channel), rules.profiles);
  return dayLayers(channel.blocks, spreadsOf(channel, variant, weigh, window), window, rules.zone, weigh);
}

function daysOfMonth({ month }: MeteringRules, daysBefore: number): Days {
  return { from: addDays(firstDayOf(month.month), -daysBefore), to: firstDayOf(addMonths(month.month, 1)) };
}

function spreadsOf(channel: Channel, variant: Variant, weigh: Weigh, window: Days): Spread<SourcedReading>[] {
  if (channel.readings.length === 0) return [];
  // Readings that have no bearing on the window are left aside, so that their days need no profile.
  const bears = ({ from, to }: Days): boolean => {
    if (variant === "a") return from < window.to && to > window.from;
    return variant === "c" || from <= window.to;
  };
  const periods = readingPeriods(channel.readings)
    .pieces.filter(bears)
    .map((piece) => spreadOf(piece, weigh));
  return applyVariant(variant, periods, weigh, (date) => heldSince(periodsOf(channel), date));
}

function periodsOf({ history, period }: Channel): readonly PointPeriod[] {
  return history.periods.get(period.row.content.direction) ?? [];
}
