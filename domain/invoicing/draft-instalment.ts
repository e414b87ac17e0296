import type { Days, VatRate } from "../billing/bill.ts";
import { formatEur, parseEur } from "../numbers/money.ts";
import { Refusal } from "../refusal.ts";
import { addDays, type LocalDate } from "../time/local-date.ts";
import { type Content, type DocumentOrder, draftDocument, localeOf, vatNote } from "./draft-document.ts";
import { fittedPoint } from "./draft-items.ts";
import { rateOf, sumOf, vatOn } from "./figures.ts";
import { described } from "./fitting.ts";
import { missingFields } from "./party-details.ts";
import type { Invoice, PaymentPosition } from "./schema/document.ts";
import { ELECTRICITY } from "./schema/values.ts";

/** EUR as decimal text, positive if the payer pays. One instalment, or a sum of up to twelve at one rate. */
export interface InstalmentAmount {
  readonly net: string;
  readonly vatRate: VatRate;
  /** As it was invoiced or paid. Absent means the rate on `net`. */
  readonly vat?: string;
  readonly dueOn?: LocalDate;
  /** Shown beside it, such as the number of its invoice. */
  readonly reference?: string;
}

/** What a periodic invoice says of instalments. */
export interface Instalments {
  /** Taken off the total, with their VAT (TZBG). */
  readonly paid?: readonly InstalmentAmount[];
  /** Taken off too (SOFG), since they are still owed under their own invoices. */
  readonly unpaid?: readonly InstalmentAmount[];
  /** Reversed amounts (SOFG), which an earlier invoice took off before they were cancelled. */
  readonly cancelled?: readonly InstalmentAmount[];
  /** Added to the total, since they fall due with this invoice (TZBA). */
  readonly due?: readonly InstalmentAmount[];
  /** For information: those that were invoiced for the period (TZBV), and the future one (TZBK). */
  readonly invoiced?: readonly InstalmentAmount[];
  readonly next?: readonly InstalmentAmount[];
}

export interface InstalmentOrder extends DocumentOrder {
  readonly isSelfBilled?: boolean;
  readonly contract: string;
  readonly point?: string;
  /** The days for which it is paid in advance. */
  readonly days?: Days;
  readonly amounts: readonly [InstalmentAmount, ...InstalmentAmount[]];
}

/** The invoice for one due date of a contract's plan. */
export function draftInstalment(order: InstalmentOrder): Invoice {
  const { payer, isSelfBilled = false, contract, point, days, amounts } = order;
  const instalments = { due: amounts };
  const rates = amounts.map(({ vatRate }) => vatRate);
  const missing = missingFields({ ...order, isSelfBilled, rates, payerOwes: instalmentsOwed(instalments) });
  if (missing.length > 0)
    throw new Refusal(`${payer.id} cannot be invoiced yet: ${missing.map(({ message }) => message).join("; ")}`);
  const { invoice: words } = localeOf(order).words;
  return draftDocument(order, {
    type: "386",
    isSelfBilled,
    subject: `${words.electricity} · ${words.contract(contract)}`,
    comment: point && words.point(point),
    points: point ? [fittedPoint(point)] : [],
    ...instalmentPositions(order, instalments, isSelfBilled ? -1n : 1n),
    extension: { Period: days && { From: days.from, To: addDays(days.to, -1) } },
  });
}

/** What the instalments add to the payer's total, in cents with VAT. */
export function instalmentsOwed({ paid = [], unpaid = [], cancelled = [], due = [] }: Instalments): bigint {
  const grossOf = (amount: InstalmentAmount): bigint => parseEur(amount.net) + vatCentsOf(amount);
  return sumOf(due, grossOf) - sumOf([...paid, ...unpaid, ...cancelled], grossOf);
}

function vatCentsOf({ net, vatRate, vat }: InstalmentAmount): bigint {
  return vat === undefined ? vatOn(parseEur(net), vatRate) : parseEur(vat);
}

/** `sign` turns the payer's amounts into the seller's claim. */
export function instalmentPositions(
  order: DocumentOrder,
  { paid = [], unpaid = [], cancelled = [], due = [], invoiced = [], next = [] }: Instalments,
  sign: bigint,
): Pick<Content, "PaymentPosition" | "PaymentInfoPosition"> {
  const { invoice: words } = localeOf(order).words;
  const position = (
    amount: InstalmentAmount,
    title: string,
    factor = sign,
  ): Omit<PaymentPosition, "PaymentPositionQualifier"> => {
    const rate = rateOf({ VATPercentage: amount.vatRate });
    const { short, notes } = described(amount.reference ? `${title}, ${amount.reference}` : title, [
      vatNote(order, rate),
    ]);
    return {
      Sector: ELECTRICITY,
      Description: short,
      NetAmount: formatEur(factor * parseEur(amount.net)),
      VATPercentage: rate,
      VATAmount: formatEur(factor * vatCentsOf(amount)),
      AdditionalText: notes,
    };
  };
  const information = (qualifier: "TZBV" | "TZBK", title: string, amounts: readonly InstalmentAmount[]) =>
    amounts.map((one) => ({ PaymentInfoPositionQualifier: qualifier, ...position(one, title), DueDate: one.dueOn }));
  const takenOff = (qualifier: "TZBG" | "SOFG", title: string, amounts: readonly InstalmentAmount[]) =>
    amounts.map((one) => ({ PaymentPositionQualifier: qualifier, ...position(one, title, -sign) }));
  return {
    PaymentPosition: [
      ...takenOff("TZBG", words.instalmentsPaid, paid),
      ...takenOff("SOFG", words.instalmentUnpaid, unpaid),
      ...takenOff("SOFG", words.instalmentCancelled, cancelled),
      ...due.map((one) => ({ PaymentPositionQualifier: "TZBA" as const, ...position(one, words.instalmentDue) })),
    ],
    PaymentInfoPosition: [
      ...information("TZBV", words.instalmentsInvoiced, invoiced),
      ...information("TZBK", words.instalmentNext, next),
    ],
  };
}
