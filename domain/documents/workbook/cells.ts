import { unzipSync, zipSync } from "fflate";
import writeXlsxFile, { type CellObject } from "write-excel-file/node";
import { plainText } from "../../invoicing/wording.ts";
import type { Locale } from "../../locales/locale.ts";
import { formatKwh } from "../../numbers/energy.ts";
import { formatEur } from "../../numbers/money.ts";
import type { LocalDate } from "../../time/local-date.ts";
import { setUpForPrinting } from "./printing.ts";
import { addTitle, TITLE_HEIGHT, type Title } from "./title.ts";

export type Cell = CellObject | null;

export interface Table {
  readonly name: string;
  readonly headings: readonly string[];
  readonly rows: readonly (readonly Cell[])[];
}

const WIDTHS = { narrowest: 14, widest: 60 };
const HEADING = {
  fontWeight: "bold",
  textColor: "#ffffff",
  backgroundColor: "#14507a",
  wrap: true,
  alignVertical: "bottom",
  height: 32,
} as const;

/** Never a formula, also after an edit. Excel reads `_x0041_` as a character code, unless its underscore is one. */
export function text(value: string | undefined): Cell {
  if (!value) return null;
  return { type: String, format: "@", value: plainText(value).replace(/_(?=x[\da-f]{4}_)/gi, "_x005F_") };
}

/** Excel has only floats. Going through the decimal text gives the one nearest to the exact figure. */
export function decimal(value: string | undefined, format: string): Cell {
  return value === undefined ? null : { type: Number, format, value: Number(value) };
}

export function eur(cents: bigint): Cell {
  return decimal(formatEur(cents), "#,##0.00");
}

export function kwh(milliWh: bigint): Cell {
  return decimal(formatKwh(milliWh), "#,##0.000");
}

export function day(date: LocalDate, locale: Locale): Cell {
  return { type: Date, format: locale.words.workbook.dateFormat, value: new Date(date) };
}

export async function workbookOf(title: Title, tables: readonly Table[]): Promise<Uint8Array> {
  const sheets = tables.map(({ name, headings, rows }, index) => {
    const height = HEADING.height + (index === 0 ? TITLE_HEIGHT : 0);
    const headingCells = headings.map((heading, column) => {
      const align = rows[0]?.[column]?.type === String ? "left" : "right";
      return { ...text(heading), ...HEADING, height, align } as const;
    });
    const columns = headings.map((_, column) => ({ width: widthOf(rows, column) }));
    const data = [headingCells, ...rows.map((row) => [...row])];
    return { sheet: name, data, columns, stickyRowsCount: 1 };
  });
  const written = await writeXlsxFile(sheets, { fontFamily: "Calibri", fontSize: 11 }).toBuffer();
  const files = unzipSync(written);
  setUpForPrinting(
    files,
    title.title,
    tables.map(({ name }) => name),
  );
  addTitle(files, title, tables[0]?.headings.length ?? 1);
  // The library stamps each member with the clock. A zip's dates are local, so this one is the same in every zone.
  return zipSync(files, { mtime: "2000-01-01T12:00:00" });
}

function widthOf(rows: Table["rows"], column: number): number {
  const lengthOf = (value: unknown): number => {
    if (typeof value === "number") return Math.abs(value).toFixed(0).length * 1.4 + 7;
    return typeof value === "string" ? value.length + 3 : 0;
  };
  const longest = rows.reduce((most, row) => Math.max(most, lengthOf(row[column]?.value)), WIDTHS.narrowest);
  return Math.min(Math.ceil(longest), WIDTHS.widest);
}
