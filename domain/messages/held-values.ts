import type { Delivered } from "../market/delivered.ts";
import { flowOf } from "../market/master-data.ts";
import { type CommunityKey, Quality } from "../market/records.ts";
import type { PointData } from "../metering/point-data.ts";
import { readingPeriods, type SourcedReading } from "../metering/point-readings.ts";
import { partOf, type Spread, type Weigh } from "../metering/reading-spread.ts";
import type { ReadingPiece } from "../metering/readings.ts";
import { type Days, dayLayers, quarterHourLayers } from "../metering/series-layers.ts";
import { type Block, CONTINUED, QUALITY_BITS, type Step, spanOfCells, type Values } from "../series/block.ts";
import { overlay } from "../series/layers.ts";
import type { RecordValue } from "../series/point-series.ts";
import { dayNumber, daysBetween } from "../time/local-date.ts";
import { lengthOf, type Span } from "../time/quarter-hour.ts";
import type { Zone } from "../time/zone.ts";
import { countsFor, type Holding, overlapOf } from "./holdings.ts";

/* The delivered values that currently count for a holding's days. Gaps stay open: only runs fill them. */

/** Quarter-hours or days, from the cell `first` on. NaN is absent. */
export interface HeldValues extends Values {
  readonly step: Step;
  readonly first: number;
}

export interface LaidReadings {
  readonly spreads: readonly Spread<SourcedReading>[];
  readonly weigh: Weigh;
}

const NO_READINGS: LaidReadings = { spreads: [], weigh: daysBetween };

export function spanOfDays({ from, to }: Days, zone: Zone): Span {
  return { start: zone.startOf(from), end: zone.startOf(to) };
}

/** The values at the resolution of the point's metering, so a daily point's receivers get no quarter-hours. */
export function measuredValues(data: PointData, holding: Holding, zone: Zone, readings = NO_READINGS): HeldValues {
  const blocks = data.blocks.filter(
    (block) => block.content.key.kind === "energy" && countsFor(holding, block, block.content.key.direction),
  );
  if (holding.row.content.metering === "quarter_hour") return quarterHoursOf(blocks, holding, zone, readings);
  const layers = dayLayers(blocks, readings.spreads, holding, zone, readings.weigh);
  const first = dayNumber(holding.from);
  return { ...overlay(layers, first, daysBetween(holding.from, holding.to)), step: "day", first };
}

/** The community results that the grid operator delivered for the holding's direction. */
export function resultBlocks(data: PointData, holding: Holding): Delivered<Block<CommunityKey>>[] {
  return data.blocks.filter(
    (block): block is Delivered<Block<CommunityKey>> =>
      block.content.key.kind === "community" && countsFor(holding, block, flowOf(block.content.key.direction)),
  );
}

export function quarterHoursOf(
  blocks: readonly Delivered<Block>[],
  days: Days,
  zone: Zone,
  { spreads }: LaidReadings = NO_READINGS,
): HeldValues {
  const span = spanOfDays(days, zone);
  const values = overlay(quarterHourLayers(blocks, spreads, span, zone), span.start, lengthOf(span));
  return { ...values, step: "quarter_hour", first: span.start };
}

/** The readings that stand for the holding's direction, whatever their days. */
export function readingPieces(data: PointData, holding: Holding): ReadingPiece<SourcedReading>[] {
  const readings = countedReadings(data, holding);
  return readings.length === 0 ? [] : readingPeriods(readings).pieces;
}

export function countedReadings(data: PointData, holding: Holding): PointData["readings"] {
  return data.readings.filter((reading) => countsFor(holding, reading, reading.content.direction));
}

/** The readings' energy on the days. Part of a reading is its share by profile, and does not count as measured. */
export function readingValues(
  pieces: readonly ReadingPiece<SourcedReading>[],
  days: Days,
  weigh: Weigh,
  zone: Zone,
): RecordValue[] {
  return pieces.flatMap((piece) => {
    const common = overlapOf(piece, days);
    if (!common) return [];
    const { reading } = piece;
    const isWhole = common.from === reading.from && common.to === reading.to;
    const quality = isWhole ? reading.quality : notMeasured(reading.quality);
    return [{ ...spanOfDays(common, zone), milliWh: partOf(reading, common.from, common.to, weigh), quality }];
  });
}

/** A quarter-hour that was split from a longer interval was not itself measured. */
export function recordValues({ step, first, values, quality }: HeldValues, zone: Zone): RecordValue[] {
  const present: RecordValue[] = [];
  for (let cell = 0; cell < values.length; cell++) {
    const milliWh = values[cell] as number;
    if (Number.isNaN(milliWh)) continue;
    const given = ((quality[cell] as number) & QUALITY_BITS) as Quality;
    const isSplit = step === "quarter_hour" && ((quality[cell] as number) | (quality[cell + 1] ?? 0)) & CONTINUED;
    const { start, end } = spanOfCells(step, first + cell, first + cell + 1, zone);
    present.push({ start, end, milliWh, quality: isSplit ? notMeasured(given) : given });
  }
  return present;
}

function notMeasured(quality: Quality): Quality {
  return quality === Quality.measured ? Quality.substitute : quality;
}
