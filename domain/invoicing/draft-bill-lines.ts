import type { BilledBefore, BillLine, Days, TimeShare } from "../billing/bill.ts";
import type { Locale } from "../locales/locale.ts";
import { formatDecimal } from "../numbers/decimal.ts";
import { formatEur, parseEur } from "../numbers/money.ts";
import { addDays, type LocalDate } from "../time/local-date.ts";
import { describeCalculation, remarksOn } from "./describe-line.ts";
import { lumpSum, PRODUCT_CATALOGUE } from "./draft-lines.ts";
import { lineAmount, MILLION, QUANTITY_DECIMALS, rateOf, scaled } from "./figures.ts";
import { described, fittedId } from "./fitting.ts";
import type { BillingPosition, TimeDefinition, Unit } from "./schema/document.ts";
import { quantity as quantityType } from "./schema/values.ts";

const PRODUCT_LENGTH = 14;
export const DEDUCTION_PRODUCT = "BILLED-BEFORE";
/** The product numbers of Austria's grid invoices have four digits. */
const GRID_CATALOGUE = { code: "VEO", number: /^\d{4}$/ };
const UNITS: Readonly<Record<BillLine["kind"], Unit>> = {
  energy: "KWH",
  time: "PCE",
  peak: "KWT",
  once: "PCE",
  percent: "EUR",
};

export type DatedPosition = BillingPosition & { readonly DateTo: LocalDate };
type Pricing = Pick<BillingPosition, "BillingQuantity" | "BillingUOM" | "PricePerItem" | "TimeDefinition">;

export interface LineTerms {
  readonly locale: Locale;
  /** Turns the payer's amounts into the seller's claim. */
  readonly sign: bigint;
  readonly hasEcNumber: boolean;
}

/**
 * The amount is what was billed, so it is never bent to fit a price. Where the schema cannot hold the calculation,
 * the line is a lump sum and its text states it. An individual item has no place for a time share.
 */
export function draftBillLine(line: BillLine, terms: LineTerms, isIndividual: boolean): DatedPosition {
  const { locale, sign, hasEcNumber } = terms;
  const cents = sign * parseEur(line.net);
  const pricing = line.time && isIndividual ? undefined : pricingOf(line, sign, cents);
  const { short, notes } = described(line.description || line.charge, [
    ...remarksOn(line, locale),
    pricing ? undefined : describeCalculation(line, terms),
  ]);
  const isGridProduct = hasEcNumber && GRID_CATALOGUE.number.test(line.productId ?? "");
  return {
    ProductCodeType: isGridProduct ? GRID_CATALOGUE.code : PRODUCT_CATALOGUE,
    BillingPositionType: "B",
    ProductID: productIdOf(line),
    ProductDescription: short,
    DateFrom: line.from,
    DateTo: addDays(line.to, -1),
    ...(pricing ?? lumpSum(cents)),
    NetAmount: formatEur(cents),
    VATPercentage: rateOf({ VATPercentage: line.vatRate }),
    AdditionalText: notes,
  };
}

export function productIdOf({ productId, charge }: BillLine): string {
  return fittedId(productId ?? charge, PRODUCT_LENGTH);
}

/** Takes off what an earlier document has billed. */
export function draftDeduction(before: BilledBefore, document: string, days: Days, terms: LineTerms): DatedPosition {
  const cents = -terms.sign * parseEur(before.net);
  const { short, notes } = described(terms.locale.words.invoice.billedBefore(document));
  return {
    ProductCodeType: PRODUCT_CATALOGUE,
    BillingPositionType: "B",
    ProductID: DEDUCTION_PRODUCT,
    ProductDescription: short,
    DateFrom: days.from,
    DateTo: addDays(days.to, -1),
    ...lumpSum(cents),
    NetAmount: formatEur(cents),
    VATPercentage: rateOf({ VATPercentage: before.vatRate }),
    AdditionalText: notes,
  };
}

/** The first way of writing the line in which six decimals give its amount. */
function pricingOf(line: BillLine, sign: bigint, cents: bigint): Pricing | undefined {
  const TimeDefinition = line.time && timeDefinitionOf(line.time);
  const [share, basis] = line.time ? fractionOf(line.time) : [1n, 1n];
  const written = waysToWrite(line, sign)
    .filter(({ quantity, price }) => lineAmount(quantity, price, share, basis) === cents)
    .map(({ quantity, price, unit }) => ({
      BillingQuantity: formatDecimal(quantity, QUANTITY_DECIMALS, 0),
      BillingUOM: unit,
      PricePerItem: formatDecimal(price, QUANTITY_DECIMALS, 2),
      TimeDefinition,
    }));
  return written.find((one) => quantityType.read(one.BillingQuantity) && quantityType.read(one.PricePerItem));
}

/** In millionths. A percentage is a price per euro, and a price per MWh has three more decimals than one per kWh. */
function waysToWrite(line: BillLine, sign: bigint): { quantity: bigint; price: bigint; unit: Unit }[] {
  const quantity = scaled(line.quantity);
  const unit = UNITS[line.kind];
  if (line.kind === "percent") {
    const price = scaled(line.price, QUANTITY_DECIMALS - 2);
    return price * 100n === scaled(line.price) ? [{ quantity: sign * quantity, price, unit }] : [];
  }
  const asBilled = { quantity, price: sign * scaled(line.price), unit };
  if (line.kind !== "energy") return [asBilled];
  return [
    asBilled,
    { quantity: quantity / 1_000n, price: sign * scaled(line.price, QUANTITY_DECIMALS + 3), unit: "MWH" },
  ];
}

function timeDefinitionOf({ share, unit, per }: TimeShare): TimeDefinition {
  const TimeUnitTimeShare = unit === "day" ? "Day" : "Month";
  if (per === "month") return { TimeUnitPricePerItem: "Month", TimeUnitTimeShare, TimeBasis: "1", TimeShare: share };
  const TimeBasis = unit === "day" ? "365" : "12";
  return { TimeUnitPricePerItem: TimeUnitTimeShare, TimeUnitTimeShare, TimeBasis, TimeShare: share };
}

/** The part of the price that is due, by way of the year. */
function fractionOf({ share, unit, per }: TimeShare): [numerator: bigint, denominator: bigint] {
  return [scaled(share) * (per === "month" ? 12n : 1n), MILLION * (unit === "day" ? 365n : 12n)];
}
