import { formatKwh } from "../numbers/energy.ts";
import { invariant } from "../refusal.ts";
import type { Effect } from "./figures.ts";
import { formatMicroEur } from "./notation.ts";

/** Some energy, and what the party pays for it. */
export interface EnergyAndMoney {
  readonly milliWh: bigint;
  readonly microEur: bigint;
}

export const NOTHING: EnergyAndMoney = { milliWh: 0n, microEur: 0n };

export function energyOnly(milliWh: number | bigint): EnergyAndMoney {
  return { milliWh: BigInt(milliWh), microEur: 0n };
}

export function moneyOnly(microEur: bigint): EnergyAndMoney {
  return { milliWh: 0n, microEur };
}

export function plus(left: EnergyAndMoney, right: EnergyAndMoney): EnergyAndMoney {
  return { milliWh: left.milliWh + right.milliWh, microEur: left.microEur + right.microEur };
}

export function minus(left: EnergyAndMoney, right: EnergyAndMoney): EnergyAndMoney {
  return { milliWh: left.milliWh - right.milliWh, microEur: left.microEur - right.microEur };
}

export function sumOfAll(parts: readonly EnergyAndMoney[]): EnergyAndMoney {
  return parts.reduce(plus, NOTHING);
}

/** The same energy, summed in another order, can come out a millionth of a euro apart. */
export function isNothing({ milliWh, microEur }: EnergyAndMoney): boolean {
  return milliWh === 0n && microEur >= -1n && microEur <= 1n;
}

export function effectOf({ milliWh, microEur }: EnergyAndMoney, isPriced: boolean): Effect {
  return { kwh: formatKwh(milliWh), eur: isPriced ? formatMicroEur(microEur) : undefined };
}

/** An explanation whose parts do not make the published figure must not pass the gap off as rounding. */
export function assertAddsUp(addsUp: boolean, what: string): void {
  invariant(addsUp, `the stored data no longer adds up to ${what}; verify the run to see what was altered`);
}
