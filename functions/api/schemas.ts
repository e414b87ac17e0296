import { z } from "zod";
import { PROCESSES } from "../../application/processes/registry.ts";
import { sortedUnique } from "../../domain/ordering.ts";

/* What several routes answer with. Quantities and amounts are decimal text, never floats. */

export const decimal = z.string().regex(/^-?\d+(\.\d+)?$/);
export const day = z.iso.date();
export const moment = z.iso.datetime();

export const processSchema = z.enum(PROCESSES.map(({ id }) => id));

export const decisionSchema = z.enum(["upheld", "rejected"]);
export const frozenSchema = z.enum(["schedules", "prices"]);

export const objectionSchema = z
  .object({
    id: z.string(),
    party: z.string(),
    version: z.int(),
    reason: z.string(),
    by: z.string(),
    at: moment,
    resolution: z
      .object({
        decision: decisionSchema,
        by: z.string(),
        at: moment,
        reason: z.string().optional(),
        reopens: z.array(frozenSchema),
      })
      .optional(),
  })
  .meta({ id: "Objection" });

export const runSchema = z
  .object({
    run: z.string(),
    process: processSchema,
    period: z.string(),
    status: z.enum([
      "calculating",
      "blocked",
      "failed",
      "communicated",
      "cleared",
      "published",
      "previewed",
      "abandoned",
    ]),
    version: z.int().describe("The latest published one; 0 before the first."),
    next: z.enum(["calculate", "distribute", "await-objections", "hold", "await-clearing", "clear", "invoice", "done"]),
    dates: z.object({ calculation: day, objectionsEnd: day, clearing: day, paymentDue: day }).optional(),
    provisionalUntil: day.optional().describe("Its calculation date, on which it is calculated again."),
    isHeld: z.boolean().describe("By the operator, whatever the objections."),
    clearedOn: day.optional(),
    reasons: z.array(z.string()).describe("Why it is blocked. Empty for a partner."),
    failure: z.object({ at: moment, execution: z.string(), error: z.string(), cause: z.string() }).optional(),
    versions: z.array(z.object({ version: z.int(), publishedAt: moment, edition: z.int().describe("Of the rules.") })),
    objections: z.array(objectionSchema),
    approvals: z.array(z.object({ issuer: z.string(), version: z.int(), by: z.string(), at: moment })).optional(),
    waitingInvoices: z
      .array(z.object({ issuer: z.string().optional(), party: z.string(), missing: z.array(z.string()) }))
      .describe("The first hundred."),
    waitingInvoiceCount: z.int().optional(),
  })
  .meta({ id: "Run" });

export const lineSchema = z
  .object({
    kind: z.enum(sortedUnique(PROCESSES.flatMap(({ billing }) => Object.keys(billing?.lines ?? {})))),
    kwh: decimal,
    eur: decimal,
    previousKwh: decimal,
    previousEur: decimal,
    eurPerMwh: decimal.optional(),
  })
  .meta({ id: "SettlementLine" });

const findingWeightSchema = z.object({
  kind: z.string(),
  count: z.int(),
  kwh: decimal.optional().describe("The energy at stake."),
  eur: decimal.optional().describe("An estimate of the money at stake."),
});

export const dataQualitySchema = z
  .object({
    kwh: decimal.describe("The metered energy of all directions."),
    filledKwh: decimal.describe("The part of it that the run filled in."),
    filledPercent: decimal,
    missingPercent: decimal.describe("Of the points' quarter-hours, those that count as zero for want of any value."),
    findings: z.array(findingWeightSchema).describe("Heaviest first."),
  })
  .meta({ id: "DataQuality" });

export const outdatedSchema = z.object({
  hasOutdatedDrafts: z.boolean().describe("Data has changed since the drafts that can still be approved were made."),
});

export const totalsSchema = z.object({
  payableEur: decimal.describe("What the run bills the parties that pay, before VAT."),
  receivableEur: decimal.describe("What it credits the others, as a positive amount."),
});

export const problemSchema = z
  .object({
    message: z.string(),
    file: z.string().optional(),
    line: z.int().optional(),
    segment: z.int().optional(),
    field: z.string().optional(),
    value: z.string().optional(),
    expected: z.string().optional(),
  })
  .meta({ id: "Problem" });

const deliveryDecisionSchema = z
  .object({
    action: z.enum(["withdraw", "reinstate"]),
    at: moment,
    by: z.string(),
    partner: z.string().optional().describe("The sender, if it decided itself. Otherwise the operator did."),
    reason: z.string(),
  })
  .meta({ id: "DeliveryDecision" });

const arrivalSchema = z.object({
  id: z.string(),
  file: z.string(),
  sender: z.string(),
  sha256: z.string().optional(),
  receivedAt: moment,
  status: z.enum(["accepted", "duplicate", "rejected"]),
  duplicateOf: z.object({ file: z.string(), receivedAt: moment }).optional(),
  withdrawn: deliveryDecisionSchema.optional().describe("Present while the delivery does not count."),
  decisions: z.array(deliveryDecisionSchema).optional().describe("Oldest first."),
  format: z.string().optional(),
  counts: z.record(z.string(), z.int()),
  months: z.array(z.string()),
  warningCount: z.int(),
});

export const deliverySchema = arrivalSchema.extend({ errorCount: z.int() }).meta({ id: "Delivery" });

export const receiptSchema = arrivalSchema
  .extend({ warnings: z.array(problemSchema), errors: z.array(problemSchema) })
  .meta({ id: "Receipt" });

export const errorSchema = z.object({ error: z.string() }).meta({ id: "Error" });
