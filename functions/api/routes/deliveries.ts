import { z } from "zod";
import { hintsSchema } from "../../../application/ingest/arrival.ts";
import { placeInInbox, receiptOfDrop } from "../../../application/ingest/drop-file.ts";
import { decideOnDelivery } from "../../../application/withdrawal/decide-on-delivery.ts";
import { LIMITS } from "../../../domain/intake/limits.ts";
import { holdsOnlyPayments } from "../../../domain/intake/payment-totals.ts";
import type { DeliveryDecision } from "../../../domain/intake/withdrawal.ts";
import { NotFound } from "../../../domain/refusal.ts";
import { FOLDERS, OPERATOR, PAYMENTS_ONLY_METADATA } from "../../../storage/platform/resources.ts";
import { getReceipt, listReceipts } from "../../../storage/receipts.ts";
import * as field from "../fields.ts";
import { LINK_SECONDS, linkSchema } from "../links.ts";
import { firstPage, PAGING, pageSchema } from "../paging.ts";
import { type Route, route } from "../route.ts";
import { deliverySchema, receiptSchema } from "../schemas.ts";

const LONGEST_NAME = 200;

const sender = field.party.default(OPERATOR).describe("Whose inbox. For a partner it is always its own.");
/** A misspelt hint must not be dropped. */
const strictHints = (hintsSchema as z.ZodObject).strict() as typeof hintsSchema;
const inboxOf = (party: string): string => `${FOLDERS.inbox}${party}/`;

const decisionInput = z.strictObject({ id: z.string().max(64), party: field.anyParty, reason: z.string() });
const decisionOutput = receiptSchema.extend({
  isChanged: z.boolean().describe("False if it already stood so."),
  notices: z.array(z.string()).describe("The published versions that it bears on, and what to do next."),
});

function deciding(
  action: DeliveryDecision["action"],
  summary: string,
  { isForPayments = false } = {},
): Route<typeof decisionInput, typeof decisionOutput> {
  return route({
    summary,
    input: decisionInput,
    output: decisionOutput,
    async answer({ platform, user }, { id, party, reason }) {
      const { counts } = await getReceipt(platform.table, id, party);
      if (isForPayments && !holdsOnlyPayments(counts))
        throw new NotFound(`${id} is not the receipt of a statement that counts.`);
      const request = { action, reason, by: user.name, partner: user.party };
      const { receipt, ...outcome } = await decideOnDelivery(platform, id, request);
      return { ...receipt, ...outcome };
    },
  });
}

function uploading(summary: string, marks: Readonly<Record<string, string>> = {}) {
  return route({
    summary,
    input: z.strictObject({
      party: sender,
      name: z
        .string()
        .max(LONGEST_NAME)
        .refine((name) => name.isWellFormed(), "Expected Unicode text"),
      bytes: z.int().min(0).max(LIMITS.fileBytes),
      hints: strictHints.optional().describe("What the file does not say itself."),
    }),
    output: linkSchema.extend({ upload: z.string().describe("Asks for the receipt.") }),
    async answer({ platform, user }, { party, name, bytes, hints }) {
      const { key, metadata } = placeInInbox(platform, { sender: party, name, hints });
      const url = await platform.inbox.uploadUrl(key, bytes, { ...metadata, ...marks }, LINK_SECONDS);
      platform.log.info("offered an upload", { key, by: user.name });
      return { url, expiresInSeconds: LINK_SECONDS, upload: key.slice(inboxOf(party).length) };
    },
  });
}

export const DELIVERY_ROUTES = {
  "POST /api/uploads": uploading("A link to PUT one file to"),
  "POST /api/statements": uploading("A link to PUT a bank statement or a CSV of payments to", {
    [PAYMENTS_ONLY_METADATA]: "yes",
  }),

  "GET /api/uploads/receipt": route({
    summary: "An upload's receipt, once it has one",
    input: z.strictObject({
      party: sender,
      upload: z
        .string()
        .max(LONGEST_NAME + 30)
        .regex(/^[\da-f-]+\/[^/\\]+$/, "Expected what POST /api/uploads answered"),
    }),
    output: z.object({ receipt: receiptSchema.optional() }),
    answer: async ({ platform }, { party, upload }) => ({
      receipt: await receiptOfDrop(platform, `${inboxOf(party)}${upload}`),
    }),
  }),

  "GET /api/deliveries": route({
    summary: "The files that have arrived, newest first",
    input: z.strictObject({
      party: field.anyParty,
      limit: PAGING.limit,
      after: PAGING.after.refine((cursor) => /^[!-~]*$/.test(cursor ?? ""), "Expected the next of the page before"),
    }),
    output: pageSchema(deliverySchema),
    async answer({ platform }, { party, limit, after }) {
      const lines = await listReceipts(platform.table, { sender: party, limit: limit + 1, after });
      return firstPage(lines, limit, ({ cursor }) => cursor);
    },
  }),

  "GET /api/deliveries/{id}": route({
    summary: "A file's receipt",
    input: z.strictObject({ id: z.string().max(64), party: field.anyParty }),
    output: receiptSchema,
    answer: ({ platform }, { id, party }) => getReceipt(platform.table, id, party),
  }),

  "GET /api/deliveries/{id}/link": route({
    summary: "A link to the file as it arrived",
    input: z.strictObject({ id: z.string().max(64), party: field.anyParty }),
    output: linkSchema,
    async answer({ platform }, { id, party }) {
      const { key, versionId } = await getReceipt(platform.table, id, party);
      return { url: await platform.inbox.downloadUrl(key, LINK_SECONDS, versionId), expiresInSeconds: LINK_SECONDS };
    },
  }),

  "POST /api/deliveries/{id}/withdrawal": deciding("withdraw", "Take a delivery out of all later calculations"),
  "POST /api/deliveries/{id}/reinstatement": deciding("reinstate", "Let a withdrawn delivery count again"),
  "POST /api/statements/{id}/withdrawal": deciding("withdraw", "Take a statement out of the books", {
    isForPayments: true,
  }),
  "POST /api/statements/{id}/reinstatement": deciding("reinstate", "Let a withdrawn statement count again", {
    isForPayments: true,
  }),
};
