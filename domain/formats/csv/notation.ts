import type { ReadContext } from "../../intake/reader.ts";
import type { Fit } from "./find-header.ts";
import type { Notation } from "./layout.ts";
import { type DecimalMark, markShownBy } from "./number-text.ts";
import { type DateOrder, orderShownBy } from "./stamp-text.ts";
import type { Row, Table } from "./table.ts";

const FIRST_ROWS = 24;
/** A comma-delimited file that has shown no decimal comma by then has none. */
const ROWS_TO_TRUST_COMMAS = 1000;
const ISO_TIME = /^\d{4}-\d\d-\d\d[T ]\d/;
const SMALL_WHOLE = /^-?[1-9]\d{0,2}$/;

interface Evidence {
  decimalMark?: DecimalMark;
  dateOrder?: DateOrder;
  /** The marks seen in numbers like `1.234`. */
  readonly doubtfulMarks: Set<DecimalMark>;
  hasDoubtfulDates: boolean;
  /** `987` beside `1.234` is just what thousands marks look like. */
  hasSmallWholes: boolean;
  hasIsoTimes: boolean;
  /** A workbook stores its values as numbers, which need no mark. */
  hasStoredNumbers?: boolean;
}

/** Reads ahead until a cell proves the decimal mark and the date order, which is mostly at once. */
export async function detectNotation(
  table: Table,
  fit: Fit,
  above: readonly Row[],
  context: ReadContext,
): Promise<Notation> {
  const { decimalMark, dateOrder } = context.hints;
  const doubts = { doubtfulMarks: new Set<DecimalMark>(), hasDoubtfulDates: false };
  const evidence: Evidence = { decimalMark, dateOrder, ...doubts, hasSmallWholes: false, hasIsoTimes: false };
  const firstRows = await gather(evidence, table, fit);
  return {
    decimalMark: evidence.decimalMark ?? customaryMark(evidence, table, fit, context),
    dateOrder: evidence.dateOrder ?? orderShownAbove(above) ?? fit.layout.dateOrder,
    firstRows,
  };
}

async function gather(evidence: Evidence, table: Table, fit: Fit): Promise<Row[]> {
  const hasNumbers = fit.columns.some(({ rule }) => rule.holds === "number");
  const firstRows: Row[] = [];
  let count = 0;
  for await (const batch of table.batches(fit.header.line)) {
    for (const row of batch) {
      weighRow(evidence, row, fit);
      if (++count <= FIRST_ROWS) firstRows.push(row);
      const trustsCommas = table.delimiter === "," && count > ROWS_TO_TRUST_COMMAS && !evidence.doubtfulMarks.has(",");
      const needsNoMark = !hasNumbers || (evidence.hasStoredNumbers && evidence.doubtfulMarks.size === 0);
      const knowsMark = needsNoMark || evidence.decimalMark !== undefined || trustsCommas;
      const knowsOrder = evidence.dateOrder !== undefined || !evidence.hasDoubtfulDates;
      if (count >= FIRST_ROWS && knowsMark && knowsOrder) return firstRows;
    }
  }
  return firstRows;
}

function weighRow(evidence: Evidence, row: Row, fit: Fit): void {
  for (const { index, rule } of fit.columns) {
    const text = row.cells[index];
    const isStoredNumber = row.numeric?.has(index);
    if (isStoredNumber && rule.holds === "number") evidence.hasStoredNumbers = true;
    if (!text || isStoredNumber) continue;
    if (rule.holds === "number") weighNumber(evidence, text.replace(/\s*%$/, ""));
    if (rule.holds === "time") weighDate(evidence, text);
  }
}

function weighNumber(evidence: Evidence, text: string): void {
  const mark = markShownBy(text);
  if (mark === "either") evidence.doubtfulMarks.add(text.includes(",") ? "," : ".");
  else evidence.decimalMark ??= mark;
  evidence.hasSmallWholes ||= SMALL_WHOLE.test(text);
}

function weighDate(evidence: Evidence, text: string): void {
  const order = orderShownBy(text);
  if (order !== "either") evidence.dateOrder ??= order;
  // 01/01/2024 reads the same both ways, but the dates that follow will not.
  evidence.hasDoubtfulDates ||= /^\d\d?[/-]/.test(text);
  evidence.hasIsoTimes ||= ISO_TIME.test(text);
}

/** The period that an export names above its header is written like its rows. */
function orderShownAbove(above: readonly Row[]): DateOrder | undefined {
  const orders = above.flatMap(({ cells }) => cells.map(orderShownBy));
  return orders.find((order) => order === "dmy" || order === "mdy");
}

/** Where no number proves the mark, the file's other habits may. */
function customaryMark(
  evidence: Evidence,
  { delimiter }: Table,
  { layout }: Fit,
  { problems }: ReadContext,
): DecimalMark | undefined {
  const [mark = ".", otherMark] = evidence.doubtfulMarks;
  const isCustomary = mark === layout.decimalMark || (mark === "." && delimiter === ",");
  if (isCustomary && otherMark === undefined) return mark;
  if (evidence.doubtfulMarks.size !== 1 || evidence.hasSmallWholes) return undefined;
  if (mark === "," ? delimiter !== ";" : !evidence.hasIsoTimes) return undefined;
  problems.warn({
    message: `all numbers look like 1${mark}234, and "${mark}" is read as their decimal mark`,
    expected: "--decimal-mark if it marks thousands",
  });
  return mark;
}
