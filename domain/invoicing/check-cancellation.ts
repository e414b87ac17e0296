import type { Problem } from "../intake/problems.ts";
import { parseEur } from "../numbers/money.ts";
import { sortedUnique } from "../ordering.ts";
import { compareAmount, netOf, rateOf, vatOf } from "./figures.ts";
import { compactNumber, invoiceIdentity } from "./identity.ts";
import type { Cancellation, Invoice, InvoiceDocument, PaymentPosition } from "./schema/document.ts";

export const CANCELLING_TYPE = { "82": "81", "386": "83" } as const;

/** What a cancellation repeats from its original, by path. */
const REPEATED: Readonly<Record<string, (document: InvoiceDocument) => string>> = {
  "Supplier/@VATNumber": (document) => invoiceIdentity(document).issuer,
  "RoutingHeader/Receiver/MessageAddress": ({ RoutingHeader }) => RoutingHeader.Receiver.MessageAddress,
  ReferenceNumber: ({ ReferenceNumber }) => ReferenceNumber,
  MeteringPointInfo: ({ MeteringPointInfo }) => sortedUnique(MeteringPointInfo.MeteringPoint).join(", "),
  "PaymentDetails/@VATNumber": ({ PaymentDetails }) => compactNumber(PaymentDetails.VATNumber ?? ""),
  "PaymentDetails/DueDate": ({ PaymentDetails }) => PaymentDetails.DueDate,
};

/** Every way in which a cancellation fails to mirror its original. `checkInvoice` checks it on its own. */
export function checkCancellation(cancellation: Cancellation, original: Invoice): Problem[] {
  const source = `that of invoice ${original.InvoiceNumber} with the opposite sign`;
  const grossOf = (document: InvoiceDocument): bigint => parseEur(document.PaymentDetails.TotalGrossAmount);
  return [
    ...compareText("OriginalInvoice", cancellation.OriginalInvoice.trim(), original.InvoiceNumber.trim()),
    ...compareText("DocumentType", cancellation.DocumentType, CANCELLING_TYPE[original.DocumentType]),
    ...Object.entries(REPEATED).flatMap(([path, read]) => compareText(path, read(cancellation), read(original))),
    ...checkDate(cancellation, original),
    ...comparePositions(cancellation, original, source),
    ...compareAmount("Cancellation/PaymentDetails/TotalGrossAmount", grossOf(cancellation), -grossOf(original), source),
  ];
}

function compareText(path: string, value: string, right: string): Problem[] {
  if (value === right) return [];
  const message = "does not match the cancelled invoice";
  return [{ field: `Cancellation/${path}`, message, value, expected: right || "none" }];
}

function checkDate({ InvoiceDate: value }: Cancellation, original: Invoice): Problem[] {
  if (value >= original.InvoiceDate) return [];
  const message = "earlier than the cancelled invoice";
  return [{ field: "Cancellation/InvoiceDate", message, value, expected: `${original.InvoiceDate} or later` }];
}

function comparePositions(cancellation: Cancellation, original: Invoice, source: string): Problem[] {
  const kindOf = (position: PaymentPosition): string =>
    `${position.PaymentPositionQualifier} at rate ${rateOf(position)}`;
  const reversed = Map.groupBy(cancellation.PaymentPosition, kindOf);
  const billed = Map.groupBy(original.PaymentPosition, kindOf);
  return sortedUnique([...reversed.keys(), ...billed.keys()]).flatMap((kind) => {
    const ours = reversed.get(kind) ?? [];
    const theirs = billed.get(kind) ?? [];
    const index = ours[0] ? `[${cancellation.PaymentPosition.indexOf(ours[0]) + 1}]` : "";
    const path = `Cancellation/PaymentPosition${index}`;
    return [
      ...compareAmount(`${path}/NetAmount`, netOf(ours), -netOf(theirs), `${source}, for ${kind}`),
      ...compareAmount(`${path}/VATAmount`, vatOf(ours), -vatOf(theirs), `${source}, for ${kind}`),
    ];
  });
}
