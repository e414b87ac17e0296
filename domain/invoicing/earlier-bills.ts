import type { Days } from "../billing/bill.ts";
import type { Problem } from "../intake/problems.ts";
import { formatEur, parseEur } from "../numbers/money.ts";
import { sortedUnique } from "../ordering.ts";
import { addDays } from "../time/local-date.ts";
import { netOf, sumOf } from "./figures.ts";
import type { InvoicedPoint } from "./invoiced-points.ts";

/** What is kept of one point of an incoming invoice. */
export interface BilledPoint extends Days {
  readonly number: string;
  readonly products: readonly string[];
  /** Less what it has taken back. */
  readonly netEur: string;
}

export function billedPointOf({ from, to, lines, fees, deductions }: InvoicedPoint, number: string): BilledPoint {
  const products = sortedUnique(lines.map(({ ProductID }) => ProductID.trim()));
  return { number, from, to, products, netEur: formatEur(netOf([...lines, ...fees, ...deductions])) };
}

/**
 * An invoice must take back exactly what earlier ones have billed for the same days and products. `standing` are the
 * point's other invoices between the same two sides. Undefined if it does.
 */
export function doubtOfEarlierBills(point: InvoicedPoint, standing: readonly BilledPoint[]): Problem | undefined {
  const { meteringPoint, from, to, deductions } = point;
  const { products } = billedPointOf(point, "");
  const isSameProduct = (other: BilledPoint): boolean =>
    products.length === 0 || other.products.length === 0 || other.products.some((one) => products.includes(one));
  const earlier = standing.filter((other) => other.from < to && from < other.to && isSameProduct(other));
  const billed = sumOf(earlier, ({ netEur }) => parseEur(netEur));
  const deducted = netOf(deductions);
  if (billed + deducted === 0n || products.length + deductions.length === 0) return undefined;
  const numbers = sortedUnique(earlier.map(({ number }) => number)).join(", ");
  const before = `${formatEur(billed)} net has been billed for days from ${from} to ${addDays(to, -1)} in ${numbers}`;
  const [line] = deductions;
  if (!line) {
    const message = `the point may be billed twice: ${before}, and this invoice takes none of it back`;
    return { field: "MeteringPoint", value: meteringPoint, message };
  }
  const known = earlier.length > 0 ? before : "no earlier invoice for these days has been received";
  return {
    field: `${line.path}/NetAmount`,
    message: `${line.ProductDescription} is booked as taking back an earlier invoice, but ${known}`,
    value: formatEur(deducted),
    expected: formatEur(-billed),
  };
}
