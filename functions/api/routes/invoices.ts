import { z } from "zod";
import { type InvoiceWithState, withStates } from "../../../application/invoices/invoice-states.ts";
import { requestAmendment } from "../../../application/invoices/request-amendment.ts";
import { UBL_EXTENSION } from "../../../domain/documents/invoice-ubl.ts";
import { DOCUMENT_STATES } from "../../../domain/finance/account.ts";
import { isShownTo, type Viewer } from "../../../domain/invoicing/issued-invoice.ts";
import { NotFound } from "../../../domain/refusal.ts";
import { invoiceKeyOf } from "../../../storage/invoice-files.ts";
import { cursorOf, findInvoice, type LedgerEntry, streamShownTo } from "../../../storage/invoice-ledger.ts";
import type { Platform } from "../../../storage/platform/platform.ts";
import { viewerOf } from "../access.ts";
import * as field from "../fields.ts";
import { HttpError } from "../http-error.ts";
import { linkSchema, linkTo } from "../links.ts";
import { firstPage, PAGING, pageSchema } from "../paging.ts";
import { route } from "../route.ts";
import { day, decimal } from "../schemas.ts";

const invoiceSchema = z.object({
  number: z.string(),
  type: z.enum(["invoice", "credit note", "cancellation"]),
  cancels: z.string().optional(),
  cancelledBy: z.string().optional(),
  replaces: z.string().optional(),
  replacedBy: z.string().optional(),
  run: z.string().optional().describe("Absent for a document that was issued outside a run."),
  instalment: z
    .object({ contract: z.string(), from: day, to: day })
    .optional()
    .describe("The days for which an instalment is paid in advance, without `to`."),
  period: z.string(),
  issuer: z.string(),
  party: z.string().describe("The payer."),
  isCustomer: z.boolean().optional().describe("The payer is a customer, whose id is unique only for this issuer."),
  isSelfBilled: z.boolean().optional(),
  name: z.string(),
  issuedOn: day,
  dueOn: day,
  paymentReference: z.string(),
  netEur: decimal,
  vatEur: decimal,
  rates: z.array(z.object({ vatPercent: z.string(), netEur: decimal, vatEur: decimal })),
  isSimulated: z.boolean().optional().describe("Issued while the clock was set ahead of the real one."),
  ublMissing: z.array(z.string()).readonly().optional().describe("The party data for which its UBL form still waits."),
  grossEur: decimal.describe("The party pays a positive amount."),
  state: z.enum(DOCUMENT_STATES),
  paidEur: decimal,
  openEur: decimal,
});

const party = field.anyAccount.describe("Only what this party or customer has issued or has to pay.");
const FILTER = {
  party,
  issuer: field.party.optional(),
  payer: field.party.optional(),
  period: field.period.optional(),
  run: field.run.optional(),
  state: z.enum(DOCUMENT_STATES).optional().describe("A page may then be short, or empty, and still have a `next`."),
  from: field.date.optional().describe("The first day of issue."),
  to: field.date.optional().describe("The day after the last."),
};
/** A page of one state ends after so many documents of any, so that a rare state cannot outlast the request. */
const MOST_SEARCHED = 2_000;
const ONE = { number: z.string(), party };
const requestedSchema = z.object({
  run: z
    .string()
    .optional()
    .describe(
      "Its execution issues the documents; for an instalment, the next daily schedule does. They then appear in the list, or a refusal in the log.",
    ),
});

async function seenInvoice({ table }: Platform, number: string, viewer: Viewer | undefined): Promise<LedgerEntry> {
  const invoice = await findInvoice(table, number);
  if (!invoice || !isShownTo(viewer, invoice)) throw new NotFound(`There is no invoice "${number}".`);
  return invoice;
}

async function ownInvoice(platform: Platform, number: string, actingFor: string | undefined): Promise<LedgerEntry> {
  const invoice = await seenInvoice(
    platform,
    number,
    actingFor === undefined ? undefined : { account: actingFor, isPayerOnly: false },
  );
  if (invoice.issuer === (actingFor ?? invoice.issuer)) return invoice;
  throw new HttpError(403, `Only ${invoice.issuer}, who issued ${number}, or the market's operator may do this.`);
}

export const INVOICE_ROUTES = {
  "GET /api/invoices": route({
    summary: "Invoices, credit notes and cancellations, latest first",
    input: z.strictObject({ ...FILTER, ...PAGING }),
    output: pageSchema(invoiceSchema),
    async answer({ platform, user }, { party, payer, state, limit, after, ...filter }) {
      const reading = { after, descending: true, expected: limit + 1 };
      let searchedThrough: string | undefined;
      async function* searched(): AsyncGenerator<LedgerEntry> {
        let count = 0;
        for await (const entry of streamShownTo(
          platform.table,
          viewerOf(user, party),
          { ...filter, party: payer },
          reading,
        )) {
          yield entry;
          if (++count < MOST_SEARCHED) continue;
          searchedThrough = cursorOf(entry);
          return;
        }
      }
      const following: InvoiceWithState[] = [];
      for await (const invoice of withStates(platform, searched(), { state, together: state ? undefined : limit + 1 }))
        if (following.push(invoice) > limit) break;
      const { items, next = searchedThrough } = firstPage(following, limit, cursorOf);
      return { items, next };
    },
  }),

  "GET /api/invoices/link": route({
    summary: "A link that downloads one invoice",
    input: z.strictObject({
      ...ONE,
      format: z.enum(["pdf", "xml", "ubl", "csv"]).describe("Only a document with an annex has a CSV."),
    }),
    output: linkSchema,
    async answer({ platform, user }, { number, format, party }) {
      const invoice = await seenInvoice(platform, number, viewerOf(user, party));
      const extension = format === "ubl" ? UBL_EXTENSION : format;
      if (format === "ubl" && invoice.ublMissing)
        throw new NotFound(`${number} has no UBL form yet: ${invoice.ublMissing.join("; ")}.`);
      // The former ledger does not list a document's forms.
      if (!["pdf", "xml", ...Object.keys(invoice.forms)].includes(extension))
        throw new NotFound(`${number} has no ${format} file.`);
      return linkTo(platform, { bucket: "invoices", key: invoiceKeyOf(invoice, extension) });
    },
  }),

  "POST /api/invoices/{number}/cancellation": route({
    summary: "Has an invoice cancelled, and with `reissue` issued anew",
    input: z.strictObject({ ...ONE, reason: z.string().trim().min(1).max(500), reissue: z.boolean().default(false) }),
    output: requestedSchema,
    async answer({ platform, user }, { number, party, reason, reissue }) {
      const order = { type: "cancellation", reason, isToReplace: reissue, by: user.name } as const;
      const invoice = await ownInvoice(platform, number, party);
      await requestAmendment(platform, invoice, order);
      return { run: invoice.run };
    },
  }),

  "POST /api/invoices/{number}/replacement": route({
    summary: "Has a cancelled invoice issued anew",
    input: z.strictObject(ONE),
    output: requestedSchema,
    async answer({ platform, user }, { number, party }) {
      const order = { type: "replacement", by: user.name } as const;
      const invoice = await ownInvoice(platform, number, party);
      await requestAmendment(platform, invoice, order);
      return { run: invoice.run };
    },
  }),
};
