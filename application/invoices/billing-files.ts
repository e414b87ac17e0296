import { hash, randomUUID } from "node:crypto";
import { readFile } from "node:fs/promises";
import { createRequire } from "node:module";
import { writeCsv } from "../../domain/csv-output.ts";
import { invoiceListCsv } from "../../domain/documents/invoice-list.ts";
import { invoicePdf } from "../../domain/documents/invoice-pdf.ts";
import { journalCsv } from "../../domain/documents/journal.ts";
import { codePointsOf, type Fonts, unprintableIn } from "../../domain/documents/pdf/fonts.ts";
import { parseInvoice } from "../../domain/formats/invoice/read.ts";
import type { InvoiceDocument } from "../../domain/invoicing/schema/document.ts";
import type { Billing, WaitingInvoice } from "../../domain/runs/run.ts";
import type { Written } from "../../storage/platform/bucket.ts";
import type { Content } from "../../storage/platform/parts.ts";
import type { Platform } from "../../storage/platform/platform.ts";
import { FOLDERS } from "../../storage/platform/resources.ts";
import type { LedgerEntry } from "../../storage/single-ledger.ts";
import {
  invoiceKeyOf,
  MANIFEST_FILE,
  type Manifest,
  REPORTS,
  readManifest,
  versionOf,
} from "../../storage/versions.ts";
import { writeDocuments } from "../runs/documents.ts";
import type { Issuer } from "./issuer.ts";

/** Stores each document's XML and PDF for good, then writes the run's books into a new folder, the manifest last. */
export async function writeBillingFiles(
  platform: Platform,
  { entries, sources }: Issuer,
  waiting: readonly WaitingInvoice[],
): Promise<Pick<Billing, "folder" | "manifestSha256">> {
  const { reports } = platform;
  const { run, parties } = sources;
  const invoices = { ...(run.billing && (await readManifest(reports, run.billing)).invoices) };
  const documents = entries.map(({ xml }) => parseInvoice(xml));
  const fonts = await readFonts();
  for (const [index, entry] of entries.entries()) {
    if (invoiceKeyOf(entry.invoice, "pdf") in invoices) continue;
    Object.assign(invoices, await storeInvoice(platform, entry, documents[index] as InvoiceDocument, fonts));
  }

  const folder = `${FOLDERS.runs}${run.id}/billing-${entries.length}-${randomUUID().slice(0, 8)}/`;
  const files: Record<string, Written> = {};
  const writeReport = async (name: string, content: Content): Promise<void> => {
    files[`${REPORTS}${name}`] = await reports.put(`${folder}${REPORTS}${name}`, content);
  };
  await writeReport("journal.csv", journalCsv(run.id, documents));
  await writeReport(
    "invoices.csv",
    invoiceListCsv(documents.map((document) => ({ run: run.id, period: run.period, document }))),
  );
  if (waiting.length > 0) {
    const rows = waiting.flatMap(({ party, missing }) => missing.map((reason) => [party, reason]));
    await writeReport("invoices-waiting.csv", writeCsv(["party", "missing"], rows));
  }
  const unprintable = documents.flatMap((document) => {
    const characters = unprintableIn(document, fonts);
    if (characters.length === 0) return [];
    return [[document.InvoiceNumber, document.DebitorAccount ?? "", characters.join(" "), codePointsOf(characters)]];
  });
  if (unprintable.length > 0) {
    platform.log.warn("the PDF's font lacks characters; see invoices-unprintable.csv", {
      run: run.id,
      documents: unprintable.length,
    });
    await writeReport(
      "invoices-unprintable.csv",
      writeCsv(["number", "party", "characters", "code_points"], unprintable),
    );
  }
  await writeDocuments(
    reports,
    { ...versionOf(run), parties, config: sources.config, invoices: documents },
    writeReport,
  );
  const manifest: Manifest = { format: 1, files, invoices };
  return { folder, manifestSha256: (await reports.putJson(`${folder}${MANIFEST_FILE}`, manifest)).sha256 };
}

async function storeInvoice(
  { invoices, reports }: Platform,
  { invoice, xml }: LedgerEntry,
  document: InvoiceDocument,
  fonts: Fonts,
): Promise<Record<string, Written>> {
  const stored: Record<string, Written> = {};
  for (const [type, content] of [
    ["xml", xml],
    ["pdf", await invoicePdf(document, fonts)],
  ] as const) {
    const key = invoiceKeyOf(invoice, type);
    await invoices.putOnce(key, content);
    // An earlier attempt's file stands, so it is that file which is recorded and sent.
    const bytes = await invoices.get(key);
    stored[key] = { sha256: hash("sha256", bytes), bytes: bytes.length };
    await reports.put(`${FOLDERS.outbox}${key}`, bytes);
  }
  return stored;
}

async function readFonts(): Promise<Fonts> {
  const read = (name: string): Promise<Buffer> =>
    readFile(createRequire(import.meta.url).resolve(`dejavu-fonts-ttf/ttf/${name}.ttf`));
  return { regular: await read("DejaVuSans"), bold: await read("DejaVuSans-Bold") };
}
