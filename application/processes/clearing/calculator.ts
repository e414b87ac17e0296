import type { MergingCalculator } from "../../calculation/calculator.ts";
import { aggregateShard } from "./aggregate-shard.ts";
import { AGGREGATE_KEYS_FILE, clearingJobs, review } from "./grids.ts";
import { mergeUnlessTooLarge, settleUnlessTooLarge } from "./overflow.ts";

export const clearingCalculator: MergingCalculator = {
  jobs: clearingJobs,
  work: aggregateShard,
  merging: { review, merge: mergeUnlessTooLarge },
  settle: settleUnlessTooLarge,
  carriedOver: [AGGREGATE_KEYS_FILE],
};
