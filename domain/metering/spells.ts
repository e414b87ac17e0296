import type { Metering } from "../market/master-data.ts";
import type { PointPeriod } from "../market/point-history.ts";
import { earlierOf, laterOf } from "../time/local-date.ts";
import { partOf, type Spread, type Weigh } from "./reading-spread.ts";
import type { Days } from "./series-layers.ts";

/**
 * Unbroken days on which one grid operator meters a point in one way. Each spell places readings by its own rule, so
 * energy must not cross from one into another.
 */
export interface Spell extends Days {
  readonly metering: Metering;
  readonly gridOperator: string;
}

export function spellsOf(periods: readonly PointPeriod[]): Spell[] {
  const spells: Spell[] = [];
  for (const { from, to, row } of periods) {
    const { metering, gridOperator } = row.content;
    const last = spells.at(-1);
    const goesOn = last?.to === from && last.metering === metering && last.gridOperator === gridOperator;
    if (goesOn) spells.pop();
    spells.push({ from: goesOn ? last.from : from, to, metering, gridOperator });
  }
  return spells;
}

export function overlaps(left: Days, right: Days): boolean {
  return left.from < right.to && right.from < left.to;
}

/** The share of a spread that falls on those of its days which lie within `days`. */
export function partWithin<Source>(spread: Spread<Source>, days: Days, weigh: Weigh): Spread<Source> {
  const from = laterOf(spread.from, days.from);
  const to = earlierOf(spread.to, days.to);
  return { ...spread, from, to, milliWh: partOf(spread, from, to, weigh) };
}
