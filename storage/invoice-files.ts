import { parseAccount } from "../domain/billing/payers.ts";
import { type IssuedInvoice, payersAccountOf } from "../domain/invoicing/issued-invoice.ts";
import type { Platform } from "./platform/platform.ts";
import { FOLDERS } from "./platform/resources.ts";

type Addressed = Pick<IssuedInvoice, "issuer" | "party" | "isCustomer" | "recipient" | "number">;

/** The same path leads to a document in the invoices bucket and among the parties' reports. */
export function invoiceKeyOf(invoice: Addressed, extension: string): string {
  return pathFor(payersAccountOf(invoice), invoice.number, extension);
}

/** Where an issuer finds what it has sent to others than its own customers. */
export function issuersPathOf({ issuer, number }: Addressed, extension: string): string {
  return `${issuer}/issued/${number}.${extension}`;
}

/** In the reports bucket. The operator can read every outbox, so it gets no copy of its own. */
export function outboxKeysOf(invoice: Addressed, extension: string, isByOperator: boolean): string[] {
  const sent = pathFor(invoice.recipient ?? payersAccountOf(invoice), invoice.number, extension);
  const needsCopy = !isByOperator && !sent.startsWith(`${invoice.issuer}/`);
  return [sent, ...(needsCopy ? [issuersPathOf(invoice, extension)] : [])].map((path) => `${FOLDERS.outbox}${path}`);
}

export async function readInvoiceXml({ invoices }: Platform, invoice: Addressed): Promise<string> {
  return (await invoices.get(invoiceKeyOf(invoice, "xml"))).toString();
}

/** A customer's folder lies within its issuer's, so two customers with one id never share it. */
function pathFor(account: string, number: string, extension: string): string {
  const { issuer, id } = parseAccount(account);
  return `${issuer === undefined ? id : `${issuer}/customers/${id}`}/invoices/${number}.${extension}`;
}
