import type { SourceFile } from "../../intake/source-file.ts";
import { countCells } from "../csv/read-table.ts";
import type { Row, Table } from "../csv/table.ts";
import { type NumberStyle, numberText } from "./cell-text.ts";
import { RichText, type Workbook } from "./workbook.ts";
import { type Attributes, damaged, walkInSlices, type XmlVisitor } from "./xml-part.ts";

const PLAIN: NumberStyle = { shows: "number" };
const MOST_COLUMNS = 16_384;
const LETTER_A = "A".charCodeAt(0);
const LETTERS = 26;
/** Stands in a cell whose formula was saved without its result, so that it does not pass for empty. */
const NOT_CALCULATED = "#NOT CALCULATED";

/** A worksheet as a table. Its lines are the sheet's row numbers. */
export function sheetTable(name: string, part: SourceFile, workbook: Workbook): Table {
  let countedLine = 0;
  return {
    name,
    async *batches(afterLine: number): AsyncIterable<Iterable<Row>> {
      const sheet = new SheetVisitor(part.name, workbook);
      for await (const _ of walkInSlices(part, sheet)) {
        const rows = sheet.rows.splice(0);
        // A sheet is read more than once, and counted on the first pass: a cell far to the right stands for thousands.
        for (const row of rows) if (row.line > countedLine) countCells(row, workbook);
        countedLine = Math.max(countedLine, rows.at(-1)?.line ?? 0);
        yield rows.filter(({ line }) => line > afterLine);
      }
    },
  };
}

class SheetVisitor implements XmlVisitor {
  readonly rows: Row[] = [];
  readonly #partName: string;
  readonly #workbook: Workbook;
  readonly #inline: RichText;
  #line = 0;
  #isInRow = false;
  #cells: string[] = [];
  #numeric = new Set<number>();
  #column = -1;
  #cell: Attributes = {};
  #stored = "";
  #hasFormula = false;

  constructor(partName: string, workbook: Workbook) {
    this.#partName = partName;
    this.#workbook = workbook;
    this.#inline = new RichText(partName);
  }

  open(name: string, attributes: Attributes): void {
    if (name === "row") this.#startRow(attributes.r);
    else if (name === "c") this.#startCell(attributes);
    else this.#inline.open(name);
  }

  close(name: string, text: string): void {
    if (name === "v") this.#storeValue(text);
    else if (name === "f") this.#hasFormula = true;
    else if (name === "c") this.#endCell();
    else if (name === "row") this.#endRow();
    else this.#inline.close(name, text);
  }

  #startRow(reference: string | undefined): void {
    const line = reference === undefined ? this.#line + 1 : Number(reference);
    if (!(Number.isInteger(line) && line > this.#line) || this.#isInRow)
      throw damaged(this.#partName, "its rows are out of order");
    this.#line = line;
    this.#isInRow = true;
    this.#cells = [];
    this.#numeric = new Set();
    this.#column = -1;
  }

  #endRow(): void {
    this.#isInRow = false;
    if (this.#cells.length > 0) this.rows.push({ line: this.#line, cells: this.#cells, numeric: this.#numeric });
  }

  #startCell(attributes: Attributes): void {
    const column = attributes.r === undefined ? this.#column + 1 : columnIndexOf(attributes.r);
    if (!this.#isInRow || column <= this.#column || column >= MOST_COLUMNS) {
      throw damaged(this.#partName, `a cell of row ${this.#line} is out of place`);
    }
    this.#column = column;
    this.#cell = attributes;
    this.#stored = "";
    this.#hasFormula = false;
    // Text outside a cell belongs to none.
    this.#inline.take();
  }

  #storeValue(text: string): void {
    if (this.#stored !== "") throw damaged(this.#partName, `a cell of row ${this.#line} has two values`);
    this.#stored = text.trim();
  }

  #endCell(): void {
    const text = this.#text();
    if (text === "") return;
    while (this.#cells.length < this.#column) this.#cells.push("");
    this.#cells.push(text);
  }

  #text(): string {
    const { t: type = "n", s: style = "0" } = this.#cell;
    const { strings, styles, dateSystem } = this.#workbook;
    if (type === "inlineStr") return this.#inline.take();
    if (this.#stored === "") return this.#hasFormula && type !== "str" ? NOT_CALCULATED : "";
    if (type === "b") return this.#stored === "1" ? "true" : "false";
    if (type !== "n" && type !== "s") return this.#stored;
    if (type === "n") this.#numeric.add(this.#column);
    const text =
      type === "s"
        ? strings[Number(this.#stored)]
        : numberText(this.#stored, styles[Number(style)] ?? PLAIN, dateSystem);
    if (text === undefined) throw damaged(this.#partName, `a cell of row ${this.#line} has no readable value`);
    return text;
  }
}

/** 0 for `A7`, 26 for `AA7`. */
function columnIndexOf(reference: string): number {
  let column = 0;
  for (let at = 0; at < reference.length; at++) {
    const letter = reference.charCodeAt(at) - LETTER_A;
    if (letter < 0 || letter >= LETTERS) break;
    column = column * LETTERS + letter + 1;
  }
  return column - 1;
}
