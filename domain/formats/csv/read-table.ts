import { LIMITS } from "../../intake/limits.ts";
import { type Problems, UnreadableFile } from "../../intake/problems.ts";
import type { ReadContext } from "../../intake/reader.ts";
import { Fields, listingFaults } from "./fields.ts";
import { checkColumns, type HeaderSearch } from "./find-header.ts";
import { headerProblem } from "./header-problem.ts";
import type { Sheet } from "./layout.ts";
import { detectNotation } from "./notation.ts";
import { RowShape } from "./row-shape.ts";
import type { Row } from "./table.ts";

/** By the delivery's sink, so that all members of an archive count together, or by the workbook. */
const cellsRead = new WeakMap<object, number>();

/** Reads the rows below a header by its layout, and returns the name of the format. */
export async function readTable({ table, fit, above }: HeaderSearch, context: ReadContext): Promise<string> {
  if (fit === undefined || fit.missing.length > 0) {
    throw new UnreadableFile(headerProblem(fit, context.hints.priceKind !== undefined));
  }
  const { problems, sink } = context;
  const { layout, header, columns } = fit;
  const errorsBefore = problems.errors.length;
  checkColumns(fit, problems);
  if (problems.errors.length > errorsBefore) return layout.format;

  const notation = await detectNotation(table, fit, above, context);
  const whole: Sheet = { table, context, layout, header, above, columns, notation };
  const sheet = layout.narrow?.(whole) ?? whole;
  warnOfTitles(sheet);
  warnOfUnusedOptions(sheet);
  const reader = await layout.open(sheet);
  const fields = new Fields(sheet);
  const shape = new RowShape(sheet);
  const readRow = (): void => {
    if (!reader.takesAsNote?.(fields.row) && shape.isData(fields.row)) reader.read(fields);
  };
  for await (const batch of table.batches(header.line, reader.fastPath)) {
    for (const row of batch) {
      countCells(row, sink);
      fields.row = row;
      listingFaults(problems, readRow);
    }
    await sink.drain();
  }
  await reader.finish?.();
  return reader.format ?? layout.format;
}

export function countCells({ cells, line }: Row, whole: object): void {
  const count = (cellsRead.get(whole) ?? 0) + cells.length;
  cellsRead.set(whole, count);
  if (count <= LIMITS.tableCellsPerFile) return;
  const message = `the file holds more than ${LIMITS.tableCellsPerFile} cells`;
  throw new UnreadableFile({ line, message, expected: "several smaller files" });
}

/** Places the problems of an archive's member or a worksheet in that part. */
export async function readPart<Result>(name: string, problems: Problems, read: () => Promise<Result>): Promise<Result> {
  const whole = problems.file;
  problems.file = `${whole}/${name}`;
  try {
    return await read();
  } catch (error) {
    throw error instanceof UnreadableFile ? new UnreadableFile({ file: problems.file, ...error.problem }) : error;
  } finally {
    problems.file = whole;
  }
}

function warnOfUnusedOptions({ layout, header, context }: Sheet): void {
  const { unit, column } = context.hints;
  if (layout.isTimeTable || (unit ?? column) === undefined) return;
  const message = `the layout for ${layout.title} fixes its columns and units, so --unit and --column do not apply`;
  context.problems.warn({ line: header.line, message });
}

function warnOfTitles({ above, layout, header, context }: Sheet): void {
  const title = above.find(({ cells }) => !/^sep=/i.test(cells[0] ?? ""));
  if (title === undefined || layout.isForeign) return;
  const message = `what stands above the header on line ${header.line} is not read`;
  context.problems.warn({ line: title.line, message, value: title.cells.filter(Boolean).join(" ") });
}
