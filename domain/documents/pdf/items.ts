import { isBooked, linesOf, netOf, rateOf, scaled, sumOf } from "../../invoicing/figures.ts";
import { inFull } from "../../invoicing/fitting.ts";
import type {
  BillingPosition,
  ConsumptionItem,
  IndividualItem,
  Invoice,
  MeteringPosition,
} from "../../invoicing/schema/document.ts";
import { addDays, type LocalDate } from "../../time/local-date.ts";
import { quantityIn, type Row, rowOf } from "../line-rows.ts";
import { COLUMN_HEADING, drawRows, drawSubtotal } from "./line-table.ts";
import { addressLines, daysIn, decimalIn, listed, stated } from "./notation.ts";
import { type Cell, COLOURS, type Column, figure, HEADING, type Sheet, SMALL, WIDTH } from "./sheet.ts";

const METER = { x: 0, width: 120 };
const OLD_READING = { x: 124, width: 124 };
const NEW_READING = { x: 250, width: 124 };
const FACTOR = { x: 378, width: 34 };
const ENERGY = { x: 416, width: WIDTH - 416 };
/** An item's heading stays on one page with the start of its tables. */
const ITEM_START = 84;

/** Each point with its readings and lines, then what belongs to no point. */
export function drawItems(sheet: Sheet, invoice: Invoice): void {
  const hasSubtotals = invoice.ConsumptionItem.length + invoice.IndividualItem.length > 1;
  const otherReadings = new Map(invoice.Custom?.OtherReadings.map(({ Item, Reading }) => [Number(Item), Reading]));
  const drawLines = (lines: readonly BillingPosition[], period: string, title: string | undefined): void => {
    const rows = lines.map((line) => rowOf(sheet.locale, line, period));
    drawRows(sheet, rows, title);
    if (hasSubtotals && lines.length > 1) drawSubtotal(sheet, netOf(lines.filter(isBooked)));
    sheet.skip(hasSubtotals ? 8 : 0);
  };
  for (const [index, item] of invoice.ConsumptionItem.entries()) {
    const title = sheet.locale.words.invoice.point(item.MeteringPoint);
    const period = daysIn(sheet.locale, item.BillingPeriodStart, item.BillingPeriodEnd);
    drawPoint(sheet, item, title, period);
    drawMeters(sheet, otherReadings.get(index + 1) ?? item.MeteringPosition);
    if (otherReadings.has(index + 1)) sheet.paragraph(sheet.locale.words.pdf.otherReadings, { ...SMALL, size: 7 });
    sheet.skip(2);
    drawLines(item.ConsumptionBillingPositions, period, title);
  }
  for (const item of invoice.IndividualItem) {
    const period = daysIn(sheet.locale, item.DateFrom, item.DateTo);
    sheet.reserve(ITEM_START);
    if (item.MeteringPoint) sheet.paragraph(sheet.locale.words.pdf.oneOffFees, HEADING);
    sheet.paragraph(describeIndividual(sheet, item, hasSubtotals && period), SMALL);
    sheet.skip(2);
    drawLines(item.IndividualBillingPosition, period, undefined);
  }
}

function describeIndividual(sheet: Sheet, item: IndividualItem, period: string | false): string {
  const notes = item.AdditionalText.map(({ text }) => text).join(" ");
  return listed([item.MeteringPoint && sheet.locale.words.invoice.point(item.MeteringPoint), notes, period]);
}

function drawPoint(sheet: Sheet, item: ConsumptionItem, title: string, period: string): void {
  const { locale } = sheet;
  const { LocationDescription, Address } = item.DeliveryAddress;
  const [contract, ...remarks] = item.AdditionalText.map(({ text }) => text);
  const place = listed([LocationDescription, ...addressLines(locale, Address)], ", ");
  sheet.reserve(ITEM_START + (item.MeteringPosition.length > 0 ? 30 : 0));
  sheet.paragraph(title, HEADING);
  sheet.paragraph(listed([place, contract, `${locale.words.pdf.reasons[item.BillingReason]} ${period}`]), SMALL);
  for (const remark of remarks) sheet.paragraph(remark, { size: 8 });
}

function drawMeters(sheet: Sheet, meters: readonly MeteringPosition[]): void {
  if (meters.length === 0) return;
  const { locale } = sheet;
  const { pdf: words } = locale.words;
  const style = { size: 8 };
  const reading = (column: Column, value: string, date: LocalDate, method?: keyof typeof words.methods): Cell => ({
    ...column,
    paragraphs: [
      ...figure(column, decimalIn(locale, value), style).paragraphs,
      [listed([locale.shortDate(date), method && words.methods[method]], ", "), { ...SMALL, size: 7, align: "right" }],
    ],
  });
  const headings = [
    { ...METER, paragraphs: [[words.meterAndRegister, COLUMN_HEADING]] } satisfies Cell,
    figure(OLD_READING, words.oldReading, COLUMN_HEADING),
    figure(NEW_READING, words.newReading, COLUMN_HEADING),
    figure(FACTOR, words.factor, COLUMN_HEADING),
    figure(ENERGY, "kWh", COLUMN_HEADING),
  ];
  sheet.skip(2);
  sheet.row(headings, { padding: 2.5 });
  sheet.rule(COLOURS.accent);
  for (const meter of meters) {
    const name = listed([stated(meter.DeviceNumber), stated(meter.Meter[0]?.MeterCode)], ", ");
    const notes = listed(meter.AdditionalText.map(({ text }) => text));
    const cells: Cell[] = [
      {
        ...METER,
        paragraphs: [
          [name, style],
          [notes, { ...SMALL, size: 7 }],
        ],
      },
      reading(OLD_READING, meter.MeterValueFrom, meter.DateFrom, meter.MeteringMethodFrom),
      // A reading is taken at the start of its date, which is the day after the last one that it covers.
      reading(NEW_READING, meter.MeterValueTo, addDays(meter.DateTo, 1), meter.MeteringMethodTo),
      figure(FACTOR, decimalIn(locale, meter.ConversionIndication[0]?.ConversionValue ?? "1"), style),
      figure(ENERGY, locale.kwh(scaled(meter.BillingQuantity)), style),
    ];
    sheet.row(cells, { padding: 2.5 });
    sheet.rule();
  }
  sheet.skip(2);
}

/** The lines of all points, summed by what they charge. Only energy is summed as a quantity. */
export function drawSummary(sheet: Sheet, invoice: Invoice): void {
  const { locale } = sheet;
  const descriptionOf = (line: BillingPosition): string =>
    inFull(line.ProductDescription, line.AdditionalText).description;
  const charges = Map.groupBy(linesOf(invoice).filter(isBooked), (line) => `${rateOf(line)} ${descriptionOf(line)}`);
  const rows = Array.from(charges.values(), (lines): Row => {
    const [first] = lines as [(typeof lines)[number]];
    const isEnergy = lines.every(({ BillingUOM }) => BillingUOM === "KWH" || BillingUOM === "MWH");
    const energy = sumOf(lines, (line) => scaled(line.BillingQuantity) * (line.BillingUOM === "MWH" ? 1_000n : 1n));
    return {
      description: descriptionOf(first),
      notes: "",
      quantity: isEnergy ? quantityIn(locale, energy, "KWH") : undefined,
      rate: first.VATPercentage,
      cents: netOf(lines),
      isBooked: true,
    };
  });
  const points = locale.number(invoice.MeteringPointInfo.MeteringPoint.length);
  sheet.paragraph(locale.words.pdf.summary(points), HEADING);
  drawRows(sheet, rows);
}
