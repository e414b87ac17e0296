import pMap from "p-map";
import { LargestValues } from "../../../domain/metering/largest-values.ts";
import { SumTooLarge } from "../../../domain/numbers/energy.ts";
import type { Month } from "../../../domain/time/local-date.ts";
import type { Calculation } from "../../calculation/calculation.ts";
import { blocked, CONCURRENT_READS, type Outcome, summariesOf } from "../../calculation/calculator.ts";
import type { ShardSummary } from "./aggregate-shard.ts";
import { readSchedules } from "./frozen-inputs.ts";
import { clearingJobs, mergeGrid, readPlan } from "./grids.ts";
import { settleClearing } from "./settle.ts";

/* Absurd values can outgrow the sums, which hold 9 TWh an interval. The run is then blocked and names the values. */

/** Returns the error's message if a sum was too large. */
export async function mergeUnlessTooLarge(calculation: Calculation, index: number): Promise<string | undefined> {
  return mergeGrid(calculation, index).then(() => undefined, messageOfOverflow);
}

export async function settleUnlessTooLarge(calculation: Calculation): Promise<Outcome> {
  const { grids } = await readPlan(calculation);
  const merged = await pMap(grids.keys(), (index) => calculation.stepRecord<string | undefined>(`merge-${index}`), {
    concurrency: CONCURRENT_READS,
  });
  const overflow = merged.find(({ summary }) => summary)?.summary;
  const outcome = overflow ?? (await settleClearing(calculation).catch(messageOfOverflow));
  return typeof outcome === "string" ? blocked([`${outcome}.${(await largestOf(calculation)).describe()}`]) : outcome;
}

function messageOfOverflow(error: unknown): string {
  if (error instanceof SumTooLarge) return error.message;
  throw error;
}

async function largestOf(calculation: Calculation): Promise<LargestValues> {
  const largest = new LargestValues();
  for (const summary of await summariesOf<ShardSummary>(calculation, clearingJobs(calculation)))
    for (const value of summary.largest) largest.add(value);
  const month = calculation.zone.month(calculation.pins.period as Month);
  for await (const { key, blocks } of readSchedules(calculation))
    largest.addSeries(key, blocks, month.withAdjacentDays);
  return largest;
}
