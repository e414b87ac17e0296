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
}

/** An instalment and a reversal have no calculation of their own, and give none. */
export function invoicedPoints(invoice: Invoice): InvoicedPoint[] {
  if (invoice.DocumentType === "386") return [];
  const items = located(invoice.ConsumptionItem, "Invoice/ConsumptionItem").filter(
    ({ Sector = ELECTRICITY, BillingReason }) => Sector === ELECTRICITY && BillingReason !== ADJUSTING_CANCELLATION,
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
    ConsumptionBillingPositions,
  } of items) {
    const meteringPoint = MeteringPoint.trim();
    const to = addDays(BillingPeriodEnd, 1);
    const key = [meteringPoint, from, to].join("#");
    const own = charged(ConsumptionBillingPositions, `${path}/ConsumptionBillingPositions`);
    const fees = (individual.get(meteringPoint) ?? [])
      .flatMap((item) => charged(item.IndividualBillingPosition, `${item.path}/IndividualBillingPosition`))
      .filter(({ DateFrom }) => from <= DateFrom && DateFrom < to);
    points.set(key, { meteringPoint, from, to, lines: [...(points.get(key)?.lines ?? []), ...own], fees });
  }
  return [...points.values()];
}

function charged(positions: readonly BillingPosition[], path: string): Line[] {
  return located(positions, path).filter((line) => isBooked(line) && line.ProductID !== DEDUCTION_PRODUCT);
}
