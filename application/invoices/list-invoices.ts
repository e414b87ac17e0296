import { sortedBy } from "../../domain/ordering.ts";
import {
  type InvoiceFilter,
  type LedgerEntry,
  type ListedInvoice,
  streamInvoices,
} from "../../storage/invoice-ledger.ts";
import type { Platform } from "../../storage/platform/platform.ts";

/** Without what only the ledger needs. */
export function listed({ range: _range, forms: _forms, group: _group, ...invoice }: LedgerEntry): ListedInvoice {
  return invoice;
}

/** All at once, so only for a list that is known to be short. */
export async function listInvoices({ table }: Platform, filter: InvoiceFilter = {}): Promise<ListedInvoice[]> {
  return byParty(await Array.fromAsync(streamInvoices(table, filter), listed));
}

/** By party, then period, then as they come. */
export function byParty<Invoice extends ListedInvoice>(invoices: Iterable<Invoice>): Invoice[] {
  return sortedBy(
    invoices,
    ({ party, isCustomer, issuer, period }) => `${party}\0${isCustomer ? issuer : ""}\0${period}`,
  );
}
