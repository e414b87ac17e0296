import { Edition } from "../domain/editions.ts";
import type { Delivered, Delivery } from "../domain/market/delivered.ts";
import type { DocumentStamp, SeriesKey } from "../domain/market/records.ts";
import { InvariantBroken } from "../domain/refusal.ts";
import type { Block, Values } from "../domain/series/block.ts";
import { decodeValues } from "../domain/series/block-codec.ts";
import { blocksAsReceived } from "../domain/series/creation-time.ts";
import type { Allocate } from "../domain/series/value-room.ts";
import type { Item, StoredItem } from "./platform/table.ts";

/** What every item of a delivery holds. Its sort key ends in `#<tag>#<position>`, so no other delivery overwrites it. */
export interface Tagged<Content> {
  readonly tag: string;
  readonly position: number;
  readonly content: Content;
}

export type BlockHeader<Key extends SeriesKey = SeriesKey> = Omit<Block<Key>, "values" | "quality" | "stamp"> & {
  readonly stamp: DocumentStamp;
};

/** Decides which deliveries count: those that a run pinned, or all that have been accepted so far. */
export interface DeliveryFilter {
  /** Absent means the current one. */
  readonly edition?: Edition;
  /** Must be awaited for a page of items before `deliveryOf` is asked about them. */
  prepare(items: readonly StoredItem<Tagged<unknown>>[]): Promise<void>;
  deliveryOf(item: StoredItem<Tagged<unknown>>): Delivery | undefined;
}

export function taggedItem<Content>(
  pk: string,
  subject: string,
  data: Tagged<Content>,
  bytes?: Uint8Array,
): Item<Tagged<Content>> {
  return { pk, sk: `${subject}#${data.tag}#${data.position}`, data, bytes };
}

export function counted<Content>(
  items: readonly StoredItem<Tagged<Content>>[],
  filter: DeliveryFilter,
): Delivered<Content>[] {
  return items.flatMap((item) => {
    const delivery = filter.deliveryOf(item);
    return delivery ? [{ delivery, position: item.data.position, content: item.data.content }] : [];
  });
}

export function countedBlocks<Key extends SeriesKey>(
  items: readonly StoredItem<Tagged<BlockHeader<Key>>>[],
  filter: DeliveryFilter,
  allocate?: Allocate,
): Delivered<Block<Key>>[] {
  const blocks: Delivered<Block<Key>>[] = [];
  for (const item of items) {
    const delivery = filter.deliveryOf(item);
    if (!delivery) continue;
    const { key, month, stamp, step, first } = item.data.content;
    const { values, quality, commonQuality } = valuesOf(item, delivery, allocate);
    const content = { key, month, stamp, step, first, values, quality, commonQuality };
    blocks.push({ delivery, position: item.data.position, content });
  }
  return capsCreationTimes(filter) ? blocksAsReceived(blocks) : blocks;
}

export function capsCreationTimes({ edition = Edition.CURRENT }: DeliveryFilter): boolean {
  return edition.has("future-dates");
}

function valuesOf(
  { bytes = new Uint8Array() }: Item<unknown>,
  { file, sender }: Delivery,
  allocate?: Allocate,
): Values {
  try {
    return decodeValues(bytes, allocate);
  } catch (error) {
    throw new InvariantBroken(`a stored block of ${file} from ${sender} is damaged: ${(error as Error).message}`);
  }
}

/** Consecutive items with the same subject, from pages in key order. */
export async function* groupedBy<Data>(
  pages: AsyncIterable<readonly StoredItem<Tagged<Data>>[]>,
  subjectOf: (item: StoredItem<Tagged<Data>>) => string,
  filter: DeliveryFilter,
): AsyncGenerator<Group<Data>> {
  let group: { subject: string; items: StoredItem<Tagged<Data>>[] } | undefined;
  for await (const page of pages) {
    await filter.prepare(page);
    for (const item of page) {
      const subject = subjectOf(item);
      if (group && group.subject !== subject) yield group;
      if (group?.subject !== subject) group = { subject, items: [] };
      group.items.push(item);
    }
  }
  if (group) yield group;
}

export interface Group<Data> {
  readonly subject: string;
  readonly items: readonly StoredItem<Tagged<Data>>[];
}

/** The first field of the sort key: the metering point or the community. */
export function leadingId({ sk }: { sk: string }): string {
  return sk.slice(0, sk.indexOf("#"));
}

/** Walks several sorted streams of groups in step, and gives for each subject the items of every stream. */
export async function* joined<Data>(
  streams: readonly AsyncIterator<Group<Data>>[],
): AsyncGenerator<{ subject: string; parts: Group<Data>["items"][] }> {
  const heads = await Promise.all(streams.map((stream) => stream.next()));
  for (;;) {
    const waiting = heads.flatMap((head) => (head.done ? [] : [head.value.subject]));
    if (waiting.length === 0) return;
    const subject = waiting.reduce((least, other) =>
      other !== least && compareSubjects(other, least) < 0 ? other : least,
    );
    const parts = heads.map((head) => (!head.done && head.value.subject === subject ? head.value.items : []));
    yield { subject, parts };
    for (const [index, stream] of streams.entries()) if (parts[index]?.length) heads[index] = await stream.next();
  }
}

/** As DynamoDB orders the keys that start with them: by UTF-8 bytes, the separator included. */
export function compareSubjects(left: string, right: string): number {
  return Buffer.compare(Buffer.from(`${left}#`), Buffer.from(`${right}#`));
}
