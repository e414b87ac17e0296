import type { MarketConfig } from "../market/config.ts";
import type { Month } from "../time/local-date.ts";
import { monthOf, monthsThrough } from "../time/local-date.ts";
import type { MarketData } from "./process.ts";

/**
 * Master data reaches back years, and price files and schedules spill into neighbouring months, so a market begins with
 * the first month that has both imbalance prices and positions.
 */
export function firstPricedMonth(data: MarketData): Month | undefined {
  const withPositions = data.monthsWith("energy", "schedule");
  return data.monthsWith("imbalance").find((month) => withPositions.includes(month));
}

/** The first month of the market in which there are both meter values and such members. */
export function firstMonthWith(members: "members" | "flemish-members", data: MarketData): Month | undefined {
  const [since] = data.monthsWith(members);
  const priced = firstPricedMonth(data) ?? "";
  return since && data.monthsWith("energy").find((month) => month >= since && month >= priced);
}

/** A community that runs a market of its own has no point in a balance group, and nothing to clear or reconcile. */
export function onlySharesAndBills(data: MarketData): boolean {
  const ofSettlement = data.monthsWith("points-in-groups", "imbalance", "schedule", "shared");
  return data.monthsWith("points-without-group").length > 0 && ofSettlement.length === 0;
}

/** From `first` to the present month, without those before the market's `firstMonth`. */
export function monthsSince(first: Month | undefined, config: MarketConfig, { today }: MarketData): Month[] {
  return first ? monthsThrough(first, monthOf(today)).filter((month) => month >= (config.firstMonth ?? "")) : [];
}
