import type { BillKey } from "../domain/billing/bill.ts";
import { streamInvoices } from "./invoice-ledger.ts";
import type { Table } from "./platform/table.ts";

/** A run's bills that do not stand, since their document was cancelled and has not been issued anew. */
export async function voidBills(table: Table, run: string): Promise<BillKey[]> {
  const cancelled = await Array.fromAsync(streamInvoices(table, { run, cancelledOnly: true }));
  return cancelled
    .filter(({ replacedBy }) => replacedBy === undefined)
    .map(({ issuer, party, isSelfBilled = false }) => ({ issuer, payer: party, selfBilled: isSelfBilled }));
}
