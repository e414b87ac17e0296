import { MOST_POINTS_SHOWN_SINGLY } from "../invoicing/draft-charts.ts";
import { headerText } from "../invoicing/fitting.ts";
import { issuerOf, localeOfDocument } from "../invoicing/overview.ts";
import { fullNameOf } from "../invoicing/party-details.ts";
import type { Invoice, InvoiceDocument } from "../invoicing/schema/document.ts";
import { plainText } from "../invoicing/wording.ts";
import { codePointsOf, type Fonts, unprintableIn } from "./pdf/fonts.ts";
import { drawItems, drawSummary } from "./pdf/items.ts";
import { drawLetterhead, footerCells } from "./pdf/letterhead.ts";
import { drawHistory, drawNotices } from "./pdf/notices.ts";
import { drawPayment } from "./pdf/payment.ts";
import { Sheet, SMALL } from "./pdf/sheet.ts";
import { drawTotals } from "./pdf/totals.ts";
import { drawChart } from "./pdf/use-chart.ts";

/** One of the product's own documents on A4, in its language. Beside the logo, it shows only what the XML holds. */
export function invoicePdf(document: InvoiceDocument, fonts: Fonts, logo?: Uint8Array): Promise<Uint8Array> {
  const locale = localeOfDocument(document);
  const { pdf: words } = locale.words;
  const name = `${headerText(document, "DocumentTitle")} ${document.InvoiceNumber}`;
  const title = document.DocumentMode === "SIMU" ? words.simulated(name) : name;
  const unprintable = unprintableIn(document, fonts);
  const sheet = new Sheet(fonts, {
    title,
    author: plainText(fullNameOf(issuerOf(document).NameAddress)),
    date: document.InvoiceDate,
    locale,
    unprintable,
    footer: footerCells(document, locale),
  });
  const drawAmountDue = (): void => {
    drawTotals(sheet, document);
    drawPayment(sheet, document);
    sheet.skip(4);
    if (document.LegalInvoiceType === "DSIG") sheet.paragraph(words.copy, SMALL);
    if (unprintable.length > 0) sheet.paragraph(words.unprintable(codePointsOf(unprintable)), SMALL);
  };

  drawLetterhead(sheet, document, title, logo);
  if (document.root === "Invoice") drawInvoice(sheet, document, drawAmountDue);
  else drawAmountDue();
  return sheet.finish((page, pages) => `${document.InvoiceNumber} · ${words.page(String(page), String(pages))}`);
}

/** With many points, a summary and the amount due come first, and the points follow from a new page on. */
function drawInvoice(sheet: Sheet, invoice: Invoice, drawAmountDue: () => void): void {
  const hasManyPoints = invoice.MeteringPointInfo.MeteringPoint.length > MOST_POINTS_SHOWN_SINGLY;
  if (hasManyPoints) drawSummary(sheet, invoice);
  else drawItems(sheet, invoice);
  drawAmountDue();
  for (const chart of invoice.Custom?.Chart ?? []) drawChart(sheet, chart);
  for (const item of hasManyPoints ? [] : invoice.ConsumptionItem) drawHistory(sheet, item);
  drawNotices(sheet, invoice);
  if (!hasManyPoints) return;
  sheet.reserve(Infinity);
  sheet.paragraph(sheet.locale.words.pdf.details, { size: 12, bold: true });
  sheet.skip(8);
  drawItems(sheet, invoice);
}
