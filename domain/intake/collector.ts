import type { BillingRecord } from "../billing/records.ts";
import type { DocumentStamp, MarketRecord, SeriesKey } from "../market/records.ts";
import type { Replacement } from "../market/replacement.ts";
import { type Block, seriesId } from "../series/block.ts";
import type { QuarterHour, Span } from "../time/quarter-hour.ts";
import type { Zone } from "../time/zone.ts";
import { BillingRecords } from "./billing-records.ts";
import { CellPages } from "./cell-pages.ts";
import { LIMITS } from "./limits.ts";
import { type Place, type Problems, UnreadableFile } from "./problems.ts";
import type { RecordSink, SeriesWriter } from "./reader.ts";
import { RecordChecks } from "./record-checks.ts";
import { type BufferPool, type Leaving, SeriesBuffer } from "./series-buffer.ts";
import { Summary } from "./summary.ts";

const MIB = 2 ** 20;

/** When the collector lets go of what it holds. */
export interface HoldingLimits {
  /** Whenever it has taken on so much more, months that are complete leave. A file sorted by meter never gets further. */
  readonly relaxedBytes: number;
  /** Above this, whatever has a day's values leaves too, and its series goes on in a new block. */
  readonly crowdedBytes: number;
  /** Above this, everything leaves. Only a file of very many meters, sorted by time, gets here. */
  readonly mostBytes: number;
  readonly mostRecords: number;
}

const HOLDING_LIMITS: HoldingLimits = {
  relaxedBytes: 8 * MIB,
  crowdedBytes: 64 * MIB,
  mostBytes: 256 * MIB,
  mostRecords: 50_000,
};

const MANY_SERIES = 25_000;

/** A batch takes many times the memory of its values on its way to the store. */
const MOST_IN_A_BATCH = { blocks: 500, cells: 1_000_000 };

export interface PlacedRecord {
  readonly record: MarketRecord;
  readonly place: Place;
  /** Its position among the delivery's records. Of two that collide, the later one wins. */
  readonly position: number;
}

export interface Batch {
  readonly blocks: readonly Block[];
  readonly records: readonly PlacedRecord[];
}

export interface CollectorOptions {
  readonly limits?: HoldingLimits;
  /** Called when keeping track of the series begins to take much memory, and again when the reader has let go of them. */
  readonly onManySeries?: () => void;
}

/** The sink of every reader. It turns values into blocks and hands them to `store` in batches of bounded size. */
export class Collector implements RecordSink {
  readonly summary: Summary;
  readonly billing: BillingRecords;
  readonly #pool: BufferPool;
  readonly #checks: RecordChecks;
  readonly #store: (batch: Batch) => Promise<void>;
  readonly #limits: HoldingLimits;
  readonly #onManySeries: (() => void) | undefined;
  readonly #replacements = new Map<string, Replacement>();
  #stamp: DocumentStamp = {};
  #writers = new Map<string, SeriesBuffer>();
  #records: PlacedRecord[] = [];
  #recordCount = 0;
  #blockCount = 0;
  #cellCount = 0;
  #hasRepeatedSeries = false;
  #hasManySeries = false;
  #bytesAfterRelease = 0;

  constructor(zone: Zone, problems: Problems, store: (batch: Batch) => Promise<void>, options: CollectorOptions = {}) {
    this.summary = new Summary(zone, problems);
    this.#checks = new RecordChecks(problems);
    this.billing = new BillingRecords(problems, this.#checks);
    this.#store = store;
    this.#limits = options.limits ?? HOLDING_LIMITS;
    this.#onManySeries = options.onManySeries;
    this.#pool = {
      zone,
      problems,
      pages: new CellPages(),
      holding: new Set(),
      heldBytes: 0,
      splitValues: 0,
      addReading: (reading, place) => this.#hold({ type: "reading", reading }, place),
    };
  }

  /** Complete once `finish` has returned. */
  get replacements(): Replacement[] {
    return [...this.#replacements.values()];
  }

  document(stamp: DocumentStamp, replaces?: Span): void {
    this.#stamp = stamp;
    this.#writers = new Map();
    const { id: documentId, version } = stamp;
    if (replaces === undefined || documentId === undefined || version === undefined) return;
    this.#replacements.set(`${documentId}#${version}`, { of: "schedule", documentId, version, span: replaces });
  }

  series(key: SeriesKey, place: Place): SeriesWriter {
    const id = seriesId(key);
    let writer = this.#writers.get(id);
    if (writer) return writer;
    if (this.summary.open(id)) this.#checkNewSeries(key, place);
    else this.#hasRepeatedSeries = true;
    writer = new SeriesBuffer(key, this.#stamp, { file: this.#pool.problems.file, ...place }, this.#pool);
    this.#writers.set(id, writer);
    return writer;
  }

  record(record: MarketRecord, place: Place): void {
    if (this.#checks.record(record, place)) this.#hold(record, place);
  }

  billingRecord(record: BillingRecord, place: Place): void {
    if (this.billing.add(record, place)) this.summary.countRecord(record.type);
  }

  async drain(): Promise<void> {
    const { relaxedBytes, crowdedBytes, mostBytes, mostRecords } = this.#limits;
    if (this.#pool.heldBytes > this.#bytesAfterRelease + relaxedBytes) {
      await this.#release("complete");
      if (this.#pool.heldBytes > crowdedBytes) await this.#release("a day's worth");
      if (this.#pool.heldBytes > mostBytes) await this.#release("all");
      this.#bytesAfterRelease = this.#pool.heldBytes;
    }
    if (this.#records.length > mostRecords) await this.#hand([], this.#records.splice(0));
  }

  async finish(): Promise<void> {
    // Each series can then be forgotten as soon as it has left.
    this.#writers.clear();
    if (this.#hasManySeries) this.#onManySeries?.();
    await this.#release("all", this.#records.splice(0));
    this.summary.finish();
  }

  #checkNewSeries(key: SeriesKey, place: Place): void {
    const count = this.summary.seriesCount;
    this.#checks.series(key, place);
    if (count > LIMITS.seriesPerFile) throw tooMany(`${LIMITS.seriesPerFile} series`, place);
    if (count < MANY_SERIES || this.#hasManySeries) return;
    this.#hasManySeries = true;
    this.#onManySeries?.();
  }

  #hold(record: MarketRecord, place: Place): void {
    if (this.#recordCount >= LIMITS.recordsPerFile) throw tooMany(`${LIMITS.recordsPerFile} rows or readings`, place);
    this.#records.push({ record, place: { file: this.#pool.problems.file, ...place }, position: this.#recordCount++ });
  }

  async #release(which: Leaving, records: PlacedRecord[] = []): Promise<void> {
    const blocks: Block[] = [];
    let cells = 0;
    for (const layers of this.#holdingBySeries()) {
      for (const block of layers.flatMap((buffer) => buffer.release(which))) {
        blocks.push(block);
        cells += block.values.length;
      }
      if (blocks.length < MOST_IN_A_BATCH.blocks && cells < MOST_IN_A_BATCH.cells) continue;
      await this.#hand(blocks.splice(0), []);
      cells = 0;
    }
    await this.#hand(blocks, records);
  }

  /** What several documents say of one series leaves together, so that the summary counts each interval once. */
  *#holdingBySeries(): Iterable<SeriesBuffer[]> {
    const { holding } = this.#pool;
    if (this.#hasRepeatedSeries) yield* Map.groupBy(holding, ({ id }) => id).values();
    else for (const buffer of holding) yield [buffer];
  }

  async #hand(blocks: Block[], records: PlacedRecord[]): Promise<void> {
    if (blocks.length === 0 && records.length === 0) return;
    this.#blockCount += blocks.length;
    if (this.#blockCount > LIMITS.blocksPerFile) throw tooMany(`${LIMITS.blocksPerFile} months of series`, {});
    for (const { values } of blocks) this.#cellCount += values.length;
    if (this.#cellCount > LIMITS.storedCellsPerFile)
      throw tooMany(`${LIMITS.storedCellsPerFile} values and gaps between them`, {});
    this.summary.add({ blocks, records });
    for (const block of blocks) this.#widenSharedReplacement(block);
    // Once the file is sure to be rejected, reading goes on only to list more of its errors.
    if (this.#pool.problems.errors.length === 0) await this.#store({ blocks, records });
  }

  #widenSharedReplacement({ key, first, values }: Block): void {
    if (key.kind !== "shared") return;
    const { gridOperator, supplier, balanceGroup } = key;
    const id = [gridOperator, supplier, balanceGroup].join("#");
    const known = this.#replacements.get(id)?.span;
    const start = Math.min(first, known?.start ?? first) as QuarterHour;
    const end = Math.max(first + values.length, known?.end ?? first) as QuarterHour;
    this.#replacements.set(id, { of: "shared", gridOperator, supplier, balanceGroup, span: { start, end } });
  }
}

function tooMany(what: string, place: Place): UnreadableFile {
  return new UnreadableFile({
    ...place,
    message: `the file holds more than ${what}`,
    expected: "several smaller files",
  });
}
