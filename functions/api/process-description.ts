import { z } from "zod";
import type { ProcessDefinition } from "../../application/processes/definition.ts";
import { energyLinesOf } from "../../domain/runs/process.ts";
import { frozenSchema, processSchema } from "./schemas.ts";

export const processDescriptionSchema = z
  .object({
    id: processSchema,
    title: z.string(),
    period: z.enum(["month", "quarter"]),
    predecessor: processSchema
      .optional()
      .describe("It bills the difference to a cleared run of this, or to a later one."),
    recurrence: z.enum(["once", "final", "repeated", "revised"]),
    freezes: z.array(frozenSchema),
    hasDrafts: z.boolean().describe("It bills issuers' contracts, and each issuer can approve its drafts."),
    billing: z
      .object({
        party: z.string().describe("Who is billed."),
        energyLines: z.array(z.object({ kind: z.string(), heading: z.string() })),
      })
      .optional()
      .describe("Absent if it ends once it is published."),
    legend: z
      .tuple([z.string(), z.string()])
      .optional()
      .describe("The names of positive and negative energy in its days."),
  })
  .meta({ id: "Process" });

export function describeProcess(process: ProcessDefinition): z.input<typeof processDescriptionSchema> {
  const { id, title, period, predecessor, recurrence, freezes, billing } = process;
  const words = process.reports.series?.words;
  return {
    ...{ id, title, period, predecessor, recurrence },
    freezes: [...freezes],
    hasDrafts: billing?.byIssuers === true,
    billing: billing && { party: billing.party, energyLines: energyLinesOf(process) },
    legend: words && [words.credited, words.debited],
  };
}
