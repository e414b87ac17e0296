import type { LocalDate } from "../time/local-date.ts";
import type { InvoiceSubject } from "./issued-invoice.ts";
import { envelopeOf, type Issuing, paymentReferenceOf } from "./issuing.ts";
import type { InvoiceDocument } from "./schema/document.ts";

/** A document that lacks only its number and its dates. */
export interface Draft {
  /** Tells it from the other documents of its batch. */
  readonly bill: string;
  readonly subject: InvoiceSubject;
  readonly document: InvoiceDocument;
  /** As CSV, the lines of which the document shows only sums. */
  readonly annex?: string;
}

/** What a draft is made and checked with. */
export function provisionally(today: LocalDate, isSimulated: boolean | undefined): Issuing {
  return { number: "DRAFT-0000-000000", issuedOn: today, signed: false, isSimulated };
}

export function numbered(
  document: InvoiceDocument,
  issuing: Omit<Issuing, "isSimulated">,
  dueOn: LocalDate | undefined,
): InvoiceDocument {
  const { RoutingHeader, PaymentDetails, DocumentMode } = document;
  const isSimulated = DocumentMode === "SIMU";
  return {
    ...document,
    ...envelopeOf({ ...issuing, isSimulated }, RoutingHeader.Sender, RoutingHeader.Receiver),
    PaymentDetails: {
      ...PaymentDetails,
      DueDate: dueOn ?? PaymentDetails.DueDate,
      PaymentReference: paymentReferenceOf(issuing.number),
    },
  };
}
