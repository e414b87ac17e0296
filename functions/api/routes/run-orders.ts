import { z } from "zod";
import { processNamed } from "../../../application/processes/lookup.ts";
import { PROCESSES } from "../../../application/processes/registry.ts";
import { decideOnRun } from "../../../application/runs/decide.ts";
import type { Started } from "../../../application/runs/execution.ts";
import { startPreview } from "../../../application/runs/preview.ts";
import { requestRun } from "../../../application/runs/request-run.ts";
import type { RunView } from "../../../application/runs/run-view.ts";
import { viewOf } from "../../../application/runs/run-view.ts";
import { sortedUnique } from "../../../domain/ordering.ts";
import { takesPeriod } from "../../../domain/runs/process.ts";
import type { Period } from "../../../domain/time/period.ts";
import type { Platform } from "../../../storage/platform/platform.ts";
import * as field from "../fields.ts";
import { route } from "../route.ts";
import { frozenSchema, processSchema, runSchema } from "../schemas.ts";

const REOPENING = {
  reopens: z.array(frozenSchema).max(2).default([]).describe("What is let in though it froze."),
  tradesOf: field.party.optional().describe("Whose trades reopened schedules let in. Everybody's by default."),
};
const ORDER = {
  process: processSchema,
  period: field.period,
  allowMissing: z.boolean().default(false).describe("Go on without a grid operator that has delivered nothing."),
  ...REOPENING,
};
const QUARTERLY = sortedUnique(PROCESSES.flatMap(({ period, command }) => (period === "quarter" ? command.name : [])));
const WRONG_PERIOD = {
  path: ["period"],
  error: `A ${QUARTERLY.join(" or ")} takes a quarter, any other process a month`,
};

function hasItsPeriod({ process, period }: { process: string; period: Period }): boolean {
  return takesPeriod(processNamed(process), period);
}

const startedSchema = runSchema.extend({
  execution: z.string().optional().describe("Absent if the run has nothing to do now."),
});

function startedView({ clock }: Platform, { run, execution }: Started): RunView & Pick<Started, "execution"> {
  return { ...viewOf(run, clock()), execution };
}

export const RUN_ORDER_ROUTES = {
  "POST /api/runs": route({
    summary: "Start a run, or continue it as far as the clock allows",
    input: z
      .strictObject({ ...ORDER, reason: z.string().optional().describe("Why what froze is reopened.") })
      .refine(hasItsPeriod, WRONG_PERIOD)
      .refine(({ reopens, reason }) => reopens.length === 0 || reason?.trim(), {
        path: ["reason"],
        error: "Reopening needs a reason",
      }),
    output: startedSchema,
    async answer({ platform, user }, { process, period, allowMissing, reopens, tradesOf, reason = "" }) {
      const reopening = reopens.length > 0 ? { reopens, party: tradesOf, reason, by: user.name } : undefined;
      const missingWaivedBy = allowMissing ? user.name : undefined;
      return startedView(platform, await requestRun(platform, { process, period, missingWaivedBy, reopening }));
    },
  }),

  "POST /api/previews": route({
    summary: "Calculate a run from today's data, publishing and sending nothing; the answer is read like any run",
    input: z.strictObject(ORDER).refine(hasItsPeriod, WRONG_PERIOD),
    output: startedSchema,
    async answer({ platform, user }, { allowMissing, tradesOf: party, ...order }) {
      const missingWaivedBy = allowMissing ? user.name : undefined;
      return startedView(platform, await startPreview(platform, { ...order, party, missingWaivedBy }));
    },
  }),

  "POST /api/runs/{run}/decisions": route({
    summary: "Recalculate, hold or release a run that has not cleared, or abandon one that has never published",
    input: z
      .strictObject({
        run: field.run,
        action: z.enum(["recalculate", "hold", "release", "abandon"]),
        reason: z.string(),
        ...REOPENING,
      })
      .refine(({ action, reopens }) => action === "recalculate" || reopens.length === 0, {
        path: ["reopens"],
        error: "Only a recalculation reopens",
      }),
    output: startedSchema,
    async answer({ platform, user }, { run, tradesOf: party, ...decided }) {
      return startedView(platform, await decideOnRun(platform, run, { ...decided, party, by: user.name }));
    },
  }),
};
