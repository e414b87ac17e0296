import { flowOf } from "../../../market/master-data.ts";
import { type MeterReading, Quality, READING_METHODS, type RegisterReading } from "../../../market/records.ts";
import {
  INDEX_DECIMALS,
  obisMeaningOf,
  plainDecimal,
  qualityOfMethod,
  registerKey,
} from "../../../metering/registers.ts";
import { hasMoreDecimals } from "../../../numbers/decimal.ts";
import type { Fields } from "../fields.ts";
import type { Layout, RowReader, Sheet } from "../layout.ts";
import { Vocabulary } from "../words.ts";
import { DIRECTION_WORDS } from "./series.ts";

const MOST_DIGITS = 15;
const LONGEST_NAME = 64;

/** With the codes of an ebUtilities invoice, whose leading zero a spreadsheet drops. */
const METHOD_WORDS = Vocabulary.of(READING_METHODS, {
  "01": "utility",
  "02": "customer",
  "03": "calculated",
  "04": "derived",
  1: "utility",
  2: "customer",
  3: "calculated",
  4: "derived",
  measured: "utility",
  actual: "utility",
  remote: "utility",
  self: "customer",
  estimated: "calculated",
  substitute: "derived",
});

export const REGISTER_READINGS: Layout = {
  format: "register-readings-csv",
  title: "register readings",
  columns: {
    metering_point: {},
    direction: {},
    meter: {},
    register: {},
    date: { holds: "time" },
    value: { holds: "number" },
    factor: { optional: true, holds: "number" },
    method: { optional: true },
    digits: { optional: true },
  },
  open: openRegisterReadings,
};

function openRegisterReadings({ context }: Sheet): RowReader {
  const given = new Map<string, { readonly line: number; readonly figures: string }>();
  return {
    read(fields: Fields): void {
      const { line } = fields;
      const meteringPoint = fields.id("metering_point");
      const direction = fields.word("direction", DIRECTION_WORDS);
      const to = fields.date("date");
      const register = registerOf(fields);
      const meaning = obisMeaningOf(register.register);
      if (meaning === "other") {
        const message = "the register counts no active energy, so its rows are left out";
        fields.warnOnce("register", message, "an OBIS code such as 1.8.0 or 2.8.0", `register ${register.register}`);
        return;
      }
      if (meaning && meaning !== flowOf(direction))
        fields.warnOnce("register", `the OBIS code is one of ${meaning}, but the row counts as ${direction}`);

      const subject = JSON.stringify([meteringPoint, direction, register.meter, registerKey(register.register), to]);
      const figures = `${register.index} x ${register.factor}`;
      const first = given.get(subject) ?? { line, figures };
      if (first.figures !== figures) {
        const message = `the register has another value or factor for ${to} on line ${first.line}`;
        throw fields.fault("value", message, "one of the two; a new meter has a number of its own");
      }
      given.set(subject, first);
      const reading: MeterReading = {
        meteringPoint,
        direction,
        status: "initial",
        to,
        ...methodOf(fields),
        registers: [register],
        isLoneIndex: true,
      };
      context.sink.record({ type: "reading", reading }, { line });
    },
  };
}

function registerOf(fields: Fields): RegisterReading {
  const index = decimalOf(fields, "value", "the index that the meter shows, 0 or more");
  const factor = fields.ifGiven("factor", () => decimalOf(fields, "factor", "a positive decimal"));
  if (factor === "0") throw fields.fault("factor", "the factor is zero", "a positive decimal, or an empty cell for 1");
  return {
    meter: withinLength(fields, "meter", fields.id("meter")),
    register: withinLength(fields, "register", fields.required("register", "a name such as 1.8.0 or HP")),
    index,
    factor: factor === "1" ? undefined : factor,
    digits: fields.ifGiven("digits", () => digitsOf(fields, index)),
  };
}

function withinLength(fields: Fields, field: string, text: string): string {
  if (text.length <= LONGEST_NAME) return text;
  throw fields.fault(field, "the name is too long", `at most ${LONGEST_NAME} characters`);
}

function decimalOf(fields: Fields, field: string, expected: string): string {
  const number = fields.number(field);
  const decimal = plainDecimal(number);
  if (decimal.startsWith("-")) throw fields.fault(field, "the number is negative", expected);
  if (wholeDigitsOf(decimal) <= MOST_DIGITS && !hasMoreDecimals(number, INDEX_DECIMALS)) return decimal;
  throw fields.fault(field, "the number has too many digits", `at most ${MOST_DIGITS} on either side of the mark`);
}

function digitsOf(fields: Fields, index: string): number {
  const digits = Number(fields.text("digits"));
  const fewest = wholeDigitsOf(index);
  if (Number.isInteger(digits) && digits >= fewest && digits <= MOST_DIGITS) return digits;
  throw fields.fault("digits", `not the size of a dial that can show ${index}`, `${fewest} to ${MOST_DIGITS}`);
}

function wholeDigitsOf(decimal: string): number {
  return (decimal.split(".")[0] as string).length;
}

function methodOf(fields: Fields): Pick<MeterReading, "method" | "quality"> {
  const text = fields.text("method");
  const method = METHOD_WORDS.meaningOf(text);
  if (method || text === "") return { method, quality: qualityOfMethod(method) };
  fields.warnOnce("method", "readings with an unknown method count as estimates", METHOD_WORDS.expected);
  return { quality: Quality.estimated };
}
