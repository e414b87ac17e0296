import type { Bill, BillKey } from "../domain/billing/bill.ts";
import { finalPartsOf, isIn } from "../domain/runs/approvals.ts";
import type { Run } from "../domain/runs/run.ts";
import { shardOf } from "./partitions.ts";
import type { Bucket } from "./platform/bucket.ts";

/** Lists a version's batches, by their names within its folder. */
export const BATCHES_FILE = "bills/batches.json";
export const BILLS_PER_BATCH = 50;

/** Bills of one issuer, in one file. */
export interface BillBatch {
  readonly issuer: string;
  readonly key: string;
  readonly count: number;
}

type Addressee = Pick<BillKey, "issuer" | "payer">;

/** The shard that gathers a payer's bills. */
export function payerShardOf({ issuer, payer }: Addressee, shards: number): number {
  return shardOf(`${issuer}#${payer}`, shards);
}

export function batchName(payerShard: number, index: number): string {
  return `bills/${payerShard}-${index}.json`;
}

/** Only such a batch can hold the payer's bills. */
export function isInShardOf(batch: BillBatch, addressee: Addressee, shards: number): boolean {
  return batch.issuer === addressee.issuer && batch.key.includes(`/bills/${payerShardOf(addressee, shards)}-`);
}

export async function batchesOf(reports: Bucket, { folder }: { folder: string }): Promise<BillBatch[]> {
  const batches = await reports.getJson<BillBatch[]>(`${folder}${BATCHES_FILE}`);
  return batches.map((batch) => ({ ...batch, key: `${folder}${batch.key}` }));
}

/** What is to be issued: the approved bills, and once the run has cleared all others. The list only grows at its end. */
export async function finalBatchesOf(reports: Bucket, run: Run): Promise<BillBatch[]> {
  const byFolder = new Map<string, BillBatch[]>();
  const final: BillBatch[][] = [];
  for (const part of finalPartsOf(run)) {
    const batches = byFolder.get(part.folder) ?? (await batchesOf(reports, part));
    byFolder.set(part.folder, batches);
    final.push(batches.filter(({ issuer }) => isIn(part, issuer)));
  }
  return final.flat();
}

export function readBills(reports: Bucket, { key }: Pick<BillBatch, "key">): Promise<Bill[]> {
  return reports.getJson(key);
}
