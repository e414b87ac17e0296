import { UnreadableFile } from "../../intake/problems.ts";
import type { ReadContext } from "../../intake/reader.ts";
import type { SourceFile } from "../../intake/source-file.ts";
import { findHeader, type HeaderSearch } from "../csv/find-header.ts";
import { resemblesTable } from "../csv/header-problem.ts";
import { LAYOUTS } from "../csv/layouts/all.ts";
import { readPart, readTable } from "../csv/read-table.ts";
import { NoEnergy } from "../csv/time-table/channels.ts";
import { sheetTable } from "./sheet-table.ts";
import { openWorkbook } from "./workbook.ts";

/** Reads every sheet of an .xlsx workbook by the CSV layouts. `members` are the zip's entries, named by their paths. */
export async function readWorkbook(members: readonly SourceFile[], context: ReadContext): Promise<string> {
  const { problems, sink } = context;
  const workbook = await openWorkbook(members);
  const fileName = problems.file.split("/").at(-1) ?? "";
  const sheets: { name: string; search: HeaderSearch }[] = [];
  for (const { name, part } of workbook.sheets) {
    const table = sheetTable(fileName, part, workbook);
    const search = await readPart(name, problems, () => findHeader(table, LAYOUTS));
    if (search.fit) sheets.push({ name, search });
  }
  if (sheets.length === 0) {
    throw new UnreadableFile({ message: "the workbook is empty", expected: "a sheet with a header and rows" });
  }

  const alone = sheets.filter(({ search: { fit } }) => fit?.layout.standsAlone && fit.missing.length === 0);
  // A sheet that comes near a layout is refused with its reason, so that no data passes for notes.
  const tables = alone.length > 0 ? alone : sheets.filter(({ search: { fit } }) => fit && resemblesTable(fit));
  const formats = new Set<string>();
  const read = async (sheet: (typeof sheets)[number]): Promise<void> => {
    if (tables.length > 0 && !tables.includes(sheet)) {
      const reason = alone.length > 0 ? "only sums up the report" : "has no known header";
      return problems.warn({ message: `the sheet ${reason} and is not read` });
    }
    try {
      formats.add(await readTable(sheet.search, context));
    } catch (error) {
      // A sheet of indexes or peaks is passed over while another may hold the energy.
      if (!(error instanceof NoEnergy) || (formats.size === 0 && sheet === (tables.at(-1) ?? sheet))) throw error;
      problems.warn({ ...error.problem, message: `the sheet is not read: ${error.problem.message}` });
    }
  };
  sink.document({});
  for (const sheet of sheets) await readPart(sheet.name, problems, () => read(sheet));
  return formats.size === 1 ? [...formats].join().replace(/(-csv)?$/, "-xlsx") : "xlsx";
}
