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
  /** Of CSV files and workbooks. Energy rows in the plain form are read many times faster, and do not count. */
  tableCellsPerFile: 120_000_000,
  /** Quarter-hours made by splitting longer intervals, which a few bytes can ask for. */
  splitValuesPerFile: 30_000_000,
  /** How many errors, and how many warnings, a receipt lists. */
  listedProblems: 100,
} as const;
