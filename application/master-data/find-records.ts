import pMap from "p-map";
import {
  FOUND_KINDS,
  type FoundKind,
  issuersId,
  listOfTariff,
  type RecordKind,
  type Reference,
  searchedTexts,
} from "../../domain/master-data/entries.ts";
import { SearchText } from "../../domain/master-data/search-text.ts";
import { seesCustomer } from "../../domain/master-data/visibility.ts";
import { compareText } from "../../domain/ordering.ts";
import { NotFound, Refusal } from "../../domain/refusal.ts";
import { Directory, referenceOf } from "../../storage/directory.ts";
import type { Records } from "./records.ts";
import { type Summary, summaryOf } from "./summaries.ts";

const CONCURRENT_READS = 16;
/** A search gives up after so many candidates, so that outdated ones and others' cannot outlast the request. */
const MOST_CHECKED = 300;
/** The same for a list, in pages. */
const MOST_ROUNDS = 5;

export interface SearchResult {
  readonly items: readonly Summary[];
  /** False if there may be more matches. */
  readonly isComplete: boolean;
}

/** By any part of an id or name, the best first. */
export async function searchRecords(
  records: Records,
  { text, kind, limit }: { text: string; kind?: FoundKind; limit: number },
): Promise<SearchResult> {
  const wanted = new SearchText(text);
  if (wanted.whole === "") throw new Refusal("Give at least one letter or digit to search for.");
  const directory = await Directory.open(records.platform.table);
  const { entries, isComplete } = await directory.candidates(wanted, records.viewer.party);
  const inOrder = <Found extends Reference>(found: readonly Found[]): Found[] =>
    found
      .map((one) => ({
        one,
        rank: wanted.rank(searchedTexts(one)) * FOUND_KINDS.length + FOUND_KINDS.indexOf(one.kind),
      }))
      .sort((left, right) => left.rank - right.rank || compareText(left.one.id, right.one.id))
      .map(({ one }) => one);
  // A whole id is found however common its parts are.
  const exact = isComplete ? [] : FOUND_KINDS.map((one) => ({ kind: one, id: text.trim() }));
  const distinct = new Map(inOrder([...exact, ...entries]).map((one) => [referenceOf(one), one]));
  const candidates = [...distinct.values()].filter((one) => one.kind === (kind ?? one.kind));

  const items: Summary[] = [];
  let checked = 0;
  while (checked < Math.min(candidates.length, MOST_CHECKED) && items.length < limit) {
    const portion = candidates.slice(checked, checked + limit);
    const found = await pMap(portion, (one) => summaryOf(records, one), { concurrency: CONCURRENT_READS });
    items.push(...found.flatMap((one) => (one && wanted.matches([one.id, ...searchedTexts(one)]) ? one : [])));
    checked += portion.length;
  }
  const isAll = isComplete && checked >= candidates.length && items.length <= limit;
  return { items: inOrder(items).slice(0, limit), isComplete: isAll };
}

export interface ListOrder {
  readonly kind: RecordKind;
  /** Only what this party or customer has. */
  readonly of?: string;
  /** Only the contracts with this tariff. */
  readonly tariff?: string;
  readonly limit: number;
  readonly after?: string;
}

/** By id. A page can be short and still have a `next`. */
export async function listRecords(records: Records, order: ListOrder): Promise<{ items: Summary[]; next?: string }> {
  const { kind, of, tariff, limit } = order;
  const { viewer } = records;
  if (of !== undefined && !seesCustomer(viewer, of)) throw new NotFound(`There is no party or customer "${of}".`);
  if (tariff !== undefined && (kind !== "contract" || !(await records.tariff(tariff))))
    throw new NotFound(`There is no tariff "${tariff}" with a list of that kind.`);
  const seen = of === undefined || of === viewer.party ? records : records.seenBy({ party: of });
  const list = tariff === undefined ? seen.viewer.party : listOfTariff(tariff);
  const summary = async (id: string): Promise<Summary | undefined> =>
    tariff === undefined || (await hasTariff(seen, id, tariff)) ? summaryOf(seen, { kind, id }) : undefined;

  const directory = await Directory.open(records.platform.table);
  const items: Summary[] = [];
  let { after } = order;
  for (let round = 0; round < MOST_ROUNDS && items.length < limit; round++) {
    const room = limit - items.length;
    const ids = await directory.ids(kind, list, room + 1, after);
    const found = await pMap(ids.slice(0, room), summary, { concurrency: CONCURRENT_READS });
    items.push(...found.filter((one) => one !== undefined));
    if (ids.length <= room) return { items };
    after = ids[room - 1];
  }
  return { items, next: after };
}

async function hasTariff(records: Records, id: string, tariff: string): Promise<boolean> {
  const { rows = [] } = (await records.contract(id)) ?? {};
  return rows.some(({ row: { content } }) => issuersId(content.issuer, content.tariff) === tariff);
}
