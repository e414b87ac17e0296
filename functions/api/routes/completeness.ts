import { z } from "zod";
import { listMissing } from "../../../application/completeness/missing-data.ts";
import { RESERVE } from "../../../domain/messages/missing.ts";
import * as field from "../fields.ts";
import { PAGING, pageSchema } from "../paging.ts";
import { route } from "../route.ts";
import { day, processSchema } from "../schemas.ts";

const summarySchema = z.object({
  party: z.string(),
  process: z.enum([...processSchema.options, RESERVE]),
  month: z.string(),
  due: day,
  counts: z.record(z.string(), z.int()).describe("The rows of its list, by kind."),
  date: day.describe("The day on which it was worked out."),
  file: z.string().describe("The full list, by its name in the party's outbox."),
});

export const COMPLETENESS_ROUTES = {
  "GET /api/completeness": route({
    summary: "What each partner has still to deliver, as the last daily check found it",
    input: z.strictObject({
      party: field.anyParty,
      month: field.month.optional(),
      period: field.period.optional(),
      ...PAGING,
    }),
    output: pageSchema(summarySchema),
    async answer({ platform }, choice) {
      const { missing, next } = await listMissing(platform, choice);
      return { items: missing, next };
    },
  }),
};
