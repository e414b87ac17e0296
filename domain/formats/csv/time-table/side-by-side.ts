import { UnreadableFile } from "../../../intake/problems.ts";
import { type Column, columnsOf, type Sheet } from "../layout.ts";
import { parseStamp, type Stamp } from "../stamp-text.ts";

interface Part {
  readonly first: number;
  readonly columns: readonly Column[];
  readonly stepMs: number;
}

/** Of tables that stand side by side, such as a meter's days and its quarter-hours, the one with the shortest step. */
export function finestTable(sheet: Sheet): Sheet {
  const starts = columnsOf(sheet, "start").map(({ index }) => index);
  if (starts.length === 1) return sheet;
  const parts = starts.map((first, position): Part => {
    const columns = sheet.columns.filter(({ index }) => index >= first && index < (starts[position + 1] ?? Infinity));
    return { first, columns, stepMs: firstStepOf(columns, sheet) };
  });
  const [finest, next] = parts.toSorted((left, right) => left.stepMs - right.stepMs) as [Part, Part];
  const { line } = sheet.header;
  if (finest.stepMs === next.stepMs) {
    const message = "tables with the same step stand side by side";
    throw new UnreadableFile({ line, message, expected: "a file for each metering point and direction" });
  }
  const message = `of the tables side by side, only the one with the shortest step is read, from column ${finest.first + 1}`;
  sheet.context.problems.warn({ line, message });
  const end = finest.first + finest.columns.length;
  const above = sheet.above.map((row) => ({ ...row, cells: row.cells.slice(finest.first, end) }));
  return { ...sheet, above, columns: finest.columns };
}

/** Infinite for a table without rows. */
function firstStepOf(columns: readonly Column[], { notation, context }: Sheet): number {
  const stampOf = (name: string): Stamp | undefined => {
    const index = columns.find((column) => column.name === name)?.index ?? -1;
    return parseStamp(notation.firstRows[0]?.cells[index] ?? "", notation.dateOrder ?? "dmy", context.zone);
  };
  const start = stampOf("start");
  const end = stampOf("end");
  return start && end ? end.wallMs - start.wallMs : Infinity;
}
