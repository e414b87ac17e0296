import { fileOnDisk } from "../application/ingest/local-file.ts";
import type { BillingRecord } from "../domain/billing/records.ts";
import { readDelivery } from "../domain/formats/read-delivery.ts";
import type { Problem } from "../domain/intake/problems.ts";
import type { ArchiveKey, FileHints } from "../domain/intake/reader.ts";
import { fileOfBytes } from "../domain/intake/source-file.ts";
import { DEFAULT_CONFIG } from "../domain/market/config.ts";
import type { MarketRecord } from "../domain/market/records.ts";
import { type RegisterLine, registerLinesOfFile } from "../domain/metering/register-lines.ts";
import type { Block } from "../domain/series/block.ts";
import { Zone } from "../domain/time/zone.ts";
import { type Series, seriesOf } from "./series.ts";

const NEEDED_NODE = 24;

export interface ReadOptions {
  /** For times without an offset. The default is Europe/Vienna. */
  readonly timeZone?: string;
  /** What the file does not say itself. */
  readonly hints?: FileHints;
  /** For encrypted R15 archives. */
  readonly archiveKeys?: readonly ArchiveKey[];
}

export interface MarketFile {
  /** Such as `mscons`, `r15` or `energy-csv`. */
  readonly format: string;
  readonly series: readonly Series[];
  /** Meter readings, master data, and all else that is no series. */
  readonly records: readonly MarketRecord[];
  /** What the readings among `records` say of each meter and register, as decimals. */
  readonly registers: readonly RegisterLine[];
  /** Tariffs, contracts, customers and the other input of billing. */
  readonly billing: readonly BillingRecord[];
  readonly warnings: readonly Problem[];
  /** If there is any, the file is rejected whole, and `series`, `records`, `registers` and `billing` are empty. */
  readonly errors: readonly Problem[];
}

/** Reads a file of any kind that a market takes, from a path or from memory. Its kind is told from its content. */
export async function readMarketFile(
  source: string | { readonly name: string; readonly content: Uint8Array | string },
  options: ReadOptions = {},
): Promise<MarketFile> {
  if (Number.parseInt(process.versions.node, 10) < NEEDED_NODE) {
    throw new Error(`Gridsettle needs Node ${NEEDED_NODE} or later; this is Node ${process.versions.node}.`);
  }
  const { timeZone = DEFAULT_CONFIG.timeZone, hints, archiveKeys = [] } = options;
  if (!Zone.exists(timeZone)) throw new RangeError(`${timeZone} is not a time zone such as Europe/Vienna.`);
  const zone = Zone.named(timeZone);
  const file = typeof source === "string" ? await fileOnDisk(source) : fileOfBytes(source.name, source.content);
  const blocks: Block[] = [];
  const records: MarketRecord[] = [];
  const { format, problems, billing } = await readDelivery(file, {
    zone,
    hints,
    archiveKeys: async () => archiveKeys,
    store: async (batch) => {
      for (const block of batch.blocks) blocks.push(block);
      for (const { record } of batch.records) records.push(record);
    },
  });
  const { warnings, errors } = problems;
  if (errors.length > 0) return { format, series: [], records: [], billing: [], registers: [], warnings, errors };
  const registers = registerLinesOfFile(records.flatMap((record) => (record.type === "reading" ? record.reading : [])));
  return {
    format,
    series: seriesOf(blocks, zone),
    records,
    billing: billing.map(({ content }) => content),
    registers,
    warnings,
    errors,
  };
}
