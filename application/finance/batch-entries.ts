import type { Payment } from "../../domain/market/payments.ts";
import type { Accounts } from "./accounts.ts";

/*
 * One statement may show a batch entry as a sum, and another with its transactions. The transactions count, in
 * whichever order the statements arrive or are withdrawn. Meanwhile the sum is kept aside.
 */

/** Call it with 1 for each payment that enters the books, and with -1 for each that leaves them. */
export async function countTransaction(accounts: Accounts, { entryId }: Payment, change: 1 | -1): Promise<void> {
  if (entryId === undefined) return;
  const { books } = accounts;
  const entry = (await books.get("itemised", entryId)) ?? { transactions: 0, sum: await books.get("payment", entryId) };
  const { sum } = entry;
  const transactions = entry.transactions + change;
  books.set("itemised", entryId, transactions > 0 ? { transactions, sum } : null);
  if (sum && entry.transactions === 0) accounts.record(entryId, sum, undefined);
  if (sum && transactions === 0) accounts.record(entryId, undefined, sum);
}

/** Notes whether a statement shows the sum of an itemised entry. False if the payment is no such sum. */
export async function keepAside(
  { books }: Accounts,
  payment: Payment,
  { receipt, counts }: { receipt: string; counts: boolean },
): Promise<boolean> {
  const entry = await books.get("itemised", payment.id);
  if (!entry) return false;
  const others = entry.sum?.receipts.filter((id) => id !== receipt) ?? [];
  const receipts = counts ? [...others, receipt] : others;
  const sum = receipts.length > 0 ? { payment, shares: [], ...entry.sum, receipts } : undefined;
  books.set("itemised", payment.id, { ...entry, sum });
  return true;
}
