import { z } from "zod";
import { assignPayment, MOST_TARGETS, unassignPayment } from "../../../application/finance/assign.ts";
import { listPayments, PAYMENT_STATES } from "../../../application/finance/list-payments.ts";
import { takePage } from "../../../application/finance/listing.ts";
import { postStatements } from "../../../application/finance/post-statements.ts";
import { STATED_AMOUNT } from "../../../domain/finance/assignment.ts";
import { MATCHING_RULES } from "../../../domain/finance/matching.ts";
import * as field from "../fields.ts";
import { ISSUER_FIELDS, openIssuer } from "../issuer.ts";
import { PAGING, pageSchema } from "../paging.ts";
import { route } from "../route.ts";
import { day, decimal } from "../schemas.ts";

const paymentSchema = z.object({
  id: z.string(),
  bookedOn: day,
  eur: decimal.describe("The issuer receives a positive amount."),
  name: z.string().optional(),
  iban: z.string().optional(),
  text: z.string(),
  endToEndId: z.string().optional(),
  isReversal: z.boolean().optional(),
  returnReason: z.string().optional(),
  state: z.enum(PAYMENT_STATES).describe("An open one is on a party's account, and some of it pays no document."),
  rule: z.enum(MATCHING_RULES).optional(),
  reason: z.string().optional().describe("Why it is unassigned."),
  parties: z.array(z.string()),
  settles: z.array(z.object({ item: z.string(), eur: decimal })),
  restEur: decimal,
  warning: z.string().optional().describe("A payment file is about to move the same money."),
  receipts: z.array(z.string()).describe("Of the statements that show it."),
});

const decisionFields = { ...ISSUER_FIELDS, id: z.string().max(64), reason: z.string().optional() };

export const PAYMENT_ROUTES = {
  "GET /api/payments": route({
    summary: "An issuer's payments, by booking date",
    input: z.strictObject({
      ...ISSUER_FIELDS,
      state: z.enum(PAYMENT_STATES).optional(),
      period: field.bookPeriod.optional(),
      ...PAGING,
    }),
    output: pageSchema(paymentSchema),
    async answer({ platform }, input) {
      const { finance, issuer, signal } = await openIssuer(platform, input);
      return takePage(listPayments(finance, { ...input, issuer: issuer.id }), input.limit, signal);
    },
  }),

  "POST /api/payments/matching": route({
    summary: "Enter what is left of the statements, and try the unassigned payments again",
    input: z.strictObject(ISSUER_FIELDS),
    output: z.object({
      entered: z.int(),
      matched: z.int(),
      removed: z.int(),
      isDone: z.boolean().describe("If not, ask again."),
    }),
    async answer({ platform }, input) {
      const { issuer, signal } = await openIssuer(platform, input);
      return postStatements(platform, { issuer: issuer.id }, signal);
    },
  }),

  "POST /api/payments/{id}/assignment": route({
    summary: "Assign a payment to documents, to a party's account, or to no party",
    input: z.strictObject({
      ...decisionFields,
      items: z
        .array(z.strictObject({ item: z.string().max(64), eur: z.string().regex(STATED_AMOUNT).optional() }))
        .max(MOST_TARGETS)
        .optional()
        .describe("Documents by number, or payments that it refunds or reverses by id."),
      payer: field.party.optional(),
      isOther: z.boolean().optional(),
    }),
    output: paymentSchema,
    async answer({ platform, user }, input) {
      const { finance, issuer } = await openIssuer(platform, input);
      return assignPayment(finance, { ...input, issuer: issuer.id, payment: input.id, by: user.name });
    },
  }),

  "POST /api/payments/{id}/unassignment": route({
    summary: "Take a payment off its documents and account",
    input: z.strictObject(decisionFields),
    output: paymentSchema,
    async answer({ platform, user }, input) {
      const { finance, issuer } = await openIssuer(platform, input);
      return unassignPayment(finance, { issuer: issuer.id, payment: input.id, by: user.name, reason: input.reason });
    },
  }),
};
