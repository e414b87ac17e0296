import { UnreadableFile } from "../../../intake/problems.ts";
import { refitted } from "../find-header.ts";
import type { Column, Sheet } from "../layout.ts";
import { STARTS_WITH_DATE } from "../stamp-text.ts";
import type { Row } from "../table.ts";
import { type Unit, unitIn } from "../units.ts";
import { wordsOf } from "../words.ts";
import { type Description, saidIn } from "./description.ts";

const STARTS_WITH_NUMBER = /^[-+−]?\d[^:]*$/;

/** What a publisher's files leave unsaid. */
export interface Habits {
  /** What a lone timestamp marks. */
  readonly marks?: "start" | "end";
  readonly unit?: Unit;
  /** A grid operator's export of one meter: quarter-hours of consumption, unless it says otherwise. */
  readonly isOfMeter?: boolean;
}

/** A run of rows, with the header and the notes that hold for it. */
export interface Block {
  readonly sheet: Sheet;
  readonly description: Description;
  readonly habits: Habits;
}

export function valueColumnsOf({ columns }: Sheet): Column[] {
  return columns.filter(({ name }) => name === "value" || name === "price");
}

/** A row with neither a date nor a value, such as a header or a line that names the metering point. */
export function isNote({ cells, isUnfinished }: Row, sheet: Sheet): boolean {
  const isData = ({ name, index }: Column): boolean => {
    const cell = cells[index] ?? "";
    if (name === "start" || name === "stamp") return STARTS_WITH_DATE.test(cell);
    return (name === "value" || name === "price") && STARTS_WITH_NUMBER.test(cell) && !STARTS_WITH_DATE.test(cell);
  };
  return !isUnfinished && !sheet.columns.some(isData);
}

/** What the notes say holds for the rows below them. The same block, if they say nothing new. */
export function blockBelow(notes: readonly Row[], block: Block): Block {
  let { sheet } = block;
  let hasHeader = false;
  const others: Row[] = [];
  for (const note of notes) {
    const headed = underHeader(note, sheet);
    hasHeader ||= headed !== undefined;
    const changed = headed ?? withUnitsOf(note, sheet);
    if (changed) sheet = changed;
    else others.push(note);
  }
  const said = Object.entries(saidIn(others, sheet)).filter(([, value]) => value !== undefined);
  if (others[0] && said.length === 0 && !hasHeader) {
    const { problems } = sheet.context;
    const place = { line: others[0].line, value: others[0].cells.find(Boolean) };
    problems.warnOnce(`notes in ${problems.file}`, {
      ...place,
      message: "rows without a time and a value are not read",
    });
  }
  if (sheet === block.sheet && said.length === 0) return block;
  return { ...block, sheet, description: { ...block.description, ...Object.fromEntries(said) } };
}

/** Undefined if the row is no header. */
function underHeader(row: Row, sheet: Sheet): Sheet | undefined {
  if (sheet.header.cells.every((heading, index) => heading === (row.cells[index] ?? ""))) return sheet;
  const { columns, missing } = refitted(sheet.layout, row);
  if (missing.length > 0) return undefined;
  const order = (all: readonly Column[]): string => all.map(({ name, index }) => `${name} ${index}`).join();
  if (order(columns) === order(sheet.columns)) return { ...sheet, header: row, columns };
  const message = "a second table with other columns starts here";
  throw new UnreadableFile({ line: row.line, message, expected: "a file for each table" });
}

/** A row of units continues the headings. Undefined for any other row. */
function withUnitsOf({ cells }: Row, sheet: Sheet): Sheet | undefined {
  const continued = valueColumnsOf(sheet).filter(
    ({ index, heading }) => unitIn(cells[index] ?? "") && !unitIn(heading),
  );
  if (continued.length === 0) return undefined;
  const columns = sheet.columns.map((column) => {
    const heading = `${column.heading} ${cells[column.index]}`;
    return continued.includes(column) ? { ...column, heading, words: wordsOf(heading) } : column;
  });
  return { ...sheet, columns };
}
