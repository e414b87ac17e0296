import type { PartyResult } from "../domain/runs/results.ts";
import {
  type CommunityDay,
  type CommunityTotal,
  type MemberSummary,
  memberKeyOf,
} from "../domain/summaries/communities.ts";
import type { RoleVolumes } from "../domain/summaries/volumes.ts";
import type { Bucket } from "./platform/bucket.ts";

/*
 * The small files of a version from which results are shown, so that no request reads a report. They lie beside the
 * reports: they are verified with them, but are not sent, and are no reason to publish a version anew.
 */

const SUMMARIES = "summaries/";
/** Tells a version that has no summaries from one in which a party has no part. */
const MARK_FILE = `${SUMMARIES}format.json`;
const COMMUNITIES = `${SUMMARIES}communities`;
const ITEMS_PER_FILE = 100;

export interface PartySummary {
  readonly result?: PartyResult;
  readonly volumes?: readonly RoleVolumes[];
}

export interface CommunitySummary {
  readonly total: CommunityTotal;
  readonly days: readonly CommunityDay[];
}

export interface ListRange {
  /** The key to go on after. */
  readonly after?: string;
  readonly limit: number;
}

type Write = (name: string, content: string) => Promise<void>;

const partyFile = (party: string): string => `${SUMMARIES}parties/${party}.json`;
const communityFile = (community: string): string => `${COMMUNITIES}/${community}/month.json`;
const membersList = (community: string): string => `${COMMUNITIES}/${community}/members`;
const communityKeyOf = ({ community }: CommunityTotal): string => community;

/** Writes into a version's folder. */
export class SummaryWriter {
  readonly #write: Write;

  constructor(write: Write) {
    this.#write = write;
  }

  mark(): Promise<void> {
    return this.#json(MARK_FILE, { format: 1 });
  }

  party(party: string, summary: PartySummary): Promise<void> {
    return this.#json(partyFile(party), summary);
  }

  /** The members are in the order of their keys. */
  async community(summary: CommunitySummary, members: readonly MemberSummary[]): Promise<void> {
    const { community } = summary.total;
    await Promise.all([
      this.#json(communityFile(community), summary),
      this.#list(membersList(community), members, memberKeyOf),
    ]);
  }

  /** In the order of their ids. */
  communities(totals: readonly CommunityTotal[]): Promise<void> {
    return this.#list(COMMUNITIES, totals, communityKeyOf);
  }

  /** A list's first file also names the first key of each of the others. */
  async #list<Item>(name: string, all: readonly Item[], keyOf: (item: Item) => string): Promise<void> {
    const [first = [], ...others] = Map.groupBy(all, (_, index) => Math.floor(index / ITEMS_PER_FILE)).values();
    const laterKeys = others.map(([item]) => keyOf(item as Item));
    await this.#json(`${name}-0.json`, { items: first, laterKeys } satisfies ListFile<Item>);
    for (const [index, items] of others.entries()) await this.#json(`${name}-${index + 1}.json`, { items });
  }

  #json(name: string, value: unknown): Promise<void> {
    return this.#write(name, JSON.stringify(value));
  }
}

interface ListFile<Item> {
  readonly items: readonly Item[];
  readonly laterKeys?: readonly string[];
}

/** Each method gives undefined where the version has no such summary. */
export class SummaryReader {
  readonly #reports: Bucket;
  readonly #folder: string;

  constructor(reports: Bucket, { folder }: { folder: string }) {
    this.#reports = reports;
    this.#folder = folder;
  }

  /** False for a version of the first release. */
  async exist(): Promise<boolean> {
    return (await this.#find(MARK_FILE)) !== undefined;
  }

  party(party: string): Promise<PartySummary | undefined> {
    return this.#find(partyFile(party));
  }

  community(community: string): Promise<CommunitySummary | undefined> {
    return this.#find(communityFile(community));
  }

  members(community: string, range: ListRange): Promise<MemberSummary[] | undefined> {
    return this.#list<MemberSummary>(membersList(community), range, memberKeyOf);
  }

  communities(range: ListRange): Promise<CommunityTotal[] | undefined> {
    return this.#list(COMMUNITIES, range, communityKeyOf);
  }

  async #list<Item>(
    name: string,
    { after = "", limit }: ListRange,
    keyOf: (item: Item) => string,
  ): Promise<Item[] | undefined> {
    const first = await this.#find<ListFile<Item>>(`${name}-0.json`);
    if (!first) return undefined;
    const { laterKeys = [] } = first;
    const found: Item[] = [];
    const start = laterKeys.findLastIndex((key) => key <= after) + 1;
    for (let index = start; index <= laterKeys.length && found.length < limit; index++) {
      const file =
        index === 0 ? first : await this.#reports.getJson<ListFile<Item>>(`${this.#folder}${name}-${index}.json`);
      found.push(...file.items.filter((item) => keyOf(item) > after));
    }
    return found.slice(0, limit);
  }

  #find<Value>(name: string): Promise<Value | undefined> {
    return this.#reports.findJson(`${this.#folder}${name}`);
  }
}
