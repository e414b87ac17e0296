/** A cell that a spreadsheet would run as a formula. */
const FORMULA_START = /^\s*[=+\-@]|^[\t\r]/;
const NUMBER = /^-?\d+(\.\d+)?$/;

/** Quotes a cell where CSV needs it, and keeps text from being run as a formula. */
export function csvCell(text: string): string {
  const inert = FORMULA_START.test(text) && !NUMBER.test(text) ? `'${text}` : text;
  return /[",;\t\r\n]/.test(inert) ? `"${inert.replaceAll('"', '""')}"` : inert;
}

export function csvCells(cells: readonly (string | number)[]): string {
  return cells.map((cell) => csvCell(String(cell))).join(",");
}

export function csvLine(cells: readonly (string | number)[]): string {
  return `${csvCells(cells)}\n`;
}

export function writeCsv(header: readonly string[], rows: Iterable<readonly (string | number)[]>): string {
  return [header, ...rows].map(csvLine).join("");
}
