import { issuedInvoiceOf } from "../../domain/invoicing/issued-invoice.ts";
import { partsOfNumber } from "../../domain/invoicing/numbers.ts";
import { invariant } from "../../domain/refusal.ts";
import { type LocalDate, laterOf } from "../../domain/time/local-date.ts";
import { type FormerEntry, formerEntries, isMigrated } from "../../storage/former-ledger.ts";
import { createBatch } from "../../storage/invoice-batches.ts";
import { invoiceKeyOf } from "../../storage/invoice-files.ts";
import { claimPrefix, continueSequence } from "../../storage/invoice-numbers.ts";
import type { Platform } from "../../storage/platform/platform.ts";
import { OPERATOR } from "../../storage/platform/resources.ts";
import { getRun } from "../../storage/runs.ts";
import { readManifest } from "../../storage/versions.ts";
import { enterBatch, folderOfBatch } from "./enter-batch.ts";
import { type StoredDocument, storeDocument } from "./store-document.ts";

/**
 * Makes each document of the former ledger a batch of its own, and lets the operator's sequence go on from there. It
 * changes nothing that is stored, and goes on where it was cut short.
 */
export async function migrateLedger(platform: Platform): Promise<void> {
  const { table } = platform;
  if (await isMigrated(table)) return;
  let next = 1;
  let lastIssuedOn: LocalDate | undefined;
  for await (const entry of formerEntries(table)) {
    const { place, claim, amendment, subject, document } = entry;
    const { InvoiceNumber, InvoiceDate: issuedOn } = document;
    const prefix = partsOfNumber(InvoiceNumber)?.prefix;
    invariant(prefix && subject.run, `${InvoiceNumber} must be one of the product's numbers, and of a run`);
    await claimPrefix(table, prefix, OPERATOR);
    const batch = await createBatch(table, {
      ...{ scope: subject.run, id: claim, sequence: OPERATOR, prefix, amendment },
      folder: folderOfBatch(subject.run, InvoiceNumber),
      bills: [subject.party],
      numbers: { prefix, first: place, issuedOn },
    });
    if (!batch.issued) await enterBatch(platform, batch, [await withFiles(platform, entry, subject.run)]);
    next = place + 1;
    lastIssuedOn = laterOf(issuedOn, lastIssuedOn ?? issuedOn);
  }
  await continueSequence(table, OPERATOR, next, lastIssuedOn);
}

/** The hashes are those that were recorded at the time. Only if a crash left none are the files stored now. */
async function withFiles(platform: Platform, entry: FormerEntry, run: string): Promise<StoredDocument> {
  const { subject, document } = entry;
  const invoice = issuedInvoiceOf(document, subject);
  const { billing } = await getRun(platform.table, run);
  const recorded = (billing && (await readManifest(platform.reports, billing)).invoices) ?? {};
  const xml = recorded[invoiceKeyOf(invoice, "xml")];
  const pdf = recorded[invoiceKeyOf(invoice, "pdf")];
  if (xml && pdf) return { invoice, document, forms: { xml, pdf } };
  return storeDocument(platform, { number: invoice.number, subject, xml: entry.xml, isByOperator: true });
}
