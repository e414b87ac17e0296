import type { Receipt } from "../domain/intake/receipt.ts";
import { withdrawalIn } from "../domain/intake/withdrawal.ts";
import { NotFound } from "../domain/refusal.ts";
import { findCommits } from "./deliveries.ts";
import { ONLY, PARTITION } from "./partitions.ts";
import type { Platform } from "./platform/platform.ts";
import { receiptKeyOf } from "./platform/resources.ts";
import type { Table } from "./platform/table.ts";

/** A receipt in a list: its problems are counted, not given. */
export type ReceiptLine = Omit<Receipt, "warnings" | "errors"> & {
  readonly errorCount: number;
  readonly cursor: string;
};

export async function findReceipt(table: Table, arrival: string): Promise<Receipt | undefined> {
  return (await table.get<Receipt>({ pk: PARTITION.arrival(arrival), sk: ONLY }))?.data;
}

/** The receipt with any withdrawals and reinstatements. A `partner` finds only its own. */
export async function getReceipt(table: Table, id: string, partner?: string): Promise<Receipt> {
  const receipt = await findReceipt(table, id);
  if (!receipt || (partner ?? receipt.sender) !== receipt.sender)
    throw new NotFound(`There is no receipt "${id}". The list of deliveries has their ids.`);
  return (await withDecisions(table, [receipt]))[0] as Receipt;
}

/** The first receipt written for an arrival stands, however often its event is handled. The sender's copy comes last. */
export async function issueReceipt({ table, reports }: Platform, candidate: Receipt): Promise<Receipt> {
  const { data: receipt } = await table.createOrGet({ pk: PARTITION.arrival(candidate.id), sk: ONLY, data: candidate });
  const { warnings: _, errors, ...rest } = receipt;
  const cursor = `${receipt.receivedAt}#${receipt.sequence}#${receipt.id}`;
  const data: ReceiptLine = { ...rest, errorCount: errors.length, cursor };
  await table.putMany(
    [PARTITION.receipts(), PARTITION.receipts(receipt.sender)].map((pk) => ({ pk, sk: cursor, data })),
  );
  // A partner may drop another file under the same name, and the events of the two come in any order.
  await reports.putJsonUnless(receiptKeyOf(receipt.key), receipt, (stored) => stored.sequence >= receipt.sequence);
  return receipt;
}

/** Newest first. `after` is the cursor of the last line of the page before. */
export async function listReceipts(
  table: Table,
  page: { sender?: string; limit: number; after?: string },
): Promise<ReceiptLine[]> {
  const items = await table.all<ReceiptLine>(PARTITION.receipts(page.sender), {
    descending: true,
    limit: page.limit,
    after: page.after,
  });
  return withDecisions(
    table,
    items.map(({ data }) => data),
  );
}

async function withDecisions<Shown extends Pick<Receipt, "delivery">>(
  table: Table,
  receipts: readonly Shown[],
): Promise<Shown[]> {
  const commits = await findCommits(
    table,
    receipts.flatMap(({ delivery }) => delivery ?? []),
  );
  const decided = commits.filter(({ decisions }) => decisions);
  return receipts.map((receipt) => {
    const decisions = decided.find(({ tag }) => receipt.delivery && tag.startsWith(receipt.delivery))?.decisions;
    return decisions ? { ...receipt, decisions, withdrawn: withdrawalIn(decisions) } : receipt;
  });
}
