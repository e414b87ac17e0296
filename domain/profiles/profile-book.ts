import { compareDeliveries, type Delivered } from "../market/delivered.ts";
import { nearestClause, nearestId } from "../market/nearest-id.ts";
import type { TypicalDays } from "../market/records.ts";
import { sumOf } from "../numbers/apportion.ts";
import { type Layer, overlay } from "../series/layers.ts";
import {
  datesBetween,
  dayNumber,
  daysBetween,
  earlierOf,
  type LocalDate,
  laterOf,
  type Month,
  yearOf,
} from "../time/local-date.ts";
import type { WorkingDays } from "../time/working-days.ts";
import type { LocalMonth, Zone } from "../time/zone.ts";
import { expandYear } from "./typical-days.ts";

/** What a run needs of one profile, small enough for every worker to load. It is plain JSON. */
export interface ProfileDigest {
  readonly profile: string;
  table?: TypicalDays;
  /** The sum of each day of the months that have dated values. */
  readonly daySums: Record<LocalDate, number>;
  /** The quarter-hours of the run's own months, if they have dated values. Null where there is none. */
  readonly months: Record<Month, (number | null)[]>;
}

/** A profile has no value where the calculation needs one. The run is blocked and names it. */
export class ProfileMissing extends Error {
  override readonly name = "ProfileMissing";
  readonly period: string;
  /** Sentences on the delivered data that asks for it, which may be what is wrong. */
  readonly neededBy: string[] = [];

  constructor(profile: string, period: string, nearest?: string) {
    super(`profile ${profile} has no complete values for ${period}${nearestClause(nearest)}`);
    this.period = period;
  }
}

/** The load profiles of a run, in 10^-12 kWh for 1,000 kWh a year. */
export class ProfileBook {
  readonly #digests: Map<string, ProfileDigest>;
  readonly #zone: Zone;
  readonly #workingDays: WorkingDays;
  readonly #years = new Map<string, Float64Array>();
  readonly #datedMonths = new Map<readonly (number | null)[], Float64Array>();
  readonly #runningSums = new Map<string, RunningSums>();

  constructor(digests: readonly ProfileDigest[], zone: Zone, workingDays: WorkingDays) {
    this.#digests = new Map(digests.map((digest) => [digest.profile, digest]));
    this.#zone = zone;
    this.#workingDays = workingDays;
  }

  get digests(): ProfileDigest[] {
    return [...this.#digests.values()];
  }

  addTable(table: TypicalDays): void {
    this.#digestOf(table.profile).table = table;
  }

  /** Lays one month's dated values over the table, if they were delivered after it. */
  addDated(
    profile: string,
    month: LocalMonth,
    layers: readonly Layer[],
    table: Delivered<TypicalDays> | undefined,
    keepValues: boolean,
  ): void {
    const later = layers.filter(({ delivery }) => !table || compareDeliveries(delivery, table.delivery) >= 0);
    const typical = this.#typicalMonth(profile, month);
    const values = overlay(later, month.start, month.length).values.map((value, offset) =>
      Number.isNaN(value) ? (typical?.[offset] ?? Number.NaN) : value,
    );
    const digest = this.#digestOf(profile);
    for (const { date, offset, length } of month.days) {
      const sum = sumOf(values.subarray(offset, offset + length));
      if (!Number.isNaN(sum)) digest.daySums[date] = sum;
    }
    if (keepValues) digest.months[month.month] = Array.from(values, (value) => (Number.isNaN(value) ? null : value));
  }

  /** The month's quarter-hours, of which those of the days from `from` to `to` must be there. */
  shape(profile: string, month: LocalMonth, from: LocalDate, to: LocalDate): Float64Array {
    this.energy(profile, from, to);
    const values = this.#datedMonth(profile, month.month) ?? this.#typicalMonth(profile, month);
    if (!values) throw new ProfileMissing(profile, month.month);
    return values;
  }

  /** The standard energy of the days from `from`, included, to `to`, excluded. */
  energy(profile: string, from: LocalDate, to: LocalDate): number {
    let energy = 0;
    for (let year = yearOf(from); `${year}-01-01` < to; year++) {
      const { first, next, sums, absent } = this.#runningSumsOf(profile, year);
      const start = daysBetween(first, laterOf(from, first));
      const end = daysBetween(first, earlierOf(to, next));
      if (absent[end] !== absent[start]) {
        const firstAbsent = datesBetween(first, next)[absent.indexOf((absent[start] as number) + 1) - 1] as LocalDate;
        const nearest = this.#digests.has(profile) ? undefined : nearestId(profile, this.#digests.keys());
        throw new ProfileMissing(profile, firstAbsent.slice(0, 7), nearest);
      }
      energy += (sums[end] as number) - (sums[start] as number);
    }
    return energy;
  }

  #digestOf(profile: string): ProfileDigest {
    const digest = this.#digests.get(profile) ?? { profile, daySums: {}, months: {} };
    this.#digests.set(profile, digest);
    return digest;
  }

  #datedMonth(profile: string, month: Month): Float64Array | undefined {
    const dated = this.#digests.get(profile)?.months[month];
    if (!dated) return undefined;
    const values = this.#datedMonths.get(dated) ?? Float64Array.from(dated, (value) => value ?? Number.NaN);
    this.#datedMonths.set(dated, values);
    return values;
  }

  #typicalYear(profile: string, year: number): Float64Array | undefined {
    const table = this.#digests.get(profile)?.table;
    if (!table) return undefined;
    const values = this.#years.get(`${profile}#${year}`) ?? expandYear(table, year, this.#zone, this.#workingDays);
    this.#years.set(`${profile}#${year}`, values);
    return values;
  }

  #typicalMonth(profile: string, month: LocalMonth): Float64Array | undefined {
    const year = yearOf(month.month);
    const yearStart = this.#zone.startOf(`${year}-01-01` as LocalDate);
    return this.#typicalYear(profile, year)?.subarray(month.start - yearStart, month.end - yearStart);
  }

  #runningSumsOf(profile: string, year: number): RunningSums {
    const known = this.#runningSums.get(`${profile}#${year}`);
    if (known) return known;
    const first = `${year}-01-01` as LocalDate;
    const next = `${year + 1}-01-01` as LocalDate;
    const typical = this.#typicalYear(profile, year);
    const yearStart = this.#zone.startOf(first);
    const running: RunningSums = { first, next, sums: [0], absent: [0] };
    for (const date of datesBetween(first, next)) {
      const { start, end } = this.#zone.day(date);
      const sum =
        this.#digests.get(profile)?.daySums[date] ??
        (typical && sumOf(typical.subarray(start - yearStart, end - yearStart)));
      const before = dayNumber(date) - dayNumber(first);
      running.sums.push((running.sums[before] as number) + (sum ?? 0));
      running.absent.push((running.absent[before] as number) + (sum === undefined ? 1 : 0));
    }
    this.#runningSums.set(`${profile}#${year}`, running);
    return running;
  }
}

/** Before each day of a year: the standard energy so far, and how many days had none. */
interface RunningSums {
  readonly first: LocalDate;
  readonly next: LocalDate;
  readonly sums: number[];
  readonly absent: number[];
}
