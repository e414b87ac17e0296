import { z } from "zod";
import { planSending, send } from "../../application/runs/send-results.ts";
import { getRun } from "../../storage/runs.ts";
import { lambda, onAws } from "../lambda.ts";

const eventSchema = z.discriminatedUnion("step", [
  z.object({ step: z.literal("plan"), run: z.string() }),
  z.object({ step: z.literal("send"), run: z.string(), folder: z.string(), item: z.int() }),
]);

export const handlerFor = lambda("send-results", eventSchema, async (platform, event) => {
  const run = await getRun(platform.table, event.run);
  return event.step === "plan" ? planSending(platform, run) : send(platform, run, event.folder, event.item);
});

export const handler = onAws(handlerFor);
