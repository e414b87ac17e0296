import pMap from "p-map";
import { sortedUnique } from "../../domain/ordering.ts";
import type { StatedQuality } from "../../domain/plausibility/tally.ts";
import type { PartyResult, RunResult } from "../../domain/runs/results.ts";
import type { RoleVolumes } from "../../domain/summaries/volumes.ts";
import { RESULT_FILE } from "../../storage/versions.ts";
import type { Calculation } from "./calculation.ts";
import { unregisteredParties } from "./unregistered-parties.ts";

/** One worker's task in the state machine's Map over the shards. */
export interface Job {
  /** Such as `points` or `communities`. */
  readonly kind: string;
  readonly shard: number;
}

export type Outcome =
  | { readonly status: "blocked"; readonly reasons: readonly string[]; readonly isEmpty: boolean }
  | { readonly status: "complete"; readonly items: readonly number[] };

/** Whether the calculation has all the data it needs, and the plan for the merge step. */
export interface Review<Plan = unknown> {
  readonly outcome: Outcome;
  readonly plan: Plan;
}

/** The steps of a process, in order. Later steps can read what `work`, `review` and `merge` return. */
export interface Calculator {
  /** A Map of its own, for work that `jobs` build on. */
  firstJobs?(calculation: Calculation): Job[];
  jobs(calculation: Calculation): Job[];
  work(calculation: Calculation, job: Job): Promise<unknown>;
  /** A second Map, for a process whose sums are too many for `settle` to add up. */
  readonly merging?: {
    review(calculation: Calculation): Promise<Review>;
    merge(calculation: Calculation, item: number): Promise<unknown>;
  };
  settle(calculation: Calculation): Promise<Outcome>;
  /** The files that the process reads from the period's last published version. */
  readonly carriedOver: readonly string[];
}

export type MergingCalculator = Calculator & Required<Pick<Calculator, "merging">>;

export const CONCURRENT_READS = 16;
const MOST_REASONS = 50;
const PREVIEW_NOTICE = "This is a preview. Nothing of it has been published or billed.";
const LONGEST_REASON = 2_000;

export const COMPLETE: Outcome = { status: "complete", items: [] };

export function nameOf({ kind, shard }: Job): string {
  return `${kind}-${shard}`;
}

export async function summariesOf<Summary>(calculation: Calculation, jobs: readonly Job[]): Promise<Summary[]> {
  return pMap(jobs, async (job) => (await calculation.stepRecord<Summary>(nameOf(job))).summary, {
    concurrency: CONCURRENT_READS,
  });
}

/** The reasons travel in a state's payload and stay in the run's item, so they are bounded. */
export function blocked(all: Iterable<string>): Outcome {
  const reasons = sortedUnique(all).map((reason) => reason.slice(0, LONGEST_REASON));
  const more = reasons.splice(MOST_REASONS).length;
  return { status: "blocked", reasons: more > 0 ? [...reasons, `and ${more} more`] : reasons, isEmpty: false };
}

/** Ends the run without a version. Nothing is missing, so nobody is waited for. */
export function nothingToSettle(reason: string): Outcome {
  return { status: "blocked", reasons: [reason], isEmpty: true };
}

/** A grid operator that has delivered nothing blocks the run, unless the market's operator has waived that. */
export function blockUnlessWaived(
  calculation: Calculation,
  undelivered: readonly string[],
): { reasons: string[]; notices: string[] } {
  const by = calculation.pins.missingWaivedBy;
  if (by === undefined)
    return {
      reasons: undelivered.map((what) => `${what}; upload them, or waive them with --allow-missing`),
      notices: [],
    };
  return {
    reasons: [],
    notices: undelivered.map((what) => `${what}. This was waived by ${by}, and the gaps were filled by the rules.`),
  };
}

export async function writeResult(
  calculation: Calculation,
  stated: {
    parties: PartyResult[];
    participants: Iterable<string>;
    notices: string[];
    ofPartners?: string[];
    quality?: StatedQuality;
    volumes?: ReadonlyMap<string, readonly RoleVolumes[]>;
  },
): Promise<void> {
  const { run, process, period, version, previous } = calculation.pins;
  const { parties, ofPartners = [] } = stated;
  const noticesForAll = calculation.pins.isPreview ? [PREVIEW_NOTICE, ...stated.notices] : stated.notices;
  const participants = sortedUnique(stated.participants).filter(Boolean);
  const notices = [...noticesForAll, ...ofPartners, ...(await unregisteredParties(calculation, participants))];
  const result: RunResult = {
    run,
    process,
    period,
    version,
    timeZone: calculation.zone.name,
    previousRun: previous?.run,
    parties,
    participants,
    notices,
    noticesForAll,
    ...stated.quality,
  };
  await calculation.writeJson(RESULT_FILE, result);
  await summariseParties(calculation, parties, stated.volumes);
  if (notices.length > 0)
    await calculation.writeReport(
      "notices.txt",
      notices.map((notice) => `${notice}\n`),
    );
}

async function summariseParties(
  { summaries }: Calculation,
  parties: readonly PartyResult[],
  volumes: ReadonlyMap<string, readonly RoleVolumes[]> = new Map(),
): Promise<void> {
  const results = new Map(parties.map((result) => [result.party, result]));
  const write = (party: string): Promise<void> =>
    summaries.party(party, { result: results.get(party), volumes: volumes.get(party) });
  await pMap(new Set([...results.keys(), ...volumes.keys()]), write, { concurrency: CONCURRENT_READS });
  await summaries.mark();
}

/** Stored CSV files as one, under a single header. Files that have a header of their own lose it. */
export async function* concatenated(
  calculation: Calculation,
  header: string,
  keys: readonly string[],
  own: "with-header" | "bare",
): AsyncGenerator<string | Uint8Array> {
  yield header;
  for (const key of keys) {
    let toSkip = own === "with-header" ? Buffer.byteLength(header) : 0;
    for await (const chunk of calculation.platform.reports.stream(key)) {
      yield chunk.subarray(Math.min(toSkip, chunk.length));
      toSkip -= Math.min(toSkip, chunk.length);
    }
  }
}
