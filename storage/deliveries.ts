import { hash } from "node:crypto";
import { type DeliveryDecision, isNeeded, withdrawalIn } from "../domain/intake/withdrawal.ts";
import { compareArrivals, type Delivery } from "../domain/market/delivered.ts";
import type { Month } from "../domain/time/local-date.ts";
import type { Changed } from "./changes.ts";
import type { DeliveryFilter, Tagged } from "./delivered-items.ts";
import { currentEpoch, pendingItem } from "./epochs.ts";
import { ONLY, PARTITION } from "./partitions.ts";
import type { Item, StoredItem, Table } from "./platform/table.ts";

const DELIVERY_ID_LENGTH = 20;
const TAG_LENGTH = DELIVERY_ID_LENGTH + 6;

export interface LogEntry extends Omit<Changed, "timeZone"> {
  readonly tag: string;
}

/** A delivery's arrival time, and the epoch since which that time has been known. */
export interface Timing extends Pick<Delivery, "receivedAt" | "sequence"> {
  readonly epoch: number;
}

/** The one item whose writing makes a delivery count. */
export interface Commit extends Delivery {
  /** The arrival that was accepted. Others of the same content are duplicates. */
  readonly arrival: string;
  /** A duplicate that arrived earlier adds a timing. A commit without timings predates all epochs. */
  readonly timings?: readonly Timing[];
  /** The ingestion attempt whose notices of new values count, since several workers may have stored the file. */
  readonly attempt?: string;
  /** Oldest first, each with the epoch since which it holds. */
  readonly decisions?: readonly (DeliveryDecision & { readonly epoch: number })[];
}

/** A delivery is known by its sender and content, and by whatever else decides how it is read. */
export function deliveryIdOf(...parts: string[]): string {
  return hash("sha256", JSON.stringify(parts)).slice(0, DELIVERY_ID_LENGTH);
}

/** Each attempt to read a delivery has its own tag, so that what a rejected attempt left behind never counts. */
export function tagOf(deliveryId: string, ...attempt: string[]): string {
  return `${deliveryId}${hash("sha256", JSON.stringify(attempt))}`.slice(0, TAG_LENGTH);
}

function commitKey(deliveryIdOrTag: string): { pk: string; sk: string } {
  return { pk: PARTITION.delivery(deliveryIdOrTag.slice(0, DELIVERY_ID_LENGTH)), sk: ONLY };
}

export async function findCommit<Stored extends Commit>(table: Table, deliveryId: string): Promise<Stored | undefined> {
  return (await table.get<Stored>(commitKey(deliveryId)))?.data;
}

/** The commits that exist, whether or not they are withdrawn. */
export async function findCommits(table: Table, deliveryIdsOrTags: readonly string[]): Promise<Commit[]> {
  const ids = new Set(deliveryIdsOrTags.map((tag) => tag.slice(0, DELIVERY_ID_LENGTH)));
  return (await table.getMany<Commit>([...ids].map(commitKey))).map(({ data }) => data);
}

/** Returns the commit that stands: this one, or that of another arrival of the same content. */
export async function commit<Stored extends Commit>(table: Table, candidate: Stored): Promise<Stored> {
  return (await table.createOrGet({ ...commitKey(candidate.tag), data: candidate })).data;
}

/** If a duplicate arrived before the file that was processed first, the delivery counts from then. */
export async function noteEarlierArrival(
  table: Table,
  committed: Commit,
  arrival: Pick<Delivery, "receivedAt" | "sequence"> & { readonly id: string },
): Promise<void> {
  if (compareArrivals(arrival, committed) >= 0) return;
  const { id, receivedAt, sequence } = arrival;
  await table.putMany([pendingItem(id, { tag: committed.tag, changes: [] })]);
  const timing = { epoch: await currentEpoch(table), receivedAt, sequence };
  await table.update<Commit>(commitKey(committed.tag), (current = committed) =>
    compareArrivals(arrival, current) < 0
      ? { ...current, receivedAt, sequence, timings: [...timingsOf(current), timing] }
      : current,
  );
}

/**
 * Returns the amended commit. If it holds the decision, the caller must note the changes and remove the pending item.
 */
export async function addDecision(table: Table, committed: Commit, decision: DeliveryDecision): Promise<Commit> {
  const pending = pendingItem(decision.id, { tag: committed.tag, changes: [] });
  await table.putMany([pending]);
  const epoch = await currentEpoch(table);
  const isMade = ({ decisions = [] }: Commit): boolean => decisions.some(({ id }) => id === decision.id);
  const amended = await table.update<Commit>(commitKey(committed.tag), (current = committed) => {
    const earlier = current.decisions ?? [];
    if (isMade(current) || !isNeeded(decision, earlier)) return current;
    return { ...current, decisions: [...earlier, { ...decision, epoch }] };
  });
  if (!isMade(amended)) await table.deleteMany([pending]);
  return amended;
}

function timingsOf({ timings, receivedAt, sequence }: Commit): readonly Timing[] {
  return timings ?? [{ epoch: 0, receivedAt, sequence }];
}

export function logItems(entries: readonly LogEntry[]): Item<LogEntry>[] {
  return entries.map((data) => ({ pk: PARTITION.log, sk: `${data.scope}#${data.tag}`, data }));
}

/** The log's entries on the months from `first` to `last` and on standing data, whether or not they were committed. */
export async function readLog(table: Table, first: Month, last: Month): Promise<LogEntry[]> {
  const ranges = [{ from: first, through: last }, { prefix: "standing" }];
  const items = await Promise.all(ranges.map((range) => table.all<LogEntry>(PARTITION.log, range)));
  return items.flat().map(({ data }) => data);
}

/** The moment at which a calculation began. */
export interface Moment {
  readonly epoch: number;
  readonly pinnedAt: string;
}

/** By tag, the deliveries that are accepted and not withdrawn, now or as of a past moment. */
export async function acceptedOf(table: Table, tags: readonly string[], asOf?: Moment): Promise<Map<string, Delivery>> {
  const wasKnown = ({ epoch }: { readonly epoch: number }): boolean => epoch < (asOf?.epoch ?? Infinity);
  const accepted = new Map<string, Delivery>();
  for (const data of await findCommits(table, tags)) {
    const { tag, sender, byOperator, file, decisions = [] } = data;
    if (withdrawalIn(decisions.filter(wasKnown))) continue;
    const timing = timingsOf(data).findLast(wasKnown);
    if (timing && timing.receivedAt <= (asOf?.pinnedAt ?? timing.receivedAt))
      accepted.set(tag, { tag, sender, byOperator, file, receivedAt: timing.receivedAt, sequence: timing.sequence });
  }
  return accepted;
}

/**
 * Lets the deliveries count that are accepted and not withdrawn, now or as of a moment. It caches: make one per task.
 */
export class Accepted implements DeliveryFilter {
  /** Undefined for a tag that is known not to count. An answer, once there, stays. */
  readonly known = new Map<string, Delivery | undefined>();
  readonly #table: Table;
  readonly #asOf: Moment | undefined;

  constructor(table: Table, asOf?: Moment) {
    this.#table = table;
    this.#asOf = asOf;
  }

  prepare(items: readonly StoredItem<Tagged<unknown>>[]): Promise<void> {
    return this.lookUp(items.map(({ data }) => data.tag));
  }

  async lookUp(tags: readonly string[]): Promise<void> {
    const unknown = tags.filter((tag) => !this.known.has(tag));
    const accepted = await acceptedOf(this.#table, unknown, this.#asOf);
    for (const tag of unknown) if (!this.known.has(tag)) this.known.set(tag, accepted.get(tag));
  }

  deliveryOf({ data }: StoredItem<Tagged<unknown>>): Delivery | undefined {
    return this.known.get(data.tag);
  }
}
