import { parseAccount } from "../domain/billing/payers.ts";
import { isShownTo, type Viewer } from "../domain/invoicing/issued-invoice.ts";
import { partsOfNumber } from "../domain/invoicing/numbers.ts";
import { compareText, sortedBy } from "../domain/ordering.ts";
import { addDays, type LocalDate } from "../domain/time/local-date.ts";
import type { Period } from "../domain/time/period.ts";
import { readUnmigrated } from "./former-ledger.ts";
import {
  ACCOUNT_SHARDS,
  accountKeyOf,
  accountsOf,
  directoryOf,
  type LedgerEntry,
  list,
  NOTE_MARK,
  type Note,
  type Range,
  sortKeyOf,
  sortKeyOfCursor,
  type UblNote,
} from "./ledger-items.ts";
import { shardOf } from "./partitions.ts";
import type { Item, KeyRange, Table } from "./platform/table.ts";

export { cursorOf, type LedgerEntry, type ListedInvoice } from "./ledger-items.ts";

/* Finds and lists issued documents. `ledger-items.ts` says how they are stored. */

export interface InvoiceFilter {
  readonly issuer?: string;
  readonly party?: string;
  /** Leaves out the issuers' customers, whose ids may equal a market party's. */
  readonly marketPartiesOnly?: boolean;
  readonly period?: Period;
  readonly run?: string;
  /** The first day of issue. */
  readonly from?: LocalDate;
  /** The day after the last. */
  readonly to?: LocalDate;
  /** Cheap together with `run`. */
  readonly cancelledOnly?: boolean;
}

export interface Reading {
  /** The `cursorOf` the document to go on after. */
  readonly after?: string;
  readonly descending?: boolean;
  /** How many documents the caller expects to take. It may take more, but no more are read ahead. */
  readonly expected?: number;
}

/** So many directory entries cost one read unit. */
const RANGES_READ_AHEAD = 8;
const FEWEST_READ_AHEAD = 4;

export async function findInvoice(table: Table, number: string): Promise<LedgerEntry | undefined> {
  if (!partsOfNumber(number)) return undefined;
  const unmigrated = await readUnmigrated(table);
  return unmigrated ? unmigrated.find((one) => one.number === number) : onlyIn(table, list("number", number));
}

export async function findInvoiceByReference(
  table: Table,
  issuer: string,
  reference: string,
): Promise<LedgerEntry | undefined> {
  const unmigrated = await readUnmigrated(table);
  if (!unmigrated) return onlyIn(table, list("reference", issuer, reference));
  return unmigrated.find((one) => one.issuer === issuer && one.paymentReference === reference);
}

/** In the order of date, prefix and number. */
export async function* streamInvoices(
  table: Table,
  filter: InvoiceFilter = {},
  { after, descending, expected = Infinity }: Reading = {},
): AsyncGenerator<LedgerEntry> {
  const start = after === undefined ? undefined : sortKeyOfCursor(after);
  const follows = (key: string): boolean => start === undefined || (descending ? key < start : key > start);
  const bounds = boundsOf(filter, start, descending);
  if (!bounds) return;
  let taken = 0;
  // An item ends only where the next begins, since notes may follow it.
  const readAhead = (): number => (taken > expected ? Infinity : Math.max(expected + 1 - taken, FEWEST_READ_AHEAD));
  const unmigrated = await readUnmigrated(table);
  const inOrder = unmigrated && sortedBy(unmigrated, sortKeyOf);
  const candidates = (descending ? inOrder?.reverse() : inOrder) ?? candidatesOf(table, filter, bounds, readAhead);
  for await (const entry of candidates) {
    if (!follows(sortKeyOf(entry)) || !matches(entry, filter)) continue;
    taken++;
    yield entry;
  }
}

/** What a market party has issued or has to pay; without one, everything. */
export function streamSeenBy(
  table: Table,
  party: string | undefined,
  filter: InvoiceFilter,
  reading: Reading = {},
): AsyncGenerator<LedgerEntry> {
  if (party === undefined || filter.issuer === party) return streamInvoices(table, filter, reading);
  const own: InvoiceFilter[] = [];
  if ((filter.party ?? party) === party) own.push({ ...filter, party, marketPartiesOnly: true });
  if (filter.issuer === undefined) own.push({ ...filter, issuer: party });
  return merged(
    own.map((one) => streamInvoices(table, one, reading)),
    reading.descending ? -1 : 1,
  );
}

/** The same for a viewer, who may be a customer. */
export async function* streamShownTo(
  table: Table,
  viewer: Viewer | undefined,
  filter: InvoiceFilter,
  reading: Reading = {},
): AsyncGenerator<LedgerEntry> {
  const { issuer, id } = parseAccount(viewer?.account ?? "");
  if (!viewer?.isPayerOnly && issuer === undefined) return yield* streamSeenBy(table, viewer?.account, filter, reading);
  if ((filter.party ?? id) !== id) return;
  for await (const entry of streamInvoices(table, { ...filter, issuer: filter.issuer ?? issuer, party: id }, reading))
    if (isShownTo(viewer, entry)) yield entry;
}

/** All of an issuer's documents, party by party. The order of the parties is fixed, but not that of their ids. */
export async function* streamByParty(table: Table, issuer: string, afterParty?: string): AsyncGenerator<LedgerEntry> {
  const first = afterParty === undefined ? 0 : shardOf(afterParty, ACCOUNT_SHARDS);
  const unmigrated = await readUnmigrated(table);
  for (let shard = first; shard < ACCOUNT_SHARDS; shard++) {
    const pk = list("accounts", issuer, String(shard));
    // "~" sorts behind every date.
    const from = shard === first && afterParty !== undefined ? `${afterParty}/~` : undefined;
    if (!unmigrated) yield* withNotes(table.query(pk, { from }));
    const own = unmigrated?.filter((entry) => accountKeyOf(entry).pk === pk && accountKeyOf(entry).sk > (from ?? ""));
    yield* sortedBy(own ?? [], (entry) => accountKeyOf(entry).sk);
  }
}

export async function onlyIn(table: Table, pk: string): Promise<LedgerEntry | undefined> {
  return (await Array.fromAsync(withNotes(table.query(pk))))[0];
}

/** Undefined if no key can lie between them. */
function boundsOf({ from, to }: InvoiceFilter, start?: string, descending?: boolean): KeyRange | undefined {
  const lastDay = to && addDays(to, -1);
  const isLater = start !== undefined && !descending && start > (from ?? "");
  const isEarlier = start !== undefined && descending && (lastDay === undefined || start.slice(0, 10) <= lastDay);
  const bounds = { from: isLater ? start : from, through: isEarlier ? start : lastDay, descending };
  const isEmpty = bounds.from && bounds.through && bounds.from.slice(0, 10) > bounds.through.slice(0, 10);
  return isEmpty ? undefined : bounds;
}

/** From the shortest list that holds all that is asked for. */
async function* candidatesOf(
  table: Table,
  filter: InvoiceFilter,
  bounds: KeyRange,
  readAhead: () => number,
): AsyncGenerator<LedgerEntry> {
  const { issuer, party, run, cancelledOnly } = filter;
  const entriesIn = (pk: string, range = bounds): AsyncGenerator<LedgerEntry> =>
    withNotes(itemsIn(table, pk, range, readAhead));
  if (party !== undefined && issuer !== undefined) {
    const { from = "", through = "" } = bounds;
    return yield* entriesIn(accountsOf(issuer, party), {
      ...bounds,
      from: `${party}/${from}`,
      through: `${party}/${through}`,
    });
  }
  if (party !== undefined) return yield* entriesIn(list("party", party));
  if (cancelledOnly && run !== undefined) return yield* entriesIn(list("cancelled", run));

  const directory = directoryOf(filter);
  // A range is listed under its first key, which may lie before the bounds.
  const [straddling] = bounds.from
    ? await table.all(directory, { through: bounds.from, descending: true, limit: 1 })
    : [];
  const from = straddling && straddling.sk < (bounds.from ?? "") ? straddling.sk : bounds.from;
  const rangesAhead = (): number => (Number.isFinite(readAhead()) ? RANGES_READ_AHEAD : Infinity);
  for await (const { data } of itemsIn<Range>(table, directory, { ...bounds, from }, rangesAhead)) {
    if (isOf(data, filter)) yield* entriesIn(list("range", data.range));
  }
}

async function* itemsIn<Data>(
  table: Table,
  pk: string,
  bounds: KeyRange,
  readAhead: () => number,
): AsyncGenerator<Item<Data>> {
  let after: string | undefined;
  for (let isMore = true; isMore; ) {
    const limit = readAhead();
    let count = 0;
    for await (const item of table.query<Data>(pk, { ...bounds, after, limit })) {
      after = item.sk;
      count++;
      yield item;
    }
    isMore = count === limit;
  }
}

async function* withNotes(items: AsyncIterable<Item<LedgerEntry | Note>>): AsyncGenerator<LedgerEntry> {
  let held: { key?: string; entry: LedgerEntry | Note } | undefined;
  for await (const { sk, data } of items) {
    const [key] = sk.split(NOTE_MARK);
    if (held && held.key !== key) yield withUbl(held.entry as LedgerEntry);
    held = { key, entry: held && held.key === key ? { ...held.entry, ...data } : data };
  }
  if (held) yield withUbl(held.entry as LedgerEntry);
}

function withUbl({ stillMissing, laterForms, ...entry }: LedgerEntry & UblNote): LedgerEntry {
  const { ublMissing, ...whole } = entry;
  if (laterForms) return { ...whole, forms: { ...entry.forms, ...laterForms } };
  return ublMissing && stillMissing ? { ...entry, ublMissing: stillMissing } : entry;
}

/** A document that is in several of the lists comes once. */
async function* merged(lists: AsyncGenerator<LedgerEntry>[], direction: 1 | -1): AsyncGenerator<LedgerEntry> {
  const nextOf = async (list: AsyncGenerator<LedgerEntry>): Promise<LedgerEntry | undefined> =>
    (await list.next()).value;
  let heads = await Promise.all(lists.map(nextOf));
  for (;;) {
    const candidates = heads.filter((head) => head !== undefined);
    const [first] = candidates.sort((left, right) => direction * compareText(sortKeyOf(left), sortKeyOf(right)));
    if (!first) return;
    yield first;
    heads = await Promise.all(
      lists.map((list, index) => (heads[index]?.number === first.number ? nextOf(list) : heads[index])),
    );
  }
}

function isOf(range: Range, filter: InvoiceFilter): boolean {
  return (["issuer", "period", "run"] as const).every((field) => range[field] === (filter[field] ?? range[field]));
}

function matches(entry: LedgerEntry, filter: InvoiceFilter): boolean {
  const { party = entry.party, from = "", to, marketPartiesOnly, cancelledOnly } = filter;
  const isInTime = entry.issuedOn >= from && (to === undefined || entry.issuedOn < to);
  const isLeftOut = (marketPartiesOnly && entry.isCustomer) || (cancelledOnly && entry.cancelledBy === undefined);
  return isOf(entry, filter) && entry.party === party && isInTime && !isLeftOut;
}
