import { DEFAULT_LANGUAGE } from "../locales/language.ts";
import { LOCALES, type Locale } from "../locales/locale.ts";
import { parseEur } from "../numbers/money.ts";
import type { LocalDate } from "../time/local-date.ts";
import { netOf, vatOf } from "./figures.ts";
import { invoiceIdentity } from "./identity.ts";
import { fullNameOf } from "./party-details.ts";
import type { InvoiceDocument, NameAddress, Supplier } from "./schema/document.ts";
import { plainText } from "./wording.ts";

/** A document in one row, for lists, books and statements. Amounts are cents, positive if the party pays. */
export interface InvoiceOverview {
  readonly number: string;
  readonly type: "invoice" | "credit note" | "cancellation";
  readonly cancels?: string;
  readonly party: string;
  readonly name: string;
  readonly issuedOn: LocalDate;
  readonly dueOn: LocalDate;
  readonly paymentReference: string;
  readonly net: bigint;
  readonly vat: bigint;
  readonly gross: bigint;
}

export function overviewOf(document: InvoiceDocument): InvoiceOverview {
  const { number, cancels } = invoiceIdentity(document);
  const sign = payerSignOf(document);
  const gross = sign * parseEur(document.PaymentDetails.TotalGrossAmount);
  const claim = gross < 0n ? "credit note" : "invoice";
  return {
    number,
    type: document.root === "Cancellation" ? "cancellation" : claim,
    cancels,
    party: document.DebitorAccount ?? document.RoutingHeader.Receiver.MessageAddress,
    name: plainText(fullNameOf(payerOf(document))),
    issuedOn: document.InvoiceDate,
    dueOn: document.PaymentDetails.DueDate,
    paymentReference: document.PaymentDetails.PaymentReference,
    net: sign * netOf(document.PaymentPosition),
    vat: sign * vatOf(document.PaymentPosition),
    gross,
  };
}

/** Turns a document's amounts into what its payer pays. A self-billed one states them as the payer's claim. */
export function payerSignOf({ Custom }: InvoiceDocument): bigint {
  return Custom?.SelfBilledBy ? -1n : 1n;
}

/** Who has written the document. */
export function issuerOf({ Custom, Supplier }: InvoiceDocument): Supplier {
  return Custom?.SelfBilledBy ?? Supplier;
}

export function payerOf({ Custom, Supplier, ContractPartner }: InvoiceDocument): NameAddress {
  return (Custom?.SelfBilledBy ? Supplier : ContractPartner).NameAddress;
}

export function localeOfDocument({ Custom }: InvoiceDocument): Locale {
  return LOCALES[Custom?.Language ?? DEFAULT_LANGUAGE];
}

/** For each cancelled invoice among these, the number of its cancellation. */
export function cancellationNumbers(overviews: readonly InvoiceOverview[]): Map<string, string> {
  return new Map(overviews.flatMap(({ cancels, number }) => (cancels === undefined ? [] : [[cancels, number]])));
}

/** A document from before the extension says it only in its legal note, which was always in English. */
export function isReverseCharge({ Custom, PaymentPosition }: InvoiceDocument): boolean {
  if (Custom) return Custom.VatTreatment === "reverse_charge";
  return PaymentPosition.some(({ AdditionalText }) => AdditionalText.some(({ text }) => /^Reverse charge/.test(text)));
}
