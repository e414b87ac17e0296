import pMap from "p-map";
import type { Delivered } from "../domain/market/delivered.ts";
import { compareSubjects, counted, type DeliveryFilter, groupedBy, type Tagged } from "./delivered-items.ts";
import type { KeyRange, Table } from "./platform/table.ts";

/** Reading past this many items costs about as much as a request of its own. */
const REQUEST_COST_IN_ITEMS = 30;
const FIRST_STRETCH_ITEMS = 90;
const ASKED_SINGLY_BETWEEN_STRETCHES = 30;
const CONCURRENT_READS = 8;

/** Where the items of one subject lie. */
export interface Location {
  readonly pk: string;
  readonly subject: string;
}

/** How to read one partition subject by subject. */
export interface SubjectScan<Found> {
  read(range: KeyRange): AsyncIterable<Found>;
  subjectOf(found: Found): string;
  itemsOf(found: Found): number;
}

/** The sort key without the delivery's tag and the position. */
export function subjectOfItem({ sk }: { readonly sk: string }): string {
  return sk.slice(0, sk.lastIndexOf("#", sk.lastIndexOf("#") - 1));
}

/** By subject, what the deliveries that count have said of it. One without any is left out. */
export async function readSubjects<Content>(
  table: Table,
  filter: DeliveryFilter,
  locations: readonly Location[],
): Promise<Map<string, Delivered<Content>[]>> {
  const found = new Map<string, Delivered<Content>[]>();
  const readPartition = async ([pk, within]: [string, Location[]]): Promise<void> => {
    const wanted = new Set(within.map(({ subject }) => subject));
    const groups = among([...wanted], {
      read: (range) => groupedBy(table.pages<Tagged<Content>>(pk, range), subjectOfItem, filter),
      subjectOf: ({ subject }) => subject,
      itemsOf: ({ items }) => items.length,
    });
    for await (const { subject, items } of groups) {
      const rows = wanted.has(subject) ? counted(items, filter) : [];
      if (rows.length > 0) found.set(subject, rows);
    }
  };
  await pMap(
    Map.groupBy(locations, ({ pk }) => pk),
    readPartition,
    { concurrency: CONCURRENT_READS },
  );
  return found;
}

/**
 * The wanted subjects, and some between them. It reads ever longer stretches while they lie close together, and asks
 * one by one where they do not.
 */
export async function* among<Found>(wanted: readonly string[], scan: SubjectScan<Found>): AsyncGenerator<Found> {
  let left = wanted.toSorted(compareSubjects);
  let limit = FIRST_STRETCH_ITEMS;
  while (left.length > 0) {
    const cut = yield* wholeSubjects(scan, { from: `${left[0]}#`, through: `${left.at(-1)}#`, limit });
    if (cut === undefined) return;
    const answered = left.findIndex((id) => compareSubjects(id, cut) >= 0);
    const areClose = answered * REQUEST_COST_IN_ITEMS >= limit;
    left = left.slice(answered);
    limit = areClose ? limit * 2 : FIRST_STRETCH_ITEMS;
    if (areClose) continue;
    for (const id of left.splice(0, ASKED_SINGLY_BETWEEN_STRETCHES)) yield* scan.read({ prefix: `${id}#` });
  }
}

/** Returns the subject at which the limit was reached, which may have more items and is left out. */
async function* wholeSubjects<Found>(
  scan: SubjectScan<Found>,
  range: KeyRange & { readonly limit: number },
): AsyncGenerator<Found, string | undefined> {
  let items = 0;
  for await (const found of scan.read(range)) {
    items += scan.itemsOf(found);
    if (items >= range.limit) return scan.subjectOf(found);
    yield found;
  }
  return undefined;
}
