import type { MarketConfig } from "../market/config.ts";
import { parseBigDecimal } from "../numbers/decimal.ts";
import { formatKwh, totalOf } from "../numbers/energy.ts";
import { formatEur, formatPrice, PRICE_DECIMALS, roundToCents } from "../numbers/money.ts";
import type { PartyResult, SettlementLine } from "../runs/results.ts";
import type { Position } from "./imbalance.ts";

/** What the group pays for one quarter-hour, unrounded. Delivering at a positive price is a credit. */
export function exactAmount(imbalanceMilliWh: number, price: number): bigint {
  return -BigInt(imbalanceMilliWh) * BigInt(price);
}

/** A balance group's four invoice lines for the month, beside what the last cleared run billed. */
export function settlementLines(
  position: Position,
  prices: Float64Array,
  rates: MarketConfig["clearing"],
  previous: PartyResult | undefined,
): SettlementLine[] {
  const delivered = { milliWh: 0n, amount: 0n };
  const drawn = { milliWh: 0n, amount: 0n };
  for (const [index, milliWh] of position.imbalance.entries()) {
    const side = milliWh > 0 ? delivered : drawn;
    side.milliWh += BigInt(Math.abs(milliWh));
    side.amount += exactAmount(milliWh, prices[index] as number);
  }
  const line = (kind: string, milliWh: bigint, amount: bigint): SettlementLine => {
    const { kwh: previousKwh = formatKwh(0), eur: previousEur = formatEur(0n) } =
      previous?.lines.find((earlier) => earlier.kind === kind) ?? {};
    return { kind, kwh: formatKwh(milliWh), eur: formatEur(roundToCents(amount)), previousKwh, previousEur };
  };
  const fee = (kind: string, milliWh: bigint, eurPerMwh: string): SettlementLine => {
    const rate = parseBigDecimal(eurPerMwh, PRICE_DECIMALS) as bigint;
    return { ...line(kind, milliWh, milliWh * rate), eurPerMwh: formatPrice(rate) };
  };
  return [
    line("delivered", delivered.milliWh, delivered.amount),
    line("drawn", drawn.milliWh, drawn.amount),
    fee("consumption-fee", totalOf(position.consumption), rates.feeConsumptionEurPerMwh),
    fee("turnover-fee", totalOf(position.sales) + delivered.milliWh, rates.feeTurnoverEurPerMwh),
  ];
}
