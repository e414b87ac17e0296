import { z } from "zod";
import { checkShard, concludeCheck } from "../../application/completeness/check.ts";
import { checkSchema } from "../../application/completeness/due-checks.ts";
import { communityShards, plan } from "../../application/send-values/plan.ts";
import { dateSchema, roundSchema } from "../../application/send-values/round.ts";
import { sendCommunities } from "../../application/send-values/send-communities.ts";
import { sendPoints } from "../../application/send-values/send-points.ts";
import { lambda, onAws } from "../lambda.ts";

const job = checkSchema.extend({ today: dateSchema, id: z.uuid() });
const eventSchema = z.discriminatedUnion("step", [
  z.object({ step: z.literal("plan"), date: dateSchema }),
  z.object({ step: z.literal("list-communities") }),
  z.object({
    step: z.enum(["send-points", "send-communities"]),
    round: roundSchema,
    item: z.int(),
    cursor: z.string(),
  }),
  z.object({ step: z.literal("check-shard"), job, item: z.int() }),
  z.object({ step: z.literal("conclude-check"), job }),
]);

export const handlerFor = lambda("send-values", eventSchema, async (platform, event) => {
  switch (event.step) {
    case "plan":
      return plan(platform, event.date);
    case "send-points":
      return sendPoints(platform, event.round, event.item, event.cursor);
    case "list-communities":
      return communityShards(platform);
    case "send-communities":
      return sendCommunities(platform, event.round, event.item, event.cursor);
    case "check-shard":
      return checkShard(platform, event.job, event.item);
    case "conclude-check":
      return concludeCheck(platform, event.job);
  }
});

export const handler = onAws(handlerFor);
