import { parseEur } from "../numbers/money.ts";
import type { LocalDate } from "../time/local-date.ts";
import { netOf, vatOf } from "./figures.ts";
import { invoiceIdentity } from "./identity.ts";
import { fullNameOf } from "./party-details.ts";
import type { InvoiceDocument } from "./schema/document.ts";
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
  const gross = parseEur(document.PaymentDetails.TotalGrossAmount);
  const claim = gross < 0n ? "credit note" : "invoice";
  return {
    number,
    type: document.root === "Cancellation" ? "cancellation" : claim,
    cancels,
    party: document.RoutingHeader.Receiver.MessageAddress,
    name: plainText(fullNameOf(document.ContractPartner.NameAddress)),
    issuedOn: document.InvoiceDate,
    dueOn: document.PaymentDetails.DueDate,
    paymentReference: document.PaymentDetails.PaymentReference,
    net: netOf(document.PaymentPosition),
    vat: vatOf(document.PaymentPosition),
    gross,
  };
}

/** For each cancelled invoice among these, the number of its cancellation. */
export function cancellationNumbers(overviews: readonly InvoiceOverview[]): Map<string, string> {
  return new Map(overviews.flatMap(({ cancels, number }) => (cancels === undefined ? [] : [[cancels, number]])));
}
