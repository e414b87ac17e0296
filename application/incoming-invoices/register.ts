import { hash } from "node:crypto";
import { deflateSync, inflateSync } from "node:zlib";
import { compactNumber } from "../../domain/invoicing/identity.ts";
import type { InvoiceDocument } from "../../domain/invoicing/schema/document.ts";
import type { Delivered } from "../../domain/market/delivered.ts";
import { type Tagged, taggedItem } from "../../storage/delivered-items.ts";
import type { Accepted } from "../../storage/deliveries.ts";
import { PARTITION } from "../../storage/partitions.ts";
import type { Item, Table } from "../../storage/platform/table.ts";

/** A document under its own number. A cancellation is also registered under the number that it cancels. */
export interface Registered {
  readonly subject: string;
  readonly file: string;
  readonly xmlSha256: string;
  /** Set if a partner other than its issuer delivered it. It then takes the number from that partner alone. */
  readonly isForeign?: true;
  /** Without its items, which no later check needs. */
  readonly document: InvoiceDocument;
}

export function subjectOf(what: "number" | "cancelled", issuer: string, number: string): string {
  return hash("sha256", JSON.stringify([what, issuer, compactNumber(number)]));
}

/** Whether a stored document keeps a sender from using its number. `partner` is undefined for the market's operator. */
export function binds(partner: string | undefined, stored: Delivered<Pick<Registered, "isForeign">>): boolean {
  return partner === undefined ? !stored.content.isForeign : stored.delivery.sender === partner;
}

export function registerItem(
  { subject, document, ...content }: Registered,
  tag: string,
  position: number,
): Item<unknown> {
  const bytes = deflateSync(JSON.stringify(document));
  return taggedItem(PARTITION.register("invoice"), subject, { tag, position, content }, bytes);
}

/** The documents of all senders, as far as their deliveries count. */
export async function registeredUnder(
  table: Table,
  accepted: Accepted,
  subject: string,
): Promise<Delivered<Registered>[]> {
  type Content = Pick<Registered, "file" | "xmlSha256" | "isForeign">;
  const items = await table.all<Tagged<Content>>(PARTITION.register("invoice"), { prefix: `${subject}#` });
  await accepted.prepare(items);
  return items.flatMap((item) => {
    const delivery = accepted.deliveryOf(item);
    if (!delivery) return [];
    const document = JSON.parse(inflateSync(item.bytes as Uint8Array).toString());
    return [{ delivery, position: item.data.position, content: { subject, ...item.data.content, document } }];
  });
}
