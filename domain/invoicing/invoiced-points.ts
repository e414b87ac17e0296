import type { Days } from "../billing/bill.ts";
import { addDays } from "../time/local-date.ts";
import { DEDUCTION_PRODUCT } from "./draft-bill-lines.ts";
import { isBooked, type Line, located } from "./figures.ts";
import type { BillingPosition, Invoice } from "./schema/document.ts";
import { ELECTRICITY } from "./schema/values.ts";

const ADJUSTING_CANCELLATION = "09";

/** What an invoice books for one point and billing period. */
export interface InvoicedPoint extends Days {
  readonly meteringPoint: string;
  readonly lines: readonly Line[];
  /** The lines of the point's individual items that start within the period. */
  readonly fees: readonly Line[];
  /** The lines that claim to take back an earlier invoice: all of a reversal. */
  readonly deductions: readonly Line[];
  readonly isReversal: boolean;
}

/** An instalment has no calculation of its own, and gives none. */
export function invoicedPoints(invoice: Invoice): InvoicedPoint[] {
  if (invoice.DocumentType === "386") return [];
  const items = located(invoice.ConsumptionItem, "Invoice/ConsumptionItem").filter(
    ({ Sector = ELECTRICITY }) => Sector === ELECTRICITY,
  );
  const individual = Map.groupBy(located(invoice.IndividualItem, "Invoice/IndividualItem"), ({ MeteringPoint }) =>
    MeteringPoint?.trim(),
  );
  const points = new Map<string, InvoicedPoint>();
  for (const {
    path,
    MeteringPoint,
    BillingPeriodStart: from,
    BillingPeriodEnd,
    BillingReason,
    ConsumptionBillingPositions,
  } of items) {
    const meteringPoint = MeteringPoint.trim();
    const to = addDays(BillingPeriodEnd, 1);
    const isReversal = BillingReason === ADJUSTING_CANCELLATION;
    const key = [meteringPoint, from, to, isReversal].join("#");
    const own = booked(ConsumptionBillingPositions, `${path}/ConsumptionBillingPositions`);
    const fees = (isReversal ? [] : (individual.get(meteringPoint) ?? []))
      .flatMap((item) => booked(item.IndividualBillingPosition, `${item.path}/IndividualBillingPosition`))
      .filter(({ DateFrom }) => from <= DateFrom && DateFrom < to);
    const isDeduction = ({ ProductID }: Line): boolean => isReversal || ProductID === DEDUCTION_PRODUCT;
    const known = points.get(key) ?? { lines: [], deductions: fees.filter(isDeduction) };
    points.set(key, {
      ...{ meteringPoint, from, to, isReversal },
      lines: [...known.lines, ...own.filter((line) => !isDeduction(line))],
      fees: fees.filter((line) => !isDeduction(line)),
      deductions: [...known.deductions, ...own.filter(isDeduction)],
    });
  }
  return [...points.values()];
}

function booked(positions: readonly BillingPosition[], path: string): Line[] {
  return located(positions, path).filter(isBooked);
}
