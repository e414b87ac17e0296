import { z } from "zod";
import { readDecisionLog } from "../../../application/runs/log.ts";
import * as field from "../fields.ts";
import { PAGING, pageOf, pageSchema } from "../paging.ts";
import { route } from "../route.ts";
import { moment } from "../schemas.ts";

const entrySchema = z.object({
  at: moment,
  by: z.string(),
  action: z.string(),
  subject: z.string().describe("A run, a receipt or an invoice."),
  reason: z.string().optional(),
  detail: z.string().optional(),
});

export const LOG_ROUTES = {
  "GET /api/log": route({
    summary: "Who decided what, when and why; latest first",
    input: z.strictObject({ party: field.anyParty, subject: z.string().max(128).optional(), ...PAGING }),
    output: pageSchema(entrySchema),
    async answer({ platform }, { party, subject, ...paging }) {
      const entries = await readDecisionLog(platform.table, { party, subject });
      return pageOf(entries, paging, ({ at, id }) => `${at}#${id}`, "descending");
    },
  }),
};
