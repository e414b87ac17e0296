import type { MergingCalculator } from "../../calculation/calculator.ts";
import { communityJobs } from "../../calculation/communities.ts";
import { gatherBills, planGathering } from "./gather-bills.ts";
import { rateShard, ratingJobs } from "./rate-shard.ts";
import { settle } from "./settle.ts";
import { handOnShares } from "./shares.ts";

export const billingCalculator: MergingCalculator = {
  firstJobs: communityJobs,
  jobs: ratingJobs,
  work: (calculation, job) => (job.kind === "communities" ? handOnShares : rateShard)(calculation, job),
  merging: { review: planGathering, merge: gatherBills },
  settle,
  carriedOver: [],
};
