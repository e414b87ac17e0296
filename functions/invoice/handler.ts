import { z } from "zod";
import { billRun } from "../../application/invoices/bill-run.ts";
import { getRun } from "../../storage/runs.ts";
import { lambda, onAws } from "../lambda.ts";

const eventSchema = z.object({ step: z.literal("issue"), run: z.string() });

export const handlerFor = lambda("invoice", eventSchema, async (platform, { run }): Promise<void> => {
  await billRun(platform, await getRun(platform.table, run));
});

export const handler = onAws(handlerFor);
