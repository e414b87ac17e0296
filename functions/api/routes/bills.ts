import { z } from "zod";
import { openFinance } from "../../../application/finance/issuers.ts";
import { takePage } from "../../../application/finance/listing.ts";
import { listDrafts, listLeftOut } from "../../../application/invoices/list-drafts.ts";
import {
  billOfInvoice,
  explainContract,
  findDraft,
  type PublishedBill,
  placeOfInvoice,
  versionFor,
} from "../../../application/invoices/published-bills.ts";
import { isFoundBy } from "../../../domain/master-data/search-text.ts";
import { getRun } from "../../../storage/runs.ts";
import { viewerOf } from "../access.ts";
import { comeBackTo, unfinishedSchema, waitField } from "../come-back.ts";
import { billLineSchema, contractFigureSchema } from "../explanation-schema.ts";
import * as field from "../fields.ts";
import { ISSUER_FIELDS, openIssuer } from "../issuer.ts";
import { PAGING, pageOf, pageSchema } from "../paging.ts";
import { type Caller, route } from "../route.ts";
import { day, decimal } from "../schemas.ts";
import { seenInvoice } from "./invoices.ts";

const DRAFTS = { run: field.run, ...ISSUER_FIELDS, version: field.version };
const LIST = { text: field.searchText, ...PAGING };
const draftFields = z.strictObject({ ...DRAFTS, payer: field.party, selfBilled: z.enum(["true", "false"]).optional() });
const invoiceFields = z.strictObject({ number: z.string(), party: field.anyAccount });
const QUESTION = { contract: z.string().max(200), at: field.instant.optional(), wait: waitField };
const AMOUNTS = { netEur: decimal, vatEur: decimal, grossEur: decimal.describe("Before instalments are set off.") };

const billSchema = pageSchema(
  z.object({
    contract: z.string(),
    point: z.object({ id: z.string(), direction: z.string() }).optional(),
    from: day,
    to: day,
    reason: z.enum(["periodic", "final", "recalculation", "reversal"]),
    lines: z.array(billLineSchema).describe("The whole period's calculation."),
    billedBefore: z.array(z.object({ run: z.string(), vatRate: z.string(), net: decimal })),
    setOff: z
      .array(z.object({ number: z.string(), net: decimal, vat: decimal }))
      .optional()
      .describe("The instalments that its document takes off."),
  }),
)
  .extend({
    run: z.string(),
    version: z.int(),
    issuer: z.string(),
    payer: z.string(),
    isSelfBilled: z.boolean(),
    contracts: z.int(),
    ...AMOUNTS,
  })
  .meta({ id: "Bill" });

const explainedSchema = z.object({ contracts: z.array(contractFigureSchema).describe("One for each of its cycles.") });

async function draftOf({ platform }: Caller, input: z.output<typeof draftFields>): Promise<PublishedBill> {
  const { issuer } = await openIssuer(platform, input);
  const key = { issuer: issuer.id, payer: input.payer, selfBilled: input.selfBilled === "true" };
  return findDraft(platform, await getRun(platform.table, input.run), key, input.version);
}

async function issuedOf({ platform, user }: Caller, input: z.output<typeof invoiceFields>): Promise<PublishedBill> {
  return billOfInvoice(platform, await seenInvoice(platform, input.number, viewerOf(user, input.party)));
}

function pageOfBill({ version, bill }: PublishedBill, choice: { text?: string; limit: number; after?: string }) {
  const { run, issuer, payer, selfBilled, contracts, net, vat, gross } = bill;
  const found = contracts.filter(({ contract, point }) => isFoundBy(choice.text, [contract, point?.id]));
  return {
    ...{ run, version, issuer, payer, isSelfBilled: selfBilled, contracts: contracts.length },
    ...{ netEur: net, vatEur: vat, grossEur: gross },
    ...pageOf(found, choice, ({ contract, cycle }) => `${contract}#${cycle}`),
  };
}

export const BILL_ROUTES = {
  "GET /api/runs/{run}/drafts": route({
    summary: "An issuer's bills in a billing run",
    input: z.strictObject({ ...DRAFTS, ...LIST }),
    output: pageSchema(
      z.object({
        payer: z.string(),
        name: z.string().optional(),
        isSelfBilled: z.boolean(),
        contracts: z.int(),
        isEstimated: z.boolean(),
        ...AMOUNTS,
        missing: z.array(z.string()).describe("The party data for which its document would wait today."),
        warnings: z.array(z.string()).describe("The first few about its contracts. `warnings.csv` has all."),
      }),
    ),
    async answer({ platform }, input) {
      const { finance, issuer, signal } = await openIssuer(platform, input);
      const run = await getRun(platform.table, input.run);
      return takePage(listDrafts(finance, { ...input, run, issuer }), input.limit, signal);
    },
  }),

  "GET /api/runs/{run}/left-out": route({
    summary: "An issuer's contracts that a billing run could not bill, and why",
    input: z.strictObject({ ...DRAFTS, ...LIST }),
    output: pageSchema(
      z.object({
        payer: z.string(),
        contract: z.string(),
        meteringPoint: z.string().optional(),
        from: day,
        to: day,
        reason: z.string(),
      }),
    ),
    async answer({ platform }, input) {
      const { finance, issuer, signal } = await openIssuer(platform, input);
      const run = await getRun(platform.table, input.run);
      return takePage(listLeftOut(finance, { ...input, run, issuer }), input.limit, signal);
    },
  }),

  "GET /api/runs/{run}/bill": route({
    summary: "One of an issuer's drafts, with the lines of its contracts",
    input: draftFields.extend(LIST),
    output: billSchema.extend({ name: z.string().optional().describe("The payer's.") }),
    async answer(caller, input) {
      const published = await draftOf(caller, input);
      const { payers } = await openFinance(caller.platform);
      return { ...pageOfBill(published, input), name: (await payers.get(published.bill.issuer, input.payer))?.name };
    },
  }),

  "GET /api/runs/{run}/bill/explanation": route({
    summary: "The tariff rows, values and files behind one contract of a draft",
    input: draftFields.extend(QUESTION),
    output: explainedSchema,
    unfinished: unfinishedSchema,
    async answer({ platform }, { run: id, contract, at, wait, ...bill }) {
      const issuer = (await openIssuer(platform, bill)).issuer.id;
      const run = await getRun(platform.table, id);
      const version = versionFor(run, issuer, bill.version).number;
      const place = { run, version, issuer, payer: bill.payer };
      const answer = await explainContract(platform, place, { contract, at }, wait * 1_000);
      if (Array.isArray(answer)) return { contracts: answer };
      return comeBackTo(`/api/runs/${id}/bill/explanation`, { ...bill, version, contract, at, wait }, answer);
    },
  }),

  "GET /api/invoices/{number}/bill": route({
    summary: "The contracts and lines of an issued document",
    input: invoiceFields.extend(LIST),
    output: billSchema,
    answer: async (caller, input) => pageOfBill(await issuedOf(caller, input), input),
  }),

  "GET /api/invoices/{number}/bill/explanation": route({
    summary: "The tariff rows, values and files behind one contract of an issued document",
    input: invoiceFields.extend(QUESTION),
    output: explainedSchema,
    unfinished: unfinishedSchema,
    async answer({ platform, user }, { number, party, contract, at, wait }) {
      const place = await placeOfInvoice(platform, await seenInvoice(platform, number, viewerOf(user, party)));
      const answer = await explainContract(platform, place, { contract, at }, wait * 1_000);
      if (Array.isArray(answer)) return { contracts: answer };
      return comeBackTo(`/api/invoices/${number}/bill/explanation`, { party, contract, at, wait }, answer);
    },
  }),
};
