import { RowFault } from "./fields.ts";
import type { Column, Sheet } from "./layout.ts";
import type { Row } from "./table.ts";

const TOTAL_LABEL = /^(grand total|total|totals|sum|summe|gesamt|gesamtsumme|totaal):?$/i;
const UNIT_LABEL = /^[[(]?(([km]?wh?)|eur\/mwh|%|utc)[\])]?$/i;

/** Checks that a row's cells stand under the header's. */
export class RowShape {
  readonly #sheet: Sheet;
  readonly #width: number;
  readonly #requiredWidth: number;
  #hasShortRows = false;

  constructor(sheet: Sheet) {
    const { header, columns } = sheet;
    this.#sheet = sheet;
    this.#width = header.cells.findLastIndex(Boolean) + 1;
    this.#requiredWidth = Math.max(...columns.map(({ rule, index }) => (rule.optional ? 0 : index + 1)));
  }

  isData(row: Row): boolean {
    const { header, table, context } = this.#sheet;
    const { line, cells } = row;
    // Files that were joined end to end repeat their header.
    if (header.cells.every((heading, index) => heading === (cells[index] ?? ""))) return false;
    if (this.#isTotal(row)) {
      context.problems.warn({ line, message: "a row of totals is not read" });
      return false;
    }
    if (cells.every((cell) => cell === "" || UNIT_LABEL.test(cell))) {
      const expected = "each unit in its column's heading, and no such row";
      throw new RowFault({ line, value: cells.find(Boolean), message: "the row holds units, not data", expected });
    }
    this.#checkStrayCells(row);
    if (cells.length < this.#width && table.delimiter) this.#checkShortRow(row);
    if (row.isUnfinished && this.#holdsNumbers(cells.length - 1)) {
      const message = "the file ends in a number, with no line end; check that it is not cut off";
      context.problems.warn({ line, message, value: cells.at(-1) });
    }
    return true;
  }

  #isTotal({ cells }: Row): boolean {
    const label = cells.findIndex((cell) => cell !== "");
    if (!TOTAL_LABEL.test(cells[label] ?? "")) return false;
    return cells.every((cell, index) => index === label || cell === "" || this.#holdsNumbers(index));
  }

  #checkStrayCells({ line, cells }: Row): void {
    const { header, table, context } = this.#sheet;
    const index = cells.findLastIndex((cell, position) => cell !== "" && !header.cells[position]);
    if (index < 0) return;
    const place = { line, value: cells[index] };
    // In a comma-delimited file, even a cell under a trailing comma may be what an unquoted decimal comma cut off.
    if (table.delimiter && index >= (table.delimiter === "," ? this.#width : header.cells.length)) {
      const expected = `${this.#width} cells, with quotes around any that holds the delimiter, such as a decimal comma`;
      throw new RowFault({ ...place, message: "the row has more cells than the header", expected });
    }
    const { problems } = context;
    problems.warnOnce(`no heading in ${problems.file}`, { ...place, message: "cells without a heading are not read" });
  }

  #checkShortRow({ line, cells, isUnfinished }: Row): void {
    const { layout, context } = this.#sheet;
    const message = `the row has ${cells.length} of the header's ${this.#width} cells`;
    const lacksRequired = cells.length < this.#requiredWidth && !this.#isGap(cells);
    if (isUnfinished && (lacksRequired || !this.#hasShortRows)) {
      throw new RowFault({ line, message: `the file is cut off: ${message}`, expected: "the whole file" });
    }
    if (lacksRequired) throw new RowFault({ line, message, expected: "a cell under each heading" });
    if (!this.#hasShortRows && !layout.isForeign) {
      context.problems.warn({ line, message: `${message}; the last ones count as empty` });
    }
    this.#hasShortRows = true;
  }

  /** Exports end a row early that has no value. */
  #isGap(cells: readonly string[]): boolean {
    const { layout, columns } = this.#sheet;
    const isInPlace = ({ rule, index }: Column): boolean =>
      rule.holds === "number" ? !cells[index] : rule.holds !== "time" || index < cells.length;
    return layout.isTimeTable === true && columns.every(isInPlace);
  }

  #holdsNumbers(index: number): boolean {
    return this.#sheet.columns.some((column) => column.index === index && column.rule.holds === "number");
  }
}
