import { z } from "zod";
import { takePage } from "../../../application/finance/listing.ts";
import { getWrittenFile, keyOfFile, listFiles, withdrawFile } from "../../../application/finance/payment-files.ts";
import { beginPayout, type Held, previewPayout, stepPayout } from "../../../application/finance/payout.ts";
import { FILE_KINDS, type PaymentFile } from "../../../domain/finance/payment-file.ts";
import * as field from "../fields.ts";
import { ISSUER_FIELDS, openIssuer } from "../issuer.ts";
import { linkSchema, linkTo } from "../links.ts";
import { PAGING, pageSchema } from "../paging.ts";
import { route } from "../route.ts";
import { day, decimal, moment } from "../schemas.ts";

const MOST_HELD_PER_ANSWER = 2_000;

const fileSchema = z.object({
  id: z.string(),
  kind: z.enum(FILE_KINDS),
  state: z.enum(["unfinished", "dropped", "written", "withdrawn"]),
  createdAt: moment,
  by: z.string(),
  count: z.int(),
  totalEur: decimal,
  simulated: z
    .int()
    .describe("Its documents that were issued with a clock set ahead. Such a file is not for a real bank."),
  warning: z
    .string()
    .optional()
    .describe("It has orders to recall, or the bank has carried it out although it is withdrawn."),
});

const termFields = {
  ...ISSUER_FIELDS,
  date: field.date.optional(),
  dueBy: field.date.optional(),
  only: z.enum(["debits", "transfers"]).optional(),
};

const fileId = z.string().max(64);

export const PAYOUT_ROUTES = {
  "GET /api/payouts/preview": route({
    summary: "The debits and transfers that a payout would order, and what it would hold back",
    input: z.strictObject({ ...termFields, net: z.enum(["true", "false"]).optional(), ...PAGING }),
    output: pageSchema(
      z.object({
        party: z.string(),
        name: z.string(),
        kind: z.enum([...FILE_KINDS, "set-off", "held", "warning"]),
        date: day.optional(),
        eur: decimal.optional().describe("The party pays a positive amount."),
        iban: z.string().optional(),
        documents: z.array(z.string()),
        note: z.string().optional(),
        changedIban: z
          .object({
            previous: z.string(),
            iban: z.string(),
            file: z.string().optional(),
            sender: z.string().optional(),
          })
          .optional()
          .describe("What holds this row back, until its `iban` is among the payout's `confirmedIbans`."),
      }),
    ),
    async answer({ platform }, input) {
      const { finance, issuer, signal } = await openIssuer(platform, input);
      const terms = { ...input, net: input.net === "true" };
      return takePage(previewPayout(finance, issuer, terms, input.after), input.limit, signal);
    },
  }),

  "POST /api/payouts": route({
    summary: "Write SEPA files of direct debits and transfers. Ask again with `payout` until it is done",
    input: z.strictObject({
      ...termFields,
      net: z.boolean().optional(),
      confirmedIbans: z.array(z.string().max(50)).max(200).optional().describe("Changed IBANs that you have checked."),
      payout: z.string().max(64).optional().describe("Goes on with this payout, on its own terms."),
    }),
    output: z.object({
      payout: z.string(),
      isDone: z.boolean(),
      files: z.array(fileSchema).describe("Those that this request has written."),
      held: z.array(z.object({ party: z.string(), reason: z.string() })),
      warnings: z.array(z.object({ party: z.string(), reason: z.string() })).describe("About orders that are written."),
      setOffs: z.int(),
    }),
    async answer({ platform, user }, input) {
      const { finance, issuer, signal } = await openIssuer(platform, input);
      const payout = input.payout ?? (await beginPayout(finance, issuer, { ...input, by: user.name }, signal));
      const answer = {
        payout,
        isDone: false,
        files: [] as PaymentFile[],
        held: [] as Held[],
        warnings: [] as Held[],
        setOffs: 0,
      };
      while (!answer.isDone && !signal.aborted && answer.held.length + answer.warnings.length < MOST_HELD_PER_ANSWER) {
        const step = await stepPayout(finance, issuer, payout);
        answer.files.push(...step.files);
        answer.held.push(...step.held);
        answer.warnings.push(...step.warnings);
        answer.setOffs += step.setOffs;
        answer.isDone = step.isDone;
      }
      return answer;
    },
  }),

  "GET /api/payment-files": route({
    summary: "An issuer's payment files, by kind and day",
    input: z.strictObject({ ...ISSUER_FIELDS, ...PAGING }),
    output: pageSchema(fileSchema),
    async answer({ platform }, { limit, after, ...whose }) {
      const { finance, issuer, signal } = await openIssuer(platform, whose);
      return takePage(listFiles(finance, { issuer: issuer.id, after }), limit, signal);
    },
  }),

  "GET /api/payment-files/link": route({
    summary: "A link that downloads one payment file",
    input: z.strictObject({ ...ISSUER_FIELDS, file: fileId }),
    output: linkSchema,
    async answer({ platform }, { file, ...whose }) {
      const { finance, issuer } = await openIssuer(platform, whose);
      await getWrittenFile(finance, { issuer: issuer.id, file });
      return linkTo(platform, { bucket: "reports", key: keyOfFile({ issuer: issuer.id, file }) });
    },
  }),

  "POST /api/payment-files/{id}/withdrawal": route({
    summary: "Free the documents of a file that the bank will not carry out",
    input: z.strictObject({ ...ISSUER_FIELDS, id: fileId, reason: z.string() }),
    output: fileSchema,
    async answer({ platform, user }, { id, reason, ...whose }) {
      const { finance, issuer } = await openIssuer(platform, whose);
      return withdrawFile(finance, { issuer: issuer.id, file: id, reason, by: user.name });
    },
  }),
};
