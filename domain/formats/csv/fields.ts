import type { Problem, Problems } from "../../intake/problems.ts";
import { DAY_MS, dateOfDayNumber, type LocalDate } from "../../time/local-date.ts";
import type { Zone } from "../../time/zone.ts";
import { ask } from "./ask.ts";
import type { Column, Sheet } from "./layout.ts";
import { markShownBy, plainNumber } from "./number-text.ts";
import { orderShownBy, parseStamp, type Stamp } from "./stamp-text.ts";
import type { Row } from "./table.ts";
import type { Vocabulary } from "./words.ts";
import { zonesOf } from "./zones.ts";

const MOST_CACHED_STAMPS = 50_000;
const DIGITS_A_SPREADSHEET_KEEPS = 15;
const ONE_THOUSANDS_MARK = { ".": /^-?\d+,\d{3}$/, ",": /^-?\d+\.\d{3}$/ };

/** What is wrong with one row. It is listed, and reading goes on with the next. */
export class RowFault extends Error {
  override readonly name = "RowFault";
  readonly problem: Problem;

  constructor(problem: Problem) {
    super(problem.message);
    this.problem = problem;
  }
}

export function listingFaults(problems: Problems, read: () => void): void {
  try {
    read();
  } catch (error) {
    if (!(error instanceof RowFault)) throw error;
    problems.error(error.problem);
  }
}

/** A column, or its name in the layout. */
export type Field = Column | string;

/** The current row's cells as values. A cell that is not what was asked for throws a `RowFault`. */
export class Fields {
  row: Row;
  readonly #sheet: Sheet;
  readonly #columns: Map<string, Column>;
  readonly #zones: Map<Column, Zone>;
  readonly #stamps = new Map<Zone, Map<string, Stamp>>();

  constructor(sheet: Sheet) {
    this.#sheet = sheet;
    this.row = sheet.header;
    this.#columns = new Map(sheet.columns.toReversed().map((column) => [column.name, column]));
    this.#zones = zonesOf(sheet);
  }

  get line(): number {
    return this.row.line;
  }

  /** Empty if the cell is, or if the file has no such column. */
  text(field: Field): string {
    const column = this.#column(field);
    return column ? (this.row.cells[column.index] ?? "") : "";
  }

  /** Undefined for an empty cell. */
  ifGiven<Value>(field: Field, read: (field: Field) => Value): Value | undefined {
    return this.text(field) === "" ? undefined : read(field);
  }

  required(field: Field, expected = "a value"): string {
    const text = this.text(field);
    if (text === "") throw this.fault(field, "the cell is empty", expected);
    return text;
  }

  id(field: Field): string {
    const text = this.required(field, "an id");
    if (!this.#isNumeric(field)) return text;
    const expected = "the column formatted as text, with the ids entered again";
    if (text.length > DIGITS_A_SPREADSHEET_KEEPS || text.includes(".")) {
      throw this.fault(field, "a spreadsheet has turned the id into a number and lost digits", expected);
    }
    this.warnOnce(field, "the id is stored as a number, which loses leading zeros", expected);
    return text;
  }

  optionalId(field: Field): string | undefined {
    return this.text(field) === "" ? undefined : this.id(field);
  }

  word<Meaning>(field: Field, vocabulary: Vocabulary<Meaning>): Meaning {
    const meaning = vocabulary.meaningOf(this.required(field, vocabulary.expected));
    if (meaning === undefined) throw this.fault(field, "not a known word", vocabulary.expected);
    return meaning;
  }

  /** As a plain decimal. */
  number(field: Field, text = this.required(field, "a number; leave out a row that has none")): string {
    let mark = this.#isNumeric(field) ? "." : (this.#sheet.notation.decimalMark ?? markShownBy(text) ?? ".");
    if (mark === "either") {
      const message = "no number in the file shows whether this mark is for decimals or thousands";
      this.#ask(field, message, 'the mark for decimals, as --decimal-mark . or --decimal-mark ","');
      mark = text.includes(",") ? "," : ".";
    }
    const number = plainNumber(text, mark);
    if (number === undefined && markShownBy(text) !== undefined) {
      const message = `the file's decimal mark is "${mark}", but this number has the other`;
      throw this.fault(field, message, "one decimal mark throughout; --decimal-mark says which");
    }
    if (number === undefined) throw this.fault(field, "not a number", `a plain decimal such as 0${mark}125`);
    if (ONE_THOUSANDS_MARK[mark].test(text)) {
      this.warnOnce(field, `the file's decimal mark is "${mark}", so the other is read as marking thousands`);
    }
    return number;
  }

  /** `text` is for a stamp that is part of a cell, or made of two. */
  stamp(field: Field, text = this.required(field, "a date and time")): Stamp {
    const zone = this.zone(field);
    const known = this.#stamps.get(zone) ?? new Map<string, Stamp>();
    let stamp = known.get(text);
    if (stamp) return stamp;
    stamp = this.#parseStamp(field, text, zone);
    if (known.size >= MOST_CACHED_STAMPS) known.clear();
    this.#stamps.set(zone, known.set(text, stamp));
    return stamp;
  }

  date(field: Field): LocalDate {
    const { wallMs, isLocal, instants } = this.stamp(field, this.required(field, "a date"));
    const localMs = isLocal ? wallMs : this.#sheet.context.zone.wallTimeAt(instants[0] as number);
    if (localMs % DAY_MS !== 0) throw this.fault(field, "not the start of a local day", "a date such as 2024-10-01");
    return dateOfDayNumber(localMs / DAY_MS);
  }

  /** Of the column's times that have no offset. */
  zone(field: Field): Zone {
    const column = this.#column(field);
    return (column && this.#zones.get(column)) ?? this.#sheet.context.zone;
  }

  fault(field: Field, message: string, expected: string): RowFault {
    return new RowFault(this.#problem(field, message, expected));
  }

  /** Rejects the file as a fault does, but the row is read on. For a cell on which no other depends. */
  error(field: Field, message: string, expected: string): void {
    this.#sheet.context.problems.error(this.#problem(field, message, expected));
  }

  warnOnce(field: Field, message: string, expected?: string, topic?: string): void {
    const { problems } = this.#sheet.context;
    const problem = this.#problem(field, message, expected);
    problems.warnOnce(topic ?? `${problems.file} ${problem.field} ${message}`, problem);
  }

  #parseStamp(field: Field, text: string, zone: Zone): Stamp {
    let order = this.#sheet.notation.dateOrder ?? orderShownBy(text) ?? "dmy";
    if (order === "either") {
      const message = "no date in the file shows whether the day or the month comes first";
      this.#ask(field, message, "--date-order dmy or --date-order mdy, or dates such as 2024-10-01");
      order = "dmy";
    }
    const isFalselyUtc = this.#sheet.layout.isLocalDespiteZ && text.endsWith("Z");
    if (isFalselyUtc) this.warnOnce(field, "this publisher's times are local despite their Z", "+00:00 for UTC");
    const stamp = parseStamp(isFalselyUtc ? text.slice(0, -1) : text, order, zone);
    if (stamp) return stamp;
    const isSerial = /^\d{5}([.,]\d+)?$/.test(text);
    const message = isSerial ? "a spreadsheet's day number, not formatted as a date" : "not a date or time that exists";
    const expected = "a date such as 2024-10-01 or 01.10.2024, or a time such as 2024-10-01T00:15:00+02:00";
    throw new RowFault({ ...this.#problem(field, message, expected), value: text });
  }

  #ask(field: Field, message: string, expected: string): void {
    ask(this.#sheet.context, { ...this.#problem(field, message), expected });
  }

  #problem(field: Field, message: string, expected?: string): Problem {
    const value = this.text(field);
    const heading = this.#column(field)?.heading ?? String(field);
    return { line: this.line, field: heading, message, ...(value && { value }), ...(expected && { expected }) };
  }

  #isNumeric(field: Field): boolean {
    return this.row.numeric?.has(this.#column(field)?.index ?? -1) ?? false;
  }

  #column(field: Field): Column | undefined {
    return typeof field === "string" ? this.#columns.get(field) : field;
  }
}
