import type { BillingRecord } from "../../domain/billing/records.ts";
import type { Placed } from "../../domain/intake/billing-records.ts";
import type { Batch } from "../../domain/intake/collector.ts";
import type { MarketRecord } from "../../domain/market/records.ts";
import { type Block, describeSeries, seriesId } from "../../domain/series/block.ts";
import type { Month } from "../../domain/time/local-date.ts";
import { BillingLocations } from "../../storage/billing-items.ts";
import { PARTITION, shardOf } from "../../storage/partitions.ts";

/** Where one point, series or party is stored, and so where deliveries can conflict. */
export interface Spot {
  readonly pk: string;
  readonly subject: string;
  /** How a receipt names the spot. */
  readonly name: string;
  readonly kind: Block["key"]["kind"] | "record";
  readonly month?: Month;
}

/** An outdated document loses in all of its series, so checking a few is enough. */
const MOST_STAMPED = 16;
const MOST_SPOTS = 512;

/** Where a file's content is stored. Of a large file it keeps an even sample, so that comparing costs little. */
export class Footprint {
  readonly all = new Sample(MOST_SPOTS);
  /** Only values with a version or a creation time can lose to those that came before them. */
  readonly stamped = new Sample(MOST_STAMPED);

  add({ blocks, records }: Batch, shards: number): void {
    for (const block of blocks) {
      if (block.key.kind === "other") continue;
      const spot = (): Spot | undefined => spotOfBlock(block, shards);
      this.all.offer(spot);
      if (block.stamp.createdAt !== undefined || block.stamp.version !== undefined) this.stamped.offer(spot);
    }
    for (const { record } of records) this.all.offer(() => spotOfRecord(record, shards));
  }

  addBilling(records: readonly Placed<BillingRecord>[], shards: number): void {
    const locations = new BillingLocations(shards);
    for (const { content } of records) {
      this.all.offer(() => {
        const { pk, subject } = locations.of(content);
        return { pk, subject, name: subject.replaceAll("#", " ").trim(), kind: "record" };
      });
    }
  }
}

/** Keeps every nth of what it is offered, and doubles n whenever it is full. */
export class Sample {
  readonly #most: number;
  #kept: (Spot | undefined)[] = [];
  #offered = 0;
  #stride = 1;

  constructor(most: number) {
    this.#most = most;
  }

  get isWhole(): boolean {
    return this.#stride === 1;
  }

  get spots(): Spot[] {
    const spots = this.#kept.filter((spot) => spot !== undefined);
    return [...new Map(spots.map((spot) => [`${spot.pk}#${spot.subject}`, spot])).values()];
  }

  offer(spot: () => Spot | undefined): void {
    if (this.#offered++ % this.#stride !== 0 || this.#kept.push(spot()) <= this.#most) return;
    this.#kept = this.#kept.filter((_, index) => index % 2 === 0);
    this.#stride *= 2;
  }
}

function spotOfBlock({ key, month }: Block, shards: number): Spot | undefined {
  if (key.kind === "other") return undefined;
  const about = { kind: key.kind, month };
  if (key.kind !== "energy" && key.kind !== "community")
    return {
      ...about,
      pk: PARTITION.market(key.kind, month),
      subject: seriesId(key),
      name: `${describeSeries(key)} in ${month}`,
    };
  const subject = key.meteringPoint;
  return { ...about, pk: PARTITION.series(month, shardOf(subject, shards)), subject, name: `${subject} in ${month}` };
}

function spotOfRecord(record: MarketRecord, shards: number): Spot | undefined {
  const spot = (pk: string, subject: string, name = subject): Spot => ({ pk, subject, name, kind: "record" });
  const ofPoint = (id: string): Spot => spot(PARTITION.points(shardOf(id, shards)), id);
  switch (record.type) {
    case "meteringPoint":
    case "membership":
      return ofPoint(record.row.meteringPoint);
    case "reading":
      return ofPoint(record.reading.meteringPoint);
    case "config":
      return spot(PARTITION.register("config"), "market", "the market's settings");
    case "party":
      return spot(PARTITION.register("party"), record.party.id);
    case "typicalDays":
      return spot(PARTITION.register("typicalDays"), record.table.profile);
    default:
      return undefined;
  }
}
