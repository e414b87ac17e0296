import type { Problem } from "../intake/problems.ts";
import { divideRounded, parseBigDecimal } from "../numbers/decimal.ts";
import { formatEur, parseEur } from "../numbers/money.ts";
import { invariant } from "../refusal.ts";
import type { BillingPosition, Invoice, Unit } from "./schema/document.ts";

/* The arithmetic that drafting and checking share. */

/** Quantities, prices and time shares all have six decimals. */
export const QUANTITY_DECIMALS = 6;
export const MILLION = 1_000_000n;
export const NOT_TAXABLE = "n";

export const KWH_PER_UNIT: Partial<Record<Unit, bigint>> = { KWH: 1n, MWH: 1_000n, GWH: MILLION };

/** A decimal that the schema has admitted, as a count of 10^-decimals. */
export function scaled(text: string, decimals = QUANTITY_DECIMALS): bigint {
  const value = parseBigDecimal(text, decimals);
  invariant(value !== undefined, `"${text}" is not a decimal`);
  return value;
}

export function sumOf<Item>(items: readonly Item[], valueOfItem: (item: Item) => bigint): bigint {
  return items.reduce((sum, item) => sum + valueOfItem(item), 0n);
}

/** Quantity x price x `share` / `basis`, in cents. Quantity and price are millionths. */
export function lineAmount(quantity: bigint, price: bigint, share = 1n, basis = 1n): bigint {
  return divideRounded(quantity * price * share * 100n, MILLION * MILLION * basis);
}

/** One spelling per rate, so that `20.0` and `20.00` are summed together. */
export function rateOf({ VATPercentage }: { readonly VATPercentage: string }): string {
  return VATPercentage === NOT_TAXABLE ? NOT_TAXABLE : formatEur(scaled(VATPercentage, 2));
}

export function isTaxed(rate: string): boolean {
  return rate !== NOT_TAXABLE && scaled(rate, 2) > 0n;
}

export function vatOn(netCents: bigint, rate: string): bigint {
  return isTaxed(rate) ? divideRounded(netCents * scaled(rate, 2), 10_000n) : 0n;
}

export function netOf(positions: readonly { readonly NetAmount: string }[]): bigint {
  return sumOf(positions, ({ NetAmount }) => parseEur(NetAmount));
}

export function vatOf(positions: readonly { readonly VATAmount?: string }[]): bigint {
  return sumOf(positions, ({ VATAmount = "0" }) => parseEur(VATAmount));
}

/** An element with its path, by which a problem names it. */
export type Located<Element> = Element & { readonly path: string };

export function located<Element extends object>(elements: readonly Element[], path: string): Located<Element>[] {
  return elements.map((element, index) => ({ ...element, path: `${path}[${index + 1}]` }));
}

/** A line, with the sector of its item. */
export type Line = Located<BillingPosition> & { readonly Sector?: string };

export function linesOf(invoice: Invoice): Line[] {
  const inItem = (item: Located<{ Sector?: string }>, name: string, lines: readonly BillingPosition[]): Line[] =>
    located(lines, `${item.path}/${name}`).map((line) => ({ ...line, Sector: item.Sector }));
  const consumption = located(invoice.ConsumptionItem, "Invoice/ConsumptionItem");
  const individual = located(invoice.IndividualItem, "Invoice/IndividualItem");
  return [
    ...consumption.flatMap((item) => inItem(item, "ConsumptionBillingPositions", item.ConsumptionBillingPositions)),
    ...individual.flatMap((item) => inItem(item, "IndividualBillingPosition", item.IndividualBillingPosition)),
  ];
}

export function isBooked(line: BillingPosition): boolean {
  return line.BillingPositionType === "B";
}

/** No problem if the stated amount is the right one. `source` says how that one comes about. */
export function compareAmount(field: string, stated: bigint, right: bigint, source: string): Problem[] {
  if (stated === right) return [];
  return [{ field, message: "wrong amount", value: formatEur(stated), expected: `${formatEur(right)}, ${source}` }];
}
