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

/**
 * What is paid, and as negative amounts what is received. For an issuer these are its payers' invoices and credits,
 * which it sees from the other side if it is the `viewer`.
 */
export function paymentsOf(result: PartyResult, viewer?: string): bigint[] {
  if (!result.drafts) return [billedCents(result)];
  const credited = parseEur(result.drafts.creditedEur ?? "0.00");
  const ofPayers = [billedCents(result) + credited, -credited];
  return viewer === result.party ? ofPayers.map((cents) => -cents) : ofPayers;
}

/** What this run bills the party before VAT: its total less what earlier runs billed. */
export function billedCents(result: PartyResult): bigint {
  const { cents, previousCents } = totalsOf(result);
  return cents - previousCents;
}
