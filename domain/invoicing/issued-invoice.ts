import type { Days, VatRate } from "../billing/bill.ts";
import type { ContractTerms } from "../billing/contracts.ts";
import { accountOf } from "../billing/payers.ts";
import { formatEur } from "../numbers/money.ts";
import type { LocalDate } from "../time/local-date.ts";
import type { Period } from "../time/period.ts";
import { netOf, rateOf, vatOf } from "./figures.ts";
import { isReverseCharge, overviewOf, payerSignOf } from "./overview.ts";
import type { InvoiceDocument } from "./schema/document.ts";

/** Its days are those for which it is paid in advance, and begin with its date in the plan. */
export interface InstalmentSubject extends Days, Pick<ContractTerms, "meteringPoint" | "direction" | "cycle"> {
  readonly contract: string;
  readonly vatRate: VatRate;
}

/** Whose a document is and what it bills. This is known before it has a number. */
export interface InvoiceSubject {
  readonly issuer: string;
  /** The payer, also of a self-billed document. */
  readonly party: string;
  /** The party is one of the issuer's customers, so another issuer's customer or a market party may have the same id. */
  readonly isCustomer?: boolean;
  readonly isSelfBilled?: boolean;
  /** The account of whoever gets it in the payer's place. */
  readonly recipient?: string;
  /** Absent for a document that was issued outside a run. */
  readonly run?: string;
  /** Which of the run's groups of bills it comes from. */
  readonly group?: number;
  readonly period: Period;
  /** Only an instalment's invoice and its cancellation have it. */
  readonly instalment?: InstalmentSubject;
  /** The cancelled document that this one issues anew. */
  readonly replaces?: string;
}

export interface AmountsAtRate {
  /** With two decimals, or `n` for not taxable. */
  readonly vatPercent: string;
  /** The rate is 0 because the buyer owes the VAT. */
  readonly isReverseCharge?: boolean;
  readonly netEur: string;
  readonly vatEur: string;
}

/** An issued document, as lists show it. Amounts are EUR, positive if the party pays. */
export interface IssuedInvoice extends InvoiceSubject {
  readonly number: string;
  readonly type: "invoice" | "credit note" | "cancellation";
  readonly cancels?: string;
  /** The earlier documents to which it bills the difference. */
  readonly corrects?: readonly string[];
  readonly name: string;
  readonly issuedOn: LocalDate;
  readonly dueOn: LocalDate;
  readonly paymentReference: string;
  readonly netEur: string;
  readonly vatEur: string;
  readonly grossEur: string;
  readonly rates: readonly AmountsAtRate[];
  /** Issued while the embedded clock was ahead of the real one. */
  readonly isSimulated?: boolean;
  /** The party data for which its UBL form still waits, a sentence each. */
  readonly ublMissing?: readonly string[];
}

export function issuedInvoiceOf(document: InvoiceDocument, subject: InvoiceSubject): IssuedInvoice {
  const { number, type, cancels, name, issuedOn, dueOn, paymentReference, net, vat, gross } = overviewOf(document);
  const corrects = cancels ? [] : (document.Custom?.Corrects.map((cited) => cited.Number) ?? []);
  return {
    ...{ number, type, cancels, ...subject, name, issuedOn, dueOn, paymentReference },
    corrects: corrects.length > 0 ? corrects : undefined,
    netEur: formatEur(net),
    vatEur: formatEur(vat),
    grossEur: formatEur(gross),
    rates: ratesOf(document),
    isSimulated: document.DocumentMode === "SIMU" || undefined,
  };
}

/** `type` is as the payer's account sees it. A self-billed document that credits the payer is that one's invoice. */
export function typeNameOf({ type, isSelfBilled }: Pick<IssuedInvoice, "type" | "isSelfBilled">): string {
  if (!isSelfBilled) return type;
  return `self-billed ${{ invoice: "credit note", "credit note": "invoice", cancellation: "cancellation" }[type]}`;
}

/** What a cancellation shares with its original. */
export function subjectOf({
  issuer,
  party,
  isCustomer,
  isSelfBilled,
  recipient,
  run,
  group,
  period,
  instalment,
}: InvoiceSubject): InvoiceSubject {
  return { issuer, party, isCustomer, isSelfBilled, recipient, run, group, period, instalment };
}

export function payersAccountOf({
  issuer,
  party,
  isCustomer,
}: Pick<InvoiceSubject, "issuer" | "party" | "isCustomer">): string {
  return accountOf({ issuer: isCustomer ? issuer : undefined, id: party });
}

/** Whether a market party has issued it or has to pay it. Without a party, everything is seen. */
export function isSeenBy(
  party: string | undefined,
  subject: { issuer?: string; party: string; isCustomer?: boolean },
): boolean {
  return party === undefined || subject.issuer === party || (subject.party === party && !subject.isCustomer);
}

/** A party or customer that looks at documents. */
export interface Viewer {
  readonly account: string;
  /** It does not see what its id has issued. */
  readonly isPayerOnly: boolean;
}

/** Without a viewer, everything is shown. */
export function isShownTo(
  viewer: Viewer | undefined,
  subject: Pick<InvoiceSubject, "issuer" | "party" | "isCustomer">,
): boolean {
  if (!viewer || payersAccountOf(subject) === viewer.account) return true;
  return subject.issuer === viewer.account && !viewer.isPayerOnly;
}

function ratesOf(document: InvoiceDocument): AmountsAtRate[] {
  const sign = payerSignOf(document);
  return [...Map.groupBy(document.PaymentPosition, rateOf)].map(([vatPercent, positions]) => ({
    vatPercent,
    isReverseCharge: (Number(vatPercent) === 0 && isReverseCharge(document)) || undefined,
    netEur: formatEur(sign * netOf(positions)),
    vatEur: formatEur(sign * vatOf(positions)),
  }));
}
