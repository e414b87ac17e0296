import type { InvoiceDocument } from "./schema/document.ts";

export interface InvoiceIdentity {
  /** The supplier's VAT number: the one id that every document has, whoever sends it on. */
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
  const identity = { issuer: compactNumber(document.Supplier.VATNumber), number: document.InvoiceNumber.trim() };
  return document.root === "Cancellation" ? { ...identity, cancels: document.OriginalInvoice.trim() } : identity;
}
