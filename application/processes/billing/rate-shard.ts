import type { BilledContract, Days } from "../../../domain/billing/bill.ts";
import { doubtsOfRivals } from "../../../domain/billing/contract-doubts.ts";
import { type Contract, contractKeyOf, daysOf } from "../../../domain/billing/contracts.ts";
import { billingPeriod, type CalendarCycle, lastMonthHeld } from "../../../domain/billing/cycle.ts";
import {
  billedBeforeOf,
  historyOf,
  type Posting,
  type StandingPosting,
  setOffOf,
  type Task,
  taskFor,
} from "../../../domain/billing/differences.ts";
import type { Payer } from "../../../domain/billing/payers.ts";
import type { Addressee } from "../../../domain/billing/reports.ts";
import { LeftOut } from "../../../domain/billing/usage.ts";
import type { Month } from "../../../domain/time/local-date.ts";
import { ContractStore } from "../../../storage/contracts.ts";
import { compareSubjects } from "../../../storage/delivered-items.ts";
import { shardNumbers } from "../../../storage/partitions.ts";
import { PayerStore } from "../../../storage/payers.ts";
import type { StoredPoint } from "../../../storage/points.ts";
import { readParties } from "../../../storage/registers.ts";
import type { Calculation } from "../../calculation/calculation.ts";
import type { Job } from "../../calculation/calculator.ts";
import { takeOverProfiles } from "../../calculation/metering.ts";
import { ContractRater, type KnownPoint, type RatedContract } from "./contract-rater.ts";
import { readStandingPostings } from "./postings.ts";
import { type RatingSummary, ShardOutput } from "./shard-output.ts";
import { takeOverShares } from "./shares.ts";

const RATED_TOGETHER = 200;
/** A cell that was copied down a column can give every contract the same point. */
const MOST_RIVALS = 200;

export function ratingJobs({ pins }: Calculation): Job[] {
  return shardNumbers(pins.shards).map((shard) => ({ kind: "contracts", shard }));
}

/** Rates the contracts of one shard of points, and hands them on by the shards of their payers. */
export async function rateShard(calculation: Calculation, { shard }: Job): Promise<RatingSummary> {
  const { platform, pins, pinned } = calculation;
  const { table } = platform;
  const month = pins.period as Month;
  const [profiles, parties, standing] = await Promise.all([
    takeOverProfiles(calculation),
    readParties(table, pinned),
    readStandingPostings(calculation, shard),
  ]);
  const rater = new ContractRater({
    ...{ table, filter: pinned, metering: calculation, profiles, parties },
    sharesOf: (meteringOf) => takeOverShares(calculation, shard, meteringOf),
  });
  const payers = new PayerStore(table, pins.shards, pinned, parties);
  const pointOf = walkPoints(calculation, rater.meteringOf(month).scan(shard));
  const output = new ShardOutput(calculation);
  const approved = new Set(pins.standing?.approved.map(({ issuer }) => issuer));

  const work = async (batch: readonly Assignment[]): Promise<void> => {
    const payerOf = await readPayers(payers, batch);
    for (const { contract, ofSamePoint = [], postings, task } of batch) {
      if (contract && task.rate) {
        const { cycle, before } = task.rate;
        const period = billingPeriod(contract, cycle) as Days;
        const payer = payerOf(contract);
        const key = addresseeOf(contract, payer);
        try {
          const rated = await rater.rate(contract, period, payer, await pointOf(contract));
          const history = historyOf(contract, postings, cycle);
          output.add(key, { ...billedOf(contract, cycle, period, rated, before), history }, cycle, rated.lines);
          output.warn(key, contract, [...doubtsOfRivals(contract, period, ofSamePoint), ...rated.doubts]);
        } catch (error) {
          if (!(error instanceof LeftOut)) throw error;
          output.leaveOut(key, contract, period, error.message);
          continue;
        }
      }
      for (const reversed of task.reverse) {
        const last = reversed.at(-1) as StandingPosting;
        output.add(addresseeOf(last, payerOf(last)), reversalOf(last, reversed), last.cycle, []);
      }
    }
  };
  const batch: Assignment[] = [];
  for await (const { issuer, ...found } of contractsOf(calculation, shard, standing)) {
    const task = taskFor(found.contract, found.postings, month);
    if (!approved.has(issuer) && (task.rate || task.reverse.length > 0)) batch.push({ ...found, task });
    if (batch.length >= RATED_TOGETHER) await work(batch.splice(0));
  }
  await work(batch);
  return output.finish(shard);
}

interface Assignment {
  readonly contract?: Contract;
  readonly ofSamePoint?: readonly Contract[];
  readonly postings: readonly StandingPosting[];
  readonly task: Task;
}

/** The shard's contracts, then what was billed for contracts that it no longer has. */
async function* contractsOf(
  { platform, pins, pinned }: Calculation,
  shard: number,
  standing: Map<string, StandingPosting[]>,
): AsyncGenerator<Omit<Assignment, "task"> & { issuer: string }> {
  for await (const ofSamePoint of byPoint(new ContractStore(platform.table, pins.shards, pinned).ofShard(shard))) {
    for (const contract of ofSamePoint) {
      const key = contractKeyOf(contract);
      const postings = standing.get(key) ?? [];
      standing.delete(key);
      yield { issuer: contract.issuer, contract, ofSamePoint, postings };
    }
  }
  for (const postings of standing.values()) yield { issuer: (postings[0] as Posting).issuer, postings };
}

/** One without a point is alone. */
async function* byPoint(contracts: AsyncIterable<Contract>): AsyncGenerator<Contract[]> {
  const group: Contract[] = [];
  for await (const contract of contracts) {
    const isAlike = contract.meteringPoint && contract.meteringPoint === group[0]?.meteringPoint;
    if (!isAlike || group.length >= MOST_RIVALS) yield group.splice(0);
    group.push(contract);
  }
  yield group;
}

/** Contracts come in the order of their points, so one scan serves them all. */
function walkPoints(
  { points, pins }: Calculation,
  scan: AsyncIterator<StoredPoint>,
): (contract: Contract) => Promise<KnownPoint | undefined> {
  let head: IteratorResult<StoredPoint> | undefined;
  return async ({ meteringPoint }) => {
    if (!meteringPoint) return undefined;
    head ??= await scan.next();
    while (!head.done && compareSubjects(head.value.meteringPoint, meteringPoint) < 0) head = await scan.next();
    if (head.done || head.value.meteringPoint !== meteringPoint) return undefined;
    return { data: points.dataOf(head.value), month: pins.period as Month };
  };
}

type Whose = Pick<Contract, "issuer" | "payer" | "selfBilled">;

async function readPayers(
  store: PayerStore,
  batch: readonly Assignment[],
): Promise<(whose: Whose) => Payer | undefined> {
  const wanted = batch.flatMap(({ contract, task }): Whose[] => [
    ...(contract ? [contract] : []),
    ...task.reverse.flat(),
  ]);
  const found = new Map<string, Map<string, Payer>>();
  for (const [issuer, own] of Map.groupBy(wanted, ({ issuer }) => issuer)) {
    found.set(issuer, await store.getMany(issuer, [...new Set(own.map(({ payer }) => payer))]));
  }
  return ({ issuer, payer }) => found.get(issuer)?.get(payer);
}

function addresseeOf({ issuer, payer, selfBilled }: Whose, known: Payer | undefined): Addressee {
  return { issuer, payer, selfBilled, account: known?.account ?? "" };
}

function billedOf(
  contract: Contract,
  cycle: CalendarCycle,
  period: Days,
  { lines, usage, profile, meters }: RatedContract,
  before: readonly StandingPosting[],
): Omit<BilledContract, "history"> {
  const { meteringPoint: id, direction } = contract;
  const billedBefore = billedBeforeOf(before);
  const firstReason = (lastMonthHeld(contract) as Month) <= cycle.lastMonth ? "final" : "periodic";
  return {
    contract: contract.contract,
    point: id && direction ? { id, direction, profile } : undefined,
    cycle: cycle.name,
    ...period,
    reason: billedBefore.length > 0 ? "recalculation" : firstReason,
    lines: lines.map(({ line }) => line),
    billedBefore,
    setOff: setOffOf(before),
    meters,
    use: usage?.chart(daysOf(contract.rows)) ?? [],
  };
}

function reversalOf({ contract, point, cycle, from, to }: Posting, all: readonly StandingPosting[]): BilledContract {
  const nothing = { lines: [], meters: [], use: [], history: [] };
  return {
    contract,
    point,
    cycle: cycle.name,
    from,
    to,
    reason: "reversal",
    billedBefore: billedBeforeOf(all),
    setOff: setOffOf(all),
    ...nothing,
  };
}
