import { z } from "zod";
import { invoiceFiles, listInvoices } from "../../../application/invoices/list-invoices.ts";
import { NotFound } from "../../../domain/refusal.ts";
import * as field from "../fields.ts";
import { linkSchema, linkTo } from "../links.ts";
import { PAGING, pageOf, pageSchema } from "../paging.ts";
import { route } from "../route.ts";
import { day, decimal } from "../schemas.ts";

const invoiceSchema = z.object({
  number: z.string(),
  type: z.enum(["invoice", "credit note", "cancellation"]),
  cancels: z.string().optional(),
  cancelledBy: z.string().optional(),
  run: z.string(),
  period: z.string(),
  party: z.string(),
  name: z.string(),
  issuedOn: day,
  dueOn: day,
  netEur: decimal,
  vatEur: decimal,
  isSimulated: z.boolean().optional().describe("Issued while the clock was set ahead of the real one."),
  grossEur: decimal.describe("The party pays a positive amount."),
});

export const INVOICE_ROUTES = {
  "GET /api/invoices": route({
    summary: "Invoices, credit notes and cancellations, latest first",
    input: z.strictObject({
      party: field.anyParty,
      period: field.period.optional(),
      run: field.run.optional(),
      ...PAGING,
    }),
    output: pageSchema(invoiceSchema),
    async answer({ platform }, { party, period, run, ...paging }) {
      const invoices = await listInvoices(platform, { party, period });
      const chosen = invoices.filter((invoice) => invoice.run === (run ?? invoice.run));
      return pageOf(chosen, paging, ({ issuedOn, number }) => `${issuedOn}.${number}`, "descending");
    },
  }),

  "GET /api/invoices/link": route({
    summary: "A link that downloads one invoice",
    input: z.strictObject({ number: z.string(), format: z.enum(["pdf", "xml"]), party: field.anyParty }),
    output: linkSchema,
    async answer({ platform }, { number, format, party }) {
      const invoice = (await listInvoices(platform, { party })).find((one) => one.number === number);
      if (!invoice) throw new NotFound(`There is no invoice "${number}".`);
      return linkTo(platform, { bucket: "invoices", key: invoiceFiles(invoice)[format] });
    },
  }),
};
