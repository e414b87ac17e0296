import { Quality } from "../market/records.ts";
import { energyOfAnnualValue } from "../metering/annual-value.ts";
import { profileOfDay, shapeDay } from "../metering/day-shape.ts";
import type { Stretch } from "../metering/point-data.ts";
import type { Weigh } from "../metering/reading-spread.ts";
import { type RegisterPeriod, registerEnergyOn } from "../metering/register-periods.ts";
import { sumOf } from "../numbers/apportion.ts";
import type { ProfileBook } from "../profiles/profile-book.ts";
import { QUALITY_BITS } from "../series/block.ts";
import type { MemberShare } from "../sharing/community-month.ts";
import { addDays } from "../time/local-date.ts";
import type { LocalDay, LocalMonth } from "../time/zone.ts";
import type { MonthEnergy } from "./usage.ts";

/** One direction of a metered point. */
export interface StretchedMonth {
  readonly month: LocalMonth;
  readonly stretches: readonly Stretch[];
  readonly profiles: ProfileBook;
}

/** A day that no stretch covers is missing. Throws `ProfileMissing`. */
export function meteredEnergy(point: StretchedMonth): MonthEnergy {
  const { month, stretches, profiles } = point;
  const { byDay, worst, best } = blankDays(month);
  for (const { row, energy, annualValue, firstDay, endDay } of stretches) {
    for (let index = firstDay; index < endDay; index++) {
      const { date, offset, length } = month.days[index] as LocalDay;
      let qualities: Iterable<number> = [];
      if (energy && row.content.metering === "quarter_hour") {
        byDay[index] = sumOf(energy.values.subarray(offset, offset + length));
        const { commonQuality } = energy;
        qualities = commonQuality === undefined ? energy.quality.subarray(offset, offset + length) : [commonQuality];
      } else if (energy && !Number.isNaN(energy.values[index])) {
        byDay[index] = energy.values[index] as number;
        qualities = [energy.quality[index] as number];
      } else if (annualValue) {
        const standardEnergy = profiles.energy(row.content.profile ?? "", date, addDays(date, 1));
        byDay[index] = energyOfAnnualValue(annualValue.wh, standardEnergy);
        qualities = [Quality.fromProfile];
      }
      noteQualities({ worst, best }, index, qualities);
    }
  }
  return { month, byDay, worst, best, byQuarterHour: once(() => meteredQuarterHours(point, byDay)) };
}

/** `periods` are those of one register. A day that none of them covers is missing. */
export function registerEnergy(point: StretchedMonth, periods: readonly RegisterPeriod[], weigh: Weigh): MonthEnergy {
  const { month, stretches } = point;
  const { byDay, worst, best } = blankDays(month);
  for (const [index, { date }] of month.days.entries()) {
    const covering = periods.filter(({ standing }) => standing.some(({ from, to }) => from <= date && date < to));
    const day = { from: date, to: addDays(date, 1) };
    byDay[index] = covering.reduce((sum, period) => sum + registerEnergyOn(period, day, weigh), 0);
    const qualities = covering.map(({ quality }) => quality);
    noteQualities({ worst, best }, index, qualities);
  }
  const byQuarterHour = once(() => {
    const values = new Float64Array(month.length);
    for (const stretch of stretches) shapeDays(values, byDay, stretch, point);
    return values;
  });
  return { month, byDay, worst, best, byQuarterHour };
}

/** Other energy of the same point, which is as trustworthy as what was metered. */
export function withQuarterHours(metered: MonthEnergy, values: Float64Array): MonthEnergy {
  const byDay = Float64Array.from(metered.month.days, ({ offset, length }) =>
    sumOf(values.subarray(offset, offset + length)),
  );
  return { ...metered, byDay, byQuarterHour: () => values };
}

/** Per day, 1 if a value of any member was not measured, since every share depends on all of them. */
export function daysNotMeasured(shares: readonly MemberShare[], month: LocalMonth): Uint8Array {
  const days = new Uint8Array(month.days.length);
  for (const { stretch, firstDay, endDay } of shares) {
    const { energy } = stretch;
    if (!energy || energy.commonQuality === Quality.measured) continue;
    for (let index = firstDay; index < endDay; index++) {
      const { offset, length } = month.days[index] as LocalDay;
      if (energy.quality.subarray(offset, offset + length).some((code) => code & QUALITY_BITS)) days[index] = 1;
    }
  }
  return days;
}

/** `part` has no day of better quality than `whole`. */
export function difference(whole: MonthEnergy, part: MonthEnergy): MonthEnergy {
  const less = (left: Float64Array, right: Float64Array): Float64Array =>
    left.map((value, index) => value - (right[index] as number));
  const byQuarterHour = once(() => less(whole.byQuarterHour(), part.byQuarterHour()));
  return { ...part, byDay: less(whole.byDay, part.byDay), byQuarterHour };
}

function blankDays({ days }: LocalMonth): Pick<MonthEnergy, "byDay" | "worst" | "best"> {
  const missing = new Uint8Array(days.length).fill(Quality.missing);
  return { byDay: new Float64Array(days.length), worst: missing, best: missing.slice() };
}

/** A day without any stays missing. */
function noteQualities(days: Pick<MonthEnergy, "worst" | "best">, index: number, qualities: Iterable<number>): void {
  let worst = -1;
  let best: number = Quality.missing;
  for (const code of qualities) {
    worst = Math.max(worst, code & QUALITY_BITS);
    best = Math.min(best, code & QUALITY_BITS);
  }
  if (worst >= 0) days.worst[index] = worst;
  days.best[index] = best;
}

function meteredQuarterHours(point: StretchedMonth, byDay: Float64Array): Float64Array {
  const values = new Float64Array(point.month.length);
  for (const stretch of point.stretches) {
    const { row, energy, firstOffset, endOffset } = stretch;
    if (row.content.metering !== "quarter_hour") shapeDays(values, byDay, stretch, point);
    else if (energy) values.set(energy.values.subarray(firstOffset, endOffset), firstOffset);
  }
  return values;
}

/** By the point's profile, or evenly where it has none. */
function shapeDays(values: Float64Array, byDay: Float64Array, stretch: Stretch, point: StretchedMonth): void {
  const { month, profiles } = point;
  const { profile } = stretch.row.content;
  for (let index = stretch.firstDay; index < stretch.endDay; index++) {
    if (byDay[index] === 0) continue;
    const day = month.days[index] as LocalDay;
    const shape = profile ? profileOfDay(profile, day, month, profiles) : new Float64Array(day.length);
    values.set(shapeDay(byDay[index] as number, 0, shape), day.offset);
  }
}

function once<Value>(make: () => Value): () => Value {
  let made: Value | undefined;
  return () => {
    made ??= make();
    return made;
  };
}
