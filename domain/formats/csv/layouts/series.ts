import { DIRECTIONS, type Flow } from "../../../market/master-data.ts";
import type { PriceKey, SeriesKey } from "../../../market/records.ts";
import { ask } from "../ask.ts";
import { energyFastPath } from "../energy-fast-path.ts";
import type { Fields } from "../fields.ts";
import { IntervalWriters } from "../interval-writers.ts";
import { type Column, type ColumnRule, columnOf, type Layout, type RowReader, type Sheet } from "../layout.ts";
import { isNegative, qualityOf, warnOfNegative } from "../quantity.ts";
import { HOUR_MS, parseStamp, parseStep } from "../stamp-text.ts";
import type { FastPath } from "../table.ts";
import { ACTIVE_UNITS, EUR_PER_MWH, KWH, PRICE_UNIT, type Unit, unitIn } from "../units.ts";
import { Vocabulary } from "../words.ts";

const ZONE_SUFFIX = "( utc| cet cest| local)?";
const START: ColumnRule = { heading: new RegExp(`^start${ZONE_SUFFIX}$`), holds: "time" };
const END: ColumnRule = { heading: new RegExp(`^end${ZONE_SUFFIX}$`), holds: "time", optional: true };
const KWH_COLUMN: ColumnRule = {
  heading: /^((energy|power|value|quantity|volume) (in )?)?[km]?wh?$/,
  holds: "number",
};
const OPTIONAL: ColumnRule = { optional: true };
const FEWEST_HOURS_TO_WARN = 3;

export const DIRECTION_WORDS = Vocabulary.of(DIRECTIONS);
const TRADES = Vocabulary.of(["purchase", "sale"]);
const PRICE_KINDS = Vocabulary.of(["imbalance", "reference"]);
const RESERVE_PRODUCTS = Vocabulary.of(["secondary", "tertiary"], { aFRR: "secondary", mFRR: "tertiary" });
const RESERVE_DIRECTIONS = Vocabulary.of(["up", "down"]);
const RESERVE_AGGREGATES = Vocabulary.of(["total", "other_points"]);
const FLEMISH_DIRECTIONS = new Vocabulary<Flow>({ BR4: "consumption", BR3: "generation" });

/** A layout with one value in each row. */
interface SeriesLayout extends Omit<Layout, "open"> {
  /** What is expected instead of a negative value, if that is refused. */
  readonly whyNotNegative?: string;
  keyOf(fields: Fields, sheet: Sheet): SeriesKey;
  fastPathOf?(sheet: Sheet): FastPath | undefined;
}

const SERIES: readonly SeriesLayout[] = [
  {
    format: "energy-csv",
    title: "energy",
    columns: {
      metering_point: {},
      direction: {},
      start: START,
      end: END,
      kwh: KWH_COLUMN,
      quality: OPTIONAL,
      unit: OPTIONAL,
      self_produced_kwh: OPTIONAL,
      supplied_kwh: OPTIONAL,
    },
    keyOf: energyOf,
    fastPathOf: cleanEnergyPath,
  },
  {
    format: "schedules-csv",
    title: "schedules",
    columns: {
      balance_group: {},
      counterparty: {},
      direction: {},
      start: START,
      end: END,
      kwh: KWH_COLUMN,
      unit: OPTIONAL,
    },
    whyNotNegative: "a positive value, with direction purchase or sale",
    keyOf: tradeOf,
  },
  {
    format: "prices-csv",
    title: "prices",
    columns: {
      kind: OPTIONAL,
      start: START,
      end: END,
      eur_per_mwh: { heading: new RegExp(`^(price (in )?)?${PRICE_UNIT.source}$`), holds: "number" },
    },
    keyOf: priceOf,
  },
  {
    format: "profiles-csv",
    title: "dated profiles",
    columns: { profile: { heading: /^profile id$/ }, start: START, end: END, kwh: KWH_COLUMN },
    whyNotNegative: "a share of the year's energy, 0 or more",
    keyOf: (fields) => ({ kind: "profile", profile: fields.id("profile") }),
  },
  {
    format: "reserve-csv",
    title: "balancing reserve",
    columns: {
      provider: {},
      product: {},
      direction: {},
      start: START,
      end: END,
      kwh: KWH_COLUMN,
      metering_point: OPTIONAL,
      aggregate: OPTIONAL,
      unit: OPTIONAL,
    },
    whyNotNegative: "a positive value, with direction up or down",
    keyOf(fields) {
      const key = {
        kind: "reserve",
        provider: fields.id("provider"),
        product: fields.word("product", RESERVE_PRODUCTS),
        direction: fields.word("direction", RESERVE_DIRECTIONS),
        meteringPoint: fields.optionalId("metering_point") ?? "",
      } as const;
      if (!fields.text("aggregate")) return key;
      if (key.meteringPoint)
        throw fields.fault("aggregate", "given for a single point", "a metering point or an aggregate, not both");
      return { ...key, aggregate: fields.word("aggregate", RESERVE_AGGREGATES) };
    },
  },
  {
    format: "flemish-aggregation-csv",
    title: "Flemish aggregation",
    zone: "UTC",
    columns: {
      grid_access_provider: {},
      balance_responsible_party: {},
      balance_supplier: {},
      direction: {},
      meter_type: {},
      dcp_type: {},
      value: { heading: /^value (in )?[km]?wh$/, holds: "number" },
      unit: {},
      timestamp: { heading: /^timestamp utc$/, holds: "time" },
    },
    whyNotNegative: "a positive value, with direction BR4 or BR3",
    keyOf: (fields) => ({
      kind: "shared",
      gridOperator: fields.id("grid_access_provider"),
      balanceGroup: fields.id("balance_responsible_party"),
      supplier: fields.id("balance_supplier"),
      direction: fields.word("direction", FLEMISH_DIRECTIONS),
      meterType: fields.text("meter_type"),
      dcpType: fields.text("dcp_type"),
    }),
  },
];

export const SERIES_LAYOUTS: readonly Layout[] = SERIES.map((layout) => ({
  ...layout,
  open: (sheet) => openSeries(layout, sheet),
}));

function openSeries(layout: SeriesLayout, sheet: Sheet): RowReader {
  const value = sheet.columns.find(({ rule }) => rule.holds === "number") as Column;
  const start = columnOf(sheet, "start") ?? (columnOf(sheet, "timestamp") as Column);
  const headingUnit = unitIn(value.heading) ?? (value.name === "eur_per_mwh" ? EUR_PER_MWH : undefined);
  const stepMs = parseStep(sheet.context.hints.interval ?? "");
  const writers = new IntervalWriters(sheet);
  if (start.name === "start" && stepMs === undefined) warnOfWholeHours(sheet, start);
  return {
    fastPath: stepMs === undefined ? layout.fastPathOf?.(sheet) : undefined,
    read(fields: Fields): void {
      const key = layout.keyOf(fields, sheet);
      const number = fields.number(value);
      if (isNegative(number) && key.kind !== "price") {
        if (layout.whyNotNegative) throw fields.fault(value, "the value is negative", layout.whyNotNegative);
        warnOfNegative(fields, value);
      }
      writers.add(key, {
        line: fields.line,
        start: fields.stamp(start),
        end: fields.ifGiven("end", (end) => fields.stamp(end)),
        stepMs,
        number,
        unit: unitOf(fields, headingUnit ?? (value.name === "value" ? undefined : KWH)),
        quality: qualityOf(fields, "quality"),
      });
    },
    finish: () => writers.finish(),
  };
}

function unitOf(fields: Fields, headingUnit: Unit | undefined): Unit {
  if (headingUnit && fields.text("unit") === "") return headingUnit;
  const unit = fields.word("unit", ACTIVE_UNITS);
  if (headingUnit === undefined || unit === headingUnit) return unit;
  throw fields.fault("unit", "the unit contradicts the value's heading", "the same unit in both");
}

/** Hours or days without an `end` would each count as their first quarter-hour. */
function warnOfWholeHours(sheet: Sheet, start: Column): void {
  if (columnOf(sheet, "end")) return;
  const { notation, context, header } = sheet;
  const texts = new Set(notation.firstRows.map(({ cells }) => cells[start.index] ?? ""));
  const isWholeHour = (text: string): boolean => {
    const stamp = parseStamp(text, notation.dateOrder ?? "dmy", context.zone);
    return stamp !== undefined && stamp.wallMs % HOUR_MS === 0;
  };
  if (texts.size < FEWEST_HOURS_TO_WARN || !texts.values().every(isWholeHour)) return;
  const message = "the first rows all start on the hour, but without an end each counts as one quarter-hour";
  context.problems.warn({
    line: header.line,
    message,
    expected: "an end column or --interval, if they are hours or days",
  });
}

/** `export` adds the parts of a self-consumption. Read without them, all of `kwh` would be cleared as supplied. */
function energyOf(fields: Fields): SeriesKey {
  const supplied = fields.text("supplied_kwh");
  const selfProduced = fields.text("self_produced_kwh");
  if (selfProduced === "" ? ![fields.text("kwh"), ""].includes(supplied) : /[1-9]/.test(selfProduced)) {
    throw fields.fault(
      selfProduced === "" ? "supplied_kwh" : "self_produced_kwh",
      "this layout cannot store a self-consumption, so all the metered energy would count as supplied",
      "the R15 flow, or only the supplied energy as kwh",
    );
  }
  const meteringPoint = fields.id("metering_point");
  return { kind: "energy", meteringPoint, direction: fields.word("direction", DIRECTION_WORDS) };
}

function tradeOf(fields: Fields): SeriesKey {
  const balanceGroup = fields.id("balance_group");
  const counterparty = fields.id("counterparty");
  if (balanceGroup === counterparty) {
    throw fields.fault("counterparty", "a balance group cannot trade with itself", "another balance group or area");
  }
  return { kind: "schedule", balanceGroup, counterparty, direction: fields.word("direction", TRADES) };
}

function priceOf(fields: Fields, sheet: Sheet): PriceKey {
  const { priceKind } = sheet.context.hints;
  if (priceKind && fields.text("kind") === "") return { kind: "price", price: priceKind };
  if (columnOf(sheet, "kind") === undefined) {
    const message = "the file does not say which price it holds";
    const expected = "a kind column, or --kind imbalance or --kind reference";
    ask(sheet.context, { line: sheet.header.line, message, expected });
    return { kind: "price", price: "reference" };
  }
  const price = fields.word("kind", PRICE_KINDS);
  if (priceKind && priceKind !== price) fields.warnOnce("kind", `the row's kind holds, and not --kind ${priceKind}`);
  return { kind: "price", price };
}

function cleanEnergyPath(sheet: Sheet): FastPath | undefined {
  const { table, header, columns, notation, context } = sheet;
  const { delimiter } = table;
  const order = columns.map(({ name }) => name).join();
  const isInOrder = /^metering_point,direction,start(,end)?,kwh(,quality)?$/.test(order);
  const isKwh = unitIn(columnOf(sheet, "kwh")?.words ?? "") === KWH;
  if (delimiter === undefined || !isInOrder || !isKwh || header.cells.length !== columns.length) return undefined;
  const { decimalMark } = notation;
  if (decimalMark === undefined || decimalMark === delimiter) return undefined;
  const shape = { delimiter, decimalMark, hasEnd: order.includes(",end,"), hasQuality: order.endsWith("quality") };
  return energyFastPath(shape, context.sink);
}
