import { hash } from "node:crypto";
import { parseAccount } from "../domain/billing/payers.ts";
import { type IssuedInvoice, payersAccountOf } from "../domain/invoicing/issued-invoice.ts";
import type { Written } from "./platform/bucket.ts";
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
function outboxKeysOf(invoice: Addressed, extension: string, isByOperator: boolean): string[] {
  const sent = pathFor(invoice.recipient ?? payersAccountOf(invoice), invoice.number, extension);
  const needsCopy = !isByOperator && !sent.startsWith(`${invoice.issuer}/`);
  return [sent, ...(needsCopy ? [issuersPathOf(invoice, extension)] : [])].map((path) => `${FOLDERS.outbox}${path}`);
}

/** Stores one form for good and puts it in the outboxes. An earlier attempt's file stands, and is returned. */
export async function storeForm(
  { invoices, reports }: Platform,
  invoice: Addressed,
  { extension, content }: { extension: string; content: string | Uint8Array },
  isByOperator: boolean,
): Promise<{ stored: Buffer; written: Written }> {
  const key = invoiceKeyOf(invoice, extension);
  const isNew = await invoices.putOnce(key, content);
  const stored = isNew ? Buffer.from(content) : await invoices.get(key);
  for (const copy of outboxKeysOf(invoice, extension, isByOperator)) await reports.put(copy, stored);
  return { stored, written: { sha256: hash("sha256", stored), bytes: stored.length } };
}

export async function readInvoiceXml({ invoices }: Platform, invoice: Addressed): Promise<string> {
  return (await invoices.get(invoiceKeyOf(invoice, "xml"))).toString();
}

/** A customer's folder lies within its issuer's, so two customers with one id never share it. */
function pathFor(account: string, number: string, extension: string): string {
  const { issuer, id } = parseAccount(account);
  return `${issuer === undefined ? id : `${issuer}/customers/${id}`}/invoices/${number}.${extension}`;
}
