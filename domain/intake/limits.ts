import { QUARTER_HOURS_PER_DAY, quarterHourAt } from "../time/quarter-hour.ts";

const MIB = 2 ** 20;
const GIB = 2 ** 30;

/** What one file may ask of one Lambda invocation. Beyond any of these it is refused. */
export const LIMITS = {
  fileBytes: 2 * GIB,
  unpackedBytes: 2 * GIB,
  /** For what has to be held whole: JSON, small XML documents, a workbook's shared strings. */
  wholeDocumentBytes: 64 * MIB,
  archiveMembers: 10_000,
  archiveNesting: 3,
  xmlDepth: 32,
  /** A CSV line, an EDIFACT segment, an XML tag or text. */
  lineBytes: 64 * 1024,
  /** One value's interval, or one reading's. */
  periodDays: 5 * 366,
  earliestYear: 1990,
  latestYear: 2100,
  /** One value: 1 TWh. */
  valueMilliWh: 1e15,
  seriesPerFile: 250_000,
  /** Each is a stored item: what one document says of one series in one month, or a part of that. */
  blocksPerFile: 1_000_000,
  /** Of all blocks together. A block also stores the gaps between its values, which a few bytes can ask for. */
  storedCellsPerFile: 200_000_000,
  /** Master data rows and readings. */
  recordsPerFile: 1_000_000,
  /** Tariffs, contracts, customers and the like, which are checked together. */
  billingRowsPerFile: 250_000,
  /** Of CSV files and workbooks. Energy rows in the plain form are read many times faster, and do not count. */
  tableCellsPerFile: 120_000_000,
  /** Quarter-hours made by splitting longer intervals, which a few bytes can ask for. */
  splitValuesPerFile: 30_000_000,
  /** How many errors, and how many warnings, a receipt lists. */
  listedProblems: 100,
} as const;

const EARLIEST = quarterHourAt(Date.UTC(LIMITS.earliestYear, 0));
const LATEST = quarterHourAt(Date.UTC(LIMITS.latestYear, 0));

/** What is wrong with the quarter-hours for which one value holds. Whoever expands a value asks this first. */
export function intervalFault(start: number, end: number): { message: string; expected: string } | undefined {
  if (!(start >= EARLIEST && end <= LATEST)) {
    return { message: "the interval is out of range", expected: `${LIMITS.earliestYear} to ${LIMITS.latestYear}` };
  }
  if (end <= start) return { message: "the interval does not end after its start", expected: "an end after the start" };
  if (end - start > LIMITS.periodDays * QUARTER_HOURS_PER_DAY) {
    return { message: "the interval is too long", expected: `at most ${LIMITS.periodDays} days` };
  }
  return undefined;
}
