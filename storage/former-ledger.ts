import { inflateSync } from "node:zlib";
import type { InvoiceSubject } from "../domain/invoicing/issued-invoice.ts";
import type { InvoiceDocument } from "../domain/invoicing/schema/document.ts";
import type { Period } from "../domain/time/period.ts";
import type { LedgerEntry } from "./invoice-ledger.ts";
import { ONLY, PARTITION } from "./partitions.ts";
import { OPERATOR } from "./platform/resources.ts";
import type { Table } from "./platform/table.ts";

/*
 * The ledger as earlier releases stored it: the operator's documents in one partition, each with its XML. It is copied
 * into the present one before anything further is issued. Until then it is the whole ledger, and is read as it is.
 */

export interface FormerEntry {
  readonly place: number;
  /** What it was issued for, such as `cancellation#<number>`. */
  readonly claim: string;
  /** The id of the request to cancel or reissue that led to it. */
  readonly amendment?: string;
  readonly subject: InvoiceSubject;
  readonly xml: string;
  readonly document: InvoiceDocument;
}

interface Stored extends Pick<FormerEntry, "place" | "claim" | "amendment"> {
  readonly invoice: { readonly run: string; readonly period: Period; readonly party: string };
}

const migrated = new WeakSet<Table>();

/** The migration ends by storing where the operator's sequence stands. */
export async function isMigrated(table: Table): Promise<boolean> {
  if (!migrated.has(table) && (await table.get({ pk: PARTITION.sequence(OPERATOR), sk: ONLY }))) migrated.add(table);
  return migrated.has(table);
}

/** In the order of issue. */
export async function* formerEntries(table: Table): AsyncGenerator<FormerEntry> {
  for await (const { data, bytes } of table.query<Stored>(PARTITION.invoices)) {
    const { parseInvoice } = await import("../domain/formats/invoice/read.ts");
    const { place, claim, amendment, invoice } = data;
    const xml = inflateSync(bytes ?? new Uint8Array()).toString();
    const document = parseInvoice(xml);
    const issuer = document.RoutingHeader.Sender.MessageAddress;
    const replaces = /^replacement#(.+)$/.exec(claim)?.[1];
    const subject = { issuer, party: invoice.party, run: invoice.run, period: invoice.period, replaces };
    yield { place, claim, amendment, subject, xml, document };
  }
}

/** Undefined once it has been migrated. The hashes of its files are in their runs' manifests. */
export async function readUnmigrated(table: Table): Promise<LedgerEntry[] | undefined> {
  if (await isMigrated(table)) return undefined;
  const { issuedInvoiceOf } = await import("../domain/invoicing/issued-invoice.ts");
  const invoices = await Array.fromAsync(formerEntries(table), (one) => issuedInvoiceOf(one.document, one.subject));
  const cancellations = new Map(invoices.map(({ cancels, number }) => [cancels, number]));
  const replacements = new Map(invoices.map(({ replaces, number }) => [replaces, number]));
  return invoices.map((invoice) => ({
    ...invoice,
    cancelledBy: cancellations.get(invoice.number),
    replacedBy: replacements.get(invoice.number),
    range: invoice.number,
    forms: {},
  }));
}
