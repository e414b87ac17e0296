import { scaled } from "../../invoicing/figures.ts";
import { inFull } from "../../invoicing/fitting.ts";
import type { ConsumptionItem, Invoice } from "../../invoicing/schema/document.ts";
import { daysIn, decimalIn, listed } from "./notation.ts";
import { type Cell, COLOURS, figure, HEADING, type Sheet, SMALL, WIDTH } from "./sheet.ts";

const COLUMNS = 3;
const GUTTER = 18;
const COLUMN_WIDTH = (WIDTH - GUTTER * (COLUMNS - 1)) / COLUMNS;
const VALUE_WIDTH = 56;

export function drawHistory(sheet: Sheet, item: ConsumptionItem): void {
  const { locale } = sheet;
  const pairs = item.ConsumptionHistory.map(({ Description, ConsumptionPeriod: { DateFrom, DateTo, Quantity } }) => ({
    label: DateFrom ? daysIn(locale, DateFrom, DateTo) : Description,
    value: locale.kwh(scaled(Quantity)),
  }));
  if (pairs.length > 0 && pairs.length < COLUMNS) {
    // A table for so little would often open a page of its own.
    const periods = pairs.map(({ label, value }) => `${label} ${value}`);
    sheet.paragraph(listed([`${locale.words.pdf.history} (kWh)`, `…${item.MeteringPoint.slice(-6)}`, ...periods]), {
      ...SMALL,
      size: 7,
    });
    return;
  }
  drawPairs(sheet, locale.words.pdf.history, listed(["kWh", item.MeteringPoint]), pairs);
}

/** The electricity labels, and the information that customers are owed. */
export function drawNotices(sheet: Sheet, { Labeling, CustomerInfo }: Invoice): void {
  const { locale } = sheet;
  for (const { LabelKind = "", AdditionalText, LabelPosition } of Labeling) {
    const pairs = LabelPosition.map(({ EnergySourceType = "", LabelValue, LabelingUOM }) => ({
      label: EnergySourceType,
      value: listed([decimalIn(locale, LabelValue), LabelingUOM], " "),
    }));
    drawPairs(sheet, locale.words.pdf.labelling, inFull(LabelKind, AdditionalText).description, pairs);
  }
  let lastTitle: string | undefined;
  for (const { CustomerInfoTitle, text } of CustomerInfo.flatMap((info) => info.CustomerInfoPosition)) {
    if (CustomerInfoTitle !== lastTitle) drawTitle(sheet, CustomerInfoTitle);
    lastTitle = CustomerInfoTitle;
    sheet.paragraph(text, { size: 7.5 });
  }
}

function drawTitle(sheet: Sheet, title: string): void {
  sheet.skip(10);
  sheet.reserve(40);
  sheet.paragraph(title, HEADING);
}

function drawPairs(
  sheet: Sheet,
  title: string,
  note: string,
  pairs: readonly { label: string; value: string }[],
): void {
  if (pairs.length === 0) return;
  drawTitle(sheet, title);
  sheet.paragraph(note, SMALL);
  sheet.skip(2);
  const style = { size: 7 };
  for (let first = 0; first < pairs.length; first += COLUMNS) {
    const cells = pairs.slice(first, first + COLUMNS).flatMap(({ label, value }, column): Cell[] => {
      const x = column * (COLUMN_WIDTH + GUTTER);
      const width = COLUMN_WIDTH - VALUE_WIDTH;
      return [{ x, width, paragraphs: [[label, style]] }, figure({ x: x + width, width: VALUE_WIDTH }, value, style)];
    });
    const y = sheet.row(cells, { padding: 2 });
    const rules = cells.map(({ x, width }) => ({ x, y, width, height: 0.4 }));
    sheet.fill(rules, COLOURS.rule);
  }
}
