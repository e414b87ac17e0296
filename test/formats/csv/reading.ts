import { expect } from "vitest";
import writeExcelFile from "write-excel-file/node";
import { readCsv } from "../../../domain/formats/csv/read-csv.ts";
import { describeProblem } from "../../../domain/intake/problems.ts";
import { formatQuarterHour } from "../../../domain/time/quarter-hour.ts";
import { readWith } from "../../support/reading.ts";

export const POINT = "AT0099990000000000000000000000042";

export const lines = (...rows) => `${rows.flat().join("\n")}\n`;

export async function accepted(content, options = {}, reader = readCsv) {
  const result = await readWith(reader, content, options);
  expect(result.errors.map(describeProblem)).toEqual([]);
  return { ...result, said: result.warnings.map(describeProblem).join("\n") };
}

/** The errors as text, which is empty if the file was accepted. */
export async function refusal(content, options = {}, reader = readCsv) {
  return (await readWith(reader, content, options)).errors.map(describeProblem).join("\n");
}

/** Each series in a line, with `P` for the usual point. */
export function totals({ series }) {
  const lineOf = ({ kind, id, direction, total }) => [kind, id.replace(POINT, "P"), direction, total];
  return series.map((one) => lineOf(one).filter(Boolean).join(" "));
}

/** A workbook of named sheets. A row is a list of cells, or text with semicolons between them. */
export function workbookOf(sheets) {
  const cellOf = (value) => {
    if (value instanceof Date) return { value, type: Date, format: "dd.mm.yyyy hh:mm" };
    return value === "" ? null : { value };
  };
  const rowOf = (row) => (Array.isArray(row) ? row : row.split(";")).map(cellOf);
  return writeExcelFile(Object.entries(sheets).map(([sheet, rows]) => ({ sheet, data: rows.map(rowOf) }))).toBuffer();
}

/** The stored quarter-hours of one block, as `{ "10-27T00:15": 1000 }` in UTC. */
export function valuesOf({ first, values }) {
  const entries = [...values].map((value, index) => [formatQuarterHour(first + index).slice(5, 16), value]);
  return Object.fromEntries(entries.filter(([, value]) => !Number.isNaN(value)));
}

/** The values of a block in kWh, in time order, with null for a gap. */
export function kwhOf({ values }) {
  return [...values].map((value) => (Number.isNaN(value) ? null : value / 1e6));
}
