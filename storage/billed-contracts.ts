import type { Bill, BilledContract } from "../domain/billing/bill.ts";
import { type ContractKey, type ContractTerms, type Cycle, contractKeyOf } from "../domain/billing/contracts.ts";
import type { Direction } from "../domain/market/master-data.ts";
import { parseMonth, parseQuarter } from "../domain/time/local-date.ts";
import { BillingLocations } from "./billing-items.ts";
import type { Key, Table } from "./platform/table.ts";

/** The terms under which a contract was last billed. A file that would change them is refused. */
export interface BilledTerms extends ContractKey, ContractTerms {
  /** Or the number of an instalment's invoice. */
  readonly run: string;
}

/** Call it when the bills are issued. It can be repeated. */
export async function markBilled(table: Table, shards: number, bills: readonly Bill[]): Promise<void> {
  const terms = bills.flatMap((bill) =>
    bill.contracts.filter(({ reason }) => reason !== "reversal").map((billed) => termsOf(bill, billed)),
  );
  await markTerms(table, shards, terms);
}

export async function markTerms(table: Table, shards: number, terms: readonly BilledTerms[]): Promise<void> {
  const distinct = new Map(terms.map((one) => [contractKeyOf(one), one]));
  await table.putMany([...distinct.values()].map((data) => ({ ...keyOf(data, shards), data })));
}

/** By `contractKeyOf`. A contract that has never been billed is left out. */
export async function readBilledTerms(
  table: Table,
  shards: number,
  contracts: readonly ContractKey[],
): Promise<Map<string, BilledTerms>> {
  const items = await table.getMany<BilledTerms>(contracts.map((contract) => keyOf(contract, shards)));
  return new Map(items.map(({ data }) => [contractKeyOf(data), data]));
}

function keyOf(contract: ContractKey, shards: number): Key {
  const { pk, subject } = new BillingLocations(shards).billed(contract);
  return { pk, sk: subject };
}

function termsOf({ issuer, payer, selfBilled, run }: Bill, { contract, point, cycle }: BilledContract): BilledTerms {
  const direction = point?.direction as Direction | undefined;
  return { issuer, contract, payer, meteringPoint: point?.id, direction, cycle: lengthOf(cycle), selfBilled, run };
}

function lengthOf(cycle: string): Cycle {
  if (parseMonth(cycle)) return "month";
  return parseQuarter(cycle) ? "quarter" : "year";
}
