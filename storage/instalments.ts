import { type ContractKey, contractKeyOf } from "../domain/billing/contracts.ts";
import type { StandingPosting } from "../domain/billing/differences.ts";
import type { Amendment } from "../domain/runs/run.ts";
import type { LocalDate, Month } from "../domain/time/local-date.ts";
import { BillingLocations } from "./billing-items.ts";
import { ONLY, PARTITION, shardOf } from "./partitions.ts";
import type { Item, Key, Table } from "./platform/table.ts";

/* What is known of instalment invoices beside the ledger. Only a shard's progress ever changes. */

export interface DueKey extends ContractKey {
  readonly due: LocalDate;
}

export interface WaitingInstalment extends DueKey {
  readonly reason: string;
}

/** What the last complete walk through a shard's plans found. */
export interface PlanProgress {
  /** Of billing's input when the walk began. */
  readonly mark: string;
  /** While that stays, all instalments before this day are dealt with. */
  readonly nextDue: LocalDate;
  /** The first few. */
  readonly waiting: readonly WaitingInstalment[];
  readonly waitingCount: number;
}

function ofPlans(shard: number): string {
  return PARTITION.instalments(`plans#${shard}`);
}

export async function readPlanProgress(table: Table, shard: number): Promise<PlanProgress | undefined> {
  return (await table.get<PlanProgress>({ pk: ofPlans(shard), sk: ONLY }))?.data;
}

export function writePlanProgress(table: Table, shard: number, data: PlanProgress): Promise<void> {
  return table.putMany([{ pk: ofPlans(shard), sk: ONLY, data }]);
}

/** Call it before the issuer's batch is fixed, so that one which a crash leaves unfinished is found. */
export function noteIssuer(table: Table, shard: number, issuer: string): Promise<void> {
  return table.putMany([{ pk: ofPlans(shard), sk: `issuer#${issuer}`, data: issuer }]);
}

export async function notedIssuers(table: Table, shard: number): Promise<string[]> {
  return (await table.all<string>(ofPlans(shard), { prefix: "issuer#" })).map(({ data }) => data);
}

function keyOfDue(key: DueKey, shards: number): Key {
  return { pk: ofPlans(shardOf(contractKeyOf(key), shards)), sk: `due#${contractKeyOf(key)}#${key.due}` };
}

/** Those that have never had an invoice. */
export async function uninvoiced<One extends DueKey>(table: Table, shards: number, all: One[]): Promise<One[]> {
  const found = await table.getMany(all.map((one) => keyOfDue(one, shards)));
  const invoiced = new Set(found.map(({ sk }) => sk));
  return all.filter((one) => !invoiced.has(keyOfDue(one, shards).sk));
}

/** By the shard in which a run rates the contract, and by year, since every cycle lies within one. */
function ofPostings(shard: number, date: string): string {
  return PARTITION.instalments(`postings#${date.slice(0, 4)}#${shard}`);
}

/** A posting's `from` is its instalment's date. `order` sorts the documents of one instalment. */
export function recordPostings(
  table: Table,
  shards: number,
  postings: readonly { readonly posting: StandingPosting; readonly order: string }[],
): Promise<void> {
  const locations = new BillingLocations(shards);
  return table.putMany(
    postings.flatMap(({ posting, order }): Item<unknown>[] => {
      const { subject } = locations.entryByPoint({ ...posting, meteringPoint: posting.point?.id });
      const sk = `${contractKeyOf(posting)}#${posting.from}#${order}`;
      return [
        { pk: ofPostings(shardOf(subject, shards), posting.from), sk, data: posting },
        { ...keyOfDue({ ...posting, due: posting.from }, shards), data: true },
      ];
    }),
  );
}

/** Of the month's whole year. */
export async function readInstalmentPostings(table: Table, shard: number, month: Month): Promise<StandingPosting[]> {
  return (await table.all<StandingPosting>(ofPostings(shard, month))).map(({ data }) => data);
}

/** A document that was issued when the month that sets it off already had a run. */
export interface LateInstalment {
  readonly issuer: string;
  readonly number: string;
  readonly month: Month;
}

export function noteLate(table: Table, late: readonly LateInstalment[]): Promise<void> {
  return table.putMany(late.map((data) => ({ pk: ofLate(data.month), sk: data.number, data })));
}

export async function lateInstalments(table: Table, month: Month): Promise<LateInstalment[]> {
  return (await table.all<LateInstalment>(ofLate(month))).map(({ data }) => data);
}

function ofLate(month: Month): string {
  return PARTITION.instalments(`late#${month}`);
}

function keyOfRequest({ type, id }: Amendment): Key {
  // A cancellation sorts before the replacement that was asked for with it.
  return { pk: PARTITION.instalmentRequests, sk: `${type}#${id}` };
}

/** Requests to cancel or reissue, which the daily schedule carries out unless their author does. */
export function recordRequests(table: Table, requests: readonly Amendment[]): Promise<void> {
  return table.putMany(requests.map((data) => ({ ...keyOfRequest(data), data })));
}

export async function readRequests(table: Table): Promise<Amendment[]> {
  return (await table.all<Amendment>(PARTITION.instalmentRequests)).map(({ data }) => data);
}

export function removeRequest(table: Table, request: Amendment): Promise<void> {
  return table.deleteMany([keyOfRequest(request)]);
}
