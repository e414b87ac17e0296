import type { DocumentState } from "../../domain/finance/account.ts";
import { todayOf } from "../../domain/runs/lifecycle.ts";
import type { LedgerEntry, ListedInvoice } from "../../storage/invoice-ledger.ts";
import type { Platform } from "../../storage/platform/platform.ts";
import { readConfig } from "../../storage/registers.ts";
import { type Standing, statesOf } from "../finance/document-states.ts";
import { listed } from "./list-invoices.ts";

export type InvoiceWithState = ListedInvoice & Standing;

export interface StateChoice {
  /** Only the documents in this state. */
  readonly state?: DocumentState;
  /** How many are looked up at a time. */
  readonly together?: number;
}

/** The documents, each with how it stands today. */
export async function* withStates(
  { table, clock }: Platform,
  entries: AsyncIterable<LedgerEntry>,
  { state, together = 100 }: StateChoice = {},
): AsyncGenerator<InvoiceWithState> {
  const today = todayOf(await readConfig(table), clock());
  const lookUp = async (invoices: readonly ListedInvoice[]): Promise<InvoiceWithState[]> => {
    const states = await statesOf(table, invoices, today);
    const all = invoices.map((invoice) => ({ ...invoice, ...(states.get(invoice.number) as Standing) }));
    return all.filter((invoice) => invoice.state === (state ?? invoice.state));
  };
  const held: ListedInvoice[] = [];
  for await (const entry of entries) if (held.push(listed(entry)) === together) yield* await lookUp(held.splice(0));
  yield* await lookUp(held);
}
