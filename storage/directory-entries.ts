import type { Entry, FoundKind } from "../domain/master-data/entries.ts";
import { PARTITION } from "./partitions.ts";
import type { Item } from "./platform/table.ts";
import { packLines, unpackLines } from "./sorted-lines.ts";

/** So many fit an item, however long their ids and names. */
const ENTRIES_PER_ITEM = 250;

/** Packs new entries of the directory. They wait in these items until the daily schedule sorts them in. */
export class NewEntries {
  readonly #author: string;
  readonly #lines = new Set<string>();
  #count = 0;

  /** Whoever has the same `author` must add the same entries. */
  constructor(author: string) {
    this.#author = author;
  }

  /** Returns an item whenever one is full. */
  add(entries: readonly Entry[]): Item<unknown>[] {
    return entries.flatMap(({ kind, id, name = "", lists }) => {
      this.#lines.add([kind, id, name, ...lists].join("\t"));
      return this.#lines.size < ENTRIES_PER_ITEM ? [] : this.rest();
    });
  }

  rest(): Item<unknown>[] {
    const lines = [...this.#lines];
    if (lines.length === 0) return [];
    this.#lines.clear();
    const sk = `${this.#author}#${this.#count++}`;
    return [{ pk: PARTITION.directory("new"), sk, data: lines.length, bytes: packLines(lines) }];
  }
}

export function itemsOfEntries(author: string, entries: readonly Entry[]): Item<unknown>[] {
  const packer = new NewEntries(author);
  return [...packer.add(entries), ...packer.rest()];
}

export function entriesIn(item: Item<unknown>): Entry[] {
  return unpackLines(item).map((line) => {
    const [kind, id = "", name, ...lists] = line.split("\t");
    return { kind: kind as FoundKind, id, name: name || undefined, lists };
  });
}
