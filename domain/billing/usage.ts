import { Quality } from "../market/records.ts";
import { type DayRange, daysWithin } from "../market/timeline.ts";
import { type Month, monthsBetween } from "../time/local-date.ts";
import type { LocalMonth } from "../time/zone.ts";
import type { Days } from "./bill.ts";
import type { TariffRow } from "./tariffs.ts";

/** A contract cannot be billed. The message says why. */
export class LeftOut extends Error {
  override readonly name = "LeftOut";
}

/** A month of one kind of a point's energy, in milliWh. */
export interface MonthEnergy {
  readonly month: LocalMonth;
  readonly byDay: Float64Array;
  /** Per day, its worst quality. */
  readonly worst: Uint8Array;
  /** Per day, its best quality. */
  readonly best: Uint8Array;
  /** Only windows, peaks and indexed prices need it, so profiles seldom have to shape it. */
  byQuarterHour(): Float64Array;
}

export type EnergyKind = Pick<TariffRow, "basis" | "register">;

/** What rating needs to know of a contract's point. */
export interface Usage {
  /** Undefined for a month before the billing period of which nothing is known. */
  energy(month: Month, kind: EnergyKind): MonthEnergy | undefined;
  /** Whether some of the days get only a share of a reading that reaches beyond them. */
  isApportioned?(days: Days, kind: EnergyKind): boolean;
  /** Whether the quarter-hours of some of the days were not measured, but shaped from a total. */
  lacksQuarterHours?(days: Days, kind: EnergyKind): boolean;
}

export interface EnergyPart extends DayRange {
  readonly energy: MonthEnergy;
}

/** The energy of some days, month by month. Throws `LeftOut` if any is missing. */
export function energyParts(usage: Usage, days: Days, kind: EnergyKind): EnergyPart[] {
  return monthsBetween(days.from, days.to).map((month) => {
    const energy = usage.energy(month, kind);
    if (!energy) throw new LeftOut(`its point has no energy for ${month}`);
    const range = daysWithin(energy.month, days) as DayRange;
    const missing = energy.worst.subarray(range.firstDay, range.endDay).indexOf(Quality.missing);
    if (missing < 0) return { ...range, energy };
    const date = energy.month.days[range.firstDay + missing]?.date;
    if (kind.register) throw new LeftOut(`no reading of register ${kind.register} covers ${date}`);
    // The first days of a gap are filled from the week before, so the values to deliver begin earlier.
    const measured = energy.best.subarray(range.firstDay, range.firstDay + missing).lastIndexOf(Quality.measured) + 1;
    const since = energy.month.days[range.firstDay + measured]?.date;
    throw new LeftOut(`energy is missing on ${date}${since === date ? "" : `, and only estimated from ${since} on`}`);
  });
}

export function totalOfParts(parts: readonly EnergyPart[]): number {
  let total = 0;
  for (const { energy, firstDay, endDay } of parts) {
    for (let day = firstDay; day < endDay; day++) total += energy.byDay[day] as number;
  }
  if (!Number.isSafeInteger(total)) throw new LeftOut("its energy is too large to be summed exactly");
  return total;
}

export function isEstimated(parts: readonly EnergyPart[]): boolean {
  return parts.some(({ energy, firstDay, endDay }) =>
    energy.worst.subarray(firstDay, endDay).some((quality) => quality !== Quality.measured),
  );
}
