import { describeTime } from "../invoicing/describe-line.ts";
import { isBooked, QUANTITY_DECIMALS, scaled } from "../invoicing/figures.ts";
import { inFull } from "../invoicing/fitting.ts";
import type { BillingPosition, TimeDefinition, Unit } from "../invoicing/schema/document.ts";
import type { Locale } from "../locales/locale.ts";
import { formatDecimal } from "../numbers/decimal.ts";
import { parseEur } from "../numbers/money.ts";
import { daysIn, decimalIn, listed } from "./pdf/notation.ts";

const UNITS: Partial<Record<Unit, { readonly symbol: string; readonly decimals: number }>> = {
  KWH: { symbol: "kWh", decimals: 3 },
  MWH: { symbol: "MWh", decimals: 6 },
  KWT: { symbol: "kW", decimals: 3 },
  EUR: { symbol: "EUR", decimals: 2 },
};

/** A line as it is printed. A lump sum has neither quantity nor price. */
export interface Row {
  readonly description: string;
  readonly notes: string;
  readonly quantity?: string;
  readonly price?: string;
  readonly rate: string;
  readonly cents: bigint;
  readonly isBooked: boolean;
}

/** `period` is that of the line's item, and is not repeated. */
export function rowOf(locale: Locale, line: BillingPosition, period: string): Row {
  const { description, notes } = inFull(line.ProductDescription, line.AdditionalText);
  const days = daysIn(locale, line.DateFrom, line.DateTo);
  const time = line.TimeDefinition && timeIn(locale, line.TimeDefinition);
  const isLumpSum = line.BillingUOM === "PAU";
  return {
    description,
    notes: listed([days !== period && days, time, ...notes]),
    quantity: isLumpSum ? undefined : quantityIn(locale, scaled(line.BillingQuantity), line.BillingUOM),
    price: isLumpSum ? undefined : priceIn(locale, line),
    rate: line.VATPercentage,
    cents: parseEur(line.NetAmount),
    isBooked: isBooked(line),
  };
}

export function quantityIn(locale: Locale, millionths: bigint, unit: Unit = "PCE"): string {
  const { symbol = unit === "PCE" ? locale.words.pdf.pieces : unit, decimals = 0 } = UNITS[unit] ?? {};
  return `${locale.number(formatDecimal(millionths, QUANTITY_DECIMALS, decimals))} ${symbol}`;
}

/** A price for each euro is a percentage. */
function priceIn(locale: Locale, { PricePerItem, BillingUOM }: BillingPosition): string {
  if (BillingUOM !== "EUR") return decimalIn(locale, PricePerItem, 2);
  return `${locale.number(formatDecimal(scaled(PricePerItem), QUANTITY_DECIMALS - 2, 0))} %`;
}

function timeIn(locale: Locale, { TimeShare, TimeUnitTimeShare, TimeBasis }: TimeDefinition): string {
  const unit = TimeUnitTimeShare === "Day" ? "day" : "month";
  return describeTime({ share: TimeShare, unit, per: TimeBasis === "1" ? "month" : "year" }, locale);
}
