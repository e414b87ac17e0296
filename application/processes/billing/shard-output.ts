import pMap from "p-map";
import type { BilledContract, Days, Use } from "../../../domain/billing/bill.ts";
import type { ContractDoubt } from "../../../domain/billing/contract-doubts.ts";
import type { Contract } from "../../../domain/billing/contracts.ts";
import type { CalendarCycle } from "../../../domain/billing/cycle.ts";
import {
  centsOfAll,
  differencesOf,
  isNotZero,
  isToBeBilled,
  type Posting,
} from "../../../domain/billing/differences.ts";
import { type RatedLine, scaled } from "../../../domain/billing/lines.ts";
import {
  type Addressee,
  type ReportRows,
  rowsOfContract,
  rowsOfDoubts,
  rowsOfLeftOut,
} from "../../../domain/billing/reports.ts";
import { negated } from "../../../domain/billing/set-off.ts";
import { formatKwh, KWH_DECIMALS } from "../../../domain/numbers/energy.ts";
import { payerShardOf } from "../../../storage/bills.ts";
import type { Calculation } from "../../calculation/calculation.ts";
import { CONCURRENT_READS } from "../../calculation/calculator.ts";
import { billIdOf, type OutOfTurn, postingsFile } from "./postings.ts";

export const MOST_NAMED = 20;

/** One contract on its way to its payer's bill and its issuer's reports. */
export interface RatedEntry extends Addressee {
  readonly contract: string;
  readonly rows: ReportRows;
  /** Absent if there is nothing to bill. */
  readonly billed?: BilledContract;
}

export interface IssuerSums {
  cents: bigint;
  previousCents: bigint;
  contracts: number;
  leftOut: number;
}

export interface RatingSummary {
  readonly issuers: Map<string, IssuerSums>;
  /** The shards of payers for which entries were handed on. */
  readonly payerShards: number[];
  readonly outOfTurn: OutOfTurn[];
  /** The first few. */
  readonly leftOut: string[];
  /** The first few. */
  readonly warnings: string[];
  warningCount: number;
  changesAmounts: boolean;
}

export function entriesName(shard: number, payerShard: number): string {
  return `rated/${payerShard}/${shard}`;
}

/** Collects what the rating of one shard gives. */
export class ShardOutput {
  readonly #calculation: Calculation;
  readonly #postings: Posting[] = [];
  /** By the shards of their payers, each as a line with its bill's id, a tab and JSON. That takes the least room. */
  readonly #entries = new Map<number, Buffer[]>();
  readonly #summary: RatingSummary = {
    issuers: new Map(),
    payerShards: [],
    outOfTurn: [],
    leftOut: [],
    warnings: [],
    warningCount: 0,
    changesAmounts: false,
  };

  constructor(calculation: Calculation) {
    this.#calculation = calculation;
  }

  add(key: Addressee, billed: BilledContract, cycle: CalendarCycle, lines: readonly RatedLine[]): void {
    const { issuer, payer, selfBilled } = key;
    const { contract, point, from, to } = billed;
    const sums = this.#sumsOf(issuer);
    sums.contracts++;
    sums.cents += centsOfAll(billed.lines);
    sums.previousCents += centsOfAll(billed.billedBefore);
    const isBilled = isToBeBilled(billed);
    this.#handOn({ ...key, contract, rows: rowsOfContract(key, billed, lines), billed: isBilled ? billed : undefined });
    if (!isBilled) return;
    const nets = differencesOf([billed]);
    this.#postings.push({
      issuer,
      payer,
      selfBilled,
      contract,
      point,
      cycle,
      from,
      to,
      nets,
      instalments: billed.setOff?.map(negated),
      use: totalUse(billed.use),
    });
    this.#summary.changesAmounts ||= nets.some(isNotZero) || billed.setOff !== undefined;
    const { lastMonth } = cycle;
    if (lastMonth !== this.#calculation.pins.period) this.#summary.outOfTurn.push({ issuer, contract, lastMonth });
  }

  leaveOut(key: Addressee, contract: Contract, period: Days, reason: string): void {
    this.#sumsOf(key.issuer).leftOut++;
    this.#handOn({ ...key, contract: contract.contract, rows: rowsOfLeftOut(key, contract, period, reason) });
    const { leftOut } = this.#summary;
    if (leftOut.length < MOST_NAMED)
      leftOut.push(`Contract ${contract.contract} of ${key.issuer} is left out: ${reason}.`);
  }

  warn(key: Addressee, contract: Contract, doubts: readonly ContractDoubt[]): void {
    if (doubts.length === 0) return;
    this.#handOn({ ...key, contract: contract.contract, rows: rowsOfDoubts(key, contract, doubts) });
    this.#summary.warningCount += doubts.length;
    const { warnings } = this.#summary;
    for (const { message } of doubts.slice(0, MOST_NAMED - warnings.length)) {
      warnings.push(`Contract ${contract.contract} of ${key.issuer}: ${message}.`);
    }
  }

  async finish(shard: number): Promise<RatingSummary> {
    const calculation = this.#calculation;
    const put = ([payerShard, lines]: [number, Buffer[]]): Promise<unknown> =>
      calculation.platform.reports.put(calculation.workKey(entriesName(shard, payerShard)), lines);
    await pMap(this.#entries, put, { concurrency: CONCURRENT_READS });
    await calculation.write(postingsFile(shard), JSON.stringify(this.#postings));
    return { ...this.#summary, payerShards: [...this.#entries.keys()] };
  }

  #handOn(entry: RatedEntry): void {
    const payerShard = payerShardOf(entry, this.#calculation.pins.shards);
    const lines = this.#entries.get(payerShard) ?? [];
    lines.push(Buffer.from(`${billIdOf(entry)}\t${JSON.stringify(entry)}\n`));
    this.#entries.set(payerShard, lines);
  }

  #sumsOf(issuer: string): IssuerSums {
    const sums = this.#summary.issuers.get(issuer) ?? { cents: 0n, previousCents: 0n, contracts: 0, leftOut: 0 };
    this.#summary.issuers.set(issuer, sums);
    return sums;
  }
}

function totalUse(use: readonly Use[]): Posting["use"] {
  const total = (figures: readonly string[]): string =>
    formatKwh(figures.reduce((sum, kwh) => sum + scaled(kwh, KWH_DECIMALS), 0n));
  const shared = use.flatMap(({ sharedKwh }) => sharedKwh ?? []);
  if (use.length === 0) return undefined;
  return { kwh: total(use.map(({ kwh }) => kwh)), sharedKwh: shared.length > 0 ? total(shared) : undefined };
}
