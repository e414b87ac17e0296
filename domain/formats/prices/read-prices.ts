import type { Problems } from "../../intake/problems.ts";
import type { ReadContext } from "../../intake/reader.ts";
import { type PriceKey, Quality } from "../../market/records.ts";
import { shift } from "../../time/quarter-hour.ts";
import { type TimeSeries, timeSeriesOf } from "../xml/curve.ts";
import type { Element, OpenDocument } from "../xml/element.ts";
import { creationTimeOf, optional, placeOf, refusal, required, standingStatusOf } from "../xml/lookup.ts";
import { dayAheadPrices } from "./day-ahead.ts";
import { imbalancePrices } from "./imbalance.ts";
import type { Prices } from "./quotes.ts";

const INTERMEDIATE = "A01";
/** Prices are for one area, so this is ten years of two auctions or categories. */
const MOST_QUARTER_HOURS = 750_000;
const BALANCING_AREA = ["area_Domain.mRID", "controlArea_Domain.mRID"];

/** Reads ENTSO-E's day-ahead prices, document type A44. */
export const openDayAheadPrices: OpenDocument = (context) => ({
  finish(root: Element): string {
    const series = priceSeriesOf(root, "A44", context.problems);
    const { prices, auction } = dayAheadPrices(series, context.problems);
    write(root, context.hints.priceKind ?? "reference", prices, context, auction);
    return "day-ahead-prices";
  },
});

/** Reads ENTSO-E's imbalance prices, document type A85. */
export const openImbalancePrices: OpenDocument = (context) => ({
  finish(root: Element): string {
    const series = priceSeriesOf(root, "A85", context.problems);
    if (context.hints.priceKind === "reference") {
      context.problems.warn({ message: "the document says that it holds imbalance prices, so they count as such" });
    }
    write(root, "imbalance", imbalancePrices(series, context.problems), context);
    return "imbalance-prices";
  },
});

function priceSeriesOf(root: Element, expectedType: string, problems: Problems): TimeSeries[] {
  const type = required(root, "type");
  if (type.text !== expectedType) {
    throw refusal(
      type,
      "the document holds neither day-ahead nor imbalance prices",
      `${expectedType} in a ${root.name}`,
    );
  }
  const series = timeSeriesOf(root, MOST_QUARTER_HOURS);
  if (series.length === 0) throw refusal(root, "the document holds no prices", "at least one TimeSeries");
  const elements = series.map(({ element }) => element);
  for (const element of elements) {
    checkUnit(element, "EUR", ["currency_Unit.name"], problems);
    checkUnit(element, "MWH", ["price_Measure_Unit.name", "price_Measurement_Unit.name"], problems);
  }
  refuseSeveralAreas(elements);
  return series;
}

function checkUnit(series: Element, expected: string, spellings: string[], problems: Problems): void {
  const unit = optional(series, ...spellings);
  if (unit === undefined) {
    const message = `is missing, so the prices are taken to be in EUR per MWh`;
    problems.warnOnce(`no ${expected}`, { line: series.line, field: spellings[0], message });
  } else if (unit.text.toUpperCase() !== expected) {
    throw refusal(unit, "the prices are not in EUR per MWh, and are never converted", expected);
  }
}

function refuseSeveralAreas(series: readonly Element[]): void {
  const areas = series.flatMap((one) => optional(one, "in_Domain.mRID") ?? optional(one, ...BALANCING_AREA) ?? []);
  const other = areas.find(({ text }) => text !== areas[0]?.text);
  if (!other) return;
  throw refusal(
    other,
    `the document holds prices of another area besides ${areas[0]?.text}`,
    "this market's area alone",
  );
}

function write(
  root: Element,
  price: PriceKey["price"],
  prices: Prices,
  { sink, problems, zone }: ReadContext,
  auction = 1,
): void {
  const status = standingStatusOf(root);
  const isIntermediate = status?.text === INTERMEDIATE;
  if (isIntermediate)
    problems.warn({ ...placeOf(status), message: "the prices are intermediate; send the final ones too" });
  const quality = isIntermediate ? Quality.estimated : Quality.measured;
  sink.document({ createdAt: creationTimeOf(root, zone), ...(auction > 1 && { auction }) });
  const writer = sink.series({ kind: "price", price }, { line: root.line });
  for (const [start, { microEur, amount }] of prices)
    writer.add(start, shift(start, 1), microEur, quality, amount.line);
}
