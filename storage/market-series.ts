import type { Delivered } from "../domain/market/delivered.ts";
import type { SeriesKey } from "../domain/market/records.ts";
import type { Replacement } from "../domain/market/replacement.ts";
import { type Block, seriesId } from "../domain/series/block.ts";
import type { Month } from "../domain/time/local-date.ts";
import {
  type BlockHeader,
  counted,
  countedBlocks,
  type DeliveryFilter,
  groupedBy,
  joined,
  type Tagged,
} from "./delivered-items.ts";
import { type MarketSeriesKind, PARTITION } from "./partitions.ts";
import type { KeyRange, Table } from "./platform/table.ts";

type KeyOf<Kind> = Extract<SeriesKey, { kind: Kind }>;

export interface MarketSeries<Key extends SeriesKey> {
  readonly key: Key;
  readonly blocks: readonly Delivered<Block<Key>>[];
}

/** The schedules, prices, profiles, shared volumes or reserves of some months, one series at a time. */
export async function* readMarketSeries<Kind extends MarketSeriesKind>(
  table: Table,
  kind: Kind,
  months: readonly Month[],
  filter: DeliveryFilter,
  range: KeyRange = {},
): AsyncGenerator<MarketSeries<KeyOf<Kind>>> {
  const streams = months.map((month) => {
    const pages = table.pages<Tagged<BlockHeader<KeyOf<Kind>>>>(PARTITION.market(kind, month), range);
    return groupedBy(pages, ({ data }) => seriesId(data.content.key), filter);
  });
  for await (const { parts } of joined(streams)) {
    const blocks = countedBlocks(parts.flat(), filter);
    if (blocks[0]) yield { key: blocks[0].content.key, blocks };
  }
}

export async function readReplacements<Of extends Replacement["of"]>(
  table: Table,
  of: Of,
  months: readonly Month[],
  filter: DeliveryFilter,
): Promise<Delivered<Extract<Replacement, { of: Of }>>[]> {
  const read = (month: Month) => table.all<Tagged<Extract<Replacement, { of: Of }>>>(PARTITION.replacements(of, month));
  const items = (await Promise.all(months.map(read))).flat();
  await filter.prepare(items);
  return counted(items, filter);
}
