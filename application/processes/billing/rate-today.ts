import type { BillLine, Days } from "../../../domain/billing/bill.ts";
import type { Contract } from "../../../domain/billing/contracts.ts";
import { LeftOut } from "../../../domain/billing/usage.ts";
import { Edition } from "../../../domain/editions.ts";
import type { Month } from "../../../domain/time/local-date.ts";
import { PayerStore } from "../../../storage/payers.ts";
import type { Platform } from "../../../storage/platform/platform.ts";
import { LiveMarket } from "../../market/live-market.ts";
import { ContractRater } from "./contract-rater.ts";

export type TodaysRating = { readonly lines: readonly BillLine[] } | { readonly leftOut: string };

export type TodaysRater = (contract: Contract, days: Days) => Promise<TodaysRating>;

/** Rates contracts from all accepted data, for any days within `months`, as if they were their billing period. */
export async function todaysRater(platform: Platform, months: readonly Month[]): Promise<TodaysRater> {
  const market = await LiveMarket.open(platform);
  const { table, clock } = platform;
  const { zone, config, points, shards, accepted: filter, parties } = market;
  const pins = { pinnedAt: clock().toISOString(), usesReadings: true, shards };
  const pinned = { prepare: filter.prepare.bind(filter), timeZonesOf: async () => [zone.name] };
  const metering = { zone, config, points, edition: Edition.CURRENT, pins, pinned };
  const profiles = await market.readProfiles(...months);
  const payers = new PayerStore(table, shards, filter, parties);
  const rater = new ContractRater({ table, filter, metering, profiles, parties });
  return async (contract, days) => {
    try {
      const rated = await rater.rate(contract, days, await payers.get(contract.issuer, contract.payer));
      return { lines: rated.lines.map(({ line }) => line) };
    } catch (error) {
      if (error instanceof LeftOut) return { leftOut: error.message };
      throw error;
    }
  };
}
