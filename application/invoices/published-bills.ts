import type { Bill, BillKey } from "../../domain/billing/bill.ts";
import type { ContractFigure } from "../../domain/explain/contracts.ts";
import type { IssuedInvoice } from "../../domain/invoicing/issued-invoice.ts";
import { NotFound, Refusal } from "../../domain/refusal.ts";
import { finalPartsOf, isIn } from "../../domain/runs/approvals.ts";
import type { Run, Version } from "../../domain/runs/run.ts";
import { type BillBatch, batchesOf, finalBatchesOf, isInShardOf, readBills } from "../../storage/bills.ts";
import { shardCount } from "../../storage/partitions.ts";
import type { Platform } from "../../storage/platform/platform.ts";
import { getRun } from "../../storage/runs.ts";
import { versionOf } from "../../storage/versions.ts";
import { processNamed } from "../processes/lookup.ts";
import { awaitExplanation, type Unfinished } from "../runs/await-explanation.ts";

const QUARTER_HOURS_NAMED = 10;

export interface PublishedBill {
  readonly run: Run;
  readonly version: number;
  readonly bill: Bill;
}

/** The version that holds an issuer's bills. A later one has none of an issuer that has approved. */
export function versionFor(run: Run, issuer: string, asked?: number): Version {
  if (!processNamed(run.process).billing?.byIssuers) throw new Refusal(`${run.id} bills no contracts.`);
  const { number } = versionOf(run, asked);
  const approval = run.approvals?.find((one) => one.issuer === issuer);
  return versionOf(run, Math.min(number, approval?.version ?? number));
}

export async function findDraft(platform: Platform, run: Run, key: BillKey, asked?: number): Promise<PublishedBill> {
  const version = versionFor(run, key.issuer, asked);
  const [batches, shards] = await Promise.all([batchesOf(platform.reports, version), shardCount(platform)]);
  const candidates = batches.filter((batch) => isInShardOf(batch, key, shards));
  const bill = await billAmong(platform, candidates, key);
  if (!bill) throw new NotFound(`Version ${version.number} of ${run.id} has no such bill for ${key.payer}.`);
  return { run, version: version.number, bill };
}

/** Whether it was made from a bill for contracts. A clearing's documents and instalments are not. */
export async function hasBill({ table }: Platform, { run }: IssuedInvoice): Promise<boolean> {
  return run !== undefined && processNamed((await getRun(table, run)).process).billing?.byIssuers === true;
}

/** A cancellation has its original's. */
export async function billOfInvoice(platform: Platform, invoice: IssuedInvoice): Promise<PublishedBill> {
  const { number, issuer, party: payer, isSelfBilled: selfBilled = false, group = -1 } = invoice;
  const none = new NotFound(`${number} was not made from a billing run's bill.`);
  if (invoice.run === undefined || !(await hasBill(platform, invoice))) throw none;
  const run = await getRun(platform.table, invoice.run);
  const batch = (await finalBatchesOf(platform.reports, run))[group];
  const bill = batch && (await billAmong(platform, [batch], { issuer, payer, selfBilled }));
  const part = finalPartsOf(run).find((one) => isIn(one, issuer));
  const version = run.versions.find(({ folder }) => folder === part?.folder);
  if (!bill || !version) throw none;
  return { run, version: version.number, bill };
}

/** Only a contract of this bill, so whoever may see the bill may see the answer. */
export async function explainContract(
  platform: Platform,
  { run, version, bill }: PublishedBill,
  question: { readonly contract: string; readonly at?: number },
  waitMs: number,
): Promise<ContractFigure[] | Unfinished> {
  if (!bill.contracts.some(({ contract }) => contract === question.contract))
    throw new NotFound(`The bill has no contract ${question.contract}.`);
  const request = { ...question, party: bill.issuer, version, limit: QUARTER_HOURS_NAMED };
  const answer = await awaitExplanation(platform, run, request, waitMs);
  if ("status" in answer) return answer;
  return (answer.billing?.contracts ?? []).filter(
    ({ issuer, payer }) => issuer === bill.issuer && payer === bill.payer,
  );
}

async function billAmong(
  { reports }: Platform,
  batches: readonly BillBatch[],
  key: BillKey,
): Promise<Bill | undefined> {
  for (const batch of batches) {
    const bills = await readBills(reports, batch);
    const found = bills.find(({ payer, selfBilled }) => payer === key.payer && selfBilled === key.selfBilled);
    if (found) return found;
  }
  return undefined;
}
