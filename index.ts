/* All that `import "gridsettle"` gives. A name that is here stays for good. */

export type { BillingRecord } from "./domain/billing/records.ts";
export { describeProblem, type Problem } from "./domain/intake/problems.ts";
export type { ArchiveKey, FileHints } from "./domain/intake/reader.ts";
export type { MarketRecord, SeriesKey } from "./domain/market/records.ts";
export type { RegisterLine } from "./domain/metering/register-lines.ts";
export { type MarketFile, type ReadOptions, readMarketFile } from "./library/read-market-file.ts";
export type { Interval, Series } from "./library/series.ts";
