import { compareDeliveries, type Delivery } from "../market/delivered.ts";
import { divideRounded, formatDecimal, parseBigDecimal, roundHalfAway } from "../numbers/decimal.ts";
import { KWH_DECIMALS } from "../numbers/energy.ts";
import { EXACT_AMOUNT_DECIMALS } from "../numbers/money.ts";
import { invariant } from "../refusal.ts";
import { formatQuarterHour, type QuarterHour } from "../time/quarter-hour.ts";
import type { Zone } from "../time/zone.ts";
import type { Interval, SourceFile } from "./figures.ts";

/** Parts of an amount are stated in millionths of a euro. What that leaves over is shown as rounding. */
export const PART_DECIMALS = 6;
export const MICRO_EUR_PER_CENT = 10_000n;
const EXACT_UNITS_PER_MICRO_EUR = 10 ** (EXACT_AMOUNT_DECIMALS - PART_DECIMALS);

export function toMicroEur(exactAmount: bigint, decimals = EXACT_AMOUNT_DECIMALS): bigint {
  return divideRounded(exactAmount, 10n ** BigInt(decimals - PART_DECIMALS));
}

/** For a sum of milliWh x price that was formed in floating point, which is exact to far below a millionth. */
export function nearestMicroEur(amount: number): bigint {
  return BigInt(roundHalfAway(amount / EXACT_UNITS_PER_MICRO_EUR));
}

export function formatMicroEur(microEur: bigint): string {
  return formatDecimal(microEur, PART_DECIMALS);
}

/** Reads back a figure of a report. */
export function parseFigure(text: string | undefined, decimals: number): bigint {
  const figure = parseBigDecimal(text ?? "", decimals);
  invariant(figure !== undefined, `a published report has "${text}" in place of a number; verify the run`);
  return figure;
}

export function parseKwh(text: string | undefined): bigint {
  return parseFigure(text, KWH_DECIMALS);
}

export function percentOf(part: bigint, whole: bigint): string | undefined {
  return whole === 0n ? undefined : formatDecimal(divideRounded(part * 10_000n, whole), 2);
}

export function intervalOf(quarterHour: QuarterHour, zone: Zone): Interval {
  return { start: formatQuarterHour(quarterHour), localStart: zone.format(quarterHour) };
}

export function sourceOf({ file, sender, receivedAt }: Delivery): SourceFile {
  return { file, sender, receivedAt };
}

/** Each once, in the order of receipt. */
export function distinctDeliveries(deliveries: Iterable<Delivery>): Delivery[] {
  return [...new Map(Array.from(deliveries, (one) => [one.tag, one])).values()].sort(compareDeliveries);
}

export function sourcesOf(deliveries: Iterable<Delivery>): SourceFile[] {
  return distinctDeliveries(deliveries).map(sourceOf);
}
