import pMap from "p-map";
import type { Reason } from "../../domain/explain/differences.ts";
import { distinctDeliveries } from "../../domain/explain/notation.ts";
import { type Delivered, type Delivery, latestByKey } from "../../domain/market/delivered.ts";
import { decidesLocalPlayer, type PartyRow } from "../../domain/market/parties.ts";
import { FEE_SETTINGS, filesThatChanged, RAMP_SETTING, settingsOf, VAT_SETTING } from "../../domain/market/settings.ts";
import type { MeteredPoint } from "../../domain/metering/meter-point.ts";
import type { PointData } from "../../domain/metering/point-data.ts";
import { monthsOfPeriod } from "../../domain/time/period.ts";
import { shardOf } from "../../storage/partitions.ts";
import { readRegister } from "../../storage/registers.ts";
import { CONCURRENT_READS } from "../calculation/calculator.ts";
import { datingOf } from "../calculation/pin-settings.ts";
import type { Holds } from "./holdings.ts";
import type { Published } from "./published.ts";

/** What a version pinned and the previous run did not, and what has been withdrawn between them. */
export class NewDeliveries {
  readonly current: Published;
  readonly previous: Published;
  readonly #ofCommunities = new Map<string, Delivery[]>();

  constructor(current: Published, previous: Published) {
    this.current = current;
    this.previous = previous;
  }

  /** The new deliveries among those of some market-wide items, in the order of receipt. */
  among(items: readonly { delivery: Delivery }[]): Delivery[] {
    return distinctDeliveries(items.map(({ delivery }) => delivery)).filter((one) => !this.previous.hasPinned(one));
  }

  /** The point's new deliveries, in the order of receipt. */
  ofPoint(data: PointData): Promise<Delivery[]> {
    return unpinnedBy(this.previous, data);
  }

  /** The files by which the chosen settings differ from the previous run's. By default, those that decide volumes. */
  async settings(chosen?: readonly string[]): Promise<Delivery[]> {
    const isChosen = (setting: string): boolean =>
      chosen?.includes(setting) ?? ![...FEE_SETTINGS, RAMP_SETTING, VAT_SETTING].includes(setting);
    const filesOf = async ({ calculation }: Published, other: Published): Promise<{ delivery: Delivery }[]> => {
      const { platform, pinned, pins, config } = calculation;
      const { sources } = settingsOf(await readRegister(platform.table, "config", pinned), datingOf(pins));
      const changed = filesThatChanged(other.calculation.config, { config, sources });
      return [...changed].flatMap(([setting, delivery]) => (isChosen(setting) ? [{ delivery }] : []));
    };
    const [before, after] = await Promise.all([
      filesOf(this.previous, this.current),
      filesOf(this.current, this.previous),
    ]);
    return distinctDeliveries([
      ...this.withdrawnAmong(before).map(markedWithdrawn),
      ...after.map(({ delivery }) => delivery),
    ]);
  }

  /** By grid operator, the file that gave it another local player than the previous run had. */
  async localPlayers(): Promise<Map<string, Delivery[]>> {
    const read = async ({ calculation: { platform, pinned, pins } }: Published): Promise<Delivered<PartyRow>[]> =>
      (await readRegister<PartyRow>(platform.table, "party", pinned)).filter((row) =>
        decidesLocalPlayer(row, datingOf(pins)),
      );
    const [before, after] = await Promise.all([read(this.previous), read(this.current)]);
    const earlier = latestByKey(before, ({ id }) => id);
    const current = latestByKey(after, ({ id }) => id);
    const changed = [...earlier.keys(), ...current.keys()].filter(
      (id) => earlier.get(id)?.content.residualBalanceGroup !== current.get(id)?.content.residualBalanceGroup,
    );
    return new Map(changed.map((id) => [id, [current.get(id)?.delivery ?? []].flat()]));
  }

  /** The deliveries of the previous run's market-wide items that have since been withdrawn. */
  withdrawnAmong(items: readonly { delivery: Delivery }[]): Delivery[] {
    return distinctDeliveries(items.map(({ delivery }) => delivery)).filter((one) => !this.current.hasPinned(one));
  }

  /** The deliveries of the previous run's data on a point that have since been withdrawn. */
  withdrawnOfPoint(data: PointData): Promise<Delivery[]> {
    return unpinnedBy(this.current, data);
  }

  /** Only the party's own members are noted: the names of files can tell who the others are. */
  async noteMembers(community: string, points: readonly MeteredPoint[], holds: Holds): Promise<void> {
    const own = points.filter(({ data }) => data.rows.some(({ content }) => holds(content)));
    const { points: earlier, pins } = this.previous.calculation;
    const changedOf = async ({ data }: MeteredPoint): Promise<Delivery[]> => {
      const before = earlier.dataOf(await earlier.get(data.meteringPoint, monthsOfPeriod(pins.period)));
      return [...(await this.ofPoint(data)), ...(await this.withdrawnOfPoint(before)).map(markedWithdrawn)];
    };
    const found = await pMap(own, changedOf, { concurrency: CONCURRENT_READS });
    this.#ofCommunities.set(
      community,
      distinctDeliveries([...(this.#ofCommunities.get(community) ?? []), ...found.flat()]),
    );
  }

  /** Why each community's shares changed. Call `noteMembers` first. */
  async sharingReasons(communities: readonly string[]): Promise<Map<string, Reason>> {
    const entryOf = async (community: string): Promise<[string, Reason]> => [
      community,
      await this.#sharingReason(community),
    ];
    return new Map(await pMap(communities, entryOf, { concurrency: CONCURRENT_READS }));
  }

  async #sharingReason(community: string): Promise<Reason> {
    const registrationsIn = async ({ calculation: { points, pins } }: Published): Promise<Delivery[]> => {
      const [registered] = await Array.fromAsync(points.communities(shardOf(community, pins.shards), community));
      return (registered?.rows ?? []).map(({ delivery }) => delivery);
    };
    const deliveries = [
      ...(await this.previous.unpinnedOf(community, await registrationsIn(this.current))),
      ...(await this.current.unpinnedOf(community, await registrationsIn(this.previous))).map(markedWithdrawn),
      ...(this.#ofCommunities.get(community) ?? []),
    ];
    return {
      kind: "sharing",
      description: `sharing in ${community}, from new data of its members`,
      deliveries: distinctDeliveries(deliveries),
    };
  }
}

async function unpinnedBy(version: Published, data: PointData): Promise<Delivery[]> {
  const { meteringPoint, rows, memberships, readings, blocks } = data;
  const all = [...rows, ...memberships, ...readings, ...blocks].map(({ delivery }) => delivery);
  return distinctDeliveries(await version.unpinnedOf(meteringPoint, all));
}

/** For a cause whose sources are both new and withdrawn files. */
export function markedWithdrawn(delivery: Delivery): Delivery {
  return { ...delivery, file: `${delivery.file} (withdrawn)` };
}
