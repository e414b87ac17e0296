import { z } from "zod";
import { Calculation } from "../../application/calculation/calculation.ts";
import { answerExplanation } from "../../application/runs/answer-explanation.ts";
import { pinInputs } from "../../application/runs/pin-inputs.ts";
import { merge, prepare, review, seal, settle, work } from "../../application/runs/steps.ts";
import { getRun } from "../../storage/runs.ts";
import { lambda, onAws } from "../lambda.ts";

const task = { run: z.string(), folder: z.string() };
const eventSchema = z.discriminatedUnion("step", [
  z.object({ step: z.literal("pin"), run: z.string() }),
  z.object({ step: z.enum(["prepare", "review", "settle", "seal"]), ...task }),
  z.object({ step: z.literal("merge"), ...task, item: z.int() }),
  z.object({
    step: z.literal("work"),
    ...task,
    item: z.object({ kind: z.string(), shard: z.int() }),
  }),
  z.object({
    step: z.literal("explain"),
    run: z.string(),
    id: z.string(),
    attempt: z.string(),
    request: z.object({
      party: z.string(),
      version: z.int(),
      limit: z.int(),
      at: z.number().optional(),
      contract: z.string().optional(),
      charge: z.string().optional(),
    }),
  }),
]);

export const handlerFor = lambda("calculate", eventSchema, async (platform, event) => {
  if (event.step === "explain") return answerExplanation(platform, event);
  platform.log.info("calculating", { run: event.run, step: event.step });
  if (event.step === "pin") {
    return { folder: await pinInputs(platform, await getRun(platform.table, event.run)) };
  }
  const calculation = await Calculation.open(platform, event.folder);
  switch (event.step) {
    case "prepare":
      return prepare(calculation);
    case "work":
      return work(calculation, event.item);
    case "review":
      return review(calculation);
    case "merge":
      return merge(calculation, event.item);
    case "settle":
      return settle(calculation);
    case "seal":
      return seal(calculation);
  }
});

export const handler = onAws(handlerFor);
