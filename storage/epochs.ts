import type { Changed } from "./changes.ts";
import { ONLY, PARTITION } from "./partitions.ts";
import type { Item, Table } from "./platform/table.ts";

/*
 * Each calculation begins a new epoch, and each commit says in which it was made. That pins any number of deliveries
 * with one number. A commit can land after the epoch that it read has ended, so the two sides keep this order:
 *
 *   ingestion:    store a pending item, read the epoch, commit, note the changes, remove the pending item
 *   calculation:  begin an epoch, read the pending items, and decide on each of those by name
 *
 * Withdrawing and reinstating amend a commit, and keep the order of an ingestion.
 * A commit of an earlier epoch is therefore either there already or named, and every worker finds the same for ever.
 */

const EPOCH = { pk: PARTITION.epoch, sk: ONLY };

/** A commit that is about to be made or amended. */
export interface Pending {
  readonly tag: string;
  readonly changes: readonly Changed[];
}

export function pendingItem(arrival: string, data: Pending): Item<Pending> {
  return { pk: PARTITION.pending, sk: `${arrival}#${data.tag}`, data };
}

export async function isPending(table: Table, arrival: string, tag: string): Promise<boolean> {
  return (await table.get(pendingItem(arrival, { tag, changes: [] }))) !== undefined;
}

export async function removePending(table: Table, arrival: string, tags: readonly string[]): Promise<void> {
  await table.deleteMany([...new Set(tags)].map((tag) => pendingItem(arrival, { tag, changes: [] })));
}

export async function currentEpoch(table: Table): Promise<number> {
  return (await table.get<number>(EPOCH))?.data ?? 0;
}

/** A write whose answer is lost begins two epochs, which does no harm. */
export async function beginEpoch(table: Table): Promise<{ epoch: number; pending: Pending[] }> {
  const epoch = await table.update<number>(EPOCH, (ended = 0) => ended + 1);
  return { epoch, pending: (await table.all<Pending>(PARTITION.pending)).map(({ data }) => data) };
}
