import pMap from "p-map";
import type { Batch, PlacedRecord } from "../../domain/intake/collector.ts";
import type { Problems } from "../../domain/intake/problems.ts";
import type { EnergyKey } from "../../domain/market/records.ts";
import type { Replacement } from "../../domain/market/replacement.ts";
import type { PointData } from "../../domain/metering/point-data.ts";
import { sortedUnique } from "../../domain/ordering.ts";
import {
  blocksYardstick,
  compare,
  feeding,
  looksLikeWh,
  readingYardstick,
  registrationOf,
  type Yardstick,
} from "../../domain/plausibility/comparison.ts";
import type { Doubt } from "../../domain/plausibility/doubt.ts";
import { type PlacedMeasure, warnOfDoubt } from "../../domain/plausibility/file-review.ts";
import { HistorySample } from "../../domain/plausibility/ranking.ts";
import { holderOfRows, type SharedMonth, sharedMonth } from "../../domain/plausibility/repeated-volumes.ts";
import { warnOfRows } from "../../domain/plausibility/row-warnings.ts";
import type { Thresholds } from "../../domain/plausibility/thresholds.ts";
import { seriesId, spanOfCells } from "../../domain/series/block.ts";
import { isReplacedBy, standingVolumes } from "../../domain/sharing/delivered-volumes.ts";
import { addMonths, type Month, monthOf } from "../../domain/time/local-date.ts";
import type { Zone } from "../../domain/time/zone.ts";
import type { DeliveryFilter } from "../../storage/delivered-items.ts";
import { readMarketSeries, readReplacements } from "../../storage/market-series.ts";
import type { Table } from "../../storage/platform/table.ts";
import type { PointStore } from "../../storage/points.ts";

const CONCURRENT_READS = 8;
/** A few daily files are enough to estimate a month. */
const MOST_BLOCKS_READ = 8;

interface ReviewContext {
  readonly table: Table;
  readonly accepted: DeliveryFilter;
  readonly points: PointStore;
  readonly thresholds: Thresholds;
  readonly zone: Zone;
}

/** Warns of values that are implausible compared with the market's master data and earlier values. */
export class MarketReview {
  readonly #context: ReviewContext;
  readonly #sample = new HistorySample<PlacedMeasure>();
  readonly #shared: SharedMonth[] = [];

  constructor(context: ReviewContext) {
    this.#context = context;
  }

  /** `known` has the master data that was read for the batch anyway. Anything more is read for a sample, at the end. */
  add(
    { blocks, records }: Batch,
    measures: readonly PlacedMeasure[],
    known: ReadonlyMap<string, PointData>,
    problems: Problems,
  ): void {
    const { thresholds, zone } = this.#context;
    for (const measured of measures) {
      const { key, span } = measured;
      if (key.kind === "community" || key.kind === "reserve") continue;
      const point = key.kind === "energy" ? known.get(key.meteringPoint) : undefined;
      const annual = point && registrationOf(point, key as EnergyKey, zone.dateOf(span.start))?.annual;
      const doubt = annual && compare(measured, annual, thresholds);
      if (doubt) warnOfDoubt(problems, measured, doubt, zone);
      if (!annual) this.#sample.offer(measured);
    }
    const pointOf = ({ record }: PlacedRecord): string =>
      record.type === "meteringPoint" ? record.row.meteringPoint : "";
    for (const [id, rows] of Map.groupBy(records.filter(pointOf), pointOf))
      warnOfRows(known.get(id)?.rows ?? [], rows, thresholds, problems);
    for (const { key, step, first, values } of blocks) {
      if (key.kind === "shared")
        this.#shared.push(sharedMonth(key, spanOfCells(step, first, first + values.length, zone), values));
    }
  }

  /** Call it before the delivery is stored. */
  async finish(replacements: readonly Replacement[], problems: Problems): Promise<void> {
    const sample = this.#sample.take();
    const doubts = await pMap(sample, (measured) => this.#doubtOf(measured), { concurrency: CONCURRENT_READS });
    for (const [index, doubt] of doubts.entries())
      if (doubt) warnOfDoubt(problems, sample[index] as PlacedMeasure, doubt, this.#context.zone);
    if (this.#shared.length > 0) await this.#warnOfRowsLeftStanding(replacements, problems);
  }

  async #doubtOf(measured: PlacedMeasure): Promise<Doubt | undefined> {
    const { table, accepted, points, thresholds, zone } = this.#context;
    const { key, span, isReading } = measured;
    const date = zone.dateOf(span.start);
    const recent = async (read: (month: Month) => Promise<Yardstick | undefined>): Promise<Yardstick | undefined> =>
      (await read(addMonths(monthOf(date), -1))) ?? read(monthOf(date));
    if (key.kind === "schedule" || key.kind === "shared") {
      const range = { prefix: `${seriesId(key)}#`, limit: MOST_BLOCKS_READ };
      const earlier = await recent(async (month) => {
        const [series] = await Array.fromAsync(readMarketSeries(table, key.kind, [month], accepted, range));
        return series && blocksYardstick(series.blocks);
      });
      return earlier && compare(measured, earlier, thresholds);
    }
    if (key.kind !== "energy") return undefined;
    const point = points.dataOf(await points.get(key.meteringPoint, []));
    const { row, annual } = registrationOf(point, key, date) ?? {};
    if (!row) return undefined;
    const ofBlocks = async (month: Month): Promise<Yardstick | undefined> =>
      blocksYardstick(feeding(row, await points.blocksOf(key.meteringPoint, month, MOST_BLOCKS_READ)));
    const yardstick =
      annual ??
      readingYardstick(feeding(row, point.readings), date, zone) ??
      (isReading && row.metering === "annual" ? undefined : await recent(ofBlocks));
    return yardstick ? compare(measured, yardstick, thresholds) : looksLikeWh(measured, row, thresholds);
  }

  /** Flemish rows replace only those of the same parties, so a file that moves volumes to others adds them instead. */
  async #warnOfRowsLeftStanding(replacements: readonly Replacement[], problems: Problems): Promise<void> {
    const { table, accepted, zone } = this.#context;
    const sweeping = replacements.filter((replacement) => replacement.of === "shared");
    const months = sortedUnique(this.#shared.flatMap(({ span }) => zone.monthsOf(span)));
    const earlier = await readReplacements(table, "shared", months, accepted);
    const whole = { start: zone.month(months[0] as Month).start, end: zone.month(months.at(-1) as Month).end };
    const spans = [...new Map(this.#shared.map(({ span }) => [`${span.start}#${span.end}`, span])).values()];
    const byGrid = Map.groupBy(this.#shared, ({ key }) => key.gridOperator);
    const warn = (holder: string, what: string): void =>
      problems.warnOnce(`rows of ${holder}`, {
        message: `${what}, which still count; if they should not, withdraw their file or send them again as zeros`,
      });
    for await (const { key, blocks } of readMarketSeries(table, "shared", months, accepted)) {
      const sent = byGrid.get(key.gridOperator);
      if (!sent || sweeping.some((replacement) => isReplacedBy(key, replacement))) continue;
      const volumes = standingVolumes(blocks, earlier, whole);
      const standing = spans
        .map((span) => sharedMonth(key, span, volumes.subarray(span.start - whole.start, span.end - whole.start)))
        .filter(({ level }) => level.milliWh > 0);
      const signatures = new Set(standing.map(({ signature }) => signature));
      const twin = sent.find(({ signature }) => signatures.has(signature));
      const holder = holderOfRows(key);
      if (twin) warn(holder, `the rows of ${holderOfRows(twin.key)} repeat the earlier rows of ${holder}`);
      // A file for one supplier is not meant to replace the others.
      else if (standing.length > 0 && new Set(sent.map((one) => one.key.supplier)).size > 1)
        warn(holder, `the file has rows of several suppliers, but does not replace the earlier rows of ${holder}`);
    }
  }
}
