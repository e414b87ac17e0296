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

/** Where a payer's bills from one issuer were published. */
export interface BillPlace {
  readonly run: Run;
  readonly version: number;
  readonly issuer: string;
  readonly payer: string;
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
  const { run, version, issuer, payer } = await placeOfInvoice(platform, invoice);
  const { isSelfBilled: selfBilled = false, group = -1 } = invoice;
  const batch = (await finalBatchesOf(platform.reports, run))[group];
  const bill = batch && (await billAmong(platform, [batch], { issuer, payer, selfBilled }));
  if (!bill) throw withoutBill(invoice);
  return { run, version, bill };
}

export async function placeOfInvoice(platform: Platform, invoice: IssuedInvoice): Promise<BillPlace> {
  const { issuer, party: payer } = invoice;
  if (invoice.run === undefined || !(await hasBill(platform, invoice))) throw withoutBill(invoice);
  const run = await getRun(platform.table, invoice.run);
  const part = finalPartsOf(run).find((one) => isIn(one, issuer));
  const version = run.versions.find(({ folder }) => folder === part?.folder);
  if (!version) throw withoutBill(invoice);
  return { run, version: version.number, issuer, payer };
}

function withoutBill({ number }: IssuedInvoice): NotFound {
  return new NotFound(`${number} was not made from a billing run's bill.`);
}

/**
 * Only a contract of this payer, so whoever may see the bill may see the answer. The bill itself is not read, since a
 * large payer's would outlast the request.
 */
export async function explainContract(
  platform: Platform,
  { run, version, issuer, payer }: BillPlace,
  question: { readonly contract: string; readonly at?: number },
  waitMs: number,
): Promise<ContractFigure[] | Unfinished> {
  // The same words for another payer's contract as for one that does not exist.
  const none = new NotFound(`The bill has no contract ${question.contract}.`);
  const request = { ...question, party: issuer, version, limit: QUARTER_HOURS_NAMED };
  const answer = await awaitExplanation(platform, run, request, waitMs).catch((error) => {
    throw error instanceof NotFound ? none : error;
  });
  if ("status" in answer) return answer;
  const own = (answer.billing?.contracts ?? []).filter((one) => one.issuer === issuer && one.payer === payer);
  if (own.length === 0) throw none;
  return own;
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
