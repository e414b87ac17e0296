import type { Calculator } from "../../calculation/calculator.ts";
import { aggregateShard } from "./aggregate-shard.ts";
import { AGGREGATE_KEYS_FILE, clearingJobs, mergeGrid, review } from "./grids.ts";
import { settleClearing } from "./settle.ts";

export const clearingCalculator: Required<Calculator> = {
  jobs: clearingJobs,
  work: aggregateShard,
  merging: { review, merge: mergeGrid },
  settle: settleClearing,
  carriedOver: [AGGREGATE_KEYS_FILE],
};
