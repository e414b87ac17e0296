import { compareText } from "../ordering.ts";

/** An accepted file, as far as settlement needs to know it. */
export interface Delivery {
  /** What its stored items carry. */
  readonly tag: string;
  readonly sender: string;
  /** The market's operator may deliver anything; others only their own. */
  readonly byOperator: boolean;
  readonly file: string;
  /** ISO 8601 in UTC, with milliseconds. */
  readonly receivedAt: string;
  /** Orders the files that arrived in one millisecond. */
  readonly sequence: string;
}

/** Something that a delivery said. */
export interface Delivered<Content> {
  readonly delivery: Delivery;
  /** Its place within the delivery. */
  readonly position: number;
  readonly content: Content;
}

type Arrival = Pick<Delivery, "receivedAt" | "sequence">;

export function compareArrivals(left: Arrival, right: Arrival): number {
  return compareText(left.receivedAt, right.receivedAt) || compareText(left.sequence, right.sequence);
}

export function compareDeliveries(left: Delivery, right: Delivery): number {
  return compareArrivals(left, right) || compareText(left.tag, right.tag);
}

export function inReceiptOrder<Content>(items: readonly Delivered<Content>[]): Delivered<Content>[] {
  return items.toSorted(
    (left, right) => compareDeliveries(left.delivery, right.delivery) || left.position - right.position,
  );
}

/** Of those with one key, the one that was received last. */
export function latestByKey<Content>(
  items: readonly Delivered<Content>[],
  keyOf: (content: Content) => string,
): Map<string, Delivered<Content>> {
  return new Map(inReceiptOrder(items).map((item) => [keyOf(item.content), item]));
}

export function mayDeliverFor(delivery: Delivery, gridOperator: string): boolean {
  return delivery.byOperator || delivery.sender === gridOperator;
}
