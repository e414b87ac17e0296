import { addMonths, firstDayOf, type LocalDate, type Month, monthOf } from "../time/local-date.ts";
import type { SourcedReading } from "./point-readings.ts";
import type { Variant } from "./reading-spread.ts";
import type { ReadingPiece } from "./readings.ts";
import type { Days } from "./series-layers.ts";
import { overlaps } from "./spells.ts";

/** A published clearing that spread readings, as far as later ones must follow it. */
export interface EarlierSpreading {
  readonly month: Month;
  readonly variant: Variant;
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

/** The variant under which the group was first spread. Give the clearings in the order of their calculation. */
export function keptVariant(group: ReadingGroup, earlier: readonly EarlierSpreading[]): Variant | undefined {
  const hasSpread = ({ month, pinnedAt }: EarlierSpreading): boolean =>
    overlaps(group, { from: firstDayOf(month), to: startOfNextMonth(month) }) &&
    group.pieces.some(({ reading }) => reading.delivery.receivedAt <= pinnedAt);
  return earlier.find(hasSpread)?.variant;
}

function startOfNextMonth(month: Month): LocalDate {
  return firstDayOf(addMonths(month, 1));
}
