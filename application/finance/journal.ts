import type { BookPeriod } from "../../domain/finance/book-period.ts";
import { entryOfDocument, entryOfPayment, type JournalLine } from "../../domain/finance/journal.ts";
import { type VatRow, VatSummary } from "../../domain/finance/vat-summary.ts";
import { Books } from "../../storage/books.ts";
import { cursorOf, streamInvoices } from "../../storage/invoice-ledger.ts";
import type { Finance } from "./issuers.ts";
import { rangeOf } from "./list-payments.ts";
import type { Listing } from "./listing.ts";

const PAYMENT_CURSOR = "payment.";

export interface JournalChoice {
  readonly issuer: string;
  readonly period: BookPeriod;
  readonly after?: string;
}

export interface VatReport {
  readonly issuer: string;
  readonly period: string;
  readonly rows: readonly VatRow[];
  readonly payableEur: string;
  /** How many of the documents were issued with a clock that was set ahead. */
  readonly simulated: number;
  /** Time ran out. Given as `after`, it gets the sums of the remaining documents. */
  readonly next?: string;
}

/** The documents that were issued in the period, then the payments that were booked in it, each by date. */
export async function* listJournal(
  { platform: { table } }: Finance,
  { issuer, period, after }: JournalChoice,
): Listing<JournalLine> {
  const afterPayment = after?.startsWith(PAYMENT_CURSOR) ? after.slice(PAYMENT_CURSOR.length) : undefined;
  if (afterPayment === undefined) {
    for await (const document of streamInvoices(table, { issuer, from: period.from, to: period.to }, { after }))
      yield { cursor: cursorOf(document), rows: entryOfDocument(document) };
  }
  const books = await Books.open(table, issuer);
  for await (const [id, payment] of books.scan("payment", { ...rangeOf(period), after: afterPayment }))
    yield { cursor: `${PAYMENT_CURSOR}${id}`, rows: entryOfPayment(payment) };
}

export async function summariseVat(
  { platform }: Finance,
  { issuer, period, after }: JournalChoice,
  signal?: AbortSignal,
): Promise<VatReport> {
  const summary = new VatSummary();
  let simulated = 0;
  let next: string | undefined;
  for await (const document of streamInvoices(
    platform.table,
    { issuer, from: period.from, to: period.to },
    { after },
  )) {
    summary.add(document);
    if (document.isSimulated) simulated++;
    next = signal?.aborted ? cursorOf(document) : undefined;
    if (next) break;
  }
  return { issuer, period: period.name, rows: summary.rows, payableEur: summary.payableEur, simulated, next };
}
