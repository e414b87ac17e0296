import type { BillingRecord } from "../billing/records.ts";
import type { DocumentStamp, MarketRecord, Quality, SeriesKey } from "../market/records.ts";
import type { QuarterHour, Span } from "../time/quarter-hour.ts";
import type { Zone } from "../time/zone.ts";
import type { Place, Problems } from "./problems.ts";
import type { SourceFile } from "./source-file.ts";

export interface SeriesWriter {
  /**
   * One value, a whole number in the unit of the series, in any order. The sink splits longer intervals, and reports
   * overlaps and values beyond the limits at `position`: the line, or the segment if the series was opened at one.
   */
  add(start: QuarterHour, end: QuarterHour, value: number, quality: Quality, position: number): void;
}

/** Where a reader puts what it has read. */
export interface RecordSink {
  /**
   * Starts a document: the series opened from now on belong to it. Between documents the later one wins; within one,
   * two different values for an interval are an error. A versioned schedule gives the span that it replaces.
   */
  document(stamp: DocumentStamp, replaces?: Span): void;
  /** Checks the key's identifiers. A writer stays valid to the end of its document, so a reader may keep it. */
  series(key: SeriesKey, place: Place): SeriesWriter;
  /** Checks the record's identifiers. */
  record(record: MarketRecord, place: Place): void;
  billingRecord(record: BillingRecord, place: Place): void;
  /** A reader awaits this after each chunk, which lets the sink store what it holds and keeps memory bounded. */
  drain(): Promise<void>;
}

export const HINTED_UNITS = ["Wh", "kWh", "MWh", "W", "kW", "MW", "EUR/MWh", "EUR/kWh", "ct/kWh"] as const;
export const HINTED_INTERVALS = ["5min", "10min", "15min", "30min", "60min", "day"] as const;

/** What the sender says of a file that does not say it itself. */
export interface FileHints {
  readonly priceKind?: "imbalance" | "reference";
  readonly meteringPoint?: string;
  readonly direction?: "consumption" | "generation";
  /** What a lone timestamp column marks. */
  readonly timestamps?: "start" | "end";
  /** Settles a file whose numbers all look like `1.234`. */
  readonly decimalMark?: "." | ",";
  /** Settles a file whose dates all look like `01/02/2024`. */
  readonly dateOrder?: "dmy" | "mdy";
  /** Of a table's values. */
  readonly unit?: (typeof HINTED_UNITS)[number];
  /** What a row without an end covers. */
  readonly interval?: (typeof HINTED_INTERVALS)[number];
  /** Words from the heading of the one value column that is to be read, such as a bidding zone. */
  readonly column?: string;
}

/** A key for encrypted R15 archives, in hex. Without an IV, the file's first 16 bytes are the IV. */
export interface ArchiveKey {
  readonly key: string;
  readonly iv?: string;
}

export interface ReadContext {
  readonly zone: Zone;
  readonly hints: FileHints;
  /** Asked only for a file that looks encrypted. */
  readonly archiveKeys: () => Promise<readonly ArchiveKey[]>;
  readonly problems: Problems;
  readonly sink: RecordSink;
}

/** Reads one unpacked file and returns the name of its format, such as `mscons` or `energy-csv`. */
export type Reader = (file: SourceFile, context: ReadContext) => Promise<string>;

/** What `readFile` makes of a delivery. */
export interface ReadOutcome {
  readonly format: string;
  /** For R15, a hash of the XML documents alone, which is the same when they come again in another archive. */
  readonly fingerprint?: string;
}
