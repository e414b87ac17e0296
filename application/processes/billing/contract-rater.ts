import type { Days, MeterPosition } from "../../../domain/billing/bill.ts";
import {
  type ContractDoubt,
  doubtsOfLines,
  gapsOfContract,
  unbilledEnergy,
} from "../../../domain/billing/contract-doubts.ts";
import { type Contract, daysOf } from "../../../domain/billing/contracts.ts";
import { within } from "../../../domain/billing/cycle.ts";
import { refusalOfPoint, restsOnOwnWord } from "../../../domain/billing/entitlement.ts";
import type { RatedLine, Slice } from "../../../domain/billing/lines.ts";
import type { Payer } from "../../../domain/billing/payers.ts";
import { priceGaps } from "../../../domain/billing/price-gaps.ts";
import { monthsAveraged, monthsCharged, rateContract, slicesOf } from "../../../domain/billing/rate-contract.ts";
import { tariffFaults } from "../../../domain/billing/tariff-checks.ts";
import { needsPoint, type Tariff, type TariffRow } from "../../../domain/billing/tariffs.ts";
import { LeftOut, type Usage } from "../../../domain/billing/usage.ts";
import { type PointMonth, PointUsage } from "../../../domain/billing/usage-of-point.ts";
import type { Direction, Party } from "../../../domain/market/master-data.ts";
import { pointHistory } from "../../../domain/market/point-history.ts";
import { memoize } from "../../../domain/memoize.ts";
import { daysOfMonth } from "../../../domain/messages/holdings.ts";
import { withEndedReadings } from "../../../domain/metering/future-dates.ts";
import type { PointData } from "../../../domain/metering/point-data.ts";
import { asMetered } from "../../../domain/metering/point-readings.ts";
import { sortedUnique } from "../../../domain/ordering.ts";
import { type ProfileBook, ProfileMissing } from "../../../domain/profiles/profile-book.ts";
import { type Layer, overlay } from "../../../domain/series/layers.ts";
import { isFor } from "../../../domain/sharing/memberships.ts";
import { earlierOf, firstDayOf, type Month, monthOf, monthsBetween } from "../../../domain/time/local-date.ts";
import type { DeliveryFilter } from "../../../storage/delivered-items.ts";
import { IssuerStore } from "../../../storage/issuers.ts";
import { readMarketSeries } from "../../../storage/market-series.ts";
import { shardOf } from "../../../storage/partitions.ts";
import type { Table } from "../../../storage/platform/table.ts";
import { type MeteringSource, withNeighbours } from "../../calculation/metering.ts";
import { type MeteringOf, meteringForBilling } from "./metered-months.ts";
import { type SharesOf, sharingAnew } from "./shares.ts";

const MOST_MEMOIZED = 2_000;
const NO_USAGE: Usage = { energy: () => undefined };
const UNCONFIRMED = "only the community itself says that the point is its member; no grid operator has confirmed it";

export interface RatingSource {
  readonly table: Table;
  readonly filter: DeliveryFilter;
  readonly metering: MeteringSource;
  readonly profiles: ProfileBook;
  readonly parties: ReadonlyMap<string, Party>;
  /** By default, each community is shared when it is needed. */
  sharesOf?(meteringOf: MeteringOf): SharesOf;
}

export interface RatedContract {
  readonly lines: readonly RatedLine[];
  /** Absent if no charge needs the point's energy. */
  readonly usage?: PointUsage;
  readonly profile?: string;
  readonly meters: readonly MeterPosition[];
  readonly doubts: readonly ContractDoubt[];
}

type ReadPoint = Pick<RatedContract, "usage" | "profile"> & { readonly isUnconfirmed?: boolean };

/** A point whose blocks of one month the caller has read already. */
export interface KnownPoint {
  readonly data: PointData;
  readonly month?: Month;
}

/** Reads what contracts need, and rates them. It memoizes: make one per task. */
export class ContractRater {
  readonly meteringOf: MeteringOf;
  readonly #source: RatingSource;
  readonly #issuers: IssuerStore;
  readonly #sharesOf: SharesOf;
  readonly #faultsOf = memoize(tariffFaults, MOST_MEMOIZED);
  readonly #gapsOf = memoize(priceGaps, MOST_MEMOIZED);

  readonly referencePrices = memoize(
    async (month: Month): Promise<{ layers: readonly Layer[]; values: Float64Array }> => {
      const { table, filter, metering } = this.#source;
      const all = await Array.fromAsync(readMarketSeries(table, "price", withNeighbours([month]), filter));
      const layers = all.find(({ key }) => key.price === "reference")?.blocks ?? [];
      const { start, length } = metering.zone.month(month);
      return { layers, values: overlay(layers, start, length).values };
    },
    MOST_MEMOIZED,
  );

  constructor(source: RatingSource) {
    this.#source = source;
    this.#issuers = new IssuerStore(source.table, source.metering.pins.shards, source.filter);
    this.meteringOf = meteringForBilling(source.metering, source.profiles);
    this.#sharesOf = source.sharesOf?.(this.meteringOf) ?? sharingAnew(source.metering, this.meteringOf);
  }

  /** Throws `LeftOut`. */
  async rate(contract: Contract, period: Days, payer: Payer | undefined, known?: KnownPoint): Promise<RatedContract> {
    if (contract.fault) throw new LeftOut(contract.fault);
    if (!payer) throw new LeftOut(`its payer ${contract.payer} is neither a party nor a customer`);
    try {
      const tariffs = await this.#tariffsOf(contract, period);
      const slices = slicesOf(contract, period, tariffs);
      const { usage, profile, isUnconfirmed } = await this.#readPoint(contract, period, slices, known);
      const prices = new Map<Month, Float64Array>();
      for (const month of monthsCharged(slices, ({ index }) => index !== undefined)) {
        prices.set(month, (await this.referencePrices(month)).values);
      }
      const lines = rateContract({
        contract,
        period,
        slices,
        usage: usage ?? NO_USAGE,
        zone: this.#source.metering.zone,
        referencePrices: (month) => prices.get(month) as Float64Array,
        vatTreatment: payer.vatTreatment,
      });
      // Metering a day can need a profile that no line has asked for.
      for (const month of monthsBetween(period.from, period.to)) usage?.energy(month, {});
      const printed = lines.map(({ line }) => line);
      const gaps = contract.meteringPoint
        ? gapsOfContract(contract, period, (name) => this.#gapsOf(tariffs.get(name) as Tariff))
        : [];
      const unpriced = usage ?? (gaps.length > 0 ? await this.#unchargedUsage(contract, period, known) : NO_USAGE);
      const doubts = [
        ...unbilledEnergy(gaps, slices, unpriced, this.#source.metering.zone),
        ...doubtsOfLines(printed, period, usage ?? NO_USAGE),
        ...(isUnconfirmed ? [{ ...period, message: UNCONFIRMED }] : []),
      ];
      const meters = usage?.meterPositions(printed.flatMap(({ register }) => register ?? [])) ?? [];
      return { lines, usage, profile, meters, doubts };
    } catch (error) {
      throw error instanceof ProfileMissing ? new LeftOut([error.message, ...error.neededBy].join("; ")) : error;
    }
  }

  async #tariffsOf({ issuer, rows }: Contract, period: Days): Promise<Map<string, Tariff>> {
    const tariffs = new Map<string, Tariff>();
    for (const held of within(rows, period)) {
      const name = held.row.content.tariff;
      const tariff = await this.#issuers.tariff(issuer, name);
      const [fault] = within(this.#faultsOf(tariff), held);
      if (fault) throw new LeftOut(`in tariff ${name}, ${fault.message}`);
      tariffs.set(name, tariff);
    }
    return tariffs;
  }

  async #readPoint(
    contract: Contract,
    period: Days,
    slices: readonly Slice[],
    known: KnownPoint | undefined,
  ): Promise<ReadPoint> {
    const { meteringPoint, direction } = contract;
    if (!meteringPoint || !direction) return {};
    const { metering } = this.#source;
    const point = known ?? (await this.#pointNamed(meteringPoint));
    const { profile } = masterDataOf(contract, direction, point.data, period);
    // A mean of peaks shows the use of earlier months too.
    const from = monthsAveraged(contract, slices).map(firstDayOf).reduce(earlierOf, period.from);
    const refusal = refusalOfPoint(contract, point.data, { from, to: period.to }, metering.config);
    if (refusal) throw new LeftOut(refusal);
    const isUnconfirmed = restsOnOwnWord(contract, point.data, period, metering.config);
    if (monthsCharged(slices, needsPoint).length === 0) return { profile, isUnconfirmed };
    return { profile, isUnconfirmed, usage: await this.#usageOf(contract, period, slices, point) };
  }

  async #pointNamed(meteringPoint: string): Promise<KnownPoint> {
    const { points } = this.#source.metering;
    return { data: points.dataOf(await points.get(meteringPoint, [])) };
  }

  /** Only to tell what goes unbilled, so a missing profile does not leave the contract out. */
  async #unchargedUsage(contract: Contract, period: Days, known: KnownPoint | undefined): Promise<Usage> {
    const point = known ?? (await this.#pointNamed(contract.meteringPoint as string));
    return this.#usageOf(contract, period, [], point).catch((error: unknown) => {
      if (error instanceof ProfileMissing) return NO_USAGE;
      throw error;
    });
  }

  async #usageOf(contract: Contract, period: Days, slices: readonly Slice[], point: KnownPoint): Promise<PointUsage> {
    const { profiles, parties } = this.#source;
    const { issuer } = contract;
    const direction = contract.direction as Direction;
    const billed = monthsBetween(period.from, period.to);
    const needShares = monthsCharged(slices, ({ basis = "metered" }: TariffRow) => basis !== "metered");
    const months = new Map<Month, PointMonth>();
    for (const month of sortedUnique([...billed, ...monthsAveraged(contract, slices)])) {
      const data = await this.#withBlocksOf(month, point);
      const isBilled = billed.includes(month);
      if (!isBilled && data.blocks.length + data.readings.length === 0) continue;
      const shares = isBilled ? await this.#sharesIn(month, data, needShares.includes(month)) : [];
      months.set(month, { ...(await this.#meter(month, data)), shares });
    }
    const data = withEndedReadings(point.data, this.meteringOf(monthOf(period.from)).rules.today);
    const isCommunity = parties.get(issuer)?.roles.includes("community") ?? false;
    const held = daysOf(within(contract.rows, period));
    return new PointUsage({ data, direction, issuer, isCommunity, period, held, months, profiles });
  }

  async #withBlocksOf(month: Month, { data, month: read }: KnownPoint): Promise<PointData> {
    if (month === read) return data;
    const { points, pins } = this.#source.metering;
    const months = await this.meteringOf(month).monthsToRead(shardOf(data.meteringPoint, pins.shards));
    const blocks = await Promise.all(months.map((one) => points.blocksOf(data.meteringPoint, one)));
    return { ...data, blocks: blocks.flat(), hasAdjacentMonths: months.length > 1 };
  }

  async #meter(month: Month, data: PointData): Promise<Omit<PointMonth, "shares">> {
    const metering = this.meteringOf(month);
    const hasSelfProduced = data.readings.some(({ content }) => content.selfProducedMilliWh !== undefined);
    return {
      month: metering.rules.month,
      metered: await metering.meterData({ ...data, readings: asMetered(data.readings) }),
      supplied: hasSelfProduced ? await metering.meterData(data) : undefined,
    };
  }

  /** Without `isCharged`, they are only for the chart. */
  async #sharesIn(month: Month, data: PointData, isCharged: boolean): Promise<PointMonth["shares"]> {
    const memberships = data.memberships.filter((row) => isFor(row, daysOfMonth(month)));
    const shares: PointMonth["shares"][number][] = [];
    for (const community of sortedUnique(memberships.map(({ content }) => content.community))) {
      const { byPoint, fault } = await this.#sharesOf(community, month);
      if (fault && isCharged) throw new LeftOut(`a community of its point cannot be shared in ${month}: ${fault}`);
      shares.push(...(byPoint.get(data.meteringPoint) ?? []));
    }
    return shares;
  }
}

/** The point's row on the contract's last day in the period. Throws `LeftOut` unless it has one on every day. */
function masterDataOf(contract: Contract, direction: Direction, data: PointData, period: Days): { profile?: string } {
  const periods = within(pointHistory(data.rows).periods.get(direction) ?? [], period);
  const registered = daysOf(periods);
  for (const held of daysOf(within(contract.rows, period))) {
    const reached = registered.find(({ from, to }) => from <= held.from && held.from < to)?.to ?? held.from;
    if (reached < held.to) throw new LeftOut(`${data.meteringPoint} has no master data for ${direction} on ${reached}`);
  }
  return periods.at(-1)?.row.content ?? {};
}
