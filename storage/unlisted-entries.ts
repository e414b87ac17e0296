import type { BillingRecord } from "../domain/billing/records.ts";
import type { PartyRow } from "../domain/market/parties.ts";
import { type Entry, entriesOfBilling, entriesOfRecord, entryOfInvoice } from "../domain/master-data/entries.ts";
import type { Tagged } from "./delivered-items.ts";
import { streamInvoices } from "./invoice-ledger.ts";
import { LAYOUT_KEY, type Layout, PARTITION } from "./partitions.ts";
import type { Table } from "./platform/table.ts";
import type { PointRecord } from "./points.ts";

const BILLING_PARTITIONS = [PARTITION.issuers, PARTITION.contracts, PARTITION.customers, PARTITION.addresses];

/** What an earlier release stored has no entries in the directory. These are those of each shard that still lacks them. */
export async function* unlistedEntries(table: Table): AsyncGenerator<{ shard: number; entries: Entry[] }> {
  const { shards = 0, listedShards = 0 } = (await table.get<Layout>(LAYOUT_KEY))?.data ?? {};
  for (let shard = listedShards; shard < shards; shard++) {
    const entries = shard === 0 ? await marketWideEntries(table) : [];
    for await (const { data } of table.query<Tagged<PointRecord>>(PARTITION.points(shard)))
      if (data.content.type !== "reread") entries.push(...entriesOfRecord(data.content));
    for (const partition of BILLING_PARTITIONS) {
      for await (const { data } of table.query<Tagged<BillingRecord>>(partition(shard)))
        entries.push(...entriesOfBilling(data.content));
    }
    yield { shard, entries };
  }
}

async function marketWideEntries(table: Table): Promise<Entry[]> {
  const parties = await table.all<Tagged<PartyRow>>(PARTITION.register("party"));
  return [
    ...parties.flatMap(({ data }) => entriesOfRecord({ type: "party", party: data.content })),
    ...(await Array.fromAsync(streamInvoices(table), entryOfInvoice)),
  ];
}
