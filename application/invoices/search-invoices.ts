import type { DocumentState } from "../../domain/finance/account.ts";
import type { Viewer } from "../../domain/invoicing/issued-invoice.ts";
import { isFoundBy } from "../../domain/master-data/search-text.ts";
import { cursorOf, type InvoiceFilter, type LedgerEntry, streamShownTo } from "../../storage/invoice-ledger.ts";
import type { Platform } from "../../storage/platform/platform.ts";
import { type InvoiceWithState, withStates } from "./invoice-states.ts";

/** A search ends after so many documents, so that a rare word or state cannot outlast a request. */
const MOST_SEARCHED = 2_000;

export interface InvoiceSearch extends InvoiceFilter {
  readonly viewer?: Viewer;
  /** Words to find in the number, the payment reference, or the payer's id or name. */
  readonly text?: string;
  readonly state?: DocumentState;
  readonly after?: string;
}

/** Latest first. `next` is there if more were found than `limit`, or if not all have been searched. */
export async function searchInvoices(
  platform: Platform,
  { viewer, text, state, after, ...filter }: InvoiceSearch,
  limit = MOST_SEARCHED,
): Promise<{ items: InvoiceWithState[]; next?: string }> {
  const reading = { after, descending: true, expected: limit + 1 };
  let next: string | undefined;
  async function* searched(): AsyncGenerator<LedgerEntry> {
    let count = 0;
    for await (const entry of streamShownTo(platform.table, viewer, filter, reading)) {
      if (isFoundBy(text, [entry.number, entry.paymentReference, entry.party, entry.name])) yield entry;
      if (++count < MOST_SEARCHED) continue;
      next = cursorOf(entry);
      return;
    }
  }
  const items: InvoiceWithState[] = [];
  for await (const invoice of withStates(platform, searched(), { state, together: state ? undefined : limit + 1 })) {
    if (items.length === limit) return { items, next: cursorOf(items.at(-1) as InvoiceWithState) };
    items.push(invoice);
  }
  return { items, next };
}
