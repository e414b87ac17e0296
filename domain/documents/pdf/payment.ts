import { encode } from "uqr";
import type { InvoiceDocument } from "../../invoicing/schema/document.ts";
import { paymentCodeOf } from "../payment-code.ts";
import { paymentLines } from "../payment-text.ts";
import { type Box, type Paragraph, type Sheet, SMALL, WIDTH } from "./sheet.ts";

const PADDING = 8;
/** With its white border. The code itself is about 23 mm wide. */
const CODE_SIZE = 78;
const QUIET_MODULES = 4;

/** What the reader is to do, the details for doing it, and a code for a banking app. */
export function drawPayment(sheet: Sheet, document: InvoiceDocument): void {
  const code = paymentCodeOf(document);
  const [request, ...details] = paymentLines(document, sheet.locale);
  const paragraphs: Paragraph[] = [
    [request, { size: 9.5, bold: true }],
    ...details.map((line): Paragraph => [line]),
    [code && sheet.locale.words.pdf.scan, SMALL],
  ];
  const width = WIDTH - 3 * PADDING - (code ? CODE_SIZE + PADDING : 0);
  sheet.skip(6);
  const top = sheet.row([{ x: 1.5 * PADDING, width, paragraphs }], {
    padding: PADDING,
    shaded: true,
    leastHeight: code ? CODE_SIZE - PADDING : 0,
  });
  if (code) drawCode(sheet, code, WIDTH - CODE_SIZE - PADDING / 2, top + PADDING / 2);
}

function drawCode(sheet: Sheet, text: string, left: number, top: number): void {
  const { data, size } = encode(text, { ecc: "M", border: QUIET_MODULES });
  const module = CODE_SIZE / size;
  const dark: Box[] = [];
  for (const [row, modules] of data.entries()) {
    for (let column = modules.indexOf(true); column >= 0; ) {
      const end = modules.indexOf(false, column);
      dark.push({ x: left + column * module, y: top + row * module, width: (end - column) * module, height: module });
      column = modules.indexOf(true, end);
    }
  }
  sheet.fill([{ x: left, y: top, width: CODE_SIZE, height: CODE_SIZE }], "#ffffff");
  sheet.fill(dark, "#000000");
}
