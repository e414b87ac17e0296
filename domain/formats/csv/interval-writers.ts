import type { SeriesWriter } from "../../intake/reader.ts";
import type { Quality, SeriesKey } from "../../market/records.ts";
import { KWH_DECIMALS, PROFILE_DECIMALS } from "../../numbers/energy.ts";
import { seriesId } from "../../series/block.ts";
import { lengthOf, QUARTER_HOUR_MS, type Span } from "../../time/quarter-hour.ts";
import type { Zone } from "../../time/zone.ts";
import type { Sheet } from "./layout.ts";
import { exactAmount, storedValue } from "./quantity.ts";
import { endOf, onQuarterHour, SeriesClock, stepped } from "./series-clock.ts";
import type { Stamp } from "./stamp-text.ts";
import type { Unit } from "./units.ts";

/** One row of a series. */
export interface IntervalRow {
  readonly line: number;
  readonly start: Stamp;
  readonly end?: Stamp;
  /** Of a row without an end. Absent means a quarter-hour. */
  readonly stepMs?: number;
  /** A plain decimal. Absent in a row that only holds its place in the order. */
  readonly number?: string;
  readonly unit: Unit;
  readonly quality: Quality;
}

interface Series {
  readonly key: SeriesKey;
  readonly writer: SeriesWriter;
  readonly clock: SeriesClock;
}

/** Writes rows that say their own interval to their series, as they come. */
export class IntervalWriters {
  readonly #sheet: Sheet;
  readonly #series = new Map<string, Series>();
  #last: Series | undefined;

  constructor(sheet: Sheet) {
    this.#sheet = sheet;
  }

  add(key: SeriesKey, row: IntervalRow): void {
    const { line, start, number, unit, quality } = row;
    if (number === undefined && start.instants.length === 0) return;
    if (this.#last?.key !== key) this.#last = this.#seriesOf(key, line);
    const { writer, clock } = this.#last;
    clock.place(start, line, (startMs) => {
      if (number === undefined) return;
      const span = spanOf(row, startMs, this.#sheet.context.zone);
      const decimals = key.kind === "profile" ? PROFILE_DECIMALS : KWH_DECIMALS;
      const amount = exactAmount(number, unit, decimals, lengthOf(span) * QUARTER_HOUR_MS);
      writer.add(span.start, span.end, storedValue(amount, line, this.#sheet.context.problems), quality, line);
    });
  }

  finish(): void {
    for (const { clock } of this.#series.values()) clock.finish();
  }

  #seriesOf(key: SeriesKey, line: number): Series {
    const id = seriesId(key);
    let series = this.#series.get(id);
    if (series) return series;
    const { context, layout } = this.#sheet;
    const clock = new SeriesClock({ problems: context.problems, isLenient: layout.isForeign });
    series = { key, writer: context.sink.series(key, { line }), clock };
    this.#series.set(id, series);
    return series;
  }
}

function spanOf({ start, end, stepMs = QUARTER_HOUR_MS, line }: IntervalRow, startMs: number, zone: Zone): Span {
  const first = onQuarterHour(startMs, start, line);
  const endMs = end ? endOf(start, startMs, end, line) : stepped(startMs, stepMs, zone);
  return { start: first, end: onQuarterHour(endMs, end ?? start, line) };
}
