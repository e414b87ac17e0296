import { describeTime } from "../../invoicing/draft-bill-lines.ts";
import { isBooked, QUANTITY_DECIMALS, scaled } from "../../invoicing/figures.ts";
import { inFull } from "../../invoicing/fitting.ts";
import type { BillingPosition, TimeDefinition, Unit } from "../../invoicing/schema/document.ts";
import type { Locale } from "../../locales/locale.ts";
import { formatDecimal } from "../../numbers/decimal.ts";
import { parseEur } from "../../numbers/money.ts";
import { daysIn, decimalIn, listed, rateIn } from "./notation.ts";
import { type Cell, COLOURS, figure, type Sheet, SMALL, type Style, WIDTH } from "./sheet.ts";

const DESCRIPTION = { x: 0, width: 206 };
const QUANTITY = { x: 210, width: 92 };
const PRICE = { x: 306, width: 68 };
const RATE = { x: 378, width: 34 };
const AMOUNT = { x: 416, width: WIDTH - 416 };
const NOTE: Style = { ...SMALL, size: 7 };
export const COLUMN_HEADING: Style = { size: 7, bold: true, colour: COLOURS.muted };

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

/** `continued` says on further pages whose lines they are. */
export function drawRows(sheet: Sheet, rows: readonly Row[], continued?: string): void {
  if (rows.length === 0) return;
  sheet.reserve(40);
  drawHeading(sheet, rows);
  sheet.onNewPage = () => {
    sheet.paragraph(continued, SMALL);
    drawHeading(sheet, rows);
  };
  for (const row of rows) drawRow(sheet, row);
  sheet.onNewPage = () => {};
}

export function drawSubtotal(sheet: Sheet, cents: bigint): void {
  const style = { size: 8, bold: true };
  const label = figure({ x: 0, width: RATE.x + RATE.width }, sheet.locale.words.pdf.itemSum, style);
  sheet.row([label, figure(AMOUNT, sheet.locale.amount(cents), style)], { padding: 2.5 });
}

function drawHeading(sheet: Sheet, rows: readonly Row[]): void {
  const { pdf: words } = sheet.locale.words;
  const cells = [
    { ...DESCRIPTION, paragraphs: [[words.description, COLUMN_HEADING]] } satisfies Cell,
    figure(QUANTITY, rows.some(({ quantity }) => quantity) ? words.quantity : "", COLUMN_HEADING),
    figure(PRICE, rows.some(({ price }) => price) ? words.unitPrice : "", COLUMN_HEADING),
    figure(RATE, words.vat, COLUMN_HEADING),
    figure(AMOUNT, words.netEur, COLUMN_HEADING),
  ];
  sheet.row(cells, { padding: 2.5 });
  sheet.rule(COLOURS.accent);
}

function drawRow(sheet: Sheet, { description, notes, quantity = "", price = "", rate, cents, isBooked }: Row): void {
  const { locale } = sheet;
  const style = isBooked ? { size: 8 } : SMALL;
  const width = quantity === "" ? RATE.x : DESCRIPTION.width;
  const cells: Cell[] = [
    { x: 0, width, paragraphs: [[description, style]] },
    figure(QUANTITY, quantity, style),
    figure(PRICE, price, style),
    figure(RATE, isBooked ? rateIn(locale, rate) : "", style),
    figure(AMOUNT, locale.amount(cents), style),
  ];
  // A line stays on one page with the start of its notes.
  sheet.reserve(notes === "" ? 0 : 26);
  sheet.row(cells, { padding: 2.5 });
  if (notes !== "") {
    sheet.skip(-2.5);
    sheet.paragraph(notes, NOTE);
    sheet.skip(2.5);
  }
  if (isBooked) sheet.rule();
}
