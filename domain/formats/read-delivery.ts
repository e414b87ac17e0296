import type { BillingRecord } from "../billing/records.ts";
import { checkAlone } from "../intake/billing-checks.ts";
import type { Placed } from "../intake/billing-records.ts";
import { type Batch, Collector, type CollectorOptions } from "../intake/collector.ts";
import { warnOfUnknownTypes } from "../intake/flemish-types.ts";
import { type Problem, Problems, TooManyErrors, UnreadableFile } from "../intake/problems.ts";
import type { ArchiveKey, FileHints, ReadOutcome } from "../intake/reader.ts";
import { chainWarnings, readingsByPoint, reportAll } from "../intake/reading-warnings.ts";
import type { SeekableFile } from "../intake/source-file.ts";
import type { Counts, SeriesSummary, Summary } from "../intake/summary.ts";
import { DEFAULT_CONFIG } from "../market/config.ts";
import type { MeterReading } from "../market/records.ts";
import type { Replacement } from "../market/replacement.ts";
import { type RegisterLine, registerLinesOfFile } from "../metering/register-lines.ts";
import { FileReview, type PlacedMeasure } from "../plausibility/file-review.ts";
import type { Thresholds } from "../plausibility/thresholds.ts";
import type { Zone } from "../time/zone.ts";
import { readFile } from "./read-file.ts";

export interface ReadOptions extends Pick<CollectorOptions, "onManySeries"> {
  readonly zone: Zone;
  readonly hints?: FileHints;
  readonly thresholds?: Thresholds;
  /** False if `store` checks whether readings follow each other, since it also knows those of earlier files. */
  readonly checksChains?: boolean;
  /** Those for which the market has a factor. */
  readonly dcpTypes?: readonly string[];
  readonly archiveKeys?: () => Promise<readonly ArchiveKey[]>;
  /** Takes each batch while the file has no error, and may add problems of its own. `measures` are of the energies that seem plausible so far. */
  readonly store?: (batch: Batch, problems: Problems, measures: readonly PlacedMeasure[]) => Promise<void>;
  /** Checks the file's input of billing against a market. Without it, the file is checked by itself. */
  readonly checkBilling?: (records: readonly Placed<BillingRecord>[], problems: Problems) => Promise<void>;
}

export interface ReadDelivery extends ReadOutcome {
  readonly problems: Problems;
  readonly summary: Summary;
  readonly replacements: readonly Replacement[];
  readonly billing: readonly Placed<BillingRecord>[];
}

/** Reads a whole file. Whatever is wrong with the file ends up in `problems`; only other failures are thrown. */
export async function readDelivery(file: SeekableFile, options: ReadOptions): Promise<ReadDelivery> {
  const { zone, hints = {}, archiveKeys = async () => [], store, onManySeries, checkBilling = checkAlone } = options;
  const problems = new Problems(file.name);
  const review = new FileReview(options.thresholds ?? DEFAULT_CONFIG.plausibility, zone, problems);
  const take = async (batch: Batch): Promise<void> => {
    const measures = review.add(batch);
    if (options.checksChains ?? true)
      for (const readings of readingsByPoint(batch.records).values()) reportAll(chainWarnings(readings), problems);
    warnOfUnknownTypes(batch, options.dcpTypes ?? [], problems);
    await store?.(batch, problems, measures);
  };
  const sink = new Collector(zone, problems, take, { onManySeries });
  let outcome: ReadOutcome = { format: "unknown" };
  try {
    outcome = await readFile(file, { zone, hints, archiveKeys, problems, sink });
    await sink.finish();
    // A row that could not be read would show as a hole between the others.
    if (sink.billing.all.length > 0 && problems.errors.length === 0) await checkBilling(sink.billing.all, problems);
  } catch (error) {
    if (error instanceof UnreadableFile) problems.stop(error.problem);
    else if (!(error instanceof TooManyErrors)) throw error;
  }
  if (problems.errors.length === 0 && Object.keys(sink.summary.counts()).length + sink.replacements.length === 0) {
    problems.stop({ file: file.name, message: "the file holds no data", expected: "at least one value or row" });
  }
  if (problems.errors.length === 0 && hints.priceKind && !sink.summary.keys().some(({ kind }) => kind === "price")) {
    problems.warn({
      file: file.name,
      message: `the file holds no prices, so --kind ${hints.priceKind} does not apply`,
    });
  }
  return { ...outcome, problems, summary: sink.summary, replacements: sink.replacements, billing: sink.billing.all };
}

const MOST_READINGS_LISTED = 20_000;

export interface Inspection {
  readonly file: string;
  readonly format: string;
  readonly counts: Counts;
  readonly series: readonly SeriesSummary[];
  readonly registers: readonly RegisterLine[];
  /** The readings whose registers are not listed, since the file has too many. */
  readonly unlistedReadings: number;
  readonly warnings: readonly Problem[];
  readonly errors: readonly Problem[];
}

/** What a file holds and what is wrong with it. */
export async function inspectFile(file: SeekableFile, options: ReadOptions): Promise<Inspection> {
  const readings: MeterReading[] = [];
  let unlistedReadings = 0;
  const store: ReadOptions["store"] = async (batch, ...others) => {
    for (const { record } of batch.records) {
      if (record.type !== "reading" || !record.reading.registers) continue;
      if (readings.length < MOST_READINGS_LISTED) readings.push(record.reading);
      else unlistedReadings++;
    }
    await options.store?.(batch, ...others);
  };
  const { format, summary, problems } = await readDelivery(file, { ...options, store });
  const registers = registerLinesOfFile(readings);
  const { warnings, errors } = problems;
  return {
    file: file.name,
    format,
    counts: summary.counts(),
    series: summary.series(),
    registers,
    unlistedReadings,
    warnings,
    errors,
  };
}
