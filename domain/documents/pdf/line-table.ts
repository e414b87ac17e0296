import type { Row } from "../line-rows.ts";
import { rateIn } from "./notation.ts";
import { type Cell, COLOURS, figure, type Sheet, SMALL, type Style, WIDTH } from "./sheet.ts";

const DESCRIPTION = { x: 0, width: 206 };
const QUANTITY = { x: 210, width: 92 };
const PRICE = { x: 306, width: 68 };
const RATE = { x: 378, width: 34 };
const AMOUNT = { x: 416, width: WIDTH - 416 };
const NOTE: Style = { ...SMALL, size: 7 };
export const COLUMN_HEADING: Style = { size: 7, bold: true, colour: COLOURS.muted };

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
