import {
  type Entry,
  FOUND_KINDS,
  type FoundKind,
  type Reference,
  searchedTexts,
} from "../domain/master-data/entries.ts";
import { fragmentsOf, fragmentsToTry, type SearchText } from "../domain/master-data/search-text.ts";
import { sortedUnique } from "../domain/ordering.ts";
import { entriesIn } from "./directory-entries.ts";
import { PARTITION } from "./partitions.ts";
import type { Table } from "./platform/table.ts";
import { SortedLines } from "./sorted-lines.ts";
import { unlistedEntries } from "./unlisted-entries.ts";

/** A fragment with more entries is too common to search by, and need not list them all. */
const MOST_OF_A_FRAGMENT = 100;
/** A partner with no more of a kind is searched through, whatever others have. */
const MOST_OWN_SEARCHED = 2_000;
/** A market has few of these, and they must not be lost among its many points and customers. */
const FEW_KINDS: readonly FoundKind[] = ["party", "community", "tariff"];
const MOST_WORDS_TRIED = 3;
/** The list of everything. No id is empty. */
const WHOLE_MARKET = "";

type Candidate = Omit<Entry, "lists">;

export interface Candidates {
  readonly entries: readonly Candidate[];
  /** Whether every match is among them. */
  readonly isComplete: boolean;
}

/** Says which ids to look at for a list or a search. The caller checks each against the records. Make one per task. */
export class Directory {
  readonly #lists: SortedLines;
  readonly #fragments: SortedLines;
  readonly #unsorted: readonly Entry[];

  /** The new entries are read first, so that none is missed while it is being sorted in. */
  static async open(table: Table): Promise<Directory> {
    const unlisted = await Array.fromAsync(unlistedEntries(table), ({ entries }) => entries);
    const items = await table.all(PARTITION.directory("new"));
    return new Directory(table, [...unlisted.flat(), ...items.flatMap(entriesIn)]);
  }

  private constructor(table: Table, unsorted: readonly Entry[]) {
    this.#lists = new SortedLines(table, PARTITION.directory("lists"));
    this.#fragments = new SortedLines(table, PARTITION.directory("fragments"));
    this.#unsorted = unsorted;
  }

  /** In order. Fewer than `limit` only at the end. */
  async ids(kind: FoundKind, list: string | undefined, limit: number, after = ""): Promise<string[]> {
    const prefix = listPrefix(list, kind);
    const sorted = new Set<string>();
    // An id has a line for each name that it has had. A line feed sorts directly behind them.
    for (let last = after, isMore = true; isMore && sorted.size < limit; ) {
      const lines = await this.#lists.read(prefix, limit, `${prefix}${last}\n`);
      const ids = lines.map((line) => line.split("\t")[2] as string);
      for (const id of ids) sorted.add(id);
      last = ids.at(-1) ?? last;
      isMore = lines.length === limit;
    }
    const unsorted = this.#unsortedIn(list).filter((entry) => entry.kind === kind && entry.id > after);
    return sortedUnique([...sorted, ...unsorted.map(({ id }) => id)]).slice(0, limit);
  }

  async candidates(text: SearchText, list: string | undefined): Promise<Candidates> {
    const all = await this.#inMarket(text);
    if (list === undefined && all.isComplete) return all;
    const own = await this.#listed(list, list === undefined ? FEW_KINDS : FOUND_KINDS);
    const matches = (entry: Candidate): boolean => text.matches(searchedTexts(entry));
    if (list === undefined) return { ...all, entries: [...own.entries.filter(matches), ...all.entries] };
    const listed = [...own.entries, ...this.#unsortedIn(list)];
    const references = new Set(listed.map(referenceOf));
    const others = own.isComplete ? all.entries.filter((entry) => references.has(referenceOf(entry))) : all.entries;
    const matching = listed.filter(matches);
    return { entries: [...matching, ...others], isComplete: own.isComplete || all.isComplete };
  }

  async #inMarket(text: SearchText): Promise<Candidates> {
    const found = this.#unsorted.filter((entry) => text.matches(searchedTexts(entry)));
    // Each word's candidates hold every match. Where all words are common, they may still be rare side by side.
    const words = text.words.toSorted((left, right) => right.length - left.length).slice(0, MOST_WORDS_TRIED);
    const tried: Reference[] = [];
    for (const word of new Set([...words, text.whole])) {
      const { entries, isComplete } = await this.#withWord(word);
      if (isComplete && words.includes(word)) return { entries: [...found, ...entries], isComplete };
      tried.unshift(...entries);
    }
    return { entries: [...found, ...tried], isComplete: false };
  }

  async #listed(list: string | undefined, kinds: readonly FoundKind[]): Promise<Candidates> {
    const parts = await Promise.all(kinds.map((kind) => this.#lists.read(listPrefix(list, kind), MOST_OWN_SEARCHED)));
    return {
      entries: parts.flat().map(entryOfLine),
      isComplete: parts.every((lines) => lines.length < MOST_OWN_SEARCHED),
    };
  }

  async #withWord(word: string): Promise<Candidates> {
    let first: string[] | undefined;
    for (const fragment of fragmentsToTry(word)) {
      const lines = await this.#fragments.read(fragment, MOST_OF_A_FRAGMENT + 1);
      if (lines.length <= MOST_OF_A_FRAGMENT) return { entries: lines.map(entryOfLine), isComplete: true };
      first ??= lines;
    }
    return { entries: (first ?? []).map(entryOfLine), isComplete: false };
  }

  #unsortedIn(list: string | undefined): readonly Entry[] {
    return list === undefined ? this.#unsorted : this.#unsorted.filter(({ lists }) => lists.includes(list));
  }
}

/** Only one at a time may do this. False if the signal stopped it. */
export async function sortIn(table: Table, entries: readonly Entry[], signal: AbortSignal): Promise<boolean> {
  return (
    (await new SortedLines(table, PARTITION.directory("lists")).add(listLines(entries), signal)) &&
    (await new SortedLines(table, PARTITION.directory("fragments")).add(fragmentLines(entries), signal))
  );
}

export function referenceOf({ kind, id }: Reference): string {
  return `${kind}\t${id}`;
}

function listPrefix(list: string | undefined, kind: FoundKind): string {
  return `${list ?? WHOLE_MARKET}\t${kind}\t`;
}

function* listLines(entries: readonly Entry[]): Generator<string> {
  for (const { kind, id, name = "", lists } of entries) {
    yield `${listPrefix(undefined, kind)}${id}\t${FEW_KINDS.includes(kind) ? name : ""}`;
    for (const list of lists) yield `${listPrefix(list, kind)}${id}\t${name}`;
  }
}

function* fragmentLines(entries: readonly Entry[]): Generator<string> {
  const counts = new Map<string, number>();
  // An entry that was counted twice would make a fragment look complete which is not.
  for (const [reference, same] of Map.groupBy(entries, referenceOf)) {
    for (const fragment of new Set(same.flatMap(searchedTexts).flatMap(fragmentsOf))) {
      const count = counts.get(fragment) ?? 0;
      if (count > MOST_OF_A_FRAGMENT) continue;
      counts.set(fragment, count + 1);
      yield `${fragment}\t${reference}`;
    }
  }
}

function entryOfLine(line: string): Candidate {
  const [, kind, id = "", name] = line.split("\t");
  return { kind: kind as FoundKind, id, name: name || undefined };
}
