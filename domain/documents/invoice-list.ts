import { writeCsv } from "../csv-output.ts";
import { cancellationNumbers, overviewOf } from "../invoicing/overview.ts";
import type { InvoiceDocument } from "../invoicing/schema/document.ts";
import { formatEur } from "../numbers/money.ts";
import { sortedBy } from "../ordering.ts";

const COLUMNS = [
  ...["party", "name", "period", "run", "number", "type", "issued_on", "due_on"],
  ...["net_eur", "vat_eur", "gross_eur", "payment_reference", "cancels", "cancelled_by"],
];

export interface ListedInvoice {
  readonly run: string;
  readonly period: string;
  readonly document: InvoiceDocument;
}

/** Across runs, by party, then period, then number. */
export function invoiceListCsv(invoices: readonly ListedInvoice[]): string {
  const entries = invoices.map(({ run, period, document }) => ({ run, period, ...overviewOf(document) }));
  const cancelledBy = cancellationNumbers(entries);
  const rows = sortedBy(entries, ({ party, period, number }) => [party, period, number].join("\0")).map((entry) => [
    ...[entry.party, entry.name, entry.period, entry.run, entry.number, entry.type, entry.issuedOn, entry.dueOn],
    ...[entry.net, entry.vat, entry.gross].map(formatEur),
    ...[entry.paymentReference, entry.cancels ?? "", cancelledBy.get(entry.number) ?? ""],
  ]);
  return writeCsv(COLUMNS, rows);
}
