import { describeProblem } from "../intake/problems.ts";
import { invariant } from "../refusal.ts";
import type { LocalDate } from "../time/local-date.ts";
import { checkInvoice } from "./check-invoice.ts";
import type { Invoice, InvoiceDocument, RoutingAddress } from "./schema/document.ts";
import { xmlContentOf } from "./schema/xml-content.ts";

/* What issuing an invoice and issuing a cancellation have in common. */

const PAYMENT_REFERENCE_LENGTH = 12;

export interface Issuing {
  readonly number: string;
  readonly issuedOn: LocalDate;
  /** Whether the caller is going to sign the XML. */
  readonly signed: boolean;
  readonly isSimulated?: boolean;
}

type Envelope = Pick<
  Invoice,
  "SchemaVersion" | "DocumentMode" | "LegalInvoiceType" | "RoutingHeader" | "InvoiceNumber" | "InvoiceDate"
>;

export function envelopeOf(issuing: Issuing, Sender: RoutingAddress, Receiver: RoutingAddress): Envelope {
  const { number, issuedOn, signed, isSimulated } = issuing;
  return {
    SchemaVersion: "02.00",
    DocumentMode: isSimulated ? "SIMU" : "ORIG",
    LegalInvoiceType: signed ? "DSIG" : "PAP",
    // No time of day, so that a retry writes the same bytes.
    RoutingHeader: { MessageNumber: number, Sender, Receiver, DocumentCreationDateTime: `${issuedOn}T00:00:00` },
    InvoiceNumber: number,
    InvoiceDate: issuedOn,
  };
}

/** The schema leaves twelve characters, so `GS-2024-000001` is paid as `2024-000001`, and from ten million without the year. */
export function paymentReferenceOf(number: string): string {
  const isTooLong = number.length > PAYMENT_REFERENCE_LENGTH && number.includes("-");
  return isTooLong ? paymentReferenceOf(number.slice(number.indexOf("-") + 1)) : number;
}

/** No draft leaves that the schema cannot hold or that the checker would fault. */
export function assertValid<Document extends InvoiceDocument>(document: Document): Document {
  xmlContentOf(document);
  const faults = checkInvoice(document).map(describeProblem);
  invariant(faults.length === 0, `invoice ${document.InvoiceNumber} contradicts itself: ${faults.join("; ")}`);
  return document;
}
