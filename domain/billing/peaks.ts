import { Quality } from "../market/records.ts";
import { daysWithin } from "../market/timeline.ts";
import { divideRounded } from "../numbers/decimal.ts";
import { addMonths, type Month, monthsThrough } from "../time/local-date.ts";
import { shift } from "../time/quarter-hour.ts";
import type { Days } from "./bill.ts";
import { cycleHolding, within } from "./cycle.ts";
import { type Charged, type QuarterHourUse, scaled } from "./lines.ts";
import { type Band, QUANTITY_DECIMALS, type TariffRow } from "./tariffs.ts";
import { type EnergyPart, energyParts, isEstimated, type Usage } from "./usage.ts";

const QUARTER_HOURS_PER_HOUR = 4n;
const MILLI_W_PER_W = 1_000n;

/** The month's power in W, which are thousandths of a kW. `held` are all days of the contract. */
export function chargePeak(
  row: TariffRow,
  month: Month,
  held: readonly Days[],
  usage: Usage,
): Pick<Charged, "quantity" | "isEstimated" | "quarterHours"> {
  const ownDays = within(held, cycleHolding("month", month));
  const own = ownDays.flatMap((days) => energyParts(usage, days, row));
  const earlier = monthsAveragedBefore(row, month).map((one) => partsIfMeasured(row, one, held, usage));
  const peaks = [...earlier, own].filter((parts) => parts.length > 0).map(highestOf);
  const floor = scaled(row.floorKw ?? "0", QUANTITY_DECIMALS) * MILLI_W_PER_W;
  const sum = peaks.reduce((total, { milliWh }) => total + larger(BigInt(milliWh) * QUARTER_HOURS_PER_HOUR, floor), 0n);
  const mean = divideRounded(sum, BigInt(peaks.length) * MILLI_W_PER_W);
  return {
    quantity: row.band ? inBand(mean, row.band) : mean,
    isEstimated: isEstimated(own) || ownDays.some((days) => usage.lacksQuarterHours?.(days, row)),
    quarterHours: () => peaks,
  };
}

export function monthsAveragedBefore({ averageMonths = 1 }: TariffRow, month: Month): Month[] {
  return monthsThrough(addMonths(month, 1 - averageMonths), addMonths(month, -1));
}

/** The contract's days of an earlier month. None if every value on them was filled in. */
function partsIfMeasured(row: TariffRow, month: Month, held: readonly Days[], usage: Usage): EnergyPart[] {
  const energy = usage.energy(month, row);
  if (!energy) return [];
  const parts = held.flatMap((days) => daysWithin(energy.month, days) ?? []).map((range) => ({ ...range, energy }));
  const isDelivered = (quality: number): boolean => quality < Quality.interpolated;
  return parts.some(({ firstDay, endDay }) => energy.best.subarray(firstDay, endDay).some(isDelivered)) ? parts : [];
}

/** `parts` are of one month. */
function highestOf(parts: readonly EnergyPart[]): QuarterHourUse {
  const { energy, firstOffset: first } = parts[0] as EnergyPart;
  const values = energy.byQuarterHour();
  let highest = first;
  for (const { firstOffset, endOffset } of parts) {
    for (let offset = firstOffset; offset < endOffset; offset++) {
      if ((values[offset] as number) > (values[highest] as number)) highest = offset;
    }
  }
  return { at: shift(energy.month.start, highest), milliWh: values[highest] as number };
}

function inBand(watts: bigint, { from, to }: Band): bigint {
  const above = (bound: string): bigint => larger(0n, watts - scaled(bound, QUANTITY_DECIMALS));
  return above(from) - (to === undefined ? 0n : above(to));
}

function larger(left: bigint, right: bigint): bigint {
  return left > right ? left : right;
}
