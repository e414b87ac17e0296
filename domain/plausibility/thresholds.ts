import type { MarketConfig } from "../market/config.ts";
import { MILLI_WH_PER_KWH } from "../numbers/energy.ts";

export type Thresholds = MarketConfig["plausibility"];

const QUARTER_HOURS_PER_HOUR = 4;

/** What a steady power gives in a quarter-hour. */
export function milliWhAt(kw: number): number {
  return (kw * MILLI_WH_PER_KWH) / QUARTER_HOURS_PER_HOUR;
}
