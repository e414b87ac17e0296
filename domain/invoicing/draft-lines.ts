import type { Locale } from "../locales/locale.ts";
import { absolute, divideRounded, formatDecimal } from "../numbers/decimal.ts";
import { formatEur, formatPrice, parseEur } from "../numbers/money.ts";
import type { LineTerms } from "../runs/process.ts";
import type { SettlementLine } from "../runs/results.ts";
import { lineAmount, MILLION, QUANTITY_DECIMALS, scaled } from "./figures.ts";
import { described } from "./fitting.ts";
import type { IndividualBillingPosition } from "./schema/document.ts";
import { quantity as quantityType } from "./schema/values.ts";

/** The product's own catalogue. */
export const PRODUCT_CATALOGUE = "GS";

/** In millionths of EUR/MWh. A higher average comes from dividing by next to nothing, and would only alarm. */
const HIGHEST_AVERAGE_PRICE = 100_000n * MILLION;

interface Figures {
  /** Whole ones, since a document shows kWh to three decimals. They are also the millionths of a MWh. */
  readonly wh: bigint;
  readonly cents: bigint;
  /** A fee's, in millionths of EUR/MWh. */
  readonly rate?: bigint;
}

/** What all lines of one invoice have in common. */
export type PositionTerms = Pick<IndividualBillingPosition, "DateFrom" | "DateTo" | "VATPercentage">;
type Pricing = Pick<IndividualBillingPosition, "BillingQuantity" | "BillingUOM" | "PricePerItem">;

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
  locale: Locale,
): IndividualBillingPosition[] {
  const { invoice: words } = locale.words;
  const rate = line.eurPerMwh === undefined ? undefined : scaled(line.eurPerMwh);
  const total = { wh: scaled(line.kwh, 3), cents: parseEur(line.eur), rate };
  const before = { wh: scaled(line.previousKwh, 3), cents: parseEur(line.previousEur), rate };
  const difference = { wh: total.wh - before.wh, cents: total.cents - before.cents, rate };
  const position = (type: "I" | "B", description: string, figures: Figures): IndividualBillingPosition => {
    const pricing = perMwh(figures);
    const { short, notes } = described(description, pricing ? [] : [describeEnergy(figures, locale)]);
    return {
      ProductCodeType: PRODUCT_CATALOGUE,
      BillingPositionType: type,
      ProductID: productId,
      ProductDescription: short,
      ...terms,
      ...(pricing ?? lumpSum(figures.cents)),
      NetAmount: formatEur(figures.cents),
      AdditionalText: notes,
    };
  };
  const name = locale.term(title);
  if (!isLater) return [position("B", name, total)];
  return [
    position("I", words.lineTotal(name), total),
    position("I", words.lineBefore(name), before),
    position("B", words.lineDifference(name), difference),
  ];
}

/** Quantity and price, if six decimals of each give the settled amount to the cent. */
function perMwh({ wh, cents, rate }: Figures): Pricing | undefined {
  const average = wh === 0n ? 0n : divideRounded(cents * MILLION * MILLION, wh * 100n);
  const price = rate ?? average;
  const BillingQuantity = formatDecimal(wh, QUANTITY_DECIMALS, 3);
  const PricePerItem = formatPrice(price);
  const isExact = lineAmount(wh, price) === cents;
  const isSensible = rate !== undefined || absolute(average) <= HIGHEST_AVERAGE_PRICE;
  const fits = quantityType.read(BillingQuantity) && quantityType.read(PricePerItem);
  return isExact && isSensible && fits ? { BillingQuantity, BillingUOM: "MWH", PricePerItem } : undefined;
}

/** The amount is what was settled, so it is never bent to fit a price. The calculation then stands in the line's text. */
export function lumpSum(cents: bigint): Pricing {
  return { BillingQuantity: "1", BillingUOM: "PAU", PricePerItem: formatEur(cents) };
}

function describeEnergy({ wh, rate }: Figures, locale: Locale): string {
  const { invoice: words } = locale.words;
  const kwh = locale.number(formatDecimal(wh, 3));
  return rate === undefined
    ? words.valuedPerQuarterHour(kwh)
    : words.atCurrentRate(kwh, locale.number(formatPrice(rate)));
}
