import { type InvoiceWithState, withStates } from "../../application/invoices/invoice-states.ts";
import { byParty } from "../../application/invoices/list-invoices.ts";
import { csvLine } from "../../domain/csv-output.ts";
import { INVOICE_LIST_COLUMNS, invoiceListRowOf } from "../../domain/documents/invoice-list.ts";
import type { DocumentState } from "../../domain/finance/account.ts";
import { InvoiceTotals } from "../../domain/invoicing/invoice-totals.ts";
import { type InvoiceFilter, streamInvoices } from "../../storage/invoice-ledger.ts";
import { type Invocation, type Outcome, WrongUsage } from "../invocation.ts";
import { saveFile } from "../local-files.ts";
import { invoicesTable, totalsTable } from "../text/invoices.ts";
import { paragraphs } from "../text/layout.ts";

interface InvoicesOptions extends InvoiceFilter {
  readonly state?: DocumentState;
  readonly totals?: boolean;
  readonly out?: string;
}

export async function action(
  cli: Invocation,
  { out, totals: isSummary, ...filter }: InvoicesOptions,
): Promise<Outcome> {
  if (filter.from && filter.to && filter.to <= filter.from)
    throw new WrongUsage("--to is the day after the last, so it must be later than --from.");
  const { platform } = await cli.market();
  const found = withStates(platform, streamInvoices(platform.table, filter), { state: filter.state });
  // Only the list that is printed has to be held.
  const invoices = isSummary ? undefined : byParty(await Array.fromAsync(found));
  const totals = new InvoiceTotals();
  async function* lines(all: AsyncIterable<InvoiceWithState> | Iterable<InvoiceWithState>): AsyncGenerator<string> {
    yield csvLine([...INVOICE_LIST_COLUMNS, "state", "open_eur", "ubl_missing"]);
    for await (const invoice of all) {
      totals.add(invoice);
      yield csvLine([
        ...invoiceListRowOf(invoice),
        invoice.state,
        invoice.openEur,
        invoice.ublMissing?.join("; ") ?? "",
      ]);
    }
  }
  if (out !== undefined) await saveFile(out, lines(invoices ?? found));
  else for await (const invoice of invoices ?? found) totals.add(invoice);

  const sums = totals.byIssuer();
  const nothing =
    Object.keys(filter).length > 0 ? "No invoice matches." : "No invoice. They are issued when a run clears.";
  return {
    json: invoices ?? sums,
    text: sums.length > 0 ? paragraphs(invoices && invoicesTable(invoices), totalsTable(sums)) : nothing,
  };
}
