import type { Delivered } from "../market/delivered.ts";
import type { PointPeriod } from "../market/point-history.ts";
import type { Block, Values } from "../series/block.ts";
import { type Layer, overlay } from "../series/layers.ts";
import { dayNumber, daysBetween, earlierOf, type LocalDate, laterOf } from "../time/local-date.ts";
import { groupsOf, keptVariants, type ReadingGroup, variantOfGrid, variantsOf } from "./kept-variants.ts";
import type { MeteringRules } from "./point-data.ts";
import { type SourcedReading, spreadOf } from "./point-readings.ts";
import { applyVariant, type Spread, type Variant, type Weigh } from "./reading-spread.ts";
import type { ReadingPiece } from "./readings.ts";
import { type Days, dayLayers } from "./series-layers.ts";
import { overlaps, partWithin, spellsOf } from "./spells.ts";

type Piece = ReadingPiece<SourcedReading>;
type Placed = Spread<SourcedReading> & { readonly variant: Variant };

const DISTANT_PAST = "0001-01-01" as LocalDate;

/** One direction of an annual point, in one of its master data periods. */
export interface AnnualChannel {
  readonly period: PointPeriod;
  readonly periods: readonly PointPeriod[];
  readonly pieces: readonly Piece[];
  readonly blocks: readonly Delivered<Block>[];
  readonly weigh: Weigh;
}

/** The days of a month for which an annual point has readings or values. */
export interface ReadDays {
  readonly layers: readonly Layer[];
  readonly energy: Values | undefined;
  readonly variantOn: (date: LocalDate) => Variant | undefined;
}

/** Spreads each reading by its own variant. Over all months, the point has the same energy under any of them. */
export function readDays(channel: AnnualChannel, month: Days, rules: MeteringRules): ReadDays {
  const { blocks, weigh } = channel;
  const spell = spellOf(channel);
  const groups = groupsOf(channel.pieces.filter((piece) => overlaps(piece, spell)).map((piece) => cut(piece, spell)));
  const placed = groups
    .filter((group) => overlaps(group, month))
    .flatMap((group) => place(group, { ...channel, spell, month }, rules))
    .filter((spread) => overlaps(spread, month));
  const variantOn = (date: LocalDate): Variant | undefined =>
    placed.findLast(({ from, to }) => from <= date && date < to)?.variant;

  const ofBlocks = dayLayers(blocks, [], month, rules.zone, weigh);
  const ofReadings = dayLayers([], placed, month, rules.zone, weigh);
  addUpOverlaps(ofReadings);
  const layers = [...ofBlocks, ...ofReadings];
  if (layers.length === 0) return { layers, energy: undefined, variantOn };
  const energy = overlay(layers, dayNumber(month.from), daysBetween(month.from, month.to));
  if (ofBlocks.length > 0 && ofReadings.length > 0) addMovedEnergy(energy, { ofBlocks, ofReadings }, channel, month);
  return { layers, energy, variantOn };
}

/**
 * The period's spell. A first one that starts on the 1st may only mark the market's start, so it cuts no reading there.
 */
function spellOf({ period, periods }: AnnualChannel): Days {
  const spells = spellsOf(periods);
  const index = spells.findIndex((spell) => overlaps(spell, period));
  const { from, to } = spells[index] as Days;
  return { from: index === 0 && from.endsWith("-01") ? DISTANT_PAST : from, to };
}

function cut(piece: Piece, days: Days): Piece {
  return { ...piece, from: laterOf(piece.from, days.from), to: earlierOf(piece.to, days.to) };
}

function place(
  group: ReadingGroup,
  { period, pieces, weigh, spell, month }: AnnualChannel & { readonly spell: Days; readonly month: Days },
  { earlierSpreadings = [], clearing }: MeteringRules,
): Placed[] {
  const variants = keptVariants(group, earlierSpreadings) ?? variantsOf(clearing);
  const variant = variantOfGrid(variants, period.row.content.gridOperator);
  // Periods that have no bearing on the month are left aside, so that their days need no profile.
  const bearing = {
    a: () => pieces.filter((piece) => overlaps(piece, group) && overlaps(piece, month)),
    b: () => chainInto(group, pieces).filter((piece) => overlaps(piece, spell) && piece.from <= month.to),
    c: () => pieces.filter((piece) => overlaps(piece, group)),
  }[variant]();
  const read = bearing.map((piece) => partWithin(spreadOf(piece, weigh), spell, weigh));
  const moved = applyVariant(variant, read, weigh, () => spell.from);
  const own = variant === "b" ? moved.filter((spread) => overlaps(spread, group)) : moved;
  // Days from which the energy has moved away have none. They must not fall back to the annual value.
  const emptied = variant === "c" ? read.map((spread) => ({ ...spread, milliWh: 0 })) : [];
  return [...emptied, ...own].map((spread) => ({ ...spread, variant }));
}

/** The group's periods and those that directly precede them, since variant b carries their factor forward. */
function chainInto(group: Days, pieces: readonly Piece[]): Piece[] {
  let { from } = group;
  for (const piece of pieces.toReversed()) if (piece.to === from) from = piece.from;
  return pieces.filter((piece) => overlaps(piece, { from, to: group.to }));
}

/** Where energy has moved onto another reading's days, the last layer of a day takes the sum of all. */
function addUpOverlaps(layers: readonly Layer[]): void {
  for (const [index, { content: upper }] of layers.entries()) {
    for (const { content: lower } of layers.slice(0, index)) {
      for (const [cell, value] of upper.values.entries()) {
        const below = upper.first + cell - lower.first;
        if (Number.isNaN(lower.values[below] ?? Number.NaN)) continue;
        upper.values[cell] = value + (lower.values[below] as number);
        lower.values[below] = Number.NaN;
      }
    }
  }
}

/** A day's own value and a reading compete only if the reading covers that day. Otherwise both count. */
function addMovedEnergy(
  energy: Values,
  { ofBlocks, ofReadings }: Record<"ofBlocks" | "ofReadings", readonly Layer[]>,
  { pieces }: AnnualChannel,
  month: Days,
): void {
  const first = dayNumber(month.from);
  const own = overlay(ofBlocks, first, energy.values.length).values;
  const moved = overlay(ofReadings, first, energy.values.length).values;
  for (const [day, milliWh] of own.entries()) {
    const sum = milliWh + (moved[day] as number);
    const isCovered = pieces.some(({ from, to }) => dayNumber(from) <= first + day && first + day < dayNumber(to));
    if (!isCovered && !Number.isNaN(sum)) energy.values[day] = sum;
  }
}
