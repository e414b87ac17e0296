import { largestRemainder } from "../numbers/apportion.ts";
import { divideRounded } from "../numbers/decimal.ts";
import { type Cents, cents, EXACT_AMOUNT_DECIMALS } from "../numbers/money.ts";
import { FACTOR_DECIMALS, type Pool, type Volumes } from "./pool.ts";

/** Energy x price x factor, before rounding, is in 10^-21 EUR. A positive amount is paid by the supplier. */
export const SHARED_AMOUNT_DECIMALS = EXACT_AMOUNT_DECIMALS + FACTOR_DECIMALS;
const UNITS_PER_CENT = 10n ** BigInt(SHARED_AMOUNT_DECIMALS - 2);

/** One supplier's volumes of one DCP type in one quarter-hour, with all that is needed to check their value. */
export interface DcpDetail {
  readonly dcpType: string;
  readonly offtakeMilliWh: number;
  readonly injectionMilliWh: number;
  /** Of all suppliers. Where the two differ, the offtake is valued scaled to the injection. */
  readonly totalOfftakeMilliWh: number;
  readonly totalInjectionMilliWh: number;
  readonly price: number;
  readonly factor: bigint;
  /** A credit, so negative at a positive price. */
  readonly exactOfftakeAmount: bigint;
  readonly exactInjectionAmount: bigint;
}

export function valueVolumes(pool: Pool, own: Volumes, offset: number, price: number): DcpDetail {
  const offtake = own.consumption[offset] as number;
  const injection = own.generation[offset] as number;
  const allOfftake = pool.total.consumption[offset] as number;
  const allInjection = pool.total.generation[offset] as number;
  // Injection that nobody received is a rounding leftover: there is no one to credit, so it is not billed either.
  const rate = allOfftake === 0 ? 0n : BigInt(price) * pool.factor;
  return {
    dcpType: pool.dcpType,
    offtakeMilliWh: offtake,
    injectionMilliWh: injection,
    totalOfftakeMilliWh: allOfftake,
    totalInjectionMilliWh: allInjection,
    price,
    factor: pool.factor,
    exactOfftakeAmount: -scaled(BigInt(offtake) * rate, allInjection, allOfftake),
    exactInjectionAmount: BigInt(injection) * rate,
  };
}

export function exactAmountOf(detail: DcpDetail): bigint {
  return detail.exactOfftakeAmount + detail.exactInjectionAmount;
}

/** Rounds each exact amount up or down to the cent, so that together they make `total`. */
export function centsAddingUpTo(total: Cents, exactAmounts: readonly bigint[]): Cents[] {
  return largestRemainder(exactAmounts, UNITS_PER_CENT, total).map(cents);
}

function scaled(amount: bigint, numerator: number, denominator: number): bigint {
  if (amount === 0n || numerator === denominator) return amount;
  return divideRounded(amount * BigInt(numerator), BigInt(denominator));
}
