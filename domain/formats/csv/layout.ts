import type { ReadContext } from "../../intake/reader.ts";
import type { Fields } from "./fields.ts";
import type { DecimalMark } from "./number-text.ts";
import type { DateOrder } from "./stamp-text.ts";
import type { FastPath, Row, Table } from "./table.ts";

/** How to know a column. Its name in the layout always serves as its heading. */
export interface ColumnRule {
  /** Other headings, as their words in lower case without accents. */
  readonly heading?: RegExp;
  readonly optional?: boolean;
  /** Several columns may answer to it. */
  readonly many?: boolean;
  /** Its cells are evidence of the file's decimal mark or date order. */
  readonly holds?: "number" | "time";
}

/** For columns that belong to a layout and say nothing that settlement needs. */
export function unused(heading: RegExp): ColumnRule {
  return { heading, optional: true, many: true };
}

/** One kind of table. */
export interface Layout {
  readonly format: string;
  /** For messages. */
  readonly title: string;
  /** A heading goes to the first rule that it fits. */
  readonly columns: Readonly<Record<string, ColumnRule>>;
  /** Another party's layout, whose headings vary and which yields to the product's own. */
  readonly isForeign?: boolean;
  /** Of times without an offset, unless their heading names one. The default is the market's. */
  readonly zone?: string;
  /** Its local times end in a `Z` that does not mean UTC. */
  readonly isLocalDespiteZ?: boolean;
  /** Holds unless the dates prove the other. */
  readonly dateOrder?: DateOrder;
  /** Holds unless a number proves the other. */
  readonly decimalMark?: DecimalMark;
  /** One of the many spellings of times and values, which heed `--unit` and `--column`. */
  readonly isTimeTable?: boolean;
  /** The other sheets of its workbook only sum it up. */
  readonly standsAlone?: boolean;
  /** Picks what is to be read, where a sheet holds more than one table. */
  readonly narrow?: (sheet: Sheet) => Sheet;
  open(sheet: Sheet): RowReader | Promise<RowReader>;
}

export interface Column {
  /** Of its rule. */
  readonly name: string;
  readonly rule: ColumnRule;
  readonly index: number;
  readonly heading: string;
  readonly words: string;
}

/** A table whose layout is known. */
export interface Sheet {
  readonly table: Table;
  readonly context: ReadContext;
  readonly layout: Layout;
  readonly header: Row;
  /** Titles and metadata. */
  readonly above: readonly Row[];
  readonly columns: readonly Column[];
  readonly notation: Notation;
}

/** How a file writes numbers and dates. What it leaves open is absent. */
export interface Notation {
  readonly decimalMark?: DecimalMark;
  readonly dateOrder?: DateOrder;
  /** The rows right below the header. */
  readonly firstRows: readonly Row[];
}

export interface RowReader {
  /** In the end, if the rows showed another than the layout's. */
  readonly format?: string;
  /** Sees each row first, and keeps those that describe the data. */
  takesAsNote?(row: Row): boolean;
  /** May throw a `RowFault`, after which the next row is read. */
  read(fields: Fields): void;
  finish?(): void | Promise<void>;
  readonly fastPath?: FastPath;
}

export function columnOf(sheet: Pick<Sheet, "columns">, name: string): Column | undefined {
  return sheet.columns.find((column) => column.name === name);
}

export function columnsOf(sheet: Pick<Sheet, "columns">, name: string): Column[] {
  return sheet.columns.filter((column) => column.name === name);
}
