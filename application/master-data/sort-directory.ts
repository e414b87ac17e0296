import { randomUUID } from "node:crypto";
import { sortIn } from "../../storage/directory.ts";
import { entriesIn, itemsOfEntries } from "../../storage/directory-entries.ts";
import { LAYOUT_KEY, type Layout, ONLY, PARTITION } from "../../storage/partitions.ts";
import type { Platform } from "../../storage/platform/platform.ts";
import type { Table } from "../../storage/platform/table.ts";
import { unlistedEntries } from "../../storage/unlisted-entries.ts";

const WORKING_MS = 8 * 60_000;
/** No function lives longer. */
const TURN_MS = 15 * 60_000;
const ITEMS_SORTED_TOGETHER = 400;
const TURN_KEY = { pk: PARTITION.directory("turn"), sk: ONLY };

interface Turn {
  readonly holder: string;
  /** Epoch milliseconds. */
  readonly since: number;
}

/** Sorts the new entries into the directory. What is left when the time is up waits for the next day, and is still found. */
export async function sortDirectory({ table, clock }: Platform): Promise<void> {
  const signal = AbortSignal.timeout(WORKING_MS);
  await listEarlierData(table, signal);
  const newItems = (limit: number) => table.all(PARTITION.directory("new"), { limit });
  if ((await newItems(1)).length === 0) return;

  const own: Turn = { holder: randomUUID(), since: clock().getTime() };
  const turn = await table.update<Turn>(TURN_KEY, (current) =>
    current && Math.abs(own.since - current.since) < TURN_MS ? current : own,
  );
  if (turn.holder !== own.holder) return;
  try {
    for (let isMore = true; isMore; ) {
      const items = await newItems(ITEMS_SORTED_TOGETHER);
      if (!(await sortIn(table, items.flatMap(entriesIn), signal))) return;
      await table.deleteMany(items);
      isMore = items.length === ITEMS_SORTED_TOGETHER;
    }
  } finally {
    await table.deleteMany([TURN_KEY]);
  }
}

async function listEarlierData(table: Table, signal: AbortSignal): Promise<void> {
  for await (const { shard, entries } of unlistedEntries(table)) {
    await table.putMany(itemsOfEntries(randomUUID(), entries));
    await table.update<Layout>(LAYOUT_KEY, (layout) => ({ ...(layout as Layout), listedShards: shard + 1 }));
    if (signal.aborted) return;
  }
}
