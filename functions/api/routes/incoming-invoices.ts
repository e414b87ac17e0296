import { z } from "zod";
import { listIncoming } from "../../../application/incoming-invoices/list.ts";
import * as field from "../fields.ts";
import { PAGING, pageSchema } from "../paging.ts";
import { route } from "../route.ts";
import { day, decimal, moment, problemSchema } from "../schemas.ts";

const incomingSchema = z.object({
  number: z.string(),
  type: z.enum(["invoice", "instalment", "credit note", "cancellation"]),
  cancels: z.string().optional(),
  cancelledBy: z.string().optional(),
  status: z.enum(["passed on", "waiting", "withdrawn"]).describe("It waits while its recipient is no party."),
  issuer: z.string(),
  issuerVatNumber: z.string(),
  addressedTo: z.string(),
  recipient: z.string().optional().describe("The party to which it has been passed on."),
  outboxFile: z.string().optional().describe("The document, by its name in the recipient's outbox."),
  issuedOn: day,
  dueOn: day,
  grossEur: decimal,
  isCopy: z.boolean().describe("The same document has come before."),
  isSimulation: z.boolean(),
  findings: z.array(problemSchema),
  tariffCheck: z
    .object({
      points: z.int(),
      billedNetEur: decimal,
      billedGrossEur: decimal.optional(),
      uncomparedNetEur: decimal.optional().describe("The net amount of the invoice's other lines."),
      recomputedNetEur: decimal,
      recomputedGrossEur: decimal,
      differingLines: z.int(),
    })
    .optional()
    .describe("For the points that were recomputed from their contracts and tariffs."),
  sender: z.string().describe("Who delivered it."),
  file: z.string(),
  receipt: z.string(),
  receivedAt: moment,
});

export const INCOMING_INVOICE_ROUTES = {
  "GET /api/incoming-invoices": route({
    summary: "The invoices that a party has delivered or been sent by another, with their findings, latest first",
    input: z.strictObject({ party: field.anyParty, ...PAGING }),
    output: pageSchema(incomingSchema),
    answer: ({ platform }, choice) => listIncoming(platform, choice),
  }),
};
