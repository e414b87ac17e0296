import { deflateSync, inflateSync } from "node:zlib";
import { sortedUnique } from "../domain/ordering.ts";
import type { Item, Table } from "./platform/table.ts";

/** A page is split into halves beyond this. */
const MOST_LINES = 1_000;
/** In hexadecimal, so many characters still fit a sort key. */
const LONGEST_BOUND = 250;
const MOST_PAGES_READ_TOGETHER = 16;

interface Page {
  /** It holds the lines from here to the start of the next page. */
  readonly from: string;
  readonly to?: string;
  readonly lines: readonly string[];
}

/**
 * A sorted set of short texts, in compressed pages of one partition. An item for each would cost a hundred times as
 * much to write. Any number may read it while one adds to it.
 */
export class SortedLines {
  readonly #table: Table;
  readonly #pk: string;

  constructor(table: Table, pk: string) {
    this.#table = table;
    this.#pk = pk;
  }

  /** The first lines that start with `prefix` and are not less than `from`. */
  async read(prefix: string, limit: number, from = prefix): Promise<string[]> {
    const found: string[] = [];
    for await (const { lines, to } of this.#pagesFrom(from)) {
      found.push(...lines.filter((line) => line >= from && line.startsWith(prefix)));
      if (found.length >= limit || !to?.startsWith(prefix)) break;
    }
    return found.slice(0, limit);
  }

  /** False if the signal stopped it. Adding the same again finishes the work. */
  async add(lines: Iterable<string>, signal: AbortSignal): Promise<boolean> {
    const sorted = sortedUnique(lines);
    for (let start = 0; start < sorted.length; ) {
      if (signal.aborted) return false;
      const page = (await this.#pagesFrom(sorted[start] as string).next()).value as Page;
      let end = start;
      while (end < sorted.length && (page.to === undefined || (sorted[end] as string) < page.to)) end++;
      const merged = sortedUnique([...page.lines, ...sorted.slice(start, end)]);
      const parts = merged.length > page.lines.length ? split({ ...page, lines: merged }) : [];
      // From the last to the first, so that every line is in its page at every moment.
      for (const part of parts.reverse()) await this.#table.putMany([this.#itemOf(part)]);
      start = end;
    }
    return true;
  }

  /** The first is the one in which `line` belongs. */
  async *#pagesFrom(line: string): AsyncGenerator<Page> {
    const range = { after: `${keyOf(line.slice(0, LONGEST_BOUND))}!`, descending: true, limit: 1 };
    const [first] = await this.#table.all<string>(this.#pk, range);
    let held: Item<string> = first ?? this.#itemOf({ from: "", lines: [] });
    for (let limit = 1; ; limit = Math.min(limit * 2, MOST_PAGES_READ_TOGETHER)) {
      const items = await this.#table.all<string>(this.#pk, { after: held.sk, limit });
      for (const next of items) {
        // A split that was interrupted leaves lines in a page that no longer holds them.
        yield { from: held.data, to: next.data, lines: unpackLines(held).filter((one) => one < next.data) };
        held = next;
      }
      if (items.length < limit) return yield { from: held.data, lines: unpackLines(held) };
    }
  }

  #itemOf({ from, lines }: Page): Item<string> {
    return { pk: this.#pk, sk: keyOf(from), data: from, bytes: packLines(lines) };
  }
}

export function packLines(lines: readonly string[]): Uint8Array {
  return deflateSync(JSON.stringify(lines));
}

export function unpackLines({ bytes }: Item<unknown>): string[] {
  return bytes ? JSON.parse(inflateSync(bytes).toString()) : [];
}

/** DynamoDB orders these keys as JavaScript orders the texts, which it would not do with the texts themselves. */
function keyOf(bound: string): string {
  return `k${Buffer.from(bound, "utf16le").swap16().toString("hex")}`;
}

function split(page: Page): Page[] {
  if (page.lines.length <= MOST_LINES) return [page];
  let last = { from: page.from, lines: [] as string[] };
  const parts = [last];
  for (const line of page.lines) {
    const from = line.slice(0, LONGEST_BOUND);
    if (last.lines.length >= MOST_LINES / 2 && from > (last.lines.at(-1) as string)) {
      last = { from, lines: [] };
      parts.push(last);
    }
    last.lines.push(line);
  }
  return parts;
}
