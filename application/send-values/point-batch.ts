import { pMapIterable } from "p-map";
import type { CommunityKey, EnergyKey } from "../../domain/market/records.ts";
import type { Parcels } from "../../domain/message-files/parcels.ts";
import { Backlog, isDue, type Owed } from "../../domain/messages/backlog.ts";
import { joinDays, overlapOf } from "../../domain/messages/holdings.ts";
import { switchNotes } from "../../domain/messages/late-switches.ts";
import { partiesWithRole } from "../../domain/messages/outbox-file.ts";
import { recordsOf } from "../../domain/messages/point-records.ts";
import { routeReadings, withDaysOfIndexes } from "../../domain/messages/reading-records.ts";
import { type Routed, type RoutingRules, routeValues, type Unshared } from "../../domain/messages/routing.ts";
import { withdrawalNotes } from "../../domain/messages/withdrawn-days.ts";
import type { PointData } from "../../domain/metering/point-data.ts";
import { sortedBy, sortedUnique } from "../../domain/ordering.ts";
import type { ProfileBook } from "../../domain/profiles/profile-book.ts";
import { type Month, monthOf } from "../../domain/time/local-date.ts";
import { listChanges, monthsWith } from "../../storage/changes.ts";
import { type BlockHeader, countedBlocks, type Tagged } from "../../storage/delivered-items.ts";
import { PARTITION, shardOf } from "../../storage/partitions.ts";
import { newValuesOfBlock } from "../../storage/unsent.ts";
import { visitKnownPoints } from "../ingest/known-points.ts";
import type { LiveMarket } from "../market/live-market.ts";
import { type Round, VALUES_PER_STEP } from "./round.ts";

const POINTS_READ_AHEAD = 8;

interface RoutedPoint extends Routed {
  readonly data: PointData;
  readonly due: readonly Owed[];
}

/** Packs the due values of one step's points, and notes which communities those values affect. */
export class PointBatch {
  readonly shared: Unshared[] = [];
  /** The first point for which the step had no room. */
  stoppedAt: string | undefined;
  readonly #market: LiveMarket;
  readonly #rules: RoutingRules & Round;
  readonly #communities: ReadonlySet<string>;
  readonly #parcels: Parcels;
  #profiles: ProfileBook | undefined;
  #meteredMonths: Promise<Month[]> | undefined;

  constructor(market: LiveMarket, round: Round, parcels: Parcels) {
    this.#market = market;
    this.#rules = {
      ...round,
      controlAreaOperators: partiesWithRole(market.parties, "control_area_operator"),
      requireConfirmation: market.config.sharing.requireConfirmation,
    };
    this.#communities = new Set(partiesWithRole(market.parties, "community"));
    this.#parcels = parcels;
  }

  /** Works off one part of the backlog from the point `first` on, and returns what is left of it. */
  async send(part: readonly Owed[], first: string): Promise<Backlog> {
    const left = new Backlog();
    const isTaken = (owed: Owed): boolean => owed.meteringPoint >= first && isDue(owed, this.#rules);
    const due = Map.groupBy(part.filter(isTaken), ({ meteringPoint }) => meteringPoint);
    const known = new Map<string, PointData>();
    const { points, shards } = this.#market;
    await visitKnownPoints(points, shards, new Set(due.keys()), (data) => known.set(data.meteringPoint, data));
    const route = ([id, owed]: [string, Owed[]]): Promise<RoutedPoint> =>
      this.#route(known.get(id) ?? unknown(id), owed);
    for await (const point of pMapIterable([...due], route, { concurrency: POINTS_READ_AHEAD })) {
      if (this.#parcels.valueCount >= VALUES_PER_STEP) {
        this.stoppedAt = point.data.meteringPoint;
        break;
      }
      for (const owed of await this.#pack(point)) left.add(owed);
      due.delete(point.data.meteringPoint);
    }
    for (const owed of [...part.filter((one) => !isTaken(one)), ...[...due.values()].flat()]) left.add(owed);
    return left;
  }

  /** Values are read only if someone gets them today. */
  async #route(master: PointData, owed: readonly Owed[]): Promise<RoutedPoint> {
    const due: Owed[] = [];
    for (const one of owed) due.push(...(one.isResent ? await this.#daysWithValues(one) : [one]));
    const values = due.filter(({ of }) => of !== "reading");
    const routed = routeValues(master, values, this.#rules);
    const blocks: PointData["blocks"][number][] = [];
    const wanted = [...routed.consignments, ...values.filter(({ isWithdrawn }) => isWithdrawn)];
    for (const month of sortedUnique(wanted.map(({ from }) => monthOf(from))))
      blocks.push(...(await this.#blocksOf(master.meteringPoint, month)));
    const hasArrived = ({ delivery }: { delivery: { receivedAt: string } }): boolean =>
      delivery.receivedAt <= this.#rules.asOf;
    const data = { ...master, blocks: blocks.filter(hasArrived), readings: master.readings.filter(hasArrived) };
    return { ...routed, data, due: withDaysOfIndexes(data, due) };
  }

  /** Master data reaches back years, and most of its days have nothing to send again. */
  async #daysWithValues({ isResent: _, ...owed }: Owed): Promise<Owed[]> {
    const { platform, zone } = this.#market;
    this.#meteredMonths ??= listChanges(platform.table).then((changes) => monthsWith(changes, "energy"));
    const month = monthOf(owed.from);
    if (!(await this.#meteredMonths).includes(month)) return [];
    const given = (await this.#blocksOf(owed.meteringPoint, month))
      .flatMap(({ content }) => newValuesOfBlock(content, content.key, zone))
      .filter(({ direction }) => direction === owed.direction)
      .flatMap((days) => overlapOf(days, owed) ?? []);
    return joinDays(sortedBy(given, ({ from }) => from)).map((days) => ({ ...owed, ...days }));
  }

  async #blocksOf(meteringPoint: string, month: Month): Promise<PointData["blocks"]> {
    const { platform, accepted, shards } = this.#market;
    const items = await platform.table.all<Tagged<BlockHeader<EnergyKey | CommunityKey>>>(
      PARTITION.series(month, shardOf(meteringPoint, shards)),
      { prefix: `${meteringPoint}#` },
    );
    await accepted.prepare(items);
    return countedBlocks(items, accepted);
  }

  /** Adds the point's records to the parcels, and returns the backlog entries that cannot be sent yet. */
  async #pack({ data, due, consignments, shared, kept }: RoutedPoint): Promise<Owed[]> {
    const { zone } = this.#market;
    const readings = due.filter(({ of }) => of === "reading");
    const withProfiles = (profiles: ProfileBook): ReturnType<typeof routeReadings> =>
      routeReadings(data, readings, { ...this.#rules, zone, profiles });
    let read = withProfiles(this.#profiles ?? this.#market.noProfiles());
    if (read.lacksProfile && !this.#profiles) {
      this.#profiles = await this.#market.readProfiles();
      read = withProfiles(this.#profiles);
    }
    const notes = [...withdrawalNotes(data, due, this.#rules.controlAreaOperators, zone), ...switchNotes(data, due)];
    for (const record of [...notes, ...recordsOf(data, consignments, this.#communities, zone), ...read.records])
      this.#parcels.add(record);
    this.shared.push(...shared);
    return [...kept, ...read.kept].map(({ isWithdrawn: _, formerSupplier: __, community: ___, ...owed }) => owed);
  }
}

function unknown(meteringPoint: string): PointData {
  return { meteringPoint, rows: [], memberships: [], readings: [], blocks: [], hasAdjacentMonths: false };
}
