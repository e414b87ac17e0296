import { type Finance, issuerOf, openFinance } from "../../../application/finance/issuers.ts";
import { hasUnassignedPayments } from "../../../application/finance/list-payments.ts";
import { type Listing, takePage } from "../../../application/finance/listing.ts";
import { csvLine } from "../../../domain/csv-output.ts";
import type { Party } from "../../../domain/market/master-data.ts";
import type { Invocation, Outcome } from "../../invocation.ts";
import { saveFile } from "../../local-files.ts";
import { paragraphs, table } from "../../text/layout.ts";

const DEFAULT_LIMIT = 1_000;

export interface ListOptions {
  readonly issuer?: string;
  readonly out?: string;
  readonly limit?: number;
  readonly after?: string;
}

/** By the heading of its CSV column. */
export type Columns<Row> = Readonly<Record<string, (row: Row) => string | number | undefined>>;

export interface Layout<Row> {
  readonly columns: Columns<Row>;
  /** The columns for which a terminal has no room. */
  readonly onlyInCsv?: readonly string[];
  readonly ifEmpty: string;
  /** Sees every row, including those that are not printed. */
  readonly onRow?: (row: Row) => void;
}

export async function openIssuer(
  cli: Invocation,
  id: string | undefined,
): Promise<{ finance: Finance; issuer: Party }> {
  const finance = await openFinance((await cli.market()).platform);
  return { finance, issuer: issuerOf(finance, id) };
}

/** Before documents are claimed as unpaid. */
export async function warnOfUnassigned(cli: Invocation, finance: Finance, issuer: Party): Promise<void> {
  if (!(await hasUnassignedPayments(finance, issuer.id))) return;
  cli.terminal.note(
    'warning: unassigned payments may have paid some of this; "gridsettle payments --state unassigned" lists them.',
  );
}

export async function* listingOf<Row>(rows: readonly Row[]): Listing<Row> {
  yield { cursor: "", rows };
}

/** Prints the first rows of a list. The whole of it passes through only for a file or for `onRow`, and is never held. */
export async function showListing<Row>(
  listing: Listing<Row>,
  { columns, onlyInCsv = [], ifEmpty, onRow }: Layout<Row>,
  { out, limit = DEFAULT_LIMIT }: ListOptions,
): Promise<Outcome & { json: { items: Row[]; next?: string } }> {
  let page: { items: Row[]; next?: string } = { items: [] };
  async function* lines(): AsyncGenerator<string> {
    yield csvLine(Object.keys(columns));
    let last: string | undefined;
    for await (const { cursor, rows } of listing) {
      if (page.items.length < limit) page.items.push(...rows);
      else if (rows.length > 0) page.next ??= last;
      last = cursor;
      for (const row of rows) onRow?.(row);
      yield rows.map((row) => csvLine(Object.values(columns).map((cell) => cell(row) ?? ""))).join("");
    }
  }
  if (out !== undefined) await saveFile(out, lines());
  else if (onRow) for await (const _ of lines());
  else page = await takePage(listing, limit);

  const shown = Object.entries(columns).filter(([heading]) => !onlyInCsv.includes(heading));
  const header = shown.map(([heading]) => heading.replace(/_eur$/, " EUR").replaceAll("_", " "));
  const cells = page.items.map((row) => shown.map(([, cell]) => cell(row)));
  const more = page.next !== undefined && (out ? `${out} has all rows.` : "There are more rows: --out writes all.");
  return { json: page, text: paragraphs(cells.length > 0 ? table(header, cells) : ifEmpty, more) };
}
