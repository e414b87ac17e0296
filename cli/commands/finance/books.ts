import { listJournal, summariseVat } from "../../../application/finance/journal.ts";
import type { BookPeriod } from "../../../domain/finance/book-period.ts";
import type { JournalLine } from "../../../domain/finance/journal.ts";
import { JOURNAL_COLUMNS } from "../../../domain/finance/journal-columns.ts";
import type { VatRow } from "../../../domain/finance/vat-summary.ts";
import type { Invocation, Outcome } from "../../invocation.ts";
import { counted, paragraphs } from "../../text/layout.ts";
import { type Columns, type ListOptions, listingOf, openIssuer, showListing } from "./listing.ts";

const JOURNAL: Columns<JournalLine> = Object.fromEntries(
  Object.entries(JOURNAL_COLUMNS).map(([column, field]) => [column, (line: JournalLine) => line[field]]),
);

const VAT: Columns<VatRow> = {
  side: ({ side }) => side,
  vat_percent: ({ vatPercent }) => vatPercent,
  documents: ({ documents }) => documents,
  net_eur: ({ netEur }) => netEur,
  vat_eur: ({ vatEur }) => vatEur,
  note: ({ isReverseCharge }) => (isReverseCharge ? "reverse charge" : ""),
};

export async function journal(cli: Invocation, period: BookPeriod, options: ListOptions): Promise<Outcome> {
  const { finance, issuer } = await openIssuer(cli, options.issuer);
  const listing = listJournal(finance, { issuer: issuer.id, period, after: options.after });
  const ifEmpty = `${issuer.id} has issued and booked nothing in ${period.name}.`;
  return showListing(
    listing,
    { columns: JOURNAL, onlyInCsv: ["cancels", "run", "name", "description"], ifEmpty },
    options,
  );
}

export async function vat(cli: Invocation, period: BookPeriod, options: ListOptions): Promise<Outcome> {
  const { finance, issuer } = await openIssuer(cli, options.issuer);
  const report = await summariseVat(finance, { issuer: issuer.id, period });
  const { rows, payableEur, simulated } = report;
  const ifEmpty = `${issuer.id} has issued nothing in ${period.name}. A document counts on the day of its issue.`;
  const { text } = await showListing(listingOf(rows), { columns: VAT, ifEmpty }, options);
  return {
    json: report,
    text: paragraphs(
      text,
      rows.length > 0 && `Output VAT less input VAT: ${payableEur} EUR.`,
      simulated > 0 && `This includes ${counted(simulated, "simulated document")}.`,
    ),
  };
}
