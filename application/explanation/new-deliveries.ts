import pMap from "p-map";
import type { Reason } from "../../domain/explain/differences.ts";
import { distinctDeliveries } from "../../domain/explain/notation.ts";
import type { Delivery } from "../../domain/market/delivered.ts";
import type { MeteredPoint } from "../../domain/metering/meter-point.ts";
import type { PointData } from "../../domain/metering/point-data.ts";
import { shardOf } from "../../storage/partitions.ts";
import { readRegister } from "../../storage/registers.ts";
import { CONCURRENT_READS } from "../calculation/calculator.ts";
import type { Holds } from "./holdings.ts";
import type { Published } from "./published.ts";

/** What a version pinned and the previous run did not. */
export class NewDeliveries {
  readonly current: Published;
  readonly previous: Published;
  readonly #ofCommunities = new Map<string, Delivery[]>();

  constructor(current: Published, previous: Published) {
    this.current = current;
    this.previous = previous;
  }

  /** Of deliveries of market-wide data, in the order of receipt. */
  among(items: readonly { delivery: Delivery }[]): Delivery[] {
    return distinctDeliveries(items.map(({ delivery }) => delivery)).filter((one) => !this.previous.hasPinned(one));
  }

  /** In the order of receipt. */
  async ofPoint({ meteringPoint, rows, memberships, readings, blocks }: PointData): Promise<Delivery[]> {
    const all = [...rows, ...memberships, ...readings, ...blocks].map(({ delivery }) => delivery);
    return distinctDeliveries(await this.previous.unpinnedOf(meteringPoint, all));
  }

  /** The `market.json` in force, if it is new. */
  async settings(): Promise<Delivery[]> {
    const { platform, pinned } = this.current.calculation;
    return this.among(await readRegister(platform.table, "config", pinned)).slice(-1);
  }

  /** Only the party's own members are noted: the names of files can tell who the others are. */
  async noteMembers(community: string, points: readonly MeteredPoint[], holds: Holds): Promise<void> {
    const own = points.filter(({ data }) => data.rows.some(({ content }) => holds(content)));
    const found = await Promise.all(own.map(({ data }) => this.ofPoint(data)));
    this.#ofCommunities.set(
      community,
      distinctDeliveries([...(this.#ofCommunities.get(community) ?? []), ...found.flat()]),
    );
  }

  /** Why each community shared otherwise. Note their members first. */
  async sharingReasons(communities: readonly string[]): Promise<Map<string, Reason>> {
    const entryOf = async (community: string): Promise<[string, Reason]> => [
      community,
      await this.#sharingReason(community),
    ];
    return new Map(await pMap(communities, entryOf, { concurrency: CONCURRENT_READS }));
  }

  async #sharingReason(community: string): Promise<Reason> {
    const { points, pins } = this.current.calculation;
    const [registered] = await Array.fromAsync(points.communities(shardOf(community, pins.shards), community));
    const registrations = (registered?.rows ?? []).map(({ delivery }) => delivery);
    const deliveries = [
      ...(await this.previous.unpinnedOf(community, registrations)),
      ...(this.#ofCommunities.get(community) ?? []),
    ];
    return {
      kind: "sharing",
      description: `sharing in ${community}, from new data of its members`,
      deliveries: distinctDeliveries(deliveries),
    };
  }
}
