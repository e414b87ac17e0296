import { isTaxed, NOT_TAXABLE, netOf, rateOf, vatOf, vatOn } from "../../invoicing/figures.ts";
import { NOT_STATED } from "../../invoicing/fitting.ts";
import { isReverseCharge, localeOfDocument } from "../../invoicing/overview.ts";
import type { InvoiceDocument } from "../../invoicing/schema/document.ts";
import { absolute } from "../../numbers/decimal.ts";

/** EN 16931 refuses VAT that is so many cents off its rate. */
const REFUSED_DEVIATION = 100n;

export interface VatCategory {
  /** Standard, zero rated, exempt, reverse charge, outside the scope of VAT. */
  readonly code: "S" | "Z" | "E" | "AE" | "O";
  readonly percent?: string;
  readonly reasonCode?: string;
  readonly reason?: string;
}

/** Cents, as the document states them. */
export interface VatSum {
  readonly category: VatCategory;
  /** The rates of the document that fall under it. */
  readonly rates: readonly string[];
  readonly net: bigint;
  readonly vat: bigint;
}

/** False if nothing in it is taxable, or its seller has no VAT number and charges none, like most households. */
export function isSubjectToVat({ PaymentPosition, Supplier }: InvoiceDocument): boolean {
  const rates = PaymentPosition.map(rateOf);
  return Supplier.VATNumber === NOT_STATED ? rates.some(isTaxed) : rates.some((rate) => rate !== NOT_TAXABLE);
}

/** One sum per category and rate, over the booked lines and the instalments. */
export function vatSumsOf(document: InvoiceDocument): VatSum[] {
  const { PaymentPosition } = document;
  const byRate = Map.groupBy(PaymentPosition, rateOf);
  if (!isSubjectToVat(document)) {
    const category = { code: "O", reasonCode: "VATEX-EU-O" } as const;
    return [{ category, rates: [...byRate.keys()], net: netOf(PaymentPosition), vat: 0n }];
  }
  return [...byRate].map(([rate, positions]) => {
    const net = netOf(positions);
    const stated = vatOf(positions);
    // Each instalment was rounded on its own. Only hundreds of them can add up to a deviation that is refused.
    const vat = absolute(stated - vatOn(net, rate)) < REFUSED_DEVIATION ? stated : vatOn(net, rate);
    return { category: categoryOf(rate, document), rates: [rate], net, vat };
  });
}

function categoryOf(rate: string, document: InvoiceDocument): VatCategory {
  const { invoice: words } = localeOfDocument(document).words;
  if (isTaxed(rate)) return { code: "S", percent: rate };
  // Category O may not stand beside another.
  if (rate === NOT_TAXABLE) return { code: "E", percent: "0.00", reason: words.notTaxable };
  if (!isReverseCharge(document)) return { code: "Z", percent: rate };
  return { code: "AE", percent: rate, reasonCode: "VATEX-EU-AE", reason: words.reverseCharge };
}
