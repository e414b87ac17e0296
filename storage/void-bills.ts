import type { BillKey } from "../domain/billing/bill.ts";
import type { WaitingInvoice } from "../domain/runs/run.ts";
import { streamInvoices } from "./invoice-ledger.ts";
import { PARTITION } from "./partitions.ts";
import type { Table } from "./platform/table.ts";

function partitionOf(run: string): string {
  return PARTITION.ledger(`impossible#${run}`);
}

/** A run's bills that do not stand: no valid document could be made, or it was cancelled and not issued anew. */
export async function voidBills(table: Table, run: string): Promise<BillKey[]> {
  const impossible = await table.all<WaitingInvoice>(partitionOf(run));
  const cancelled = await Array.fromAsync(streamInvoices(table, { run, cancelledOnly: true }));
  const all = [...impossible.map(({ data }) => data), ...cancelled.filter(({ replacedBy }) => !replacedBy)];
  return all.map(({ issuer = "", party, isSelfBilled = false }) => ({
    issuer,
    payer: party,
    selfBilled: isSelfBilled,
  }));
}

export function recordImpossible(table: Table, run: string, bills: readonly WaitingInvoice[]): Promise<void> {
  return table.putMany(
    bills.map((data) => ({
      pk: partitionOf(run),
      sk: `${data.issuer}#${data.party}#${data.isSelfBilled ?? false}`,
      data,
    })),
  );
}
