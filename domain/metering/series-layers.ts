import type { Delivered } from "../market/delivered.ts";
import { shareUpTo } from "../numbers/energy.ts";
import { absentValues, type Block, CONTINUED, QUALITY_BITS, spanOfCells } from "../series/block.ts";
import { type Layer, overlay, winningLayer } from "../series/layers.ts";
import { datesBetween, dayNumber, earlierOf, type LocalDate, laterOf } from "../time/local-date.ts";
import { lengthOf, type Span } from "../time/quarter-hour.ts";
import type { Zone } from "../time/zone.ts";
import type { SourcedReading } from "./point-readings.ts";
import { energyOnDay, type Spread, type Weigh } from "./reading-spread.ts";

/*
 * A point's energy may come as quarter-hours, days and readings, all at once. These functions bring them to one
 * resolution, so that they can be laid over each other.
 */

export interface Days {
  readonly from: LocalDate;
  readonly to: LocalDate;
}

/** Subtracted from the position of coarser values, so that within one delivery the finer ones win. */
const COARSER = 2 ** 32;

/** Days and readings are split evenly. */
export function quarterHourLayers(
  blocks: readonly Delivered<Block>[],
  readings: readonly Spread<SourcedReading>[],
  window: Span,
  zone: Zone,
): Layer[] {
  const ofBlocks = blocks.map((block) => (block.content.step === "day" ? splitDays(block, zone) : block));
  const ofReadings = readings.flatMap(({ from, to, milliWh, source }) => {
    const span = { start: zone.startOf(from), end: zone.startOf(to) };
    const first = Math.max(span.start, window.start);
    const end = Math.min(span.end, window.end);
    if (first >= end) return [];
    const values = Float64Array.from({ length: end - first }, (_, index) =>
      evenPart(milliWh, first - span.start + index, lengthOf(span)),
    );
    return [readingLayer(source, first, values, source.quality | CONTINUED)];
  });
  return [...ofBlocks, ...ofReadings];
}

/** Readings are spread by profile, and quarter-hours summed for each day that has all of them. */
export function dayLayers(
  blocks: readonly Delivered<Block>[],
  readings: readonly Spread<SourcedReading>[],
  window: Days,
  zone: Zone,
  weigh: Weigh,
): Layer[] {
  const ofDays = blocks
    .filter(({ content }) => content.step === "day")
    .map((block) => ({ ...block, position: block.position - COARSER }));
  const ofReadings = readings.flatMap((spread) => {
    const from = laterOf(spread.from, window.from);
    const values = Float64Array.from(datesBetween(from, earlierOf(spread.to, window.to)), (date) =>
      energyOnDay(spread, date, weigh),
    );
    return values.length === 0 ? [] : [readingLayer(spread.source, dayNumber(from), values, spread.source.quality)];
  });
  const quarterHours = blocks.filter(({ content }) => content.step === "quarter_hour");
  const ofQuarterHours =
    quarterHours.length === 0
      ? []
      : datesBetween(window.from, window.to).flatMap((date) => summedDay(quarterHours, date, zone));
  return [...ofDays, ...ofReadings, ...ofQuarterHours];
}

function readingLayer(source: SourcedReading, first: number, values: Float64Array, quality: number): Layer {
  const content = {
    first,
    values,
    quality: new Uint8Array(values.length).fill(quality),
    stamp: { createdAt: source.createdAt },
    yields: source.isCopy ?? source.yields,
  };
  return { delivery: source.delivery, position: source.position - 2 * COARSER, content };
}

function evenPart(total: number, part: number, parts: number): number {
  return shareUpTo(total, part + 1, parts) - shareUpTo(total, part, parts);
}

function splitDays({ delivery, position, content }: Delivered<Block>, zone: Zone): Layer {
  const span = spanOfCells("day", content.first, content.first + content.values.length, zone);
  const { values, quality } = absentValues(lengthOf(span));
  for (const [index, milliWh] of content.values.entries()) {
    if (Number.isNaN(milliWh)) continue;
    const day = spanOfCells("day", content.first + index, content.first + index + 1, zone);
    for (let part = 0; part < lengthOf(day); part++) {
      values[day.start - span.start + part] = evenPart(milliWh, part, lengthOf(day));
      quality[day.start - span.start + part] = (content.quality[index] as number) | CONTINUED;
    }
  }
  return {
    delivery,
    position: position - COARSER,
    content: { first: span.start, values, quality, stamp: content.stamp },
  };
}

function summedDay(quarterHours: readonly Layer[], date: LocalDate, zone: Zone): Layer[] {
  const day = zone.day(date);
  const { values, quality } = overlay(quarterHours, day.start, lengthOf(day));
  const sum = values.reduce((total, value) => total + value, 0);
  const source = Number.isNaN(sum) ? undefined : winningLayer(quarterHours, day.end - 1);
  if (!source) return [];
  const worst = quality.reduce((most, code) => Math.max(most, code & QUALITY_BITS), 0);
  const content = {
    first: dayNumber(date),
    values: Float64Array.of(sum),
    quality: Uint8Array.of(worst),
    stamp: source.content.stamp,
  };
  return [{ ...source, content }];
}
