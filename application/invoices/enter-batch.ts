import { journalEntryOf } from "../../domain/documents/journal.ts";
import { codePointsOf, unprintableIn } from "../../domain/documents/pdf/fonts.ts";
import { parseInvoice } from "../../domain/formats/invoice/read.ts";
import { enterRange } from "../../storage/enter-in-ledger.ts";
import { advanceBatch, type Batch } from "../../storage/invoice-batches.ts";
import { readInvoiceXml } from "../../storage/invoice-files.ts";
import type { Platform } from "../../storage/platform/platform.ts";
import { FOLDERS } from "../../storage/platform/resources.ts";
import { readFonts, type StoredDocument } from "./store-document.ts";

const BOOKS_FILE = "books.json";

/** A batch's rows in its run's reports. */
export interface BatchBooks {
  readonly journal: readonly string[][];
  readonly unprintable: readonly string[][];
}

export function folderOfBatch(scope: string, name: string): string {
  return `${FOLDERS.runs}${scope}/batches/${name}/`;
}

/** Puts a batch's stored documents into the books and the ledger, and marks it as issued. */
export async function enterBatch(platform: Platform, batch: Batch, stored: readonly StoredDocument[]): Promise<Batch> {
  const { table, reports } = platform;
  const fonts = await readFonts();
  const journal: string[][] = [];
  const unprintable: string[][] = [];
  for (const { invoice, document } of stored) {
    const { number, party, cancels } = invoice;
    const booked = cancels ? parseInvoice(await readInvoiceXml(platform, { ...invoice, number: cancels })) : document;
    for (const row of journalEntryOf(invoice, document, booked)) journal.push(row);
    const characters = unprintableIn(document, fonts);
    if (characters.length > 0) unprintable.push([number, party, characters.join(" "), codePointsOf(characters)]);
  }
  await reports.put(`${batch.folder}${BOOKS_FILE}`, JSON.stringify({ journal, unprintable } satisfies BatchBooks));
  const range = stored[0]?.invoice.number;
  if (range)
    await enterRange(
      table,
      stored.map(({ invoice, forms }) => ({ ...invoice, range, forms })),
    );
  const hasHeldUbl = stored.some(({ invoice }) => invoice.ublMissing) || undefined;
  return advanceBatch(table, batch, "issued", { hasUnprintable: unprintable.length > 0, hasHeldUbl });
}

export function readBatchBooks({ reports }: Platform, { folder }: Pick<Batch, "folder">): Promise<BatchBooks> {
  return reports.getJson(`${folder}${BOOKS_FILE}`);
}
