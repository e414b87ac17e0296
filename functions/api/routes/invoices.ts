import { z } from "zod";
import { warningOnCancelling } from "../../../application/finance/document-states.ts";
import { openFinance } from "../../../application/finance/issuers.ts";
import { readInvoiceDetail } from "../../../application/invoices/invoice-detail.ts";
import { requestAmendment } from "../../../application/invoices/request-amendment.ts";
import { searchInvoices } from "../../../application/invoices/search-invoices.ts";
import { UBL_EXTENSION } from "../../../domain/documents/invoice-ubl.ts";
import { DOCUMENT_STATES } from "../../../domain/finance/account.ts";
import { InvoiceTotals } from "../../../domain/invoicing/invoice-totals.ts";
import { isShownTo, type Viewer } from "../../../domain/invoicing/issued-invoice.ts";
import { NotFound } from "../../../domain/refusal.ts";
import { invoiceKeyOf } from "../../../storage/invoice-files.ts";
import { findInvoice, type LedgerEntry } from "../../../storage/invoice-ledger.ts";
import type { Platform } from "../../../storage/platform/platform.ts";
import { viewerOf } from "../access.ts";
import * as field from "../fields.ts";
import { HttpError } from "../http-error.ts";
import { linkSchema, linkTo } from "../links.ts";
import { PAGING, pageSchema } from "../paging.ts";
import { route } from "../route.ts";
import { day, decimal } from "../schemas.ts";

export const invoiceSchema = z.object({
  number: z.string(),
  type: z.enum(["invoice", "credit note", "cancellation"]),
  cancels: z.string().optional(),
  cancelledBy: z.string().optional(),
  corrects: z.array(z.string()).readonly().optional(),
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
  rates: z.array(
    z.object({ vatPercent: z.string(), isReverseCharge: z.boolean().optional(), netEur: decimal, vatEur: decimal }),
  ),
  isSimulated: z.boolean().optional().describe("Issued while the clock was set ahead of the real one."),
  ublMissing: z.array(z.string()).readonly().optional().describe("The party data for which its UBL form still waits."),
  grossEur: decimal.describe("The party pays a positive amount."),
  state: z.enum(DOCUMENT_STATES),
  paidEur: decimal,
  openEur: decimal,
  warning: z.string().optional().describe("A payment file is about to move money for it that is no longer owed."),
});

const party = field.anyAccount.describe("Only what this party or customer has issued or has to pay.");
const FILTER = {
  party,
  issuer: field.party.optional(),
  payer: field.party.optional(),
  period: field.period.optional(),
  run: field.run.optional(),
  text: field.searchText,
  state: z.enum(DOCUMENT_STATES).optional().describe("A page may then be short, or empty, and still have a `next`."),
  from: field.date.optional().describe("The first day of issue."),
  to: field.date.optional().describe("The day after the last."),
};
const formatSchema = z.enum(["pdf", "xml", "ubl", "csv"]);
const ONE = { number: z.string(), party };
const requestedSchema = z.object({
  run: z
    .string()
    .optional()
    .describe(
      "Its execution issues the documents; for an instalment, the next issuing of instalments does. They then appear in the list, or a refusal in the log.",
    ),
});

function extensionOf(format: string): string {
  return format === "ubl" ? UBL_EXTENSION : format;
}

/** The former ledger does not list a document's forms. */
function hasFormat({ forms }: LedgerEntry, format: string): boolean {
  return ["pdf", "xml", ...Object.keys(forms)].includes(extensionOf(format));
}

export async function seenInvoice(
  { table }: Platform,
  number: string,
  viewer: Viewer | undefined,
): Promise<LedgerEntry> {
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
    answer: ({ platform, user }, { party, payer, limit, ...search }) =>
      searchInvoices(platform, { ...search, party: payer, viewer: viewerOf(user, party) }, limit),
  }),

  "GET /api/invoices/totals": route({
    summary: "The sums of the same documents, per issuer",
    input: z.strictObject({ ...FILTER, after: PAGING.after }),
    output: pageSchema(
      z.object({
        issuer: z.string(),
        documents: z.int(),
        netEur: decimal,
        vatEur: decimal,
        grossEur: decimal,
        openEur: decimal,
      }),
    ).describe("With a `next`, the sums are only a part. Ask again with it, and add the answers."),
    async answer({ platform, user }, { party, payer, ...search }) {
      const { items, next } = await searchInvoices(platform, {
        ...search,
        party: payer,
        viewer: viewerOf(user, party),
      });
      const totals = new InvoiceTotals();
      for (const invoice of items) totals.add(invoice);
      return { items: totals.byIssuer(), next };
    },
  }),

  "GET /api/invoices/link": route({
    summary: "A link that downloads one invoice",
    input: z.strictObject({
      ...ONE,
      format: formatSchema.describe("Only a document with an annex has a CSV."),
    }),
    output: linkSchema,
    async answer({ platform, user }, { number, format, party }) {
      const invoice = await seenInvoice(platform, number, viewerOf(user, party));
      if (format === "ubl" && invoice.ublMissing)
        throw new NotFound(`${number} has no UBL form yet: ${invoice.ublMissing.join("; ")}.`);
      if (!hasFormat(invoice, format)) throw new NotFound(`${number} has no ${format} file.`);
      return linkTo(platform, { bucket: "invoices", key: invoiceKeyOf(invoice, extensionOf(format)) });
    },
  }),

  "GET /api/invoices/{number}": route({
    summary: "One document, with its forms, its payments and what it corrects",
    input: z.strictObject(ONE),
    output: invoiceSchema.extend({
      issuerName: z.string().optional(),
      formats: z.array(formatSchema).describe("Those in which it can be downloaded."),
      hasBill: z.boolean().describe("It bills contracts, whose lines are under `/bill`."),
      corrects: z.array(z.string()).describe("The earlier documents to which it bills the difference."),
      payments: z.array(z.object({ id: z.string(), bookedOn: day, eur: decimal.describe("Its part that pays this.") })),
      paymentFile: z.string().optional().describe("The payment file that is about to settle it."),
      payToIban: z.string().optional().describe("The issuer's, while the payer has something to transfer."),
      reminderLevel: z.int().optional(),
    }),
    async answer({ platform, user }, { number, party }) {
      const invoice = await seenInvoice(platform, number, viewerOf(user, party));
      const formats = formatSchema.options.filter((format) => hasFormat(invoice, format));
      return { ...(await readInvoiceDetail(await openFinance(platform), invoice)), formats };
    },
  }),

  "POST /api/invoices/{number}/cancellation": route({
    summary: "Has an invoice cancelled, and with `reissue` issued anew",
    input: z.strictObject({ ...ONE, reason: z.string().trim().min(1).max(500), reissue: z.boolean().default(false) }),
    output: requestedSchema.extend({ warning: invoiceSchema.shape.warning }),
    async answer({ platform, user }, { number, party, reason, reissue }) {
      const order = { type: "cancellation", reason, isToReplace: reissue, by: user.name } as const;
      const invoice = await ownInvoice(platform, number, party);
      await requestAmendment(platform, invoice, order);
      return { run: invoice.run, warning: await warningOnCancelling(platform.table, { ...invoice, cancels: number }) };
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
