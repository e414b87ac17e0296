import type { BillLine, Days } from "../../../domain/billing/bill.ts";
import type { Contract } from "../../../domain/billing/contracts.ts";
import { LeftOut } from "../../../domain/billing/usage.ts";
import { Edition } from "../../../domain/editions.ts";
import { monthsBetween } from "../../../domain/time/local-date.ts";
import { PayerStore } from "../../../storage/payers.ts";
import type { Platform } from "../../../storage/platform/platform.ts";
import { LiveMarket } from "../../market/live-market.ts";
import { ContractRater } from "./contract-rater.ts";

export type TodaysRating = { readonly lines: readonly BillLine[] } | { readonly leftOut: string };

/** Rates a contract for any days from all accepted data, as if they were its billing period. */
export async function rateToday(platform: Platform, contract: Contract, days: Days): Promise<TodaysRating> {
  const market = await LiveMarket.open(platform);
  const { table, clock } = platform;
  const { zone, config, points, shards, accepted: filter, parties } = market;
  const pins = { pinnedAt: clock().toISOString(), usesReadings: true, shards };
  const pinned = { prepare: filter.prepare.bind(filter), timeZonesOf: async () => [zone.name] };
  const metering = { zone, config, points, edition: Edition.CURRENT, pins, pinned };
  const profiles = await market.readProfiles(...monthsBetween(days.from, days.to));
  const payer = await new PayerStore(table, shards, filter, parties).get(contract.issuer, contract.payer);
  try {
    const rated = await new ContractRater({ table, filter, metering, profiles, parties }).rate(contract, days, payer);
    return { lines: rated.lines.map(({ line }) => line) };
  } catch (error) {
    if (error instanceof LeftOut) return { leftOut: error.message };
    throw error;
  }
}
