import { isTaxed, NOT_TAXABLE, netOf, vatOf } from "../../invoicing/figures.ts";
import { inFull } from "../../invoicing/fitting.ts";
import type { InvoiceDocument, PaymentPosition } from "../../invoicing/schema/document.ts";
import { parseEur } from "../../numbers/money.ts";
import { listed, rateIn } from "./notation.ts";
import { COLOURS, figure, type Sheet, SMALL, type Style, WIDTH } from "./sheet.ts";

const LABEL = { x: 210, width: 188 };
const AMOUNT = { x: 400, width: WIDTH - 400 };
const HEIGHT_OF_A_SUM = 28;
const MOST_SUMS_KEPT_TOGETHER = 6;

/** Net and VAT by rate, the instalments, the total, and what the law wants said of them. */
export function drawTotals(sheet: Sheet, document: InvoiceDocument): void {
  const { locale } = sheet;
  const { pdf: words } = locale.words;
  const { PaymentPosition: positions, PaymentInfoPosition, PaymentDetails } = document;
  const sums = positions.filter(({ PaymentPositionQualifier }) => PaymentPositionQualifier === "FAKT");
  const instalments = positions.filter((position) => !sums.includes(position));
  const drawVat = ({ VATPercentage: rate, VATAmount }: PaymentPosition): void => {
    if (rate !== NOT_TAXABLE) drawTotal(sheet, `${words.vat} ${rateIn(locale, rate)}`, parseEur(VATAmount));
  };

  sheet.skip(5);
  sheet.reserve(HEIGHT_OF_A_SUM * (Math.min(positions.length, MOST_SUMS_KEPT_TOGETHER) + 1));
  for (const sum of sums) {
    const taxed = sums.length > 1 ? words.netAt(rateIn(locale, sum.VATPercentage)) : words.net;
    drawTotal(sheet, sum.VATPercentage === NOT_TAXABLE ? words.netNotTaxable : taxed, parseEur(sum.NetAmount));
    if (sums.length === 1 || isTaxed(sum.VATPercentage)) drawVat(sum);
  }
  if (sums.length > 0 && instalments.length > 0)
    drawTotal(sheet, words.gross, netOf(sums) + vatOf(sums), { size: 8, bold: true });
  for (const position of instalments) {
    drawTotal(sheet, inFull(position.Description, position.AdditionalText).description, parseEur(position.NetAmount));
    drawVat(position);
  }
  sheet.skip(2);
  sheet.rule(COLOURS.ink, LABEL.x);
  sheet.skip(2);
  drawTotal(sheet, words.total, parseEur(PaymentDetails.TotalGrossAmount), { bold: true, size: 10 });

  sheet.skip(4);
  // Beside taxed amounts, the label says which one is not taxable. A sentence would seem to speak of all.
  const taxable = positions.filter(({ VATPercentage }) => VATPercentage !== NOT_TAXABLE);
  const legalNotes = (taxable.length > 0 ? taxable : positions).flatMap(
    (one) => inFull(one.Description, one.AdditionalText).notes,
  );
  for (const note of new Set(legalNotes)) sheet.paragraph(note, { size: 8 });
  for (const position of PaymentInfoPosition) {
    const { description } = inFull(position.Description, position.AdditionalText);
    const vat = parseEur(position.VATAmount);
    const amount = words.includingVat(locale.eur(parseEur(position.NetAmount) + vat), locale.eur(vat));
    const due = position.DueDate && words.dueOn(locale.date(position.DueDate));
    sheet.paragraph(listed([description, amount, due]), SMALL);
  }
}

function drawTotal(sheet: Sheet, label: string, cents: bigint, style: Style = { size: 8 }): void {
  const amount = figure(AMOUNT, sheet.locale.amount(cents), style);
  sheet.row([{ ...LABEL, paragraphs: [[label, style]] }, amount], { padding: 1.5 });
}
