import type { IssuedInvoice } from "../domain/invoicing/issued-invoice.ts";
import { partsOfNumber } from "../domain/invoicing/numbers.ts";
import { Refusal } from "../domain/refusal.ts";
import { periodOfRunId } from "../domain/runs/run.ts";
import { PARTITION, shardOf } from "./partitions.ts";
import type { Key } from "./platform/table.ts";
import type { Files } from "./versions.ts";

/*
 * Every issued document, without its content. Documents are issued in ranges of consecutive numbers. Each range has a
 * partition of its own, and short directories list the ranges by issuer, period and run. Copies of a document's item
 * stand under its number, its payment reference, its party, and its party's account with the issuer.
 *
 * No item ever changes, so writing one again is harmless. That a document was cancelled, was issued anew or got its UBL
 * form later is a note: a further item directly behind each copy.
 */

export interface ListedInvoice extends IssuedInvoice {
  readonly cancelledBy?: string;
  readonly replacedBy?: string;
}

export interface LedgerEntry extends ListedInvoice {
  /** The first number of its range. */
  readonly range: string;
  /** Its files in the invoices bucket, by their extensions. */
  readonly forms: Files;
}

export type Range = Pick<LedgerEntry, "range" | "issuer" | "period" | "run">;
/** What has become of a UBL form that was held: it still lacks these, or it has been made. */
export type UblNote = { readonly stillMissing?: readonly string[]; readonly laterForms?: Files };
export type Note = Pick<ListedInvoice, "cancelledBy" | "replacedBy"> & UblNote;

export const NOTE_MARK = "#";
/** Over how many partitions an issuer's parties are spread. Stored data depends on it. */
export const ACCOUNT_SHARDS = 16;

export function cursorOf({ issuedOn, number }: IssuedInvoice): string {
  return `${issuedOn}.${number}`;
}

export function sortKeyOf(invoice: IssuedInvoice): string {
  return sortKeyOfCursor(cursorOf(invoice));
}

export function sortKeyOfCursor(cursor: string): string {
  const [, date, number = ""] = /^(\d{4}-\d{2}-\d{2})\.(.*)$/.exec(cursor) ?? [];
  const parts = partsOfNumber(number);
  if (!parts) throw new Refusal(`"${cursor}" is no place in the list of invoices. Give the "next" of the page before.`);
  return `${date}.${parts.prefix}.${String(parts.place).padStart(10, "0")}`;
}

export function list(...names: string[]): string {
  return PARTITION.ledger(names.join("#"));
}

export function accountsOf(issuer: string, party: string): string {
  return list("accounts", issuer, String(shardOf(party, ACCOUNT_SHARDS)));
}

export function accountKeyOf(entry: LedgerEntry): Key {
  return { pk: accountsOf(entry.issuer, entry.party), sk: `${entry.party}/${sortKeyOf(entry)}` };
}

/** Where the copies of a document's item are. */
export function keysOf(entry: LedgerEntry): Key[] {
  const { range, number, issuer, party, paymentReference } = entry;
  const lists = [
    list("range", range),
    list("number", number),
    list("reference", issuer, paymentReference),
    list("party", party),
  ];
  return [...lists.map((pk) => ({ pk, sk: sortKeyOf(entry) })), accountKeyOf(entry)];
}

export function directoryOf({ issuer, run, period }: Partial<Range>): string {
  if (issuer === undefined && run !== undefined) return list("run", run);
  return list("ranges", issuer ?? "", period ?? periodOfRunId(run ?? "") ?? "");
}
