import {
  BASES,
  type Band,
  CHARGE_KINDS,
  type ChargeKind,
  PRORATIONS,
  QUANTITY_DECIMALS,
  TARIFF_PRICE_DECIMALS,
  type TariffRow,
} from "../../../billing/tariffs.ts";
import type { Fields } from "../fields.ts";
import type { Layout } from "../layout.ts";
import { Vocabulary } from "../words.ts";
import { amountOf, countOf, decimalOf, vatRateOf, withoutPercentSign } from "./billing-fields.ts";
import { windowOf } from "./tariff-windows.ts";
import { type Shape, shapedOf, textOf } from "./text.ts";
import { VALIDITY_COLUMNS, validityOf } from "./validity.ts";

const MOST_AVERAGED_MONTHS = 36;
const KIND_WORDS = Vocabulary.of(CHARGE_KINDS);
const BASIS_WORDS = Vocabulary.of(BASES);
const INDEX_WORDS = Vocabulary.of(["reference"]);
const PER_WORDS = Vocabulary.of(["month", "year"]);
const PRORATION_WORDS = Vocabulary.of(PRORATIONS);
const PRODUCT_ID: Shape = {
  pattern: /^[\w @.-]{1,14}$/,
  name: "a product id that an invoice takes",
  expected: "up to 14 letters, digits, spaces and -_@.",
};

/** The kinds that a column has a meaning for. In any other it would be ignored, and the amount not be what was meant. */
const KINDS_BY_COLUMN: Readonly<Record<string, readonly ChargeKind[]>> = {
  basis: ["energy"],
  register: ["energy"],
  index: ["energy"],
  months: ["energy"],
  weekdays: ["energy"],
  hours: ["energy"],
  band_from: ["energy", "peak"],
  band_to: ["energy", "peak"],
  per: ["time", "peak"],
  proration: ["time", "peak"],
  floor_kw: ["peak"],
  average_months: ["peak"],
  of: ["percent"],
};

/** An export may fill a column with its default in every row. */
const DEFAULTS: Readonly<Record<string, string>> = { basis: "metered", proration: "days", average_months: "1" };

export const TARIFFS: Layout = {
  format: "tariffs-csv",
  title: "tariffs",
  columns: {
    issuer: {},
    tariff: {},
    charge: {},
    description: {},
    kind: {},
    ...VALIDITY_COLUMNS,
    price: { holds: "number" },
    vat_percent: { holds: "number" },
    basis: { optional: true },
    register: { optional: true },
    index: { optional: true },
    months: { optional: true },
    weekdays: { optional: true },
    hours: { optional: true },
    band_from: { optional: true, holds: "number" },
    band_to: { optional: true, holds: "number" },
    per: { optional: true },
    proration: { optional: true },
    floor_kw: { optional: true, holds: "number" },
    average_months: { optional: true },
    of: { optional: true },
    product_id: { optional: true },
  },
  open: ({ context }) => ({
    read(fields: Fields): void {
      const row = rowOf(fields);
      checkCombination(row, fields);
      context.sink.billingRecord({ type: "tariff", row }, { line: fields.line });
    },
  }),
};

function rowOf(fields: Fields): TariffRow {
  const kind = fields.word("kind", KIND_WORDS);
  refuseForeignColumns(kind, fields);
  const word = <Word>(name: string, words: Vocabulary<Word>): Word | undefined =>
    fields.ifGiven(name, (field) => fields.word(field, words));
  const price = fields.required("price", "a number; a charge that is free has the price 0");
  return {
    issuer: fields.id("issuer"),
    tariff: fields.id("tariff"),
    charge: fields.id("charge"),
    description: textOf(fields, "description"),
    kind,
    ...validityOf(fields),
    price: decimalOf(fields, "price", TARIFF_PRICE_DECIMALS, kind === "percent" ? withoutPercentSign(price) : price),
    vatRate: vatRateOf(fields),
    basis: word("basis", BASIS_WORDS),
    register: fields.optionalId("register"),
    index: word("index", INDEX_WORDS),
    window: windowOf(fields),
    band: bandOf(fields),
    per: word("per", PER_WORDS),
    proration: word("proration", PRORATION_WORDS),
    floorKw: fields.ifGiven("floor_kw", (field) => amountOf(fields, field, QUANTITY_DECIMALS)),
    averageMonths: fields.ifGiven("average_months", (field) => countOf(fields, field, MOST_AVERAGED_MONTHS)),
    of: fields.ifGiven("of", (field) => fields.text(field).split(/\s+/)),
    productId: shapedOf(fields, "product_id", PRODUCT_ID),
    line: fields.line,
  };
}

function refuseForeignColumns(kind: ChargeKind, fields: Fields): void {
  for (const [column, kinds] of Object.entries(KINDS_BY_COLUMN)) {
    const text = fields.text(column).toLowerCase();
    if (text === "" || text === DEFAULTS[column] || kinds.includes(kind)) continue;
    throw fields.fault(
      column,
      `a charge of the kind ${kind} has none`,
      `an empty cell, or the kind ${kinds.join(" or ")}`,
    );
  }
}

function bandOf(fields: Fields): Band | undefined {
  const bound = (name: string): string | undefined =>
    fields.ifGiven(name, (field) => amountOf(fields, field, QUANTITY_DECIMALS));
  const from = bound("band_from");
  const to = bound("band_to");
  if (to === undefined) return from === undefined ? undefined : { from };
  if (Number(to) > Number(from ?? 0)) return { from: from ?? "0", to };
  throw fields.fault("band_to", "the band does not end above its start", "a higher bound, or an empty cell for no end");
}

function checkCombination({ kind, per, of, register, basis, band, window, index }: TariffRow, fields: Fields): void {
  if ((kind === "time" || kind === "peak") && !per) {
    throw fields.fault("per", `a ${kind} charge must say what its price is for`, PER_WORDS.expected);
  }
  if (kind === "percent" && !of) {
    throw fields.fault("of", "a percent must name the charges that it is taken of", "charges separated by spaces");
  }
  if (of && new Set(of).size < of.length) throw fields.fault("of", "a charge is named twice", "each charge once");
  if (register && (basis ?? "metered") !== "metered") {
    throw fields.fault("register", `a register has no ${basis} energy`, "the basis metered, or no register");
  }
  if ([band, window, index].filter(Boolean).length > 1) {
    const message = "a charge has bands, windows or an index, only one of them";
    throw fields.fault(index ? "index" : "band_from", message, "a charge of its own for each");
  }
}
