import { isBooked, MILLION, QUANTITY_DECIMALS, rateOf, scaled } from "../../invoicing/figures.ts";
import { inFull } from "../../invoicing/fitting.ts";
import type {
  BillingPosition,
  IndividualItem,
  InvoiceDocument,
  PaymentPosition,
  Unit,
} from "../../invoicing/schema/document.ts";
import type { Locale } from "../../locales/locale.ts";
import { absolute } from "../../numbers/decimal.ts";
import { parseEur } from "../../numbers/money.ts";
import type { LocalDate } from "../../time/local-date.ts";
import { rowOf } from "../line-rows.ts";
import { daysIn, listed } from "../pdf/notation.ts";

/** A quantity times a time share has the decimals of both. */
export const LINE_QUANTITY_DECIMALS = 2 * QUANTITY_DECIMALS;
/** The codes of UN/ECE Recommendation 20. */
const LUMP_SUM = "LS";
const UNITS: Partial<Record<Unit, string>> = { KWH: "KWH", MWH: "MWH", KWT: "KWT", EUR: "M4", PAU: LUMP_SUM };
const ONE = "C62";
const TIME_UNITS = { Day: "DAY", Month: "MON", Year: "ANN" } as const;

/** Quantity x price / `baseQuantity` gives the line's amount to the cent. */
interface Pricing {
  readonly quantity: bigint;
  readonly unit: string;
  /** In millionths, and never negative. */
  readonly price: bigint;
  readonly baseQuantity?: string;
}

export interface UblLine extends Pricing {
  readonly name: string;
  readonly description?: string;
  readonly note?: string;
  readonly product?: string;
  readonly point?: string;
  readonly days?: { readonly From: LocalDate; readonly To: LocalDate };
  readonly rate: string;
  readonly cents: bigint;
}

/** The booked lines and the instalments. A sum stands for its lines where the document has none, as in a cancellation. */
export function ublLinesOf(document: InvoiceDocument, locale: Locale): UblLine[] {
  const booked =
    document.root === "Invoice"
      ? [
          ...document.ConsumptionItem.flatMap((item) => linesOfItem(item, item.ConsumptionBillingPositions, locale)),
          ...document.IndividualItem.flatMap((item) => linesOfItem(item, item.IndividualBillingPosition, locale)),
        ]
      : [];
  const rates = new Set(booked.map(({ rate }) => rate));
  const hasLines = (sum: PaymentPosition): boolean => sum.PaymentPositionQualifier === "FAKT" && rates.has(rateOf(sum));
  return [...booked, ...document.PaymentPosition.filter((sum) => !hasLines(sum)).map(lineOfSum)];
}

function linesOfItem(
  item: Pick<IndividualItem, "MeteringPoint" | "AdditionalText">,
  positions: readonly BillingPosition[],
  locale: Locale,
): UblLine[] {
  const information = positions.filter((line) => !isBooked(line));
  return positions.filter(isBooked).map((line) => {
    const { DateFrom: From, DateTo: To = From } = line;
    const days = daysIn(locale, From, To);
    const { description, notes, quantity, rate, cents } = rowOf(locale, line, days);
    // UBL has no lines that only inform, so those of a difference become its note.
    const background = information
      .filter(({ ProductID }) => ProductID === line.ProductID)
      .map((one) => rowOf(locale, one, days))
      .map((row) => `${row.description}: ${listed([row.quantity, row.notes, locale.eur(row.cents)], ", ")}`);
    return {
      name: description || line.ProductID,
      description: item.AdditionalText.map(({ text }) => text).join(" · "),
      note: listed([line.TimeDefinition && quantity, notes, ...background]),
      product: line.ProductID,
      point: item.MeteringPoint,
      days: { From, To },
      rate: rateOf({ VATPercentage: rate }),
      cents,
      ...pricingOf(line),
    };
  });
}

function lineOfSum(sum: PaymentPosition): UblLine {
  const { description } = inFull(sum.Description, sum.AdditionalText);
  const pricing = pricingOf({ BillingQuantity: "1", BillingUOM: "PAU", PricePerItem: sum.NetAmount });
  return { name: description, rate: rateOf(sum), cents: parseEur(sum.NetAmount), ...pricing };
}

/** A price may not be negative, so its sign goes to the quantity. A time share goes there too, and its divisor is the base. */
function pricingOf(
  line: Pick<BillingPosition, "BillingQuantity" | "BillingUOM" | "PricePerItem" | "TimeDefinition">,
): Pricing {
  const signedPrice = scaled(line.PricePerItem);
  const price = absolute(signedPrice);
  const quantity = scaled(line.BillingQuantity) * (signedPrice < 0n ? -1n : 1n);
  if (!line.TimeDefinition)
    return { quantity: quantity * MILLION, unit: UNITS[line.BillingUOM ?? "PCE"] ?? ONE, price };
  const { TimeShare, TimeBasis, TimeUnitTimeShare, TimeUnitPricePerItem } = line.TimeDefinition;
  const time = { quantity: quantity * scaled(TimeShare), unit: TIME_UNITS[TimeUnitTimeShare] };
  if (TimeUnitPricePerItem === TimeUnitTimeShare) return { ...time, price, baseQuantity: TimeBasis };
  // Days at a price per month, by way of the year.
  return { ...time, price: price * 12n, baseQuantity: "365" };
}
