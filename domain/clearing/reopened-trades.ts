import type { Delivered, Delivery } from "../market/delivered.ts";
import type { ScheduleKey } from "../market/records.ts";
import { memoize } from "../memoize.ts";
import type { Freezing } from "../runs/freezing.ts";
import type { Block } from "../series/block.ts";
import { seriesId } from "../series/block.ts";
import { overlay } from "../series/layers.ts";
import type { LocalMonth } from "../time/zone.ts";
import { currentVersions } from "./schedules.ts";

type ScheduleBlock = Delivered<Block<ScheduleKey>>;

/** One side of a trade, as the admitted deliveries give it. */
export interface TradeSide {
  readonly key: ScheduleKey;
  readonly blocks: readonly ScheduleBlock[];
}

export interface AdmittedSide extends TradeSide {
  /** The deliveries that would have changed it, had it been reopened. */
  readonly leftOut: readonly Delivery[];
}

/**
 * Gives each side the deliveries that count for its balance group. The other side of a reopened trade follows only if
 * the two then agree, so that nobody can use another's objection to rewrite its own bill.
 */
export function admittedSides(
  sides: readonly TradeSide[],
  replacements: Parameters<typeof currentVersions>[0],
  { ofParties, ofOthers }: NonNullable<Freezing["trades"]>,
  month: LocalMonth,
  isFromControlArea?: (delivery: Delivery) => boolean,
): AdmittedSide[] {
  const tagsOf = new Map(Object.entries(ofParties));
  const blocksFor = memoize((party: string) => {
    const tags = new Set(tagsOf.get(party) ?? ofOthers);
    const counts = ({ delivery }: { delivery: Delivery }): boolean => tags.has(delivery.tag);
    const isCurrent = currentVersions(replacements.filter(counts), isFromControlArea);
    return (side: TradeSide | undefined): ScheduleBlock[] => side?.blocks.filter(counts).filter(isCurrent) ?? [];
  }, Infinity);
  const areEqual = (left: readonly ScheduleBlock[], right: readonly ScheduleBlock[]): boolean => {
    const { values } = overlay(right, month.start, month.length);
    return overlay(left, month.start, month.length).values.every(
      (value, index) => (value || 0) === (values[index] || 0),
    );
  };
  const byId = new Map(sides.map((side) => [seriesId(side.key), side]));
  const isCurrent = currentVersions(replacements, isFromControlArea);

  return sides.map((side) => {
    const { key } = side;
    const direction = key.direction === "sale" ? "purchase" : "sale";
    const mirror = byId.get(
      seriesId({ ...key, balanceGroup: key.counterparty, counterparty: key.balanceGroup, direction }),
    );
    const asCounterparty = blocksFor(key.counterparty);
    const follows = tagsOf.has(key.counterparty) && areEqual(asCounterparty(side), asCounterparty(mirror));
    const blocks = follows ? asCounterparty(side) : blocksFor(key.balanceGroup)(side);
    const all = side.blocks.filter(isCurrent);
    const leftOut = areEqual(blocks, all) ? [] : all.filter((block) => !blocks.includes(block));
    return { key, blocks, leftOut: leftOut.map(({ delivery }) => delivery) };
  });
}
