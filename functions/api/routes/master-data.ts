import { randomUUID } from "node:crypto";
import { z } from "zod";
import { submitEdit } from "../../../application/master-data/edit.ts";
import { listRecords, searchRecords } from "../../../application/master-data/find-records.ts";
import { readCurve } from "../../../application/master-data/point-values.ts";
import { Records } from "../../../application/master-data/records.ts";
import { viewRecord } from "../../../application/master-data/view-record.ts";
import { viewSettings } from "../../../application/master-data/view-settings.ts";
import { DIRECTIONS } from "../../../domain/market/master-data.ts";
import { CURVE_QUALITIES, CURVE_STEPS } from "../../../domain/master-data/curve.ts";
import { FieldRefusal } from "../../../domain/master-data/edit-timeline.ts";
import { FOUND_KINDS, RECORD_KINDS } from "../../../domain/master-data/entries.ts";
import { EDIT_ACTIONS, FORM_NAMES } from "../../../domain/master-data/forms.ts";
import { viewerOf } from "../access.ts";
import * as field from "../fields.ts";
import { PAGING, pageSchema } from "../paging.ts";
import { type Caller, route } from "../route.ts";
import { day, decimal, moment } from "../schemas.ts";
import { invoiceSchema } from "./invoices.ts";

const text = (longest: number) =>
  z
    .string()
    .max(longest)
    .refine((given) => given.isWellFormed(), "Expected Unicode text");
const id = text(140).min(1).describe("Of an issuer's customer, tariff or contract: `<issuer>~<id>`.");
const party = field.anyAccount;
const cellsSchema = z.record(z.string(), z.string()).describe("By the columns of the product's own layout.");
const givenCells = z.record(z.string().max(64), text(2_000).trim()).default({});
const days = { from: day, to: day.optional().describe("The day after the last. Absent if it has no end.") };

const summarySchema = z.object({
  kind: z.enum(FOUND_KINDS),
  id: z.string(),
  name: z.string().optional().describe("Of a point its address, of a contract or invoice its payer's."),
  fields: cellsSchema,
  ...days,
  from: day.optional(),
});

const rowsSchema = z
  .array(
    z.object({
      ...days,
      fields: cellsSchema,
      delivery: z.string().optional().describe("One of `files`."),
      payer: z.object({ kind: z.enum(FOUND_KINDS), id: z.string(), name: z.string() }).optional(),
      isUnconfirmed: z.boolean().optional(),
    }),
  )
  .optional();

const filesSchema = z
  .array(
    z.object({ delivery: z.string(), receipt: z.string(), file: z.string(), sender: z.string(), receivedAt: moment }),
  )
  .describe("The latest hundred. A partner gets only its own.");

const readingSchema = z.object({
  direction: z.enum(DIRECTIONS),
  previousDate: day.optional(),
  date: day,
  meter: z.string().optional(),
  register: z.string().optional(),
  previousIndex: z.string().optional(),
  index: z.string().optional(),
  kwh: decimal.optional(),
  isSpare: z.boolean().optional().describe("Other registers give the same energy."),
  quality: z.string(),
});

function open({ platform, user }: Caller, seenBy: string | undefined): Promise<Records> {
  return Records.open(platform, { party: seenBy, isCustomer: viewerOf(user, seenBy)?.isPayerOnly });
}

export const MASTER_DATA_ROUTES = {
  "GET /api/search": route({
    summary: "Records and invoices by any part of an id or name, the best first",
    input: z.strictObject({
      party,
      text: text(200),
      kind: z.enum(FOUND_KINDS).optional(),
      limit: z.coerce.number<number>().int().min(1).max(100).default(20),
    }),
    output: z.object({
      items: z.array(summarySchema),
      isComplete: z.boolean().describe("False if there may be more."),
    }),
    answer: async (caller, { party, ...order }) => searchRecords(await open(caller, party), order),
  }),

  "GET /api/records": route({
    summary: "The records of one kind, by id",
    input: z.strictObject({
      party,
      kind: z.enum(RECORD_KINDS),
      of: id.optional().describe("Only what this party or customer has."),
      tariff: id.optional().describe("Only the contracts with this tariff."),
      ...PAGING,
    }),
    output: pageSchema(summarySchema),
    answer: async (caller, { party, ...order }) => listRecords(await open(caller, party), order),
  }),

  "GET /api/record": route({
    summary: "A party, customer, community, metering point, tariff or contract",
    input: z.strictObject({ party, kind: z.enum(RECORD_KINDS), id, ...PAGING }),
    output: summarySchema.extend({
      rows: rowsSchema.describe("A point's holders, a tariff's charges, or a contract's tariffs."),
      memberships: rowsSchema,
      next: z.string().optional().describe("The `after` for a community's next members."),
      contracts: rowsSchema,
      instalments: rowsSchema,
      readings: z.array(readingSchema).optional().describe("The latest 200."),
      address: cellsSchema.optional(),
      invoices: z.array(invoiceSchema).optional().describe("The latest twelve."),
      fault: z.string().optional(),
      files: filesSchema,
    }),
    answer: async (caller, { party, ...order }) => viewRecord(await open(caller, party), order),
  }),

  "GET /api/curve": route({
    summary: "A metering point's year by months, month by days, or day by quarter-hours",
    input: z.strictObject({ party, id, period: field.curvePeriod.optional() }),
    output: z.object({
      period: z.string(),
      step: z.enum(CURVE_STEPS),
      series: z.array(
        z.object({
          direction: z.enum(DIRECTIONS),
          kwh: decimal,
          values: z.array(z.object({ start: z.string(), kwh: decimal.optional(), quality: z.enum(CURVE_QUALITIES) })),
        }),
      ),
      files: filesSchema,
    }),
    answer: async (caller, { party, id, period }) => readCurve(await open(caller, party), id, period),
  }),

  "GET /api/settings": route({
    summary: "Every setting, with the month from which each value holds",
    input: z.strictObject({ party }),
    output: z.object({
      settings: z.array(
        z.object({
          setting: z.string(),
          isDated: z.boolean(),
          defaultValue: z.string(),
          values: z.array(
            z.object({ from: z.string().optional(), value: z.string(), delivery: z.string().optional() }),
          ),
        }),
      ),
      files: filesSchema,
    }),
    answer: async (caller, { party }) => viewSettings(await open(caller, party)),
  }),

  "POST /api/edits": route({
    summary: "Turns a form into a file, and delivers it",
    input: z.strictObject({
      party: field.anyParty.describe("Whose inbox. For a partner it is always its own."),
      form: z.enum([...FORM_NAMES, "settings"]),
      action: z.enum(EDIT_ACTIONS),
      of: givenCells.describe("What is edited. For one row, also what tells it apart, and a day as `valid_from`."),
      fields: givenCells.describe("Only what is new. An empty text clears a field."),
      editId: z
        .string()
        .regex(/^[\w-]{8,64}$/)
        .optional()
        .describe("Makes a repeated request a duplicate."),
    }),
    output: z.object({
      upload: z.string().optional().describe("Asks GET /api/uploads/receipt for the receipt."),
      refusal: z.object({ field: z.string(), message: z.string() }).optional().describe("Why no file was written."),
    }),
    async answer(caller, { party, editId = randomUUID(), ...order }) {
      try {
        const key = await submitEdit(await open(caller, party), { ...order, editId });
        caller.platform.log.info("delivered a form", { key, by: caller.user.name });
        return { upload: key.split("/").slice(-2).join("/") };
      } catch (error) {
        if (!(error instanceof FieldRefusal)) throw error;
        return { refusal: { field: error.field, message: error.message } };
      }
    },
  }),
};
