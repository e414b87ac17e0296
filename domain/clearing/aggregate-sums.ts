import type { Direction, MeteringPointRow } from "../market/master-data.ts";
import { supplierOf } from "../market/point-history.ts";
import { Quality } from "../market/records.ts";
import type { DayRange } from "../market/timeline.ts";
import { profileOfDay, shapeDay } from "../metering/day-shape.ts";
import { QUALITY_NAMES } from "../metering/findings.ts";
import type { Stretch } from "../metering/point-data.ts";
import { addInto, assertExact } from "../numbers/energy.ts";
import type { ProfileBook } from "../profiles/profile-book.ts";
import { QUALITY_BITS } from "../series/block.ts";
import { addDays, type LocalDate } from "../time/local-date.ts";
import type { LocalDay, LocalMonth } from "../time/zone.ts";

export interface AggregateKey {
  readonly gridOperator: string;
  /** Both empty for an interconnection. */
  readonly balanceGroup: string;
  readonly supplier: string;
  readonly direction: Direction;
  /** Empty unless it is an interconnection. */
  readonly neighbourGrid: string;
}

/**
 * The sums of one aggregate before profiles shape them. All are whole numbers, so they are the same in whatever order
 * and on however many workers the points were added.
 */
export interface AggregateSum {
  readonly key: AggregateKey;
  /** Per quarter-hour, in milliWh. */
  metered?: Float64Array;
  /** Per quarter-hour, what Austrian communities shared of it. */
  shared?: Float64Array;
  /** Per profile and day, in milliWh. */
  readonly daily: Map<string, Float64Array>;
  /** Per profile and day, the annual values in Wh. */
  readonly annual: Map<string, Float64Array>;
  /** Per day, how many points it holds. */
  readonly points: Float64Array;
  /** Per quality, how many quarter-hours of its points had it. */
  readonly quality: Float64Array;
}

export function aggregateId(key: AggregateKey): string {
  return `${key.gridOperator}#${key.balanceGroup}#${key.supplier}#${key.direction}#${key.neighbourGrid}`;
}

export function aggregateKeyOf(row: MeteringPointRow): AggregateKey {
  const { gridOperator, direction } = row;
  if (direction === "import" || direction === "export") {
    return { gridOperator, balanceGroup: "", supplier: "", direction, neighbourGrid: row.neighbourGrid ?? "" };
  }
  return {
    gridOperator,
    balanceGroup: row.balanceGroup ?? "",
    supplier: supplierOf(row),
    direction,
    neighbourGrid: "",
  };
}

/** Adds up points per aggregate. Its size follows the number of aggregates, not of points. */
export class AggregateSums {
  readonly #month: LocalMonth;
  readonly #sums = new Map<string, AggregateSum>();

  constructor(month: LocalMonth) {
    this.#month = month;
  }

  all(): AggregateSum[] {
    return [...this.#sums.values()];
  }

  add(stretch: Stretch): void {
    const sum = this.of(aggregateKeyOf(stretch.row.content));
    for (let day = stretch.firstDay; day < stretch.endDay; day++) increase(sum.points, day, 1);
    if (stretch.row.content.metering === "quarter_hour") this.#addQuarterHours(sum, stretch);
    else this.#addDays(sum, stretch);
  }

  addShared(row: MeteringPointRow, days: DayRange, milliWh: Float64Array): void {
    const sum = this.of(aggregateKeyOf(row));
    sum.shared ??= new Float64Array(this.#month.length);
    addInto(sum.shared.subarray(days.firstOffset, days.endOffset), milliWh);
  }

  merge(other: AggregateSum): void {
    const sum = this.of(other.key);
    for (const part of ["metered", "shared"] as const) {
      if (!other[part]) continue;
      sum[part] ??= new Float64Array(this.#month.length);
      addInto(sum[part], other[part]);
    }
    for (const part of ["daily", "annual"] as const) {
      for (const [profile, days] of other[part]) addInto(this.#daysOf(sum[part], profile), days);
    }
    addInto(sum.points, other.points);
    addInto(sum.quality, other.quality);
  }

  of(key: AggregateKey): AggregateSum {
    const id = aggregateId(key);
    let sum = this.#sums.get(id);
    if (!sum) {
      const points = new Float64Array(this.#month.days.length);
      const quality = new Float64Array(QUALITY_NAMES.length);
      sum = { key, daily: new Map(), annual: new Map(), points, quality };
      this.#sums.set(id, sum);
    }
    return sum;
  }

  #addQuarterHours(sum: AggregateSum, { energy, firstOffset, endOffset }: Stretch): void {
    if (!energy) return;
    sum.metered ??= new Float64Array(this.#month.length);
    addInto(sum.metered.subarray(firstOffset, endOffset), energy.values.subarray(firstOffset, endOffset));
    if (energy.commonQuality !== undefined)
      increase(sum.quality, energy.commonQuality & QUALITY_BITS, endOffset - firstOffset);
    else
      for (let offset = firstOffset; offset < endOffset; offset++)
        increase(sum.quality, (energy.quality[offset] as number) & QUALITY_BITS, 1);
  }

  #addDays(sum: AggregateSum, { row, energy, annualValue, firstDay, endDay }: Stretch): void {
    const profile = row.content.profile ?? "";
    const daily = energy && this.#daysOf(sum.daily, profile);
    const annual = annualValue && this.#daysOf(sum.annual, profile);
    for (let day = firstDay; day < endDay; day++) {
      const milliWh = energy?.values[day] ?? Number.NaN;
      let quality: number = annual ? Quality.fromProfile : Quality.missing;
      if (daily && !Number.isNaN(milliWh)) {
        increase(daily, day, milliWh);
        quality = (energy.quality[day] as number) & QUALITY_BITS;
      } else if (annual) increase(annual, day, annualValue.wh);
      increase(sum.quality, quality, (this.#month.days[day] as LocalDay).length);
    }
  }

  #daysOf(byProfile: Map<string, Float64Array>, profile: string): Float64Array {
    const days = byProfile.get(profile) ?? new Float64Array(this.#month.days.length);
    byProfile.set(profile, days);
    return days;
  }
}

function increase(sums: Float64Array, index: number, amount: number): void {
  sums[index] = (sums[index] as number) + amount;
}

/** The aggregate per quarter-hour before sharing and rounding. Throws `ProfileMissing`. */
export function shapeAggregate(sum: AggregateSum, month: LocalMonth, profiles: ProfileBook): Float64Array {
  const { direction, balanceGroup, neighbourGrid, gridOperator } = sum.key;
  const subject = `the ${direction} of ${balanceGroup || neighbourGrid} in the grid of ${gridOperator}`;
  const values = sum.metered?.slice() ?? new Float64Array(month.length);
  for (const profile of new Set([...sum.daily.keys(), ...sum.annual.keys()])) {
    const daily = sum.daily.get(profile);
    const annual = sum.annual.get(profile);
    for (const sums of [daily, annual]) if (sums) assertExact(sums, `${subject} on profile ${profile}`);
    for (const [index, day] of month.days.entries()) {
      const milliWh = daily?.[index] ?? 0;
      const annualWh = annual?.[index] ?? 0;
      if (milliWh === 0 && annualWh === 0) continue;
      addInto(
        values.subarray(day.offset, day.offset + day.length),
        shapeDay(milliWh, annualWh, profileOfDay(profile, day, month, profiles)),
      );
    }
  }
  assertExact(values, subject);
  return values;
}

/** The days on which `shapeAggregate` will need each profile, so that a missing one is named before any report is written. */
export function profilesNeededBy(
  sum: AggregateSum,
  month: LocalMonth,
): { profile: string; from: LocalDate; to: LocalDate }[] {
  return [...sum.daily, ...sum.annual].flatMap(([profile, days]) => {
    const first = month.days[days.findIndex((value) => value !== 0)];
    const last = month.days[days.findLastIndex((value) => value !== 0)];
    return first && last ? [{ profile, from: first.date, to: addDays(last.date, 1) }] : [];
  });
}
