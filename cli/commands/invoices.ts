import { findEntries, type InvoiceFilter, listOf } from "../../application/invoices/list-invoices.ts";
import { invoiceListCsv } from "../../domain/documents/invoice-list.ts";
import { parseInvoice } from "../../domain/formats/invoice/read.ts";
import type { Invocation, Outcome } from "../invocation.ts";
import { saveFile } from "../local-files.ts";
import { invoicesTable } from "../text/invoices.ts";

export async function action(cli: Invocation, { out, ...filter }: InvoiceFilter & { out?: string }): Promise<Outcome> {
  const { platform } = await cli.market();
  const entries = await findEntries(platform, filter);
  const invoices = listOf(entries);
  if (out !== undefined) {
    await saveFile(
      out,
      invoiceListCsv(entries.map(({ invoice, xml }) => ({ ...invoice, document: parseInvoice(xml) }))),
    );
  }
  return {
    json: invoices,
    text: invoices.length > 0 ? invoicesTable(invoices) : "No invoice. They are issued when a run clears.",
  };
}
