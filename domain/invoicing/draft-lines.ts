import { absolute, divideRounded, formatDecimal } from "../numbers/decimal.ts";
import { formatEur, formatPrice, parseEur } from "../numbers/money.ts";
import type { LineTerms } from "../runs/process.ts";
import type { SettlementLine } from "../runs/results.ts";
import { lineAmount, MILLION, QUANTITY_DECIMALS, scaled } from "./figures.ts";
import type { IndividualBillingPosition } from "./schema/document.ts";
import { quantity as quantityType } from "./schema/values.ts";
import { readableKwh } from "./wording.ts";

/** The product's own catalogue. */
const PRODUCT_CATALOGUE = "GS";

/** In millionths of EUR/MWh. A higher average comes from dividing by next to nothing, and would only alarm. */
const HIGHEST_AVERAGE_PRICE = 100_000n * MILLION;
const UNITS = [
  { BillingUOM: "MWH", kwh: 1_000n },
  { BillingUOM: "KWH", kwh: 1n },
] as const;

interface Figures {
  readonly milliWh: bigint;
  readonly cents: bigint;
  /** A fee's, in millionths of EUR/MWh. */
  readonly rate?: bigint;
}

/** What all lines of one invoice have in common. */
export type PositionTerms = Pick<IndividualBillingPosition, "DateFrom" | "DateTo" | "VATPercentage">;
type Pricing = Pick<IndividualBillingPosition, "BillingQuantity" | "BillingUOM" | "PricePerItem" | "AdditionalText">;

/** A fee that the market does not charge. */
export function isUnchargedFee({ eurPerMwh, eur, previousEur }: SettlementLine): boolean {
  return eurPerMwh !== undefined && [eurPerMwh, eur, previousEur].every((figure) => scaled(figure) === 0n);
}

/** A first run books its total. A later one shows the total and what was billed before, and books the difference. */
export function draftLines(
  line: SettlementLine,
  { productId, title }: LineTerms,
  isLater: boolean,
  terms: PositionTerms,
): IndividualBillingPosition[] {
  const rate = line.eurPerMwh === undefined ? undefined : scaled(line.eurPerMwh);
  const total = { milliWh: scaled(line.kwh), cents: parseEur(line.eur), rate };
  const before = { milliWh: scaled(line.previousKwh), cents: parseEur(line.previousEur), rate };
  const difference = { milliWh: total.milliWh - before.milliWh, cents: total.cents - before.cents, rate };
  const position = (type: "I" | "B", suffix: string, figures: Figures): IndividualBillingPosition => ({
    ProductCodeType: PRODUCT_CATALOGUE,
    BillingPositionType: type,
    ProductID: productId,
    ProductDescription: `${title}${suffix}`,
    ...terms,
    ...(perUnit(figures) ?? lumpSum(figures)),
    NetAmount: formatEur(figures.cents),
  });
  if (!isLater) return [position("B", "", total)];
  return [
    position("I", ", total", total),
    position("I", ", billed before", before),
    position("B", ", difference", difference),
  ];
}

/** Quantity and price, if six decimals of each give the settled amount to the cent. */
function perUnit({ milliWh, cents, rate }: Figures): Pricing | undefined {
  for (const { BillingUOM, kwh } of UNITS) {
    const quantity = milliWh / kwh;
    const average = quantity === 0n ? 0n : divideRounded(cents * MILLION * MILLION, quantity * 100n);
    const price = rate === undefined ? average : (rate * kwh) / 1_000n;
    const perMwh = (price * 1_000n) / kwh;
    const isExact = quantity * kwh === milliWh && lineAmount(quantity, price) === cents;
    const isTrue = rate === undefined ? absolute(perMwh) <= HIGHEST_AVERAGE_PRICE : perMwh === rate;
    const BillingQuantity = formatDecimal(quantity, QUANTITY_DECIMALS, 3);
    const PricePerItem = formatPrice(price);
    if (isExact && isTrue && quantityType.read(BillingQuantity) && quantityType.read(PricePerItem)) {
      return { BillingQuantity, BillingUOM, PricePerItem, AdditionalText: [] };
    }
  }
  return undefined;
}

/** The amount is what was settled, so it is never bent to fit a price. The energy then stands in the line's text. */
function lumpSum({ milliWh, cents, rate }: Figures): Pricing {
  const valuation = rate === undefined ? "valued per quarter-hour" : `current rate ${formatPrice(rate)} EUR/MWh`;
  const text = `${readableKwh(milliWh)} kWh, ${valuation}`;
  return {
    BillingQuantity: "1",
    BillingUOM: "PAU",
    PricePerItem: formatEur(cents),
    AdditionalText: [{ ID: "001", text }],
  };
}
