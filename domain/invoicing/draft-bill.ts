import type { Bill } from "../billing/bill.ts";
import type { DeliveryAddress, Notices } from "../billing/invoice-details.ts";
import type { Locale } from "../locales/locale.ts";
import { formatEur, parseEur } from "../numbers/money.ts";
import { invariant, Refusal } from "../refusal.ts";
import { addDays, earlierOf, laterOf } from "../time/local-date.ts";
import type { Period } from "../time/period.ts";
import { draftCharts } from "./draft-charts.ts";
import { type CitedInvoice, type DocumentOrder, draftDocument, localeOf } from "./draft-document.ts";
import { type Instalments, instalmentPositions, instalmentsOwed } from "./draft-instalment.ts";
import { draftItems, fittedPoint } from "./draft-items.ts";
import { draftNotices } from "./draft-notices.ts";
import { netOf, rateOf, vatOf } from "./figures.ts";
import { ecNumberOf, type MissingField, missingFields } from "./party-details.ts";
import type { Invoice } from "./schema/document.ts";

export interface BillOrder extends DocumentOrder {
  readonly bill: Bill;
  /** The payer's standing invoices of earlier runs. Those of the runs in `billedBefore` are cited. */
  readonly corrects?: readonly (CitedInvoice & { readonly run: string })[];
  /** By metering point. */
  readonly addresses?: ReadonlyMap<string, DeliveryAddress>;
  readonly notices?: Notices;
  readonly instalments?: Instalments;
}

/** Empty if the bill can be drafted. */
export function missingBillFields(
  order: Pick<BillOrder, "bill" | "issuer" | "payer" | "recipient" | "instalments">,
): MissingField[] {
  const { bill, instalments = {} } = order;
  const payerOwes = parseEur(bill.gross) + instalmentsOwed(instalments);
  const rates = bill.totals.map(({ vatRate }) => vatRate);
  return missingFields({ ...order, isSelfBilled: bill.selfBilled, rates, payerOwes });
}

/** A bill as an invoice, a credit note, or the self-billed invoice of which the payer is the seller. */
export function draftBill(order: BillOrder): Invoice {
  const { bill, issuer, addresses, notices, instalments = {} } = order;
  const missing = missingBillFields(order).map(({ message }) => message);
  if (missing.length > 0) throw new Refusal(`${bill.payer} cannot be invoiced yet: ${missing.join("; ")}`);

  const locale = localeOf(order);
  const sign = bill.selfBilled ? -1n : 1n;
  const earlierRuns = new Set(bill.contracts.flatMap(({ billedBefore }) => billedBefore.map(({ run }) => run)));
  const corrects = order.corrects?.filter(({ run }) => earlierRuns.has(run)) ?? [];
  const { OtherReadings, ...items } = draftItems(bill.contracts, {
    locale,
    sign,
    addresses,
    country: (issuer.country as string).trim().toUpperCase(),
    hasEcNumber: !bill.selfBilled && ecNumberOf(issuer) !== undefined,
    numbers: new Map(corrects.map(({ run, number }) => [run, number])),
  });
  const From = bill.contracts.map(({ from }) => from).reduce(earlierOf);
  const To = addDays(bill.contracts.map(({ to }) => to).reduce(laterOf), -1);
  const rates = bill.totals.map(({ vatRate }) => rateOf({ VATPercentage: vatRate }));
  const hasLines = bill.contracts.some(({ lines, billedBefore }) => lines.length + billedBefore.length > 0);
  const invoice = draftDocument(
    { ...order, corrects },
    {
      type: "82",
      isSelfBilled: bill.selfBilled,
      subject: subjectOf(bill, locale),
      comment: locale.words.invoice.run(bill.run),
      points: bill.contracts.flatMap(({ point }) => (point ? fittedPoint(point.id) : [])),
      // The schema wants at least one sum.
      rates: hasLines || rates.length > 0 ? rates : ["0.00"],
      ...items,
      ...instalmentPositions(order, instalments, sign),
      ...(notices && draftNotices(notices)),
      extension: { Period: { From, To }, OtherReadings, Chart: draftCharts(bill.contracts) },
    },
  );
  const sums = invoice.PaymentPosition.filter(({ PaymentPositionQualifier }) => PaymentPositionQualifier === "FAKT");
  const net = sign * netOf(sums);
  const vat = sign * vatOf(sums);
  invariant(
    net === parseEur(bill.net) && vat === parseEur(bill.vat),
    `the lines of ${bill.payer} come to ${formatEur(net)} and ${formatEur(vat)} of VAT, which ${bill.run} does not bill`,
  );
  return invoice;
}

/** `Electricity, October 2024` */
function subjectOf({ contracts }: Bill, locale: Locale): string {
  const { electricity } = locale.words.invoice;
  const [cycle = "", ...others] = new Set(contracts.map((contract) => contract.cycle));
  if (others.length > 0) return electricity;
  return `${electricity}, ${cycle.includes("-") ? locale.period(cycle as Period) : cycle}`;
}
