import { IANAZone } from "luxon";
import {
  addDays,
  addMonths,
  DAY_MS,
  dateOfDayNumber,
  datesBetween,
  dayNumber,
  firstDayOf,
  type LocalDate,
  type Month,
  monthOf,
  monthsThrough,
} from "./local-date.ts";
import {
  formatQuarterHour,
  QUARTER_HOUR_MS,
  type QuarterHour,
  quarterHourAt,
  type Span,
  shift,
} from "./quarter-hour.ts";

const MINUTE_MS = 60_000;

export interface LocalDay extends Span {
  readonly date: LocalDate;
  /** Quarter-hours between the start of the month and the start of this day. */
  readonly offset: number;
  /** 92, 96 or 100. */
  readonly length: number;
}

export interface LocalMonth extends Span {
  readonly month: Month;
  readonly length: number;
  readonly days: readonly LocalDay[];
  /** From the start of the day before the month to the end of the day after it. */
  readonly withAdjacentDays: Span;
}

/** A time zone's days and months as quarter-hours. It asks the zone database once per day, not per value. */
export class Zone {
  static readonly #byName = new Map<string, Zone>();
  readonly name: string;
  readonly #rules: IANAZone;
  readonly #offsetAtUtcMidnight = new Map<number, number>();
  readonly #startOfDay = new Map<LocalDate, QuarterHour>();
  readonly #months = new Map<Month, LocalMonth>();

  static exists(name: string): boolean {
    return IANAZone.isValidZone(name);
  }

  static named(name: string): Zone {
    const zone = Zone.#byName.get(name) ?? new Zone(name);
    Zone.#byName.set(name, zone);
    return zone;
  }

  private constructor(name: string) {
    this.name = name;
    this.#rules = IANAZone.create(name);
  }

  /** Minutes ahead of UTC. */
  offsetAt(epochMs: number): number {
    const day = Math.floor(epochMs / DAY_MS);
    const offset = this.#offsetAtStartOf(day);
    return offset === this.#offsetAtStartOf(day + 1) ? offset : this.#rules.offset(epochMs);
  }

  /**
   * The instants at which the wall clock shows `wallMs` (a wall time counted as if it were UTC), earliest first:
   * none in the skipped spring hour, two in the repeated autumn hour.
   */
  instantsOfWallTime(wallMs: number): number[] {
    const offsets = new Set([this.offsetAt(wallMs - DAY_MS), this.offsetAt(wallMs + DAY_MS)]);
    return [...offsets]
      .map((offset) => wallMs - offset * MINUTE_MS)
      .filter((instant) => this.wallTimeAt(instant) === wallMs);
  }

  wallTimeAt(epochMs: number): number {
    return epochMs + this.offsetAt(epochMs) * MINUTE_MS;
  }

  dateAt(epochMs: number): LocalDate {
    return dateOfDayNumber(Math.floor(this.wallTimeAt(epochMs) / DAY_MS));
  }

  dateOf(quarterHour: QuarterHour): LocalDate {
    return this.dateAt(quarterHour * QUARTER_HOUR_MS);
  }

  /** 0 for 00:00 to 95 for 23:45. The repeated autumn hour gives the same slots twice. */
  wallSlotOf(quarterHour: QuarterHour): number {
    return Math.floor((this.wallTimeAt(quarterHour * QUARTER_HOUR_MS) % DAY_MS) / QUARTER_HOUR_MS);
  }

  startOf(date: LocalDate): QuarterHour {
    let start = this.#startOfDay.get(date);
    if (start === undefined) {
      const midnight = dayNumber(date) * DAY_MS;
      // Where the clock skips midnight, the day starts at the moment of the change.
      const skipped = midnight - this.offsetAt(midnight - DAY_MS) * MINUTE_MS;
      start = quarterHourAt(this.instantsOfWallTime(midnight)[0] ?? skipped);
      this.#startOfDay.set(date, start);
    }
    return start;
  }

  day(date: LocalDate): Span {
    return { start: this.startOf(date), end: this.startOf(addDays(date, 1)) };
  }

  month(month: Month): LocalMonth {
    const known = this.#months.get(month);
    if (known) return known;
    const first = firstDayOf(month);
    const next = firstDayOf(addMonths(month, 1));
    const start = this.startOf(first);
    const end = this.startOf(next);
    const days = datesBetween(first, next).map((date) => {
      const span = this.day(date);
      return { date, ...span, offset: span.start - start, length: span.end - span.start };
    });
    const withAdjacentDays = { start: this.startOf(addDays(first, -1)), end: this.startOf(addDays(next, 1)) };
    const localMonth = { month, start, end, length: end - start, days, withAdjacentDays };
    this.#months.set(month, localMonth);
    return localMonth;
  }

  monthAround(quarterHour: QuarterHour): LocalMonth {
    return this.month(monthOf(this.dateOf(quarterHour)));
  }

  /** Every month that holds a quarter-hour of the span. */
  monthsOf({ start, end }: Span): Month[] {
    return monthsThrough(monthOf(this.dateOf(start)), monthOf(this.dateOf(shift(end, -1))));
  }

  /** With the offset in force: `2024-10-27T02:00:00+01:00`. */
  format(quarterHour: QuarterHour): string {
    const epochMs = quarterHour * QUARTER_HOUR_MS;
    const offset = this.offsetAt(epochMs);
    const [hours, minutes] = [Math.trunc(offset / 60), offset % 60].map((part) =>
      String(Math.abs(part)).padStart(2, "0"),
    );
    const wallTime = formatQuarterHour(quarterHourAt(epochMs + offset * MINUTE_MS)).slice(0, -1);
    return `${wallTime}${offset < 0 ? "-" : "+"}${hours}:${minutes}`;
  }

  #offsetAtStartOf(utcDay: number): number {
    let offset = this.#offsetAtUtcMidnight.get(utcDay);
    if (offset === undefined) {
      offset = this.#rules.offset(utcDay * DAY_MS);
      this.#offsetAtUtcMidnight.set(utcDay, offset);
    }
    return offset;
  }
}
