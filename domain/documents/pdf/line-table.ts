import { isBooked, linesOf, NOT_TAXABLE, QUANTITY_DECIMALS, scaled } from "../../invoicing/figures.ts";
import type { BillingPosition, InvoiceDocument, PaymentPosition, Unit } from "../../invoicing/schema/document.ts";
import { grouped, readableEur } from "../../invoicing/wording.ts";
import { formatDecimal } from "../../numbers/decimal.ts";
import { parseEur } from "../../numbers/money.ts";
import { type Cell, COLOURS, type Sheet, type Style, WIDTH } from "./sheet.ts";

const DESCRIPTION = { x: 0, width: 214 };
const QUANTITY = { x: 218, width: 100 };
const PRICE = { x: 322, width: 76 };
const AMOUNT = { x: 402, width: WIDTH - 402 };
const TOTALS_X = 278;
const HEIGHT_OF_TOTALS = 70;
const SIZE = 8.5;

const UNIT_SYMBOLS: Partial<Record<Unit, string>> = { KWH: "kWh", MWH: "MWh", GWH: "GWh", KWT: "kW", PCE: "pcs" };

type Column = Pick<Cell, "x" | "width">;

/** The lines with their sums. A cancellation has no lines, and shows the sums that it reverses. */
export function drawLineTable(sheet: Sheet, document: InvoiceDocument): void {
  const lines = document.root === "Invoice" ? linesOf(document) : [];
  sheet.onNewPage = () => drawHeading(sheet, lines.length > 0);
  drawHeading(sheet, lines.length > 0);
  for (const line of lines) drawLine(sheet, line);
  for (const position of lines.length > 0 ? [] : document.PaymentPosition) {
    const description: Cell = { x: 0, width: AMOUNT.x, paragraphs: [[position.Description, { size: SIZE }]] };
    sheet.row([description, figure(sheet, AMOUNT, eur(position.NetAmount))], { padding: 5 });
    sheet.rule();
  }
  sheet.onNewPage = () => {};

  sheet.skip(5);
  sheet.reserve(HEIGHT_OF_TOTALS);
  for (const position of document.PaymentPosition) {
    drawTotal(
      sheet,
      position.PaymentPositionQualifier === "FAKT" ? "Net amount" : position.Description,
      position.NetAmount,
    );
    drawTotal(sheet, vatLabel(position), position.VATAmount);
  }
  sheet.skip(3);
  sheet.rule(COLOURS.ink, TOTALS_X);
  sheet.skip(3);
  drawTotal(sheet, "Total in EUR", document.PaymentDetails.TotalGrossAmount, { bold: true, size: 10 });
}

function eur(amount: string): string {
  return readableEur(parseEur(amount));
}

/** With all six decimals, so that the points stand under each other. */
function inColumn(decimal: string): string {
  return grouped(formatDecimal(scaled(decimal), QUANTITY_DECIMALS));
}

function figure(sheet: Sheet, column: Column, text: string, style: Style = {}): Cell {
  const signed = text.replace(/^-/, "−");
  const size = sheet.sizeToFit(signed, column.width, { size: SIZE, ...style });
  return { ...column, paragraphs: [[signed, { ...style, size, align: "right" }]] };
}

function drawHeading(sheet: Sheet, hasQuantities: boolean): void {
  const style = { size: 8, bold: true, colour: COLOURS.accent };
  const pricing = [figure(sheet, QUANTITY, "Quantity", style), figure(sheet, PRICE, "EUR per unit", style)];
  const description: Cell = { ...DESCRIPTION, paragraphs: [["Description", style]] };
  sheet.row([description, ...(hasQuantities ? pricing : []), figure(sheet, AMOUNT, "Net EUR", style)], { padding: 4 });
  sheet.rule(COLOURS.accent);
  sheet.skip(2);
}

function drawLine(sheet: Sheet, line: BillingPosition): void {
  const style = isBooked(line) ? { size: SIZE } : { size: 8, colour: COLOURS.muted };
  const time = line.TimeDefinition;
  const notes = line.AdditionalText.map(({ text }) => text);
  if (time) notes.push(`${time.TimeShare} ${time.TimeUnitTimeShare} of ${time.TimeBasis} ${time.TimeUnitPricePerItem}`);
  const small = notes.map((note) => [note, { size: 7, colour: COLOURS.muted }] as const);
  const unit = line.BillingUOM && (UNIT_SYMBOLS[line.BillingUOM] ?? line.BillingUOM);
  const isLumpSum = line.BillingUOM === "PAU" && line.BillingQuantity === "1";
  const quantity = `${inColumn(line.BillingQuantity)} ${unit ?? ""}`;
  const pricing = [figure(sheet, QUANTITY, quantity, style), figure(sheet, PRICE, inColumn(line.PricePerItem), style)];
  const description: Cell = { ...DESCRIPTION, paragraphs: [[line.ProductDescription, style], ...small] };
  const cells = isLumpSum ? [{ ...description, width: AMOUNT.x }] : [description, ...pricing];
  sheet.row([...cells, figure(sheet, AMOUNT, eur(line.NetAmount), style)], { padding: isBooked(line) ? 4 : 1 });
  if (!isBooked(line)) return;
  sheet.rule();
  sheet.skip(2);
}

function vatLabel({ VATPercentage: rate }: PaymentPosition): string {
  return rate === NOT_TAXABLE ? "VAT (not taxable)" : `VAT ${formatDecimal(scaled(rate, 2), 2, 0)} %`;
}

function drawTotal(sheet: Sheet, label: string, amount: string, style: Style = { size: SIZE }): void {
  const labelCell: Cell = { x: TOTALS_X, width: 95, paragraphs: [[label, style]] };
  const column = { x: TOTALS_X + labelCell.width, width: WIDTH - TOTALS_X - labelCell.width };
  sheet.row([labelCell, figure(sheet, column, eur(amount), style)], { padding: 2 });
}
