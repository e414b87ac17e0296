import { sumOf } from "../numbers/apportion.ts";
import { shareUpTo } from "../numbers/energy.ts";
import type { ProfileBook } from "../profiles/profile-book.ts";
import { addDays } from "../time/local-date.ts";
import type { LocalDay, LocalMonth } from "../time/zone.ts";
import { energyOfAnnualValue } from "./annual-value.ts";

export function profileOfDay(profile: string, day: LocalDay, month: LocalMonth, profiles: ProfileBook): Float64Array {
  return profiles.shape(profile, month, day.date, addDays(day.date, 1)).subarray(day.offset, day.offset + day.length);
}

/** Spreads a day's energy, and what annual values give on that day, by the day's profile values. */
export function shapeDay(milliWh: number, annualWh: number, shape: Float64Array): Float64Array {
  const standardEnergy = sumOf(shape);
  const total = milliWh + energyOfAnnualValue(annualWh, standardEnergy);
  let weight = 0;
  let given = 0;
  return shape.map((value, index) => {
    weight += value;
    // A profile that is zero all day cannot place measured energy, so the quarter-hours share it evenly.
    const due =
      standardEnergy > 0 ? shareUpTo(total, weight, standardEnergy) : shareUpTo(total, index + 1, shape.length);
    const part = due - given;
    given = due;
    return part;
  });
}
