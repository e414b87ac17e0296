import type { RecordSink, SeriesWriter } from "../../intake/reader.ts";
import { DIRECTIONS } from "../../market/master-data.ts";
import { Quality } from "../../market/records.ts";
import { KWH_DECIMALS } from "../../numbers/energy.ts";
import { dayNumber, parseLocalDate } from "../../time/local-date.ts";
import { QUARTER_HOURS_PER_DAY, type QuarterHour } from "../../time/quarter-hour.ts";
import type { Cursor, FastPath } from "./table.ts";

const code = (character: string): number => character.charCodeAt(0);
const LINE_FEED = code("\n");
const CARRIAGE_RETURN = code("\r");
const ZERO = code("0");
const COLON = code(":");
const PLUS = code("+");
const MINUS = code("-");
const LETTER_T = code("T");
const LETTER_Z = code("Z");

const NOT_CLEAN = -1;
const WORD_BYTES = 8;
const LONGEST_KEY = 80;
/** No clean row is longer, so a row that starts this far from the chunk's end needs no bounds checks. */
const LONGEST_ROW = 192;
const CLEAN_ID = /^[A-Za-z\d][\w.:-]*$/;
const CLEAN_QUALITIES = Object.entries({
  measured: Quality.measured,
  substitute: Quality.substitute,
  estimated: Quality.estimated,
  L1: Quality.measured,
  L2: Quality.substitute,
  L3: Quality.estimated,
}).map(([word, quality]) => ({ word: Buffer.from(word), quality }));
const MOST_WHOLE_DIGITS = 9;
const SCALE_BY_DECIMALS = Array.from({ length: KWH_DECIMALS + 1 }, (_, decimals) => 10 ** (KWH_DECIMALS - decimals));

/** The columns are `metering_point,direction,start,end?,kwh,quality?`, in this order. */
export interface CleanShape {
  readonly delimiter: string;
  readonly decimalMark: string;
  readonly hasEnd: boolean;
  readonly hasQuality: boolean;
}

/** The bytes `id,direction,` with which a series' rows begin. */
interface Prefix {
  readonly length: number;
  readonly firstWord: number;
  readonly writer: SeriesWriter;
  /** What followed it last time: itself in a file sorted by meter, the next meter in one sorted by time. */
  next: Prefix | undefined;
}

/** Reads energy rows with ISO instants and plain numbers from bytes to the sink, making no object or string for each. */
export function energyFastPath(shape: CleanShape, sink: RecordSink): FastPath {
  const rows = new CleanRows(shape, sink);
  return (bytes, cursor) => rows.read(bytes, cursor);
}

class CleanRows {
  readonly #shape: CleanShape;
  readonly #sink: RecordSink;
  readonly #delimiter: number;
  readonly #decimalMark: number;
  readonly #prefixes = new Map<string, Prefix>();
  /** Every prefix eight bytes at a time, the last eight overlapping, so that few comparisons recognise it. */
  readonly #words: number[] = [];
  readonly #days = new Map<string, number>();
  #previous: Prefix | undefined;
  #bytes: Buffer = Buffer.alloc(0);
  #view: DataView = new DataView(new ArrayBuffer(0));
  #at = 0;
  /** The last date's ten bytes, and its first quarter-hour in UTC. */
  #yearAndMonth = Number.NaN;
  #dayOfMonth = 0;
  #dayStart = NOT_CLEAN;

  constructor(shape: CleanShape, sink: RecordSink) {
    this.#shape = shape;
    this.#sink = sink;
    this.#delimiter = code(shape.delimiter);
    this.#decimalMark = code(shape.decimalMark);
  }

  read(bytes: Buffer, cursor: Cursor): void {
    if (bytes !== this.#bytes) this.#view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
    this.#bytes = bytes;
    this.#at = cursor.at;
    while (this.#at < bytes.length - LONGEST_ROW && this.#row(cursor.line)) {
      cursor.at = this.#at;
      cursor.line++;
    }
  }

  #row(line: number): boolean {
    const expected = this.#previous?.next;
    const prefix = expected && this.#startsWith(expected) ? expected : this.#lookUpPrefix(line);
    if (prefix === undefined) return false;
    this.#previous = prefix;
    this.#at += prefix.length;

    const start = this.#instant();
    const end = this.#shape.hasEnd && !this.#skip(this.#delimiter) ? this.#instant() : start + 1;
    if (start < 0 || end <= start) return false;
    const milliWh = this.#milliWh();
    const quality = this.#shape.hasQuality ? this.#quality() : Quality.measured;
    this.#skip(CARRIAGE_RETURN);
    if (milliWh === NOT_CLEAN || quality === undefined || !this.#skip(LINE_FEED)) return false;
    prefix.writer.add(start as QuarterHour, end as QuarterHour, milliWh, quality, line);
    return true;
  }

  #startsWith({ firstWord, length }: Prefix): boolean {
    const words = this.#words;
    const view = this.#view;
    const at = this.#at;
    let word = firstWord;
    for (let offset = 0; offset < length - WORD_BYTES; offset += WORD_BYTES) {
      if (view.getFloat64(at + offset, true) !== words[word++]) return false;
    }
    return view.getFloat64(at + length - WORD_BYTES, true) === words[word];
  }

  #lookUpPrefix(line: number): Prefix | undefined {
    const { delimiter } = this.#shape;
    const opening = this.#bytes.toString("latin1", this.#at, this.#at + LONGEST_KEY);
    const text = opening.slice(0, opening.indexOf(delimiter, opening.indexOf(delimiter) + 1) + 1);
    const prefix = this.#prefixes.get(text) ?? this.#newPrefix(text.length, line);
    if (prefix && this.#previous) this.#previous.next = prefix;
    return prefix;
  }

  #newPrefix(length: number, line: number): Prefix | undefined {
    // Read anew, since a slice of a longer string would keep all of that in memory.
    const text = this.#bytes.toString("latin1", this.#at, this.#at + length);
    const [meteringPoint = "", word] = text.split(this.#shape.delimiter);
    const direction = DIRECTIONS.find((one) => one === word);
    if (direction === undefined || !CLEAN_ID.test(meteringPoint)) return undefined;
    const firstWord = this.#words.length;
    for (let offset = 0; offset < length; offset += WORD_BYTES) {
      this.#words.push(this.#view.getFloat64(this.#at + Math.min(offset, length - WORD_BYTES), true));
    }
    const writer = this.#sink.series({ kind: "energy", meteringPoint, direction }, { line });
    const prefix = { length, firstWord, writer, next: undefined };
    this.#prefixes.set(text, prefix);
    return prefix;
  }

  /** `2024-10-01T00:15:00Z,` or the same with an offset, as a quarter-hour. Negative if it is neither. */
  #instant(): number {
    const bytes = this.#bytes;
    const at = this.#at;
    const yearAndMonth = this.#view.getFloat64(at, true);
    const dayOfMonth = this.#view.getUint16(at + 8, true);
    if (yearAndMonth !== this.#yearAndMonth || dayOfMonth !== this.#dayOfMonth) {
      this.#dayStart = this.#lookUpDay();
      this.#yearAndMonth = yearAndMonth;
      this.#dayOfMonth = dayOfMonth;
    }
    const time = quarterHoursAt(bytes, at + 11, 23);
    const isWholeMinute = bytes[at + 16] === COLON && bytes[at + 17] === ZERO && bytes[at + 18] === ZERO;
    if (this.#dayStart < 0 || bytes[at + 10] !== LETTER_T || time < 0 || !isWholeMinute) return NOT_CLEAN;

    const sign = bytes[at + 19];
    const offset = sign === LETTER_Z ? 0 : quarterHoursAt(bytes, at + 20, 14);
    this.#at = at + (sign === LETTER_Z ? 20 : 25);
    const isSigned = sign === LETTER_Z || sign === PLUS || sign === MINUS;
    if (!isSigned || offset < 0 || !this.#skip(this.#delimiter)) return NOT_CLEAN;
    return this.#dayStart + time + (sign === MINUS ? offset : -offset);
  }

  #lookUpDay(): number {
    const text = this.#bytes.toString("latin1", this.#at, this.#at + 10);
    const known = this.#days.get(text);
    if (known !== undefined) return known;
    const date = parseLocalDate(text);
    if (date === undefined) return NOT_CLEAN;
    const dayStart = dayNumber(date) * QUARTER_HOURS_PER_DAY;
    this.#days.set(text, dayStart);
    return dayStart;
  }

  /** Whole numbers this small are exact in a float. */
  #milliWh(): number {
    const bytes = this.#bytes;
    const start = this.#at;
    let at = start;
    let digits = 0;
    for (; isDigit(bytes[at] as number); at++) digits = digits * 10 + (bytes[at] as number) - ZERO;
    if (at === start || at - start > MOST_WHOLE_DIGITS) return NOT_CLEAN;
    const firstDecimal = bytes[at] === this.#decimalMark ? ++at : at;
    for (; isDigit(bytes[at] as number); at++) digits = digits * 10 + (bytes[at] as number) - ZERO;
    this.#at = at;
    return at - firstDecimal > KWH_DECIMALS ? NOT_CLEAN : digits * (SCALE_BY_DECIMALS[at - firstDecimal] as number);
  }

  #quality(): Quality | undefined {
    if (!this.#skip(this.#delimiter)) return undefined;
    for (const { word, quality } of CLEAN_QUALITIES) {
      let same = 0;
      while (same < word.length && this.#bytes[this.#at + same] === word[same]) same++;
      if (same < word.length) continue;
      this.#at += same;
      return quality;
    }
    return Quality.measured;
  }

  #skip(byte: number): boolean {
    if (this.#bytes[this.#at] !== byte) return false;
    this.#at++;
    return true;
  }
}

function isDigit(byte: number): boolean {
  return byte >= ZERO && byte <= ZERO + 9;
}

/** `02:15` as a count of quarter-hours. */
function quarterHoursAt(bytes: Buffer, at: number, mostHours: number): number {
  const hours = twoDigitsAt(bytes, at);
  const minutes = twoDigitsAt(bytes, at + 3);
  const isClean = hours >= 0 && hours <= mostHours && bytes[at + 2] === COLON && minutes >= 0 && minutes <= 45;
  return isClean && minutes % 15 === 0 ? hours * 4 + minutes / 15 : NOT_CLEAN;
}

function twoDigitsAt(bytes: Buffer, at: number): number {
  const tens = bytes[at] as number;
  const ones = bytes[at + 1] as number;
  return isDigit(tens) && isDigit(ones) ? (tens - ZERO) * 10 + ones - ZERO : NOT_CLEAN;
}
