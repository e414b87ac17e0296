import { randomUUID } from "node:crypto";
import pMap, { pMapIterable } from "p-map";
import { csvLine } from "../../domain/csv-output.ts";
import { INVOICE_LIST_COLUMNS, invoiceListRowOf } from "../../domain/documents/invoice-list.ts";
import { JOURNAL_COLUMNS } from "../../domain/documents/journal.ts";
import { parseInvoice } from "../../domain/formats/invoice/read.ts";
import type { IssuedInvoice } from "../../domain/invoicing/issued-invoice.ts";
import { sortedBy } from "../../domain/ordering.ts";
import type { Billing, WaitingInvoice } from "../../domain/runs/run.ts";
import { type Batch, batchesIn } from "../../storage/invoice-batches.ts";
import { readInvoiceXml } from "../../storage/invoice-files.ts";
import { streamInvoices } from "../../storage/invoice-ledger.ts";
import type { Written } from "../../storage/platform/bucket.ts";
import type { Content } from "../../storage/platform/parts.ts";
import { FOLDERS } from "../../storage/platform/resources.ts";
import { MANIFEST_FILE, type Manifest, partyFile, REPORTS, versionOf } from "../../storage/versions.ts";
import { CONCURRENT_READS } from "../calculation/calculator.ts";
import { processNamed } from "../processes/lookup.ts";
import { writeDocuments } from "../runs/documents.ts";
import { readInvoicesOf } from "../runs/family.ts";
import { type BatchBooks, readBatchBooks } from "./enter-batch.ts";
import type { RunIssuing } from "./run-issuing.ts";

const WAITING_FILE = "invoices-waiting.csv";

type Row = readonly string[];
type IssuedBatch = Pick<Batch, "folder"> & NonNullable<Batch["issued"]>;

/** Streams a run's books into a new folder, the manifest last. The documents' own hashes are in the ledger. */
export async function writeBillingFiles(
  { platform, run, issuers }: RunIssuing,
  { documents, waitingCount }: { documents: number; waitingCount: number },
  waiting: AsyncIterable<WaitingInvoice>,
): Promise<Pick<Billing, "folder" | "manifestSha256">> {
  const { table, reports } = platform;
  const folder = `${FOLDERS.runs}${run.id}/billing-${documents}-${randomUUID().slice(0, 8)}/`;
  const files: Record<string, Written> = {};
  const writeReport = async (name: string, content: Content): Promise<void> => {
    files[`${REPORTS}${name}`] = await reports.put(`${folder}${REPORTS}${name}`, content);
  };
  const booksOf = (batches: readonly Pick<Batch, "folder">[]): AsyncIterable<BatchBooks> =>
    pMapIterable(batches, (batch) => readBatchBooks(platform, batch), { concurrency: CONCURRENT_READS });

  const batches = await issuedInOrder(batchesIn(table, run.id));
  await writeReport(
    "journal.csv",
    csvOf(JOURNAL_COLUMNS, booksOf(batches), ({ journal }) => journal),
  );
  const listed = streamInvoices(table, { run: run.id });
  await writeReport(
    "invoices.csv",
    csvOf(INVOICE_LIST_COLUMNS, listed, (invoice) => [invoiceListRowOf(invoice)]),
  );
  if (waitingCount > 0) await writeWaiting(waiting, processNamed(run.process).billing?.byIssuers ?? false, writeReport);
  if (batches.some(({ hasHeldUbl }) => hasHeldUbl)) {
    platform.log.warn("some UBL forms wait for party data; see invoices-ubl-held.csv", { run: run.id });
    const rowsOf = ({ number, issuer, party, ublMissing = [] }: IssuedInvoice): Row[] =>
      ublMissing.map((reason) => [number, issuer, party, reason]);
    const columns = ["number", "issuer", "party", "missing"];
    await writeReport("invoices-ubl-held.csv", csvOf(columns, streamInvoices(table, { run: run.id }), rowsOf));
  }
  const marred = batches.filter(({ hasUnprintable }) => hasUnprintable);
  if (marred.length > 0) {
    platform.log.warn("the PDF's font lacks characters; see invoices-unprintable.csv", { run: run.id });
    const columns = ["number", "party", "characters", "code_points"];
    await writeReport(
      "invoices-unprintable.csv",
      csvOf(columns, booksOf(marred), ({ unprintable }) => unprintable),
    );
  }
  if (processNamed(run.process).reports.series) {
    // Such a run has one statement for each party, and so few documents.
    const invoices = await pMap(
      await readInvoicesOf(table, [run]),
      async (one) => parseInvoice(await readInvoiceXml(platform, one)),
      { concurrency: CONCURRENT_READS },
    );
    const { parties, config } = issuers;
    await writeDocuments(reports, { ...versionOf(run), parties, config, invoices }, writeReport);
  }
  const manifest: Manifest = { format: 1, files };
  return { folder, manifestSha256: (await reports.putJson(`${folder}${MANIFEST_FILE}`, manifest)).sha256 };
}

/** Each issuer also gets its own rows, since only it can mend them. */
async function writeWaiting(
  waiting: AsyncIterable<WaitingInvoice>,
  isByIssuers: boolean,
  writeReport: (name: string, content: Content) => Promise<void>,
): Promise<void> {
  const header = csvLine(["party", "missing", ...(isByIssuers ? ["issuer"] : [])]);
  const byIssuer = new Map<string, string[]>();
  for await (const { party, missing, issuer = "" } of waiting) {
    const lines = byIssuer.get(issuer) ?? [];
    for (const reason of missing) lines.push(csvLine([party, reason, ...(isByIssuers ? [issuer] : [])]));
    byIssuer.set(issuer, lines);
  }
  await writeReport(WAITING_FILE, [header, ...[...byIssuer.values()].flat()]);
  for (const [issuer, lines] of byIssuer)
    if (issuer) await writeReport(partyFile(issuer, WAITING_FILE), [header, ...lines]);
}

/** Issuer by issuer, in the order of their numbers. */
async function issuedInOrder(batches: AsyncIterable<Batch>): Promise<IssuedBatch[]> {
  const found: (IssuedBatch & { key: string })[] = [];
  for await (const { folder, issued, numbers, sequence } of batches)
    if (issued && numbers)
      found.push({ folder, ...issued, key: `${sequence}\0${String(numbers.first).padStart(10, "0")}` });
  return sortedBy(found, ({ key }) => key);
}

async function* csvOf<Part>(
  columns: Row,
  parts: AsyncIterable<Part>,
  rowsOf: (part: Part) => readonly Row[],
): AsyncGenerator<string> {
  yield csvLine(columns);
  for await (const part of parts) yield rowsOf(part).map(csvLine).join("");
}
