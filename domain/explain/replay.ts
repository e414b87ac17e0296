import type { Delivery } from "../market/delivered.ts";
import type { Change, Reason } from "./differences.ts";
import { type EnergyAndMoney, isNothing, minus } from "./energy-and-money.ts";

/** What a point or a series is worth as new deliveries are let in, in the order of their receipt. */
export interface Replay {
  readonly deliveries: readonly Delivery[];
  readonly withoutAny: EnergyAndMoney;
  readonly withAll: EnergyAndMoney;
  /**
   * The value with only the first `count` deliveries. Undefined if that cannot be worked out without the later ones.
   */
  readonly withFirst: (count: number) => EnergyAndMoney | undefined;
}

/**
 * What each delivery changed, given those before it, so that the changes add up. It bisects the list and skips a half
 * that changes nothing, since of a year's readings only one or two bear on a month.
 */
export function changesByDelivery({ deliveries, withoutAny, withAll, withFirst }: Replay): Change[] {
  const between = (from: number, to: number, before: EnergyAndMoney, after: EnergyAndMoney): Change[] => {
    const value = minus(after, before);
    if (isNothing(value)) return [];
    const cuts = Array.from({ length: to - from - 1 }, (_, index) => from + 1 + index);
    const fromMiddle = (cut: number): number => Math.abs(2 * cut - from - to);
    for (const cut of cuts.sort((left, right) => fromMiddle(left) - fromMiddle(right))) {
      const state = withFirst(cut);
      if (state) return [...between(from, cut, before, state), ...between(cut, to, state, after)];
    }
    return [
      { reason: { kind: "delivery", description: "new delivery", deliveries: deliveries.slice(from, to) }, value },
    ];
  };
  return between(0, deliveries.length, withoutAny, withAll);
}

/** A filter that leaves out all of `deliveries` but the first `count`. */
export function admitting(deliveries: readonly Delivery[], count: number): (item: { delivery: Delivery }) => boolean {
  const later = new Set(deliveries.slice(count).map(({ tag }) => tag));
  return ({ delivery }) => !later.has(delivery.tag);
}

/** The cause of what changed because the previous run had these deliveries and the current one has not. */
export function withdrawalOf(deliveries: readonly Delivery[]): Reason {
  return { kind: "withdrawal", description: "withdrawn delivery", deliveries };
}
