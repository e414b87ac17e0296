import { UnreadableFile } from "../../../intake/problems.ts";
import { ask } from "../ask.ts";
import type { Fields } from "../fields.ts";
import type { Column, Sheet } from "../layout.ts";
import { isSameUnit, type Unit, unitIn, unitNamed } from "../units.ts";
import { wordsOf } from "../words.ts";
import { type Block, valueColumnsOf } from "./blocks.ts";

const MOST_NAMED_CHOICES = 20;

/** The value columns, or the one that `--column` names by its whole heading, its first words or any of them. */
export function wantedColumnsOf(sheet: Sheet): Column[] {
  const columns = valueColumnsOf(sheet);
  const given = sheet.context.hints.column;
  if (given === undefined) return columns;
  const wanted = ` ${wordsOf(given)} `;
  const candidates = [
    columns.filter(({ heading }) => heading === given || shortNameOf(heading) === given),
    columns.filter(({ words }) => ` ${words} `.startsWith(wanted)),
    columns.filter(({ words }) => ` ${words} `.includes(wanted)),
  ];
  const chosen = candidates.find(({ length }) => length === 1);
  if (chosen) return chosen;
  const message = "--column does not name exactly one value column";
  throw new UnreadableFile({ line: sheet.header.line, message, value: given, expected: columnChoice(columns) });
}

export function columnChoice(columns: readonly Column[]): string {
  const short = new Set(columns.map(({ heading }) => shortNameOf(heading)));
  const names = short.size === columns.length ? [...short] : columns.map(({ heading }) => heading);
  const listed = names.slice(0, MOST_NAMED_CHOICES).map((name) => JSON.stringify(name));
  return `--column with one of ${listed.join(", ")}${names.length > listed.length ? " and so on" : ""}`;
}

function shortNameOf(heading: string): string {
  return heading.replace(/(?<=.)\s*\[.*/, "");
}

/** Finds the unit of a column's value in each row. Where there is none it is asked for, and `standIn` serves. */
export function unitReaderOf(column: Column, block: Block, standIn: Unit): (fields: Fields) => Unit {
  const inHeading = headingUnitOf(column, block);
  const known = new Map<string, Unit>();
  const resolve = (fields: Fields): Unit => {
    const inRow = rowUnitOf(fields);
    if (inRow && inHeading && !isSameUnit(inRow, inHeading)) {
      throw fields.fault("unit", "the unit contradicts the value's heading", "the same unit in both");
    }
    const unit = inRow?.measures === "other" ? inRow : agreedUnit(inHeading ?? inRow, column, fields, block);
    if (unit) return unit;
    const expected = "--unit, such as kWh, kW or EUR/MWh, or a heading with its unit";
    const message = "the file does not state the unit of this column";
    ask(block.sheet.context, { line: block.sheet.header.line, field: column.heading, message, expected });
    return standIn;
  };
  return (fields) => {
    const text = fields.text("unit");
    const unit = known.get(text) ?? resolve(fields);
    known.set(text, unit);
    return unit;
  };
}

/** Enedis heads kWh with `kW`, and says above the header that they are energy. */
function headingUnitOf({ heading }: Column, { description }: Block): Unit | undefined {
  const unit = unitIn(heading);
  return unit?.measures === "power" && description.measures === "energy" ? asEnergy(unit) : unit;
}

function rowUnitOf(fields: Fields): Unit | undefined {
  const text = fields.text("unit");
  if (/^m[3³]$/i.test(text)) {
    const message = "the file is the export of a gas or water meter";
    throw new UnreadableFile({ line: fields.line, message, value: text, expected: "an electricity meter's" });
  }
  const unit = unitNamed(text);
  if (unit || text === "") return unit;
  throw fields.fault("unit", "not a known unit", "one of energy, power or price, such as kWh, kW or EUR/MWh");
}

/** What the table says, held against the lines above it and against `--unit`. */
function agreedUnit(inTable: Unit | undefined, column: Column, fields: Fields, block: Block): Unit | undefined {
  const { sheet, description, habits } = block;
  const { hints } = sheet.context;
  const given = unitNamed(hints.unit ?? "");
  const stated = [inTable, description.unit].filter((unit) => unit !== undefined);
  const [first, second] = stated;
  const place = { line: sheet.header.line, field: column.heading };
  if (first === undefined) {
    const unit = given ?? description.unitInTitle;
    if (unit === undefined && habits.isOfMeter && habits.unit) {
      fields.warnOnce(column, "the file does not state the unit of this column; this operator's exports are in kWh");
    }
    return unit ?? habits.unit;
  }
  if (given === undefined) {
    const message = "the unit contradicts the one above the header";
    if (second && !isSameUnit(first, second)) ask(sheet.context, { ...place, message, expected: "--unit" });
    return first;
  }
  // Energy is often headed as power, which the sender may put right.
  if (stated.some((unit) => isSameUnit(unit, given) || isSameUnit(asEnergy(unit), given))) return given;
  const message = `the file states another unit than --unit ${hints.unit}`;
  throw new UnreadableFile({ ...place, message, expected: "no --unit for this file" });
}

function asEnergy(unit: Unit): Unit {
  return unit.measures === "power" ? { ...unit, measures: "energy" } : unit;
}
