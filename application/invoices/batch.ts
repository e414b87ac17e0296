import { randomUUID } from "node:crypto";
import { gunzipSync, gzipSync } from "node:zlib";
import pMap from "p-map";
import { renderForms } from "../../domain/documents/invoice-forms.ts";
import { journalEntryOf } from "../../domain/documents/journal.ts";
import { parseInvoice } from "../../domain/formats/invoice/read.ts";
import { signInvoice } from "../../domain/formats/invoice/signature.ts";
import { writeInvoice } from "../../domain/formats/invoice/write.ts";
import { type Draft, numbered } from "../../domain/invoicing/draft.ts";
import { invoiceNumberOf } from "../../domain/invoicing/numbers.ts";
import { Refusal } from "../../domain/refusal.ts";
import { type Batch, createBatch, type Numbers } from "../../storage/invoice-batches.ts";
import { type Dating, reserveNumbers } from "../../storage/invoice-numbers.ts";
import type { Platform } from "../../storage/platform/platform.ts";
import { OPERATOR } from "../../storage/platform/resources.ts";
import { recordImpossible } from "../../storage/void-bills.ts";
import { enterBatch, folderOfBatch } from "./enter-batch.ts";
import { postInstalments } from "./instalment-postings.ts";
import type { Issuers } from "./issuers.ts";
import { mailInvoice } from "./mail-invoice.ts";
import { readFonts, type StoredDocument, storeDocument } from "./store-document.ts";

/*
 * Every document is issued in three steps: its batch's content is fixed, the batch gets its numbers, and the documents
 * are stored. Each step can be repeated, by anyone and on any day, and what it did first stands.
 */

const DRAFTS_FILE = "drafts.json.gz";
export const CONCURRENT_DOCUMENTS = 4;

export type BatchOrder = Omit<Batch, "folder" | "bills" | "numbers" | "issued">;

/** Throws a `Refusal` unless every form of the draft can be made. After a number is drawn, it would be too late. */
export async function checked({ stationery }: Issuers, draft: Draft): Promise<Draft> {
  const { subject } = draft;
  const paper = { fonts: await readFonts(), logo: await stationery.logo(subject.issuer) };
  try {
    const document = parseInvoice(writeInvoice(draft.document));
    // A cancellation mirrors an invoice that has been booked.
    if (document.root === "Invoice") journalEntryOf(subject, document, document);
    await renderForms(document, paper);
  } catch (error) {
    // None of this reaches a service, so it would fail again.
    throw new Refusal(error instanceof Error ? error.message : String(error));
  }
  return draft;
}

/** Returns the batch with that name. It holds other drafts if somebody was faster. */
export async function fixBatch(platform: Platform, order: BatchOrder, drafts: readonly Draft[]): Promise<Batch> {
  const folder = folderOfBatch(order.scope, randomUUID());
  await platform.reports.put(`${folder}${DRAFTS_FILE}`, gzipSync(JSON.stringify(drafts)));
  return createBatch(platform.table, { ...order, folder, bills: drafts.map(({ bill }) => bill) });
}

/** Does what is left of the second and third step. Throws a `Refusal` while the issuer's key cannot sign. */
export async function finishBatch(issuers: Issuers, fixed: Batch, dating: Dating): Promise<Batch> {
  if (fixed.issued) return fixed;
  const { platform } = issuers;
  const fault = issuers.keyFaultOf(fixed.sequence);
  if (fault) throw new Refusal(`The document cannot be issued yet: ${fault}.`);
  const [batch = fixed] = fixed.numbers ? [] : await reserveNumbers(platform.table, fixed.sequence, [fixed], dating);
  const drafts: Draft[] = JSON.parse(
    gunzipSync(await platform.reports.get(`${batch.folder}${DRAFTS_FILE}`)).toString(),
  );
  const key = issuers.keyOf(batch.sequence);
  const numbers = numbersOf(batch);
  const store = async ({ subject, document, annex }: Draft, index: number): Promise<StoredDocument> => {
    const { issuedOn, dueOn } = batch.numbers as Numbers;
    const number = numbers[index] as string;
    const unsigned = writeInvoice(numbered(document, { number, issuedOn, signed: key !== undefined }, dueOn));
    const xml = key ? signInvoice(unsigned, key) : unsigned;
    const logo = await issuers.stationery.logo(subject.issuer);
    const isByOperator = batch.sequence === OPERATOR;
    // A cancellation names the parties as its original did, which may be from before they had what UBL needs.
    const present = document.root === "Cancellation" ? await issuers.partiesOf(subject) : undefined;
    const stored = await storeDocument(platform, { number, subject, xml, annex, logo, isByOperator, present });
    await mailInvoice(issuers, stored, isByOperator);
    return stored;
  };
  const stored = await pMap(drafts, store, { concurrency: CONCURRENT_DOCUMENTS });
  await recordImpossible(platform.table, batch.scope, batch.voided ?? []);
  await postInstalments(
    platform.table,
    issuers.shards,
    stored.map(({ invoice }) => invoice),
  );
  return enterBatch(platform, batch, stored);
}

/** Empty until the batch has them. */
export function numbersOf({ numbers, bills }: Batch): string[] {
  return numbers
    ? bills.map((_, index) => invoiceNumberOf(numbers.prefix, numbers.issuedOn, numbers.first + index))
    : [];
}

/** The scope of the batches that belong to no run. */
export function scopeOutsideRuns(issuer: string): string {
  return `issuer#${issuer}`;
}
