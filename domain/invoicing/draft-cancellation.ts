import { describeProblem } from "../intake/problems.ts";
import { formatEur, parseEur } from "../numbers/money.ts";
import { Refusal } from "../refusal.ts";
import { CANCELLING_TYPE, checkCancellation } from "./check-cancellation.ts";
import { assertValid, envelopeOf, type Issuing, paymentReferenceOf } from "./issuing.ts";
import { localeOfDocument } from "./overview.ts";
import type { Cancellation, HeaderInformation, Invoice, InvoiceDocument } from "./schema/document.ts";
import { HEADER_TEXT_LENGTH } from "./schema/roots.ts";
import { TEXT_NUMBERS } from "./schema/values.ts";
import { joinLines, splitIntoLines } from "./text-lines.ts";
import { plainText } from "./wording.ts";

export interface CancellationOrder extends Issuing {
  readonly reason: string;
}

/** The original with every amount reversed. It names the parties as the original did, whatever has changed since. */
export function draftCancellation(original: Invoice, order: CancellationOrder): Cancellation {
  const { RoutingHeader, PaymentDetails } = original;
  const cancellation: Cancellation = {
    root: "Cancellation",
    ...envelopeOf(order, RoutingHeader.Sender, RoutingHeader.Receiver),
    DocumentType: CANCELLING_TYPE[original.DocumentType],
    OriginalInvoice: original.InvoiceNumber,
    ReferenceNumber: original.ReferenceNumber,
    DebitorAccount: original.DebitorAccount,
    CustomerReference: original.CustomerReference,
    MeteringPointInfo: original.MeteringPointInfo,
    AddHeaderInformation: [
      { AddHeaderInformationCode: "DocumentTitle", text: localeOfDocument(original).words.titles.cancellation },
      ...original.AddHeaderInformation.filter(({ AddHeaderInformationCode: code }) => code.endsWith("Comment")),
      ...reasonLines(order.reason),
    ],
    PaymentDetails: {
      VATNumber: PaymentDetails.VATNumber,
      DueDate: PaymentDetails.DueDate,
      TotalGrossAmount: negated(PaymentDetails.TotalGrossAmount),
      Currency: PaymentDetails.Currency,
      // Carried over: it is set off against the original on the party's account.
      PaymentMethodType: "S1",
      PaymentReference: paymentReferenceOf(order.number),
    },
    Supplier: original.Supplier,
    ContractPartner: original.ContractPartner,
    InvoiceRecipient: original.InvoiceRecipient,
    PaymentPosition: original.PaymentPosition.map(reversed),
    PaymentInfoPosition: original.PaymentInfoPosition.map(reversed),
    Custom: original.Custom && {
      ...original.Custom,
      Mandate: undefined,
      Corrects: [{ Number: original.InvoiceNumber, Date: original.InvoiceDate }],
      OtherReadings: [],
      Chart: [],
    },
  };
  const [fault] = checkCancellation(cancellation, original);
  if (fault) throw new Refusal(`${original.InvoiceNumber} cannot be cancelled: ${describeProblem(fault)}`);
  return assertValid(cancellation);
}

function negated(amount: string): string {
  return formatEur(-parseEur(amount));
}

function reversed<Position extends { NetAmount: string; VATAmount: string }>(position: Position): Position {
  return { ...position, NetAmount: negated(position.NetAmount), VATAmount: negated(position.VATAmount) };
}

function reasonLines(reason: string): HeaderInformation[] {
  const lines = splitIntoLines(plainText(reason), HEADER_TEXT_LENGTH);
  if (lines.length === 0) throw new Refusal("A cancellation needs a reason");
  return lines.map((text, index) => {
    const code = TEXT_NUMBERS[index];
    if (code) return { AddHeaderInformationCode: code, text };
    throw new Refusal(
      `The reason must fit ${TEXT_NUMBERS.length} lines of ${HEADER_TEXT_LENGTH} characters; shorten it`,
    );
  });
}

/** The numbered header texts as one, which in a cancellation are its reason, and in an invoice cite what it corrects. */
export function remarksOf({ AddHeaderInformation }: InvoiceDocument): string {
  const numbered = AddHeaderInformation.filter(({ AddHeaderInformationCode: code }) => /^\d+$/.test(code));
  return joinLines(
    numbered.map(({ text }) => text),
    HEADER_TEXT_LENGTH,
  );
}
