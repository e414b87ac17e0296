import { z } from "zod";
import { Calculation } from "../../application/calculation/calculation.ts";
import { checkShard, concludeCheck } from "../../application/completeness/check.ts";
import { checkSchema } from "../../application/completeness/due-checks.ts";
import { work } from "../../application/runs/steps.ts";
import { beginAggregates } from "../../application/send-aggregates/pin-aggregates.ts";
import { concludeAggregates, listGrids, sendGrid } from "../../application/send-aggregates/send-grids.ts";
import { communityShards, plan } from "../../application/send-values/plan.ts";
import { dateSchema, roundSchema } from "../../application/send-values/round.ts";
import { sendAnnualValues } from "../../application/send-values/send-annual-values.ts";
import { sendCommunities } from "../../application/send-values/send-communities.ts";
import { sendPoints } from "../../application/send-values/send-points.ts";
import { lambda, onAws } from "../lambda.ts";

const job = checkSchema.extend({ today: dateSchema, id: z.uuid() });
const aggregatesJob = checkSchema.pick({ process: true, month: true, mark: true }).extend({ valuesMark: z.string() });
const folder = z.string();
const eventSchema = z.discriminatedUnion("step", [
  z.object({ step: z.literal("plan"), date: dateSchema, isPrompt: z.boolean().optional() }),
  z.object({ step: z.literal("list-communities") }),
  z.object({
    step: z.enum(["send-points", "send-communities", "send-annual-values"]),
    round: roundSchema,
    item: z.int(),
    cursor: z.string(),
  }),
  z.object({ step: z.literal("begin-aggregates"), job: aggregatesJob }),
  z.object({ step: z.literal("sum-shard"), folder, item: z.object({ kind: z.string(), shard: z.int() }) }),
  z.object({ step: z.literal("list-grids"), folder }),
  z.object({ step: z.literal("send-grid"), folder, item: z.int() }),
  z.object({ step: z.literal("conclude-aggregates"), folder, job: aggregatesJob }),
  z.object({ step: z.literal("check-shard"), job, item: z.int() }),
  z.object({ step: z.literal("conclude-check"), job }),
]);

export const handlerFor = lambda("send-values", eventSchema, async (platform, event) => {
  switch (event.step) {
    case "plan":
      return plan(platform, event.date, event.isPrompt);
    case "send-points":
      return sendPoints(platform, event.round, event.item, event.cursor);
    case "list-communities":
      return communityShards(platform);
    case "send-communities":
      return sendCommunities(platform, event.round, event.item, event.cursor);
    case "send-annual-values":
      return sendAnnualValues(platform, event.round, event.item, event.cursor);
    case "begin-aggregates":
      return beginAggregates(platform, event.job);
    case "sum-shard":
      return work(await Calculation.open(platform, event.folder), event.item);
    case "list-grids":
      return listGrids(await Calculation.open(platform, event.folder));
    case "send-grid":
      return sendGrid(await Calculation.open(platform, event.folder), event.item);
    case "conclude-aggregates":
      return concludeAggregates(await Calculation.open(platform, event.folder), event.job);
    case "check-shard":
      return checkShard(platform, event.job, event.item);
    case "conclude-check":
      return concludeCheck(platform, event.job);
  }
});

export const handler = onAws(handlerFor);
