import { pointHistory } from "../../domain/market/point-history.ts";
import { daysOfMonth, holdingsWithin } from "../../domain/messages/holdings.ts";
import { takesEffectOn } from "../../domain/metering/annual-value.ts";
import { type MeteredPoint, meterPoint, needsAdjacentMonths } from "../../domain/metering/meter-point.ts";
import type { MeteringRules, PointData } from "../../domain/metering/point-data.ts";
import { ProfileBook, type ProfileDigest } from "../../domain/profiles/profile-book.ts";
import type { Allocate } from "../../domain/series/value-room.ts";
import { addMonths, type LocalDate, type Month } from "../../domain/time/local-date.ts";
import { lastMonthOf, monthsOfPeriod } from "../../domain/time/period.ts";
import { WorkingDays } from "../../domain/time/working-days.ts";
import { readMarketSeries } from "../../storage/market-series.ts";
import { shardOf } from "../../storage/partitions.ts";
import type { StoredPoint } from "../../storage/points.ts";
import { readTypicalDays } from "../../storage/registers.ts";
import type { Calculation } from "./calculation.ts";
import type { Pinned } from "./pinned.ts";
import { isCutOtherwise, type Pins } from "./pins.ts";

const PROFILES = "profiles";

export function withNeighbours(months: readonly Month[]): Month[] {
  return [addMonths(months[0] as Month, -1), ...months, addMonths(months.at(-1) as Month, 1)];
}

export async function readProfiles(calculation: Calculation): Promise<ProfileBook> {
  const { platform, pinned, pins, zone, config } = calculation;
  const book = new ProfileBook([], zone, WorkingDays.of(config.holidays));
  const firstMonth = monthsOfPeriod(pins.period)[0] as Month;
  const tables = await readTypicalDays(platform.table, pinned);
  for (const { content } of tables.values()) book.addTable(content);
  for (const month of pins.profileMonths) {
    const months = isCutOtherwise(pins.timeZones, zone, month) ? withNeighbours([month]) : [month];
    for await (const { key, blocks } of readMarketSeries(platform.table, "profile", months, pinned)) {
      book.addDated(
        key.profile,
        zone.month(month),
        blocks,
        tables.get(key.profile),
        (pins.readsFrom ?? firstMonth) <= month && month <= lastMonthOf(pins.period),
      );
    }
  }
  return book;
}

/** Reads the profiles once for all workers, which would otherwise all query the same partitions. */
export async function handOnProfiles(calculation: Calculation): Promise<void> {
  await calculation.handOn(PROFILES, (await readProfiles(calculation)).digests);
}

export async function takeOverProfiles(calculation: Calculation): Promise<ProfileBook> {
  const digests = await calculation.takeOver<ProfileDigest[]>(PROFILES);
  return new ProfileBook(digests, calculation.zone, WorkingDays.of(calculation.config.holidays));
}

/** As much of a calculation as metering reads. */
export interface MeteringSource extends Pick<Calculation, "zone" | "config" | "edition" | "points"> {
  readonly pins: Pick<Pins, "pinnedAt" | "shards" | "usesReadings" | "earlierSpreadings">;
  readonly pinned: Pick<Pinned, "prepare" | "timeZonesOf">;
}

/** Works out the month of any metering point from a calculation's pins. */
export class Metering {
  readonly rules: MeteringRules;
  readonly requireConfirmation: boolean;
  readonly #calculation: MeteringSource;

  constructor(calculation: MeteringSource, month: Month, profiles: ProfileBook) {
    const { zone, config, pins } = calculation;
    const workingDays = WorkingDays.of(config.holidays);
    const effectiveDates = new Map<string, LocalDate>();
    this.#calculation = calculation;
    this.requireConfirmation = config.sharing.requireConfirmation;
    this.rules = {
      edition: calculation.edition,
      today: zone.dateAt(Date.parse(pins.pinnedAt)),
      month: zone.month(month),
      zone,
      clearing: config.clearing,
      usesReadings: pins.usesReadings,
      earlierSpreadings: pins.earlierSpreadings,
      profiles,
      effectiveDateOf: ({ receivedAt }) => {
        const date = effectiveDates.get(receivedAt) ?? takesEffectOn(zone.dateAt(Date.parse(receivedAt)), workingDays);
        effectiveDates.set(receivedAt, date);
        return date;
      },
    };
  }

  async *scan(shard: number): AsyncGenerator<StoredPoint> {
    yield* this.#calculation.points.scan(shard, await this.monthsToRead(shard));
  }

  async dataById(meteringPoint: string): Promise<PointData> {
    const { points, pins } = this.#calculation;
    return points.dataOf(await points.get(meteringPoint, await this.monthsToRead(shardOf(meteringPoint, pins.shards))));
  }

  /** Meters a point that was read under another calculation's pins. */
  async meterAsReadElsewhere(stored: StoredPoint): Promise<MeteredPoint> {
    await this.#calculation.pinned.prepare([...stored.records, ...stored.blocks]);
    return this.meter(stored);
  }

  /** Throws `ProfileMissing`. */
  async meter(stored: StoredPoint, allocate?: Allocate): Promise<MeteredPoint> {
    return this.meterData(this.#calculation.points.dataOf(stored, allocate));
  }

  async meterData(data: PointData): Promise<MeteredPoint> {
    const { points } = this.#calculation;
    const metered = meterPoint(data, this.rules);
    if (!needsAdjacentMonths(metered, this.rules)) return metered;
    return meterPoint(await points.withAdjacentMonths(metered.data, this.rules.month.month), this.rules);
  }

  /** The grids in which the point lies during the month. */
  gridsOf(stored: StoredPoint): string[] {
    const { rows } = this.#calculation.points.dataOf({ ...stored, blocks: [] });
    const holdings = holdingsWithin(pointHistory(rows), daysOfMonth(this.rules.month.month));
    return holdings.map(({ row }) => row.content.gridOperator);
  }

  async monthsToRead(shard: number): Promise<Month[]> {
    const { zone, pinned } = this.#calculation;
    const { month } = this.rules.month;
    return isCutOtherwise(await pinned.timeZonesOf(shard), zone, month) ? withNeighbours([month]) : [month];
  }
}
