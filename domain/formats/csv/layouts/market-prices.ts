import { UnreadableFile } from "../../../intake/problems.ts";
import { type PriceKey, Quality, type SeriesKey } from "../../../market/records.ts";
import { parseBigDecimal } from "../../../numbers/decimal.ts";
import { PRICE_DECIMALS } from "../../../numbers/money.ts";
import type { Fields } from "../fields.ts";
import { type IntervalRow, IntervalWriters } from "../interval-writers.ts";
import {
  type Column,
  type ColumnRule,
  columnOf,
  columnsOf,
  type Layout,
  type RowReader,
  type Sheet,
  unused,
} from "../layout.ts";
import { NO_VALUE } from "../quantity.ts";
import { PRICE_UNIT, priceUnitIn } from "../units.ts";
import { unknownPriceKind } from "./series.ts";

/** Repeats what the heading says, and does not tell the two autumn hours apart. */
const ZONE_LABEL = /\s*\(CET\/CEST\)/g;
const PRICE: ColumnRule = { heading: PRICE_UNIT, many: true, holds: "number" };

/** The first that a heading fits is the file's price. The coupled market goes before other auctions. */
const PRICE_HEADINGS = [
  { words: /imbalance price|ausgleichsenergie ?preis|\bae ?preis|preis ausgleichsenergie/, kind: "imbalance" },
  { words: /\bmc (auktion|auction)/, kind: "reference" },
  { words: /day ahead|\bmc (referenz|reference)/, kind: "reference" },
  { words: /\bexaa\b/, kind: "reference" },
  { words: /./, kind: undefined },
] as const;

export const MARKET_PRICE_LAYOUTS: readonly Layout[] = [
  {
    format: "apg-prices-csv",
    title: "APG prices",
    isForeign: true,
    columns: {
      time_from: { heading: /^(zeit von|time from)\b/, holds: "time" },
      time_to: { heading: /^(zeit bis|time to)\b/, holds: "time" },
      price: PRICE,
    },
    open: openPrices,
  },
  {
    format: "entsoe-prices-csv",
    title: "ENTSO-E prices",
    isForeign: true,
    dateOrder: "dmy",
    columns: {
      mtu: {
        heading: /^(mtu|isp|imbalance settlement period|balancing time unit|time interval|time (cet|utc))\b/,
        holds: "time",
      },
      price: PRICE,
      currency: { optional: true },
      area: { optional: true },
      sequence: { optional: true },
      remarks: unused(/^(bzn|status|situation|total imbalance|intraday period)\b/),
    },
    open: openPrices,
  },
];

function openPrices(sheet: Sheet): RowReader {
  const { columns, key } = choosePrice(sheet);
  const unit = priceUnitIn((columns[0] as Column).words);
  const writers = new IntervalWriters(sheet);
  let area: string | undefined;
  return {
    read(fields: Fields): void {
      area ??= fields.text("area");
      if (fields.text("area") !== area) throw fields.fault("area", "the file holds several areas", `${area} alone`);
      if (!/^(eur)?$/i.test(fields.text("currency"))) throw fields.fault("currency", "not in euros", "EUR");
      const interval = intervalOf(fields, sheet);
      const number = priceOf(fields, columns);
      if (number === undefined && interval.start.instants.length > 0) {
        fields.warnOnce(columns[0] as Column, "rows without a price are left as gaps");
      }
      writers.add(seriesOf(fields, key), { line: fields.line, ...interval, number, unit, quality: Quality.measured });
    },
    finish: () => writers.finish(),
  };
}

function choosePrice(sheet: Sheet): { columns: Column[]; key: PriceKey } {
  const { context, header } = sheet;
  const prices = columnsOf(sheet, "price");
  const choice = PRICE_HEADINGS.find(({ words }) => prices.some((column) => words.test(column.words)));
  const columns = prices.filter(({ words }) => choice?.words.test(words));
  const price = context.hints.priceKind ?? choice?.kind;
  if (price === undefined) throw unknownPriceKind(sheet);
  if (choice?.kind === undefined && columns.length > 1) {
    const message = "several columns hold prices, and none says that it is the day-ahead or the imbalance price";
    throw new UnreadableFile({ line: header.line, message, expected: "one price column" });
  }
  for (const { heading } of prices.filter((column) => !columns.includes(column))) {
    const message = `the column is not read; the price is ${JSON.stringify(columns[0]?.heading)}`;
    context.problems.warn({ line: header.line, field: heading, message });
  }
  return { columns, key: { kind: "price", price } };
}

function intervalOf(fields: Fields, sheet: Sheet): Pick<IntervalRow, "start" | "end"> {
  if (columnOf(sheet, "mtu") === undefined) return { start: fields.stamp("time_from"), end: fields.stamp("time_to") };
  const [start, end, more] = fields
    .text("mtu")
    .replace(ZONE_LABEL, "")
    .split(/\s[-–]\s/);
  if (start && end && !more) return { start: fields.stamp("mtu", start.trim()), end: fields.stamp("mtu", end.trim()) };
  throw fields.fault("mtu", "not an interval", "01.10.2024 00:00 - 01.10.2024 01:00");
}

/** An imbalance export has a column for long and one for short positions. Settlement knows one price for both. */
function priceOf(fields: Fields, columns: readonly Column[]): string | undefined {
  const given = columns.filter((column) => !NO_VALUE.test(fields.text(column)));
  const numbers = given.map((column) => fields.number(column));
  if (new Set(numbers.map((number) => parseBigDecimal(number, PRICE_DECIMALS))).size <= 1) return numbers[0];
  const message = `the price differs from ${JSON.stringify(given[0]?.heading)}`;
  throw fields.fault(given.at(-1) as Column, message, "a single price; remove the column that does not apply");
}

/** Austria and Germany have two auctions for the same hours, of which the first is the coupled market. */
function seriesOf(fields: Fields, key: PriceKey): SeriesKey {
  const auction = /\d+/.exec(fields.text("sequence"))?.[0] ?? "1";
  return auction === "1" ? key : { kind: "other", id: "price", label: `auction ${auction} (EUR/MWh)` };
}
