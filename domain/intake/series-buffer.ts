import type { DocumentStamp, EnergyKey, MeterReading, Quality, SeriesKey } from "../market/records.ts";
import { shareUpTo } from "../numbers/energy.ts";
import { type Block, CONTINUED, describeSeries, type Step, seriesId, spanOfCells } from "../series/block.ts";
import { dayNumber } from "../time/local-date.ts";
import { formatQuarterHour, QUARTER_HOURS_PER_DAY, type QuarterHour, spansWhere } from "../time/quarter-hour.ts";
import type { Zone } from "../time/zone.ts";
import type { CellPages } from "./cell-pages.ts";
import { intervalFault, LIMITS } from "./limits.ts";
import { cellsAround, MonthBuffer } from "./month-buffer.ts";
import { type Place, type Problems, UnreadableFile } from "./problems.ts";
import type { SeriesWriter } from "./reader.ts";

const SHORTEST_DAY = 92;
/** Energy over a longer interval is a reading even if its ends are not at midnight. */
const LONGEST_SPLIT_ENERGY = 7 * QUARTER_HOURS_PER_DAY;
/** A file can have very many series, so their lists start as this one, and grow by `concat`, which leaves no spare capacity. */
const NONE: readonly never[] = [];

/** What all series of one delivery share. */
export interface BufferPool {
  readonly zone: Zone;
  readonly problems: Problems;
  readonly pages: CellPages;
  /** The series that hold values which are not yet stored. */
  readonly holding: Set<SeriesBuffer>;
  heldBytes: number;
  splitValues: number;
  addReading(reading: MeterReading, place: Place): void;
}

/** Which months leave memory. A block of less than a day would cost more to store than to hold. */
const LEAVES = {
  complete: (buffer: MonthBuffer) => buffer.isComplete,
  "a day's worth": (buffer: MonthBuffer) => buffer.cells.step === "day" || buffer.filled >= SHORTEST_DAY,
  all: () => true,
};
export type Leaving = keyof typeof LEAVES;

interface Range {
  readonly step: Step | "reading";
  readonly start: number;
  end: number;
}

/** Gathers one document's values of one series into blocks, and finds those that contradict each other. */
export class SeriesBuffer implements SeriesWriter {
  readonly #key: SeriesKey;
  readonly #stamp: DocumentStamp;
  readonly #opened: Place;
  readonly #pool: BufferPool;
  #months: readonly MonthBuffer[] = NONE;
  #current: MonthBuffer | undefined;
  /** What has left memory, so that a repeat of it is still noticed. */
  #released: readonly Range[] = NONE;

  constructor(key: SeriesKey, stamp: DocumentStamp, opened: Place, pool: BufferPool) {
    this.#key = key;
    this.#stamp = stamp;
    this.#opened = opened;
    this.#pool = pool;
  }

  get id(): string {
    return seriesId(this.#key);
  }

  add(start: QuarterHour, end: QuarterHour, value: number, quality: Quality, position: number): void {
    // The fast path: a plausible quarter-hour into a free cell of the month that the last one went to.
    const isPlain = end - start === 1 && Math.abs(value) <= LIMITS.valueMilliWh;
    if (isPlain && this.#current?.fill(start, value, quality)) return;
    if (this.#isPlausible(start, end, value, position)) this.#addInterval(start, end, value, quality, position);
  }

  /** Hands over some of its months as blocks. */
  release(which: Leaving): Block[] {
    const leaving = this.#months.filter(LEAVES[which]);
    if (leaving.length === 0) return [];
    this.#months = leaving.length < this.#months.length ? this.#months.filter((one) => !leaving.includes(one)) : NONE;
    this.#current = undefined;
    if (this.#months.length === 0) this.#pool.holding.delete(this);
    return leaving.map((buffer) => {
      this.#pool.heldBytes -= buffer.bytes;
      const block = buffer.toBlock(this.#key, this.#stamp);
      this.#remember(block, buffer.filled === block.values.length);
      return block;
    });
  }

  #isPlausible(start: QuarterHour, end: QuarterHour, value: number, position: number): boolean {
    const fault = intervalFault(start, end) ?? sizeFault(value);
    if (fault) this.#pool.problems.error({ ...this.#placeAt(position), ...fault });
    return fault === undefined;
  }

  #addInterval(start: QuarterHour, end: QuarterHour, value: number, quality: Quality, position: number): void {
    const length = end - start;
    const key = this.#key;
    if (key.kind === "energy" && length >= SHORTEST_DAY && this.#addDays(key, start, end, value, quality, position)) {
      return;
    }
    if (length > 1) this.#countSplit(length, position);
    let given = 0;
    for (let part = 0; part < length; part++) {
      const due = shareUpTo(value, part + 1, length);
      const share = key.kind === "price" ? value : due - given;
      given = due;
      if (!this.#put("quarter_hour", start + part, share, part === 0 ? quality : quality | CONTINUED, position)) return;
    }
  }

  /** Whole days keep their total, because only the run knows whether to spread them evenly or by profile. */
  #addDays(
    key: EnergyKey,
    start: QuarterHour,
    end: QuarterHour,
    milliWh: number,
    quality: Quality,
    position: number,
  ): boolean {
    const { zone, problems } = this.#pool;
    const from = zone.dateOf(start);
    const to = zone.dateOf(end);
    const days: Range = { step: "reading", start: dayNumber(from), end: dayNumber(to) };
    if (zone.startOf(from) !== start || zone.startOf(to) !== end) {
      const place = this.#placeAt(position);
      if (end - start <= LONGEST_SPLIT_ENERGY) {
        const message = `an interval of a day or more does not run from midnight to midnight in ${zone.name}, and is split evenly`;
        problems.warnOnce("unaligned days", { ...place, message, value: formatQuarterHour(start) });
        return false;
      }
      const message = "a reading period counts from and to the start of its local dates";
      problems.warnOnce("unaligned reading", { ...place, message, value: formatQuarterHour(start) });
    }
    if (days.end - days.start === 1) {
      this.#put("day", days.start, milliWh, quality, position);
    } else if (this.#claim(days, this.#placeAt(position))) {
      const { meteringPoint, direction } = key;
      const { createdAt } = this.#stamp;
      const reading = { meteringPoint, direction, status: "initial", from, to, milliWh, quality, createdAt } as const;
      this.#pool.addReading(reading, this.#placeAt(position));
    }
    return true;
  }

  #put(step: Step, cell: number, value: number, quality: number, position: number): boolean {
    const buffer = this.#bufferFor(step, cell);
    if (buffer.fill(cell, value, quality)) return true;
    const place = { ...this.#placeAt(position), value: this.#startOf(step, cell) };
    const series = describeSeries(this.#key);
    if (buffer.valueAt(cell) === value) {
      this.#pool.problems.warn({ ...place, message: `${series} repeats an interval and its value, which counts once` });
      return true;
    }
    const message = `${series} has two different values for one interval`;
    this.#pool.problems.error({ ...place, message, expected: "one value; send a correction as a file of its own" });
    return false;
  }

  #bufferFor(step: Step, cell: number): MonthBuffer {
    const pool = this.#pool;
    let buffer = this.#months.findLast(({ cells }) => cells.step === step && cell >= cells.first && cell < cells.end);
    if (buffer) {
      pool.heldBytes -= buffer.bytes;
      buffer.makeRoomFor(cell);
    } else {
      buffer = new MonthBuffer(cellsAround(step, cell, pool.zone), cell, pool.pages);
      this.#months = this.#months.concat(buffer);
      pool.holding.add(this);
    }
    pool.heldBytes += buffer.bytes;
    if (step === "quarter_hour") this.#current = buffer;
    return buffer;
  }

  #remember({ step, first, values }: Block, isGapless: boolean): void {
    const window = { start: first as QuarterHour, end: (first + values.length) as QuarterHour };
    const filled = isGapless ? [window] : spansWhere(window, (offset) => !Number.isNaN(values[offset]));
    const isClear = filled.every((span) => this.#isUnclaimed({ step, ...span }, this.#opened));
    if (isClear) for (const span of filled) this.#note({ step, ...span });
  }

  #claim(range: Range, place: Place): boolean {
    const isUnclaimed = this.#isUnclaimed(range, place);
    if (isUnclaimed) this.#note(range);
    return isUnclaimed;
  }

  #isUnclaimed(range: Range, place: Place): boolean {
    const clash = this.#released.find(
      ({ step, start, end }) => step === range.step && start < range.end && range.start < end,
    );
    if (!clash) return true;
    this.#pool.problems.error({
      ...place,
      message: `${describeSeries(this.#key)} gives an interval twice`,
      value: this.#startOf(range.step === "quarter_hour" ? range.step : "day", Math.max(clash.start, range.start)),
      expected: "intervals that do not overlap; send a correction as a file of its own",
    });
    return false;
  }

  #note(range: Range): void {
    const last = this.#released.at(-1);
    const adjoins = last?.step === range.step && last.end === range.start;
    if (adjoins) last.end = range.end;
    else this.#released = this.#released.concat({ step: range.step, start: range.start, end: range.end });
  }

  #countSplit(length: number, position: number): void {
    this.#pool.splitValues += length;
    if (this.#pool.splitValues <= LIMITS.splitValuesPerFile) return;
    const message = `the file's longer intervals come to more than ${LIMITS.splitValuesPerFile} quarter-hours`;
    throw new UnreadableFile({ ...this.#placeAt(position), message, expected: "several smaller files" });
  }

  #startOf(step: Step, cell: number): string {
    return formatQuarterHour(spanOfCells(step, cell, cell, this.#pool.zone).start);
  }

  #placeAt(position: number): Place {
    return this.#opened.segment === undefined ? { line: position } : { segment: position };
  }
}

function sizeFault(value: number): { message: string; expected: string } | undefined {
  if (Math.abs(value) <= LIMITS.valueMilliWh) return undefined;
  return {
    message: "the value is too large",
    expected: "at most 1,000,000,000 kWh or EUR/MWh, or 1,000 kWh in a profile",
  };
}
