import { hash } from "node:crypto";
import { crc32 } from "node:zlib";
import { Edition } from "../../domain/editions.ts";
import type { Delivery } from "../../domain/market/delivered.ts";
import { sortedBy } from "../../domain/ordering.ts";
import { invariant } from "../../domain/refusal.ts";
import type { DeliveryFilter, Tagged } from "../../storage/delivered-items.ts";
import { Accepted } from "../../storage/deliveries.ts";
import type { Platform } from "../../storage/platform/platform.ts";
import type { StoredItem } from "../../storage/platform/table.ts";
import type { PinnedDeliveries } from "./pin-deliveries.ts";

const FINGERPRINT_HEX_DIGITS = 12;
const SHARD_OF_PARTITION = /^(?:points|communities|series#[\d-]+|issuers|contract[a-z-]+|customers|addresses)#(\d+)$/;

/** Per delivery, a digest of the items that a step read of it. `verify` names the file whose digest has changed. */
export type Fingerprints = readonly {
  readonly tag: string;
  readonly file: string;
  readonly sender: string;
  readonly items: number;
  readonly digest: string;
}[];

export function onlyDeliveries(deliveries: readonly Delivery[]): DeliveryFilter {
  const byTag = new Map(deliveries.map((delivery) => [delivery.tag, delivery]));
  return { prepare: async () => {}, deliveryOf: ({ data }) => byTag.get(data.tag) };
}

type ShardPins = Pick<PinnedDeliveries, "deliveries" | "timeZones">;

/** Lets only a calculation's pinned deliveries count. Those that the pins do not list are looked up when met. */
export class Pinned implements DeliveryFilter {
  readonly edition: Edition;
  readonly #platform: Platform;
  readonly #pins: PinnedDeliveries;
  readonly #folder: string;
  readonly #accepted: Accepted;
  readonly #shards = new Map<number, Promise<ShardPins>>();
  readonly #read = new Map<Delivery, { items: number; sum: number }>();

  constructor(platform: Platform, pins: PinnedDeliveries & { readonly edition: number }, folder: string) {
    this.edition = new Edition(pins.edition);
    this.#platform = platform;
    this.#pins = pins;
    this.#folder = folder;
    this.#accepted = new Accepted(platform.table, { epoch: pins.epoch ?? 0, pinnedAt: pins.pinnedAt });
    for (const delivery of pins.deliveries) this.#accepted.known.set(delivery.tag, delivery);
    for (const tag of pins.excluded ?? []) this.#accepted.known.set(tag, undefined);
  }

  async prepare(items: readonly StoredItem<Tagged<unknown>>[]): Promise<void> {
    const shard = SHARD_OF_PARTITION.exec(items[0]?.pk ?? "")?.[1];
    if (shard !== undefined)
      await this.lookUp(
        items.map(({ data }) => data.tag),
        Number(shard),
      );
  }

  /** Must be awaited for the deliveries of a shard's points or communities before `has` is asked about them. */
  async lookUp(tags: readonly string[], shard: number): Promise<void> {
    await (this.#pins.epoch === undefined ? this.#listOf(shard) : this.#accepted.lookUp(tags));
  }

  has({ tag }: Delivery): boolean {
    return this.#accepted.known.get(tag) !== undefined;
  }

  async timeZonesOf(shard: number): Promise<readonly string[]> {
    const { epoch, timeZones } = this.#pins;
    return epoch === undefined ? [...timeZones, ...(await this.#listOf(shard)).timeZones] : timeZones;
  }

  deliveryOf(item: StoredItem<Tagged<unknown>>): Delivery | undefined {
    const delivery = this.#accepted.known.get(item.data.tag);
    if (!delivery) {
      const isDecided =
        this.#pins.epoch === undefined || this.#accepted.known.has(item.data.tag) || !SHARD_OF_PARTITION.test(item.pk);
      invariant(isDecided, "a delivery is looked up before it is left out");
      return undefined;
    }
    return this.#noteRead(item, delivery);
  }

  #noteRead(item: StoredItem<Tagged<unknown>>, delivery: Delivery): Delivery {
    const read = this.#read.get(delivery) ?? { items: 0, sum: 0 };
    // A checksum serves for the values: the digest only names a changed file, and the reports' hashes prove a change.
    const digest = hash("sha256", `${item.sk}${item.json}${item.bytes ? crc32(item.bytes) : ""}`);
    // A sum, so that the order in which concurrent reads return does not matter.
    read.sum = (read.sum + Number.parseInt(digest.slice(0, FINGERPRINT_HEX_DIGITS), 16)) % 16 ** FINGERPRINT_HEX_DIGITS;
    read.items++;
    this.#read.set(delivery, read);
    return delivery;
  }

  restrictedTo(tags: readonly string[]): DeliveryFilter {
    const admitted = new Set(tags);
    const retained = onlyDeliveries(this.#pins.retained ?? []);
    return {
      edition: this.edition,
      prepare: (items) => this.prepare(items),
      deliveryOf: (item) => {
        if (!admitted.has(item.data.tag)) return undefined;
        const withdrawn = retained.deliveryOf(item);
        return withdrawn ? this.#noteRead(item, withdrawn) : this.deliveryOf(item);
      },
    };
  }

  fingerprints(): Fingerprints {
    return sortedBy(this.#read, ([{ tag }]) => tag).map(([{ tag, file, sender }, { items, sum }]) => ({
      tag,
      file,
      sender,
      items,
      digest: sum.toString(16),
    }));
  }

  /** Pins of format 1 list the deliveries of a single shard in a file of that shard. */
  #listOf(shard: number): Promise<ShardPins> {
    const loading =
      this.#shards.get(shard) ??
      this.#platform.reports.getJson<ShardPins>(`${this.#folder}pins/${shard}.json`).then((pins) => {
        for (const delivery of pins.deliveries) this.#accepted.known.set(delivery.tag, delivery);
        return pins;
      });
    this.#shards.set(shard, loading);
    return loading;
  }
}
