import type { Delivered } from "../market/delivered.ts";
import { divideRounded } from "../numbers/decimal.ts";
import { KWH_DECIMALS, MILLI_WH_PER_WH } from "../numbers/energy.ts";
import { PRICE_DECIMALS, roundToCents } from "../numbers/money.ts";
import type { Month } from "../time/local-date.ts";
import { shift } from "../time/quarter-hour.ts";
import type { LocalMonth, Zone } from "../time/zone.ts";
import type { Days } from "./bill.ts";
import { daysOf } from "./contracts.ts";
import { within } from "./cycle.ts";
import { maskOf, totalInWindow } from "./energy-windows.ts";
import { averagePrice, type Charged, type QuarterHourUse, type Slice, scaled } from "./lines.ts";
import type { Band, TariffRow } from "./tariffs.ts";
import { type EnergyPart, energyParts, isEstimated, LeftOut, totalOfParts, type Usage } from "./usage.ts";

const KWH_PER_MWH = 1_000n;

export interface EnergyRating {
  readonly usage: Usage;
  readonly zone: Zone;
  readonly period: Days;
  /** All of the billing period, since bands count on from slice to slice. */
  readonly slices: readonly Slice[];
  /** Per quarter-hour, in millionths of a euro per MWh. NaN where there is none. */
  referencePrices(month: Month): Float64Array;
}

export function chargeEnergy(row: Delivered<TariffRow>, slice: Slice, rating: EnergyRating): Charged {
  const { band, index } = row.content;
  const parts = energyParts(rating.usage, slice, row.content);
  const charged = {
    row,
    from: slice.from,
    to: slice.to,
    isEstimated: isEstimated(parts) || isByProfile(row.content, slice, rating.usage),
  };
  if (band) {
    const before = countedBefore(row.content, slice, rating);
    const quantity = toWh(partInBand(band, before, totalOfParts(parts)));
    return { ...charged, quantity, quarterHours: () => quarterHoursInBand(parts, band, before) };
  }
  const { milliWh, takes } = windowOf(row.content, slice, parts, rating.zone);
  const quantity = toWh(milliWh);
  const cents = index && indexedCents(parts, row.content, rating);
  return {
    ...charged,
    quantity,
    averagePrice: cents === undefined || quantity === 0n ? undefined : averagePrice(cents, quantity),
    quarterHours: () => quarterHoursOf(parts, takes),
  };
}

/** A measured total is still an estimate where a profile decides which part of it a line gets, or at what price. */
function isByProfile(row: TariffRow, slice: Slice, usage: Usage): boolean {
  const isTimed = slice.rows.some(({ content }) => content.charge === row.charge && (content.window || content.index));
  return Boolean(usage.isApportioned?.(slice, row) || (isTimed && usage.lacksQuarterHours?.(slice, row)));
}

function toWh(milliWh: number): bigint {
  return divideRounded(BigInt(milliWh), BigInt(MILLI_WH_PER_WH));
}

type Takes = (month: LocalMonth, offset: number) => boolean;

/** A row without a window takes what the windows of its charge leave. */
function windowOf(
  { window, charge }: TariffRow,
  slice: Slice,
  parts: readonly EnergyPart[],
  zone: Zone,
): { milliWh: number; takes: Takes } {
  const total = totalOfParts(parts);
  if (window) {
    const takes: Takes = (month, offset) => maskOf(window, month, zone)[offset] === 1;
    return { milliWh: totalInWindow(parts, window, zone), takes };
  }
  const others = slice.rows.flatMap(({ content }) => (content.charge === charge && content.window) || []);
  return {
    milliWh: others.reduce((rest, other) => rest - totalInWindow(parts, other, zone), total),
    takes: (month, offset) => others.every((other) => maskOf(other, month, zone)[offset] === 0),
  };
}

/** The charge's energy from the start of the billing period up to the slice, under whichever tariff it had. */
function countedBefore(row: TariffRow, slice: Slice, { slices, period, usage }: EnergyRating): number {
  const hasCharge = ({ rows }: Slice): boolean =>
    rows.some(({ content }) => content.kind === "energy" && content.charge === row.charge);
  const earlier = daysOf(within(slices.filter(hasCharge), { from: period.from, to: slice.from }));
  return totalOfParts(earlier.flatMap((days) => energyParts(usage, days, row)));
}

/** The first band has no lower end, so that negative energy is not lost. */
function partInBand(band: Band, before: number, milliWh: number): number {
  const lowest = Number(scaled(band.from, KWH_DECIMALS)) || -Infinity;
  const highest = band.to === undefined ? Infinity : Number(scaled(band.to, KWH_DECIMALS));
  const clamped = (count: number): number => Math.min(highest, Math.max(lowest, count));
  return clamped(before + milliWh) - clamped(before);
}

function indexedCents(parts: readonly EnergyPart[], { price }: TariffRow, rating: EnergyRating): bigint {
  let amount = BigInt(totalOfParts(parts)) * scaled(price, PRICE_DECIMALS) * KWH_PER_MWH;
  for (const { energy, firstOffset, endOffset } of parts) {
    const prices = rating.referencePrices(energy.month.month).subarray(firstOffset, endOffset);
    const absent = prices.findIndex(Number.isNaN);
    if (absent >= 0) {
      const at = rating.zone.format(shift(energy.month.start, firstOffset + absent));
      throw new LeftOut(`there is no reference price for ${at}`);
    }
    amount += sumOfProducts(energy.byQuarterHour().subarray(firstOffset, endOffset), prices);
  }
  return roundToCents(amount);
}

/** Exact. It adds in floating point for as long as that loses nothing. */
function sumOfProducts(values: Float64Array, prices: Float64Array): bigint {
  let total = 0n;
  let running = 0;
  for (let index = 0; index < values.length; index++) {
    const value = values[index] as number;
    const price = prices[index] as number;
    if (Math.abs(running) + Math.abs(value * price) <= Number.MAX_SAFE_INTEGER) running += value * price;
    else {
      total += BigInt(running) + BigInt(value) * BigInt(price);
      running = 0;
    }
  }
  return total + BigInt(running);
}

function* quarterHoursOf(parts: readonly EnergyPart[], takes: Takes): Generator<QuarterHourUse> {
  for (const { energy, firstOffset, endOffset } of parts) {
    const values = energy.byQuarterHour();
    for (let offset = firstOffset; offset < endOffset; offset++) {
      if (takes(energy.month, offset))
        yield { at: shift(energy.month.start, offset), milliWh: values[offset] as number };
    }
  }
}

function* quarterHoursInBand(parts: readonly EnergyPart[], band: Band, before: number): Generator<QuarterHourUse> {
  let counted = before;
  for (const { at, milliWh } of quarterHoursOf(parts, () => true)) {
    const part = partInBand(band, counted, milliWh);
    counted += milliWh;
    if (part !== 0) yield { at, milliWh: part };
  }
}
