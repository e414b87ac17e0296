import type { Delivered } from "../market/delivered.ts";
import type { Created, MeterReading } from "../market/records.ts";
import type { Block } from "./block.ts";

/* A document that is dated ahead would outrank every correction of it, so it counts as created when it was received. */

/** The sender's clock may be this much ahead of the market's before anyone is told. */
const CLOCK_TOLERANCE_MS = 5 * 60_000;

/** Words for a creation time that lies after the receipt by more than two clocks differ. */
export function describeDatingAhead(createdAt: number | undefined, receivedAt: string): string | undefined {
  if (createdAt === undefined || createdAt <= Date.parse(receivedAt) + CLOCK_TOLERANCE_MS) return undefined;
  return `is dated ${new Date(createdAt).toISOString()}, after its receipt, and counts as created at ${receivedAt}`;
}

export function blocksAsReceived<One extends Block>(blocks: Delivered<One>[]): Delivered<One>[] {
  return asReceived(
    blocks,
    ({ stamp }) => stamp.createdAt,
    (block, created) => ({ ...block, stamp: { ...block.stamp, ...created } }),
  );
}

export function readingsAsReceived(readings: Delivered<MeterReading>[]): Delivered<MeterReading>[] {
  return asReceived(
    readings,
    ({ createdAt }) => createdAt,
    (reading, created) => ({ ...reading, ...created }),
  );
}

function asReceived<Content>(
  items: Delivered<Content>[],
  creationOf: (content: Content) => number | undefined,
  redate: (content: Content, created: Created) => Content,
): Delivered<Content>[] {
  const isAhead = ({ delivery, content }: Delivered<Content>): boolean => {
    const createdAt = creationOf(content);
    return createdAt !== undefined && createdAt > Date.parse(delivery.receivedAt);
  };
  if (!items.some(isAhead)) return items;
  const byDelivery = Map.groupBy(items.filter(isAhead), ({ delivery }) => delivery.tag);
  return items.map((item) => {
    if (!isAhead(item)) return item;
    const statedCreatedAt = creationOf(item.content) as number;
    // The documents of one archive keep their order, a millisecond apart: one may cancel what another says.
    const times = new Set(byDelivery.get(item.delivery.tag)?.map(({ content }) => creationOf(content) as number));
    const place = [...times].filter((time) => time < statedCreatedAt).length;
    const createdAt = Date.parse(item.delivery.receivedAt) + place;
    return { ...item, content: redate(item.content, { createdAt, statedCreatedAt }) };
  });
}
