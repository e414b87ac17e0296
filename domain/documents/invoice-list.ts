import type { IssuedInvoice } from "../invoicing/issued-invoice.ts";

export const INVOICE_LIST_COLUMNS = [
  ...["party", "name", "period", "run", "number", "type", "issued_on", "due_on"],
  ...["net_eur", "vat_eur", "gross_eur", "payment_reference", "cancels", "cancelled_by", "issuer", "self_billed"],
];

export function invoiceListRowOf(invoice: IssuedInvoice & { readonly cancelledBy?: string }): string[] {
  const { party, name, period, run = "", number, type, issuedOn, dueOn, cancels = "", cancelledBy = "" } = invoice;
  return [
    ...[party, name, period, run, number, type, issuedOn, dueOn],
    ...[invoice.netEur, invoice.vatEur, invoice.grossEur, invoice.paymentReference, cancels, cancelledBy],
    ...[invoice.issuer, invoice.isSelfBilled ? "yes" : "no"],
  ];
}
