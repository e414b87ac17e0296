import { choiceOfGrid, type MarketConfig } from "../market/config.ts";
import { addMonths, firstDayOf, type LocalDate, type Month, monthOf } from "../time/local-date.ts";
import type { SourcedReading } from "./point-readings.ts";
import type { Variant } from "./reading-spread.ts";
import type { ReadingPiece } from "./readings.ts";
import type { Days } from "./series-layers.ts";
import { overlaps } from "./spells.ts";

/** The market's variant, and those of the grid operators that have their own. */
export interface Variants {
  readonly variant: Variant;
  readonly byGrid?: Readonly<Record<string, Variant>>;
}

export function variantsOf(clearing: MarketConfig["clearing"]): Variants {
  return { variant: clearing.secondClearingVariant, byGrid: clearing.secondClearingVariantByGrid };
}

export function variantOfGrid({ variant, byGrid }: Variants, gridOperator: string): Variant {
  return choiceOfGrid(byGrid, gridOperator) ?? variant;
}

/** A published clearing that spread readings, as far as later ones must follow it. */
export interface EarlierSpreading extends Variants {
  readonly month: Month;
  /** The clearing used the readings that were received up to this instant. */
  readonly pinnedAt: string;
}

/** Reading periods between which a variant may move energy, and which therefore have one variant together. */
export interface ReadingGroup extends Days {
  readonly pieces: readonly ReadingPiece<SourcedReading>[];
}

/** Groups each period that lies within one month with the next, or with the one before if it is the last. */
export function groupsOf(pieces: readonly ReadingPiece<SourcedReading>[]): ReadingGroup[] {
  const outlastsItsMonth = ({ from, to }: Days): boolean => to > startOfNextMonth(monthOf(from));
  const lastLong = pieces.findLastIndex(outlastsItsMonth);
  const groups: ReadingGroup[] = [];
  let first = 0;
  for (const [index, piece] of pieces.entries()) {
    const endsGroup = index === pieces.length - 1 || (index < lastLong && outlastsItsMonth(piece));
    if (!endsGroup) continue;
    groups.push({ from: (pieces[first] as Days).from, to: piece.to, pieces: pieces.slice(first, index + 1) });
    first = index + 1;
  }
  return groups;
}

/** The variants under which the group was first spread. Give the clearings in the order of their calculation. */
export function keptVariants(group: ReadingGroup, earlier: readonly EarlierSpreading[]): Variants | undefined {
  const hasSpread = ({ month, pinnedAt }: EarlierSpreading): boolean =>
    overlaps(group, { from: firstDayOf(month), to: startOfNextMonth(month) }) &&
    group.pieces.some(({ reading }) => reading.delivery.receivedAt <= pinnedAt);
  return earlier.find(hasSpread);
}

function startOfNextMonth(month: Month): LocalDate {
  return firstDayOf(addMonths(month, 1));
}
