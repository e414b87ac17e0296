import { UnreadableFile } from "../../../intake/problems.ts";
import type { SeriesKey } from "../../../market/records.ts";
import { seriesId } from "../../../series/block.ts";
import { QUARTER_HOUR_MS } from "../../../time/quarter-hour.ts";
import { ask, hasOpenQuestion } from "../ask.ts";
import type { Fields } from "../fields.ts";
import { columnOf, type RowReader, type Sheet } from "../layout.ts";
import { parseStep } from "../stamp-text.ts";
import type { Row } from "../table.ts";
import { wordsOf } from "../words.ts";
import { type Block, blockBelow, type Habits, isNote } from "./blocks.ts";
import { descriptionOf, holdsIndexes } from "./description.ts";
import { intervalsOf, SHORTEST_DAY_MS, type TimeRules } from "./intervals.ts";
import { meterValues } from "./meter-values.ts";
import { holdsPrices, priceValues } from "./price-values.ts";
import { countedOnce, refuseIndexes } from "./registers.ts";
import { timesOf } from "./row-times.ts";
import type { Interval, Sample, Value, ValueReader } from "./samples.ts";
import { writePrices, writeSeries } from "./write-series.ts";

/** Many years of one meter. */
const MOST_VALUES = 500_000;
const MOST_NOTES_IN_A_ROW = 50;
const OWN_HEADING = /^(metering point|direction|start|kwh|quality|)$/;

/** What one block holds of a series. */
interface Series {
  readonly block: Block;
  readonly key: SeriesKey;
  readonly line: number;
  readonly rules: TimeRules;
  /** Day and night tariffs have a row each. */
  readonly registers: Map<string, Sample[]>;
}

/**
 * Reads another party's table of times and values, which are energy or prices by their unit. The rows are held until
 * the end, because their step and what their stamps mark show only in the whole.
 */
export class TimeTableReader implements RowReader {
  format: string | undefined;
  readonly #field: "start" | "stamp";
  /** Of the current block. */
  readonly #series = new Map<string, Series>();
  readonly #earlierSeries: Series[] = [];
  readonly #notes: Row[] = [];
  #block: Block;
  #values: ValueReader | undefined;
  #count = 0;
  #lastWallMs = Number.NaN;
  #leastGapMs: number | undefined;

  constructor(sheet: Sheet, habits: Habits) {
    if (columnOf(sheet, "dial")) throw holdsIndexes(sheet.header.line);
    this.#field = columnOf(sheet, "start") ? "start" : "stamp";
    this.#block = { sheet, habits, description: descriptionOf(sheet) };
  }

  takesAsNote(row: Row): boolean {
    if (this.#notes.length >= MOST_NOTES_IN_A_ROW || !isNote(row, this.#block.sheet)) return false;
    this.#notes.push(row);
    return true;
  }

  read(fields: Fields): void {
    if (this.#notes.length > 0) this.#heedNotes();
    this.#values ??= this.#openValues();
    const times = timesOf(fields, this.#field);
    const stepMs = times.stepMs ?? parseStep(this.#block.sheet.context.hints.interval ?? "");
    const gapMs = Math.abs(times.stamp.wallMs - this.#lastWallMs);
    if (gapMs > 0) this.#leastGapMs = Math.min(gapMs, this.#leastGapMs ?? gapMs);
    this.#lastWallMs = times.stamp.wallMs;
    for (const value of this.#values(fields)) {
      if (++this.#count > MOST_VALUES) throw tooLarge(fields.line);
      const { unit, number, quality } = value;
      this.#samplesOf(value, fields).push({ line: fields.line, ...times, stepMs, unit, number, quality });
    }
  }

  async finish(): Promise<void> {
    const { context, header } = this.#block.sheet;
    const all = [...this.#earlierSeries, ...this.#series.values()];
    for (const parts of Map.groupBy(all, ({ key }) => seriesId(key)).values()) {
      this.#write(parts);
      await context.sink.drain();
    }
    this.#heedNotes();
    if (all.length > 0 && all.every(({ key }) => key.kind === "other")) {
      const message = "the table holds nothing to settle, only such figures as peaks or a second auction's prices";
      context.problems.warn({ line: header.line, message, expected: "energy per interval, or the first auction" });
    }
    const lacksPoint = all.some(({ key }) => key.kind === "energy" && key.meteringPoint === "");
    if (lacksPoint && hasOpenQuestion(context)) {
      ask(context, {
        message: "the file names no metering point, which an upload needs",
        expected: "--metering-point",
      });
    }
  }

  #heedNotes(): void {
    const next = blockBelow(this.#notes.splice(0), this.#block);
    if (next === this.#block) return;
    for (const series of this.#series.values()) this.#earlierSeries.push(series);
    this.#series.clear();
    this.#block = next;
    this.#values = undefined;
  }

  #openValues(): ValueReader {
    const { sheet, habits } = this.#block;
    if (!holdsPrices(this.#block)) return meterValues(this.#block);
    if (columnOf(sheet, "price") === undefined) this.format = "price-table-csv";
    // A grid operator's habits say nothing of a price table that happens to have the same time columns.
    if (habits.isOfMeter) this.#block = { ...this.#block, habits: {} };
    return priceValues(this.#block);
  }

  #samplesOf({ key, register }: Value, fields: Fields): Sample[] {
    const id = seriesId(key);
    const series = this.#series.get(id) ?? {
      block: this.#block,
      key,
      line: fields.line,
      rules: this.#rulesOf(fields),
      registers: new Map(),
    };
    const samples = series.registers.get(register) ?? [];
    series.registers.set(register, samples);
    this.#series.set(id, series);
    return samples;
  }

  #rulesOf(fields: Fields): TimeRules {
    const { sheet, habits, description } = this.#block;
    const { context } = sheet;
    const start = fields.ifGiven("period_start", (field) => fields.stamp(field));
    const end = fields.ifGiven("period_end", (field) => fields.stamp(field));
    return {
      context,
      zone: fields.zone(this.#field),
      marks: this.#field === "start" ? "start" : context.hints.timestamps,
      customaryMarks: habits.marks,
      // The period above a header is only what was asked for, so a publisher's habit goes before it.
      period: start || habits.marks ? { start, end } : { start: description.start, end: description.end },
    };
  }

  /** A series' blocks are written together, because one may hold the total of what another holds a part of. */
  #write(parts: readonly Series[]): void {
    const { key, line } = parts[0] as Series;
    const { context } = this.#block.sheet;
    const { problems, sink } = context;
    const byRegister = Map.groupBy(
      parts.flatMap((part) => [...this.#intervalsOf(part)]),
      ([register]) => register,
    );
    if (hasOpenQuestion(context)) return;
    const intervals = new Map([...byRegister].map(([register, runs]) => [register, runs.flatMap(([, run]) => run)]));
    const counted = countedOnce(intervals, problems);
    if (key.kind === "price") writePrices(counted.flat(), sink.series(key, { line }), problems);
    else writeSeries(counted, sink.series(key, { line }), problems);
  }

  /** By register. */
  #intervalsOf({ block, key, rules, registers }: Series): Map<string, Interval[]> {
    const { sheet, habits, description } = block;
    const isQuarterHourly = habits.isOfMeter || sheet.header.cells.every((cell) => OWN_HEADING.test(wordsOf(cell)));
    const loneStepMs = description.stepMs ?? (isQuarterHourly ? QUARTER_HOUR_MS : this.#leastGapMs);
    const filled = [...registers].filter(([, samples]) => samples.some(({ number }) => number !== undefined));
    const intervals = new Map(filled.map(([name, samples]) => [name, intervalsOf(samples, rules, loneStepMs)]));
    if (key.kind === "energy") {
      refuseIndexes(intervals);
      this.#checkDailyPower([...intervals.values()].flat(), block);
    }
    return intervals;
  }

  /** A day's value in kW is as often its energy or its peak as its mean, which is 24 times the energy. */
  #checkDailyPower(intervals: readonly Interval[], { sheet, description }: Block): void {
    if (description.measures === "power" || sheet.context.hints.unit) return;
    const day = intervals.find(
      (one) => one.sample.unit.measures === "power" && one.endMs - one.startMs >= SHORTEST_DAY_MS,
    );
    if (day === undefined) return;
    const message = "the rows cover days, but their unit is one of power";
    const expected = "--unit with that unit if they are mean powers, or such as --unit kWh if they are energy";
    ask(sheet.context, { line: day.sample.line, message, expected });
  }
}

function tooLarge(line: number): UnreadableFile {
  const message = `the table holds more than ${MOST_VALUES} values`;
  const expected = "several smaller files, or metering_point,direction,start,kwh";
  return new UnreadableFile({ line, message, expected });
}
