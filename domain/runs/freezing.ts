import type { Topic } from "../market/topics.ts";
import { sortedUnique } from "../ordering.ts";
import type { ProcessRules } from "./process.ts";
import type { Frozen, Run } from "./run.ts";
import { upheldObjections } from "./run.ts";

export const FROZEN_TOPICS: Readonly<Record<Frozen, Topic>> = { schedules: "schedule", prices: "imbalance" };

/** The tags of deliveries, for each thing that can freeze. */
export type FrozenTags = Readonly<Record<Frozen, readonly string[]>>;

export interface Freezing {
  /** The deliveries whose schedules and imbalance prices count. */
  readonly admitted: FrozenTags;
  /** Those for the period that came after they froze. */
  readonly late: FrozenTags;
}

/** What one delivery holds for one month. */
interface Holding {
  readonly tag: string;
  readonly scope: string;
  readonly topics: readonly Topic[];
}

/** What freezes stays as `published` admitted it, unless an upheld objection reopens it. */
export function freeze(
  run: Run,
  { freezes }: ProcessRules,
  holdings: readonly Holding[],
  published: FrozenTags | undefined,
): Freezing {
  const decide = (what: Frozen): { admitted: readonly string[]; late: string[] } => {
    const delivered = holdings.filter(({ topics }) => topics.includes(FROZEN_TOPICS[what]));
    const isReopened = upheldObjections(run).some(({ resolution }) => resolution?.reopens.includes(what));
    const isFrozen = published !== undefined && freezes.includes(what) && !isReopened;
    const admitted = isFrozen ? published[what] : sortedUnique(delivered.map(({ tag }) => tag));
    const isAdmitted = new Set(admitted);
    const late = delivered.filter(({ scope, tag }) => scope === run.period && !isAdmitted.has(tag));
    return { admitted, late: late.map(({ tag }) => tag) };
  };
  const schedules = decide("schedules");
  const prices = decide("prices");
  return {
    admitted: { schedules: schedules.admitted, prices: prices.admitted },
    late: { schedules: schedules.late, prices: prices.late },
  };
}
