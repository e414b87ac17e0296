import type { Topic } from "../market/topics.ts";
import { sortedUnique } from "../ordering.ts";
import type { ProcessRules } from "./process.ts";
import type { Frozen, Run } from "./run.ts";
import { pendingRecalculations, upheldObjections } from "./run.ts";

export const FROZEN_TOPICS: Readonly<Record<Frozen, Topic>> = { schedules: "schedule", prices: "imbalance" };

/** The tags of deliveries, for each thing that can freeze. */
export type FrozenTags = Readonly<Record<Frozen, readonly string[]>>;

export interface Freezing {
  /** The deliveries whose schedules and imbalance prices count. */
  readonly admitted: FrozenTags;
  /** Those for the period that came after they froze. */
  readonly late: FrozenTags;
  /** Once schedules were reopened for single parties: the deliveries that count for their trades, and for all others. */
  readonly trades?: {
    readonly ofParties: Readonly<Record<string, readonly string[]>>;
    readonly ofOthers: readonly string[];
  };
}

/** What one delivery holds for one month. */
interface Holding {
  readonly tag: string;
  readonly scope: string;
  readonly topics: readonly Topic[];
}

/** A decision that lets in what froze. Without a party, it lets in everybody's. */
export interface Reopening {
  readonly what: Frozen;
  readonly party?: string;
}

/** Those that the next version answers. An objection reopens only the objector's own trades. */
export function reopeningsOf(run: Run): Reopening[] {
  const decisions = [
    ...upheldObjections(run).map(({ party, resolution }) => ({ party, reopens: resolution?.reopens })),
    ...pendingRecalculations(run),
  ];
  return decisions.flatMap(({ party, reopens = [] }) =>
    reopens.map((what) => (what === "schedules" ? { what, party } : { what })),
  );
}

/** What freezes stays as `published` admitted it, unless it is reopened. */
export function freeze(
  run: Run,
  { freezes }: ProcessRules,
  holdings: readonly Holding[],
  published: Freezing | undefined,
): Freezing {
  const holding = (what: Frozen): Holding[] => holdings.filter(({ topics }) => topics.includes(FROZEN_TOPICS[what]));
  const present = (what: Frozen): string[] => sortedUnique(holding(what).map(({ tag }) => tag));
  const reopenings = reopeningsOf(run);
  const kept = (what: Frozen): Freezing | undefined =>
    freezes.includes(what) && !reopenings.some((one) => one.what === what && !one.party) ? published : undefined;

  const schedules = kept("schedules");
  const reopened = reopenings.flatMap(({ party }) => (party ? [[party, present("schedules")] as const] : []));
  const ofParties = schedules ? { ...schedules.trades?.ofParties, ...Object.fromEntries(reopened) } : {};
  const ofOthers = schedules?.trades?.ofOthers ?? schedules?.admitted.schedules ?? present("schedules");
  const admitted = {
    schedules: sortedUnique([...ofOthers, ...Object.values(ofParties).flat()]),
    prices: kept("prices")?.admitted.prices ?? present("prices"),
  };
  const late = (what: Frozen): string[] => {
    const isAdmitted = new Set(admitted[what]);
    return holding(what).flatMap(({ scope, tag }) => (scope === run.period && !isAdmitted.has(tag) ? tag : []));
  };
  return {
    admitted,
    late: { schedules: late("schedules"), prices: late("prices") },
    trades: Object.keys(ofParties).length > 0 ? { ofParties, ofOthers } : undefined,
  };
}
