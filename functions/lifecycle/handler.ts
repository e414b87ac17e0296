import { z } from "zod";
import { publishVersion } from "../../application/runs/publish.ts";
import {
  clearRun,
  markSent,
  phaseOf,
  recordBlocked,
  recordFailure,
  reviewRun,
} from "../../application/runs/transitions.ts";
import type { NextStep } from "../../domain/runs/lifecycle.ts";
import type { Run } from "../../domain/runs/run.ts";
import type { Platform } from "../../storage/platform/platform.ts";
import { getRun } from "../../storage/runs.ts";
import { lambda, onAws } from "../lambda.ts";

const run = z.string();
const eventSchema = z.discriminatedUnion("step", [
  z.object({ step: z.enum(["load", "clear"]), run }),
  z.object({
    step: z.literal("block"),
    run,
    folder: z.string(),
    reasons: z.array(z.string()),
    isEmpty: z.boolean().default(false),
  }),
  z.object({ step: z.literal("publish"), run, folder: z.string() }),
  z.object({ step: z.literal("mark-sent"), run, version: z.int() }),
  z.object({
    step: z.literal("fail"),
    run,
    execution: z.string(),
    error: z.object({ Error: z.string().optional(), Cause: z.string().optional() }),
  }),
]);

export const handlerFor = lambda("lifecycle", eventSchema, async (platform, event): Promise<NextStep> => {
  return phaseOf(platform, await apply(platform, await getRun(platform.table, event.run), event));
});

export const handler = onAws(handlerFor);

async function apply(platform: Platform, current: Run, event: z.output<typeof eventSchema>): Promise<Run> {
  switch (event.step) {
    case "load":
      return reviewRun(platform, current);
    case "block":
      return recordBlocked(platform, current, event);
    case "publish":
      return publishVersion(platform, current, event.folder);
    case "mark-sent":
      return markSent(platform, current, event.version);
    case "clear":
      return clearRun(platform, current);
    case "fail":
      return recordFailure(platform, current, event.execution, event.error);
  }
}
