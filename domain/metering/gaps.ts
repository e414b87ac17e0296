import { Quality } from "../market/records.ts";
import { roundHalfAway } from "../numbers/decimal.ts";
import type { Values } from "../series/block.ts";

/** How gaps are filled in a series of quarter-hours or of days. Cells are positions in `target`, and may lie outside it. */
export interface GapRules {
  /** The longest gap that is interpolated, in cells. */
  readonly longestInterpolated: number;
  /** NaN if nothing was delivered for the cell. */
  readonly deliveredAt: (cell: number) => number;
  readonly weekBefore: (cell: number) => number;
  /** Undefined if the point has no profile or no annual value. */
  readonly fromProfile: (cell: number) => number | undefined;
}

/** Fills every absent value from `from` to `to` in place, and marks how. Only delivered values serve as sources. */
export function fillGaps(target: Values, from: number, to: number, rules: GapRules): void {
  for (let cell = from; cell < to; cell++) {
    if (!Number.isNaN(target.values[cell])) continue;
    const [value, quality] = substitute(cell, rules);
    target.values[cell] = value;
    target.quality[cell] = quality;
  }
}

function substitute(cell: number, rules: GapRules): [number, Quality] {
  const ends = interpolationEnds(cell, rules);
  if (ends) {
    const before = rules.deliveredAt(ends[0]);
    const after = rules.deliveredAt(ends[1]);
    return [before + roundHalfAway(((after - before) * (cell - ends[0])) / (ends[1] - ends[0])), Quality.interpolated];
  }
  const weekEarlier = rules.deliveredAt(rules.weekBefore(cell));
  if (!Number.isNaN(weekEarlier)) return [weekEarlier, Quality.weekEarlier];
  const standard = rules.fromProfile(cell);
  return standard === undefined ? [0, Quality.missing] : [standard, Quality.fromProfile];
}

/** The delivered cells on either side of a gap that is short enough to interpolate. */
export function interpolationEnds(
  cell: number,
  rules: Pick<GapRules, "deliveredAt" | "longestInterpolated">,
): [number, number] | undefined {
  const { deliveredAt, longestInterpolated } = rules;
  let before = cell - 1;
  let after = cell + 1;
  const isShort = (): boolean => after - before - 1 <= longestInterpolated;
  while (isShort() && Number.isNaN(deliveredAt(before))) before--;
  while (isShort() && Number.isNaN(deliveredAt(after))) after++;
  return isShort() ? [before, after] : undefined;
}
