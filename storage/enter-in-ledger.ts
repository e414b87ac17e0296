import { entryOfInvoice } from "../domain/master-data/entries.ts";
import { invariant } from "../domain/refusal.ts";
import { itemsOfEntries } from "./directory-entries.ts";
import { onlyIn } from "./invoice-ledger.ts";
import {
  directoryOf,
  keysOf,
  type LedgerEntry,
  list,
  NOTE_MARK,
  type Note,
  type Range,
  sortKeyOf,
  type UblNote,
} from "./ledger-items.ts";
import type { Item, Key, Table } from "./platform/table.ts";

/** Enters one range. The directories come last, so that they list only what is whole. */
export async function enterRange(table: Table, entries: readonly LedgerEntry[]): Promise<void> {
  const [first] = entries;
  invariant(first, "a range of numbers must not be empty");
  const searchable = itemsOfEntries(first.number, entries.map(entryOfInvoice));
  await table.putMany([...entries.flatMap((entry) => copiesOf(entry, keysOf(entry))), ...searchable]);
  for (const { number, cancels, replaces } of entries) {
    if (cancels !== undefined) await addNote(table, cancels, "cancelledBy", number);
    if (replaces !== undefined) await addNote(table, replaces, "replacedBy", number);
  }
  const { range, issuer, period, run } = first;
  const choices = [{}, { issuer }, { period }, { issuer, period }, ...(run === undefined ? [] : [{ run }])];
  const data: Range = { range, issuer, period, run };
  await table.putMany(choices.map((choice) => ({ pk: directoryOf(choice), sk: sortKeyOf(first), data })));
}

export async function noteUbl(table: Table, entry: LedgerEntry, note: UblNote): Promise<void> {
  const cancelled = entry.cancelledBy === undefined ? [] : amongCancelled(entry);
  await table.putMany(notesAt([...keysOf(entry), ...cancelled], note));
}

function copiesOf(entry: LedgerEntry, keys: readonly Key[]): Item<LedgerEntry>[] {
  const data = { ...entry, cancelledBy: undefined, replacedBy: undefined };
  return keys.map((key) => ({ ...key, data }));
}

async function addNote(table: Table, number: string, field: "cancelledBy" | "replacedBy", by: string): Promise<void> {
  const original = await onlyIn(table, list("number", number));
  invariant(original, `${by} refers to ${number}, which is not in the ledger`);
  const cancelled = amongCancelled(original);
  await table.putMany(copiesOf(original, cancelled));
  await table.putMany(notesAt([...keysOf(original), ...cancelled], { [field]: by }));
}

function amongCancelled(entry: LedgerEntry): Key[] {
  return entry.run === undefined ? [] : [{ pk: list("cancelled", entry.run), sk: sortKeyOf(entry) }];
}

/** A note has one field, and is named after it. */
function notesAt(keys: readonly Key[], note: Note): Item<Note>[] {
  const [field] = Object.keys(note);
  return keys.map(({ pk, sk }) => ({ pk, sk: `${sk}${NOTE_MARK}${field}`, data: note }));
}
