import { NOT_STATED } from "./fitting.ts";
import type { InvoiceDocument } from "./schema/document.ts";

export interface InvoiceIdentity {
  /** The VAT number of whoever wrote it, which stays the same whoever sends it on. For one without, its address. */
  readonly issuer: string;
  readonly number: string;
  /** The number of the invoice that a cancellation withdraws. */
  readonly cancels?: string;
}

/** Spaces, points and case do not make another number, or a duplicate could hide behind them. */
export function compactNumber(text: string): string {
  return text.replace(/[\s.]/g, "").toUpperCase();
}

export function invoiceIdentity(document: InvoiceDocument): InvoiceIdentity {
  const { VATNumber } = document.Custom?.SelfBilledBy ?? document.Supplier;
  const issuer = VATNumber === NOT_STATED ? document.RoutingHeader.Sender.MessageAddress : VATNumber;
  const identity = { issuer: compactNumber(issuer), number: document.InvoiceNumber.trim() };
  return document.root === "Cancellation" ? { ...identity, cancels: document.OriginalInvoice.trim() } : identity;
}
