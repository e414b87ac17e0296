import { sortedBy } from "../../domain/ordering.ts";
import type { Period } from "../../domain/time/period.ts";
import type { Platform } from "../../storage/platform/platform.ts";
import { type IssuedInvoice, Ledger, type LedgerEntry } from "../../storage/single-ledger.ts";
import { invoiceKeyOf } from "../../storage/versions.ts";

export interface InvoiceFilter {
  readonly party?: string;
  readonly period?: Period;
}

export interface ListedInvoice extends IssuedInvoice {
  readonly cancelledBy?: string;
}

export async function findEntries({ table }: Platform, { party, period }: InvoiceFilter): Promise<LedgerEntry[]> {
  const { entries } = await Ledger.read(table);
  return entries.filter(
    ({ invoice }) => invoice.party === (party ?? invoice.party) && invoice.period === (period ?? invoice.period),
  );
}

/** Across runs, by party, then period, then in the order of issue. */
export async function listInvoices(platform: Platform, filter: InvoiceFilter = {}): Promise<ListedInvoice[]> {
  return listOf(await findEntries(platform, filter));
}

export function listOf(entries: readonly LedgerEntry[]): ListedInvoice[] {
  const invoices = entries.map(({ invoice }) => invoice);
  const cancellations = new Map(invoices.map(({ cancels, number }) => [cancels, number]));
  const listed = invoices.map((invoice) => ({ ...invoice, cancelledBy: cancellations.get(invoice.number) }));
  return sortedBy(listed, ({ party, period }) => `${party}\0${period}`);
}

/** Their keys in the invoices bucket. */
export function invoiceFiles(invoice: IssuedInvoice): { xml: string; pdf: string } {
  return { xml: invoiceKeyOf(invoice, "xml"), pdf: invoiceKeyOf(invoice, "pdf") };
}
