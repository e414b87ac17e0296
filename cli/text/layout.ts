type Cell = string | number | null | undefined;

const NUMBER = /^-?\d+(\.\d+)?$/;
/** Longer runs of digits are ids. */
const LONG_ID = /^\d{13,}$/;

/** Columns of numbers are set flush right. */
export function table(header: readonly string[], rows: readonly (readonly Cell[])[]): string {
  const body = rows.map((row) => row.map((cell) => String(cell ?? "").replaceAll("\n", " ")));
  const columns = header.map((title, index) => {
    const cells = body.map((row) => row[index] ?? "").filter(Boolean);
    const isNumeric = cells.length > 0 && cells.every((cell) => NUMBER.test(cell) && !LONG_ID.test(cell));
    return { isNumeric, width: cells.reduce((widest, cell) => Math.max(widest, cell.length), title.length) };
  });
  const line = (row: readonly string[]): string =>
    columns
      .map(({ isNumeric, width }, index) =>
        isNumeric ? (row[index] ?? "").padStart(width) : (row[index] ?? "").padEnd(width),
      )
      .join("  ")
      .trimEnd();
  return [header, columns.map(({ width }) => "-".repeat(width)), ...body].map(line).join("\n");
}

/** Empty if there is nothing to list. */
export function list(title: string, items: readonly string[]): string {
  return items.length === 0 ? "" : [title, ...items.map((item) => `  - ${item}`)].join("\n");
}

/** Empty if there are no rows. */
export function titledTable(title: string, header: readonly string[], rows: readonly (readonly Cell[])[]): string {
  return rows.length === 0 ? "" : `${title}\n${table(header, rows)}`;
}

/** Leaves out the empty ones. */
export function paragraphs(...parts: (string | false | undefined)[]): string {
  return parts.filter(Boolean).join("\n\n");
}

export { counted } from "../../domain/naming.ts";
