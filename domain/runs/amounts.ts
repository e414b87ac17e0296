import { parseBigDecimal } from "../numbers/decimal.ts";
import { KWH_DECIMALS } from "../numbers/energy.ts";
import { parseEur } from "../numbers/money.ts";
import type { PartyResult } from "./results.ts";

export interface Totals {
  readonly milliWh: bigint;
  readonly previousMilliWh: bigint;
  readonly cents: bigint;
  readonly previousCents: bigint;
}

/** The sum of a party's lines of the given kinds, or of all. */
export function totalsOf({ lines }: PartyResult, ...kinds: string[]): Totals {
  const chosen = lines.filter(({ kind }) => kinds.length === 0 || kinds.includes(kind));
  const energy = (field: "kwh" | "previousKwh"): bigint =>
    chosen.reduce((sum, line) => sum + (parseBigDecimal(line[field], KWH_DECIMALS) as bigint), 0n);
  const money = (field: "eur" | "previousEur"): bigint => chosen.reduce((sum, line) => sum + parseEur(line[field]), 0n);
  return {
    milliWh: energy("kwh"),
    previousMilliWh: energy("previousKwh"),
    cents: money("eur"),
    previousCents: money("previousEur"),
  };
}

/** What this run bills the party before VAT: its total less what earlier runs billed. */
export function billedCents(result: PartyResult): bigint {
  const { cents, previousCents } = totalsOf(result);
  return cents - previousCents;
}
