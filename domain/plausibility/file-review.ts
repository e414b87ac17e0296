import type { Batch } from "../intake/collector.ts";
import type { Place, Problems } from "../intake/problems.ts";
import type { SeriesKey } from "../market/records.ts";
import { KWH_DECIMALS, PROFILE_DECIMALS } from "../numbers/energy.ts";
import { type Block, describeSeries, seriesId, spanOfCells } from "../series/block.ts";
import type { Zone } from "../time/zone.ts";
import { annualYardstick, compare, type Measured, measuredReading, type Yardstick } from "./comparison.ts";
import { type Doubt, figure, warningOf } from "./doubt.ts";
import { levelOf } from "./level.ts";
import { outliersOf } from "./outliers.ts";
import { priceDoubt } from "./prices.ts";
import type { Thresholds } from "./thresholds.ts";
import { meterSignature } from "./twins.ts";

/** Bounds the memory that the largest files take. Further series are still held against those remembered. */
const MOST_KEPT = 10_000;
const PROFILE_ANNUAL_WH = 1_000_000;

export interface PlacedMeasure extends Measured {
  readonly place?: Place;
}

/** Warns of what is implausible in a file by itself. */
export class FileReview {
  readonly #thresholds: Thresholds;
  readonly #zone: Zone;
  readonly #problems: Problems;
  readonly #latest = new Map<string, Measured>();
  readonly #bySignature = new Map<string, SeriesKey>();

  constructor(thresholds: Thresholds, zone: Zone, problems: Problems) {
    this.#thresholds = thresholds;
    this.#zone = zone;
    this.#problems = problems;
  }

  /** Returns the energies in which it found nothing, to be held against what the market knows. */
  add({ blocks, records }: Batch): PlacedMeasure[] {
    const passed: PlacedMeasure[] = [];
    const review = (measured: PlacedMeasure, ...doubts: (Doubt | undefined)[]): void => {
      const found = [...doubts, this.#againstEarlierPart(measured)].filter((doubt) => doubt !== undefined);
      for (const doubt of found) warnOfDoubt(this.#problems, measured, doubt, this.#zone);
      this.#warnIfNegative(measured);
      if (found.length === 0) passed.push(measured);
    };
    for (const block of blocks) {
      const { key, step, first, values } = block;
      if (key.kind === "price") this.#addPrices(block);
      if (key.kind === "profile") this.#addProfile(block);
      if (key.kind === "price" || key.kind === "profile" || key.kind === "other") continue;
      const series = { ...block, level: levelOf(block) };
      const measured = { key, level: series.level, span: spanOfCells(step, first, first + values.length, this.#zone) };
      const outliers = outliersOf(series, this.#thresholds, this.#zone);
      if (key.kind !== "energy") review(measured, outliers);
      else {
        const twin = this.#twinOf(measured, meterSignature(block, series.level, key.direction));
        review(measured, outliers, twin);
      }
    }
    for (const { record, place } of records) {
      const measured = record.type === "reading" ? measuredReading(record.reading, this.#zone) : undefined;
      if (measured) review({ ...measured, place });
    }
    return passed;
  }

  #addPrices({ key, first, values }: Block): void {
    const doubt = priceDoubt(first, values, this.#thresholds, this.#zone);
    if (doubt) warnOfDoubt(this.#problems, { key }, doubt, this.#zone);
  }

  #addProfile({ key, step, first, values }: Block): void {
    const level = levelOf({ step, values: values.map((value) => value / 10 ** (PROFILE_DECIMALS - KWH_DECIMALS)) });
    const span = spanOfCells(step, first, first + values.length, this.#zone);
    const doubt = compare({ key, span, level }, annualYardstick(PROFILE_ANNUAL_WH) as Yardstick, this.#thresholds);
    if (doubt) warnOfDoubt(this.#problems, { key }, doubt, this.#zone);
  }

  /** Unless the reader has done so, which knows the line. */
  #warnIfNegative({ key, span, level, place }: PlacedMeasure): void {
    if (level.negativeMilliWh === 0) return;
    const detail = `${figure(level.negativeMilliWh)} kWh are negative, and count so`;
    const warning = warningOf(describeSeries(key), { kind: "negative_energy", span, detail }, this.#zone);
    this.#problems.warnOnce("negative", { ...place, ...warning });
  }

  /** Holds a month or a reading against the one that the file gave before it. */
  #againstEarlierPart(measured: Measured): Doubt | undefined {
    const id = seriesId(measured.key);
    const earlier = this.#latest.get(id);
    const doubt =
      earlier && earlier.span.end <= measured.span.start
        ? compare(
            measured,
            { name: () => "the period before it", level: earlier.level, isHistory: true },
            this.#thresholds,
          )
        : undefined;
    if (!doubt && (earlier || this.#latest.size < MOST_KEPT)) this.#latest.set(id, measured);
    return doubt;
  }

  #twinOf({ key, span }: Measured, signature: string | undefined): Doubt | undefined {
    if (signature === undefined) return undefined;
    const twin = this.#bySignature.get(signature);
    if (!twin && this.#bySignature.size < MOST_KEPT) this.#bySignature.set(signature, key);
    if (!twin || seriesId(twin) === seriesId(key)) return undefined;
    return { kind: "counted_twice", span, detail: `the values are those of ${describeSeries(twin)}, and both count` };
  }
}

export function warnOfDoubt(
  problems: Problems,
  { key, place }: Pick<PlacedMeasure, "key" | "place">,
  doubt: Doubt,
  zone: Zone,
): void {
  problems.warnSparingly(doubt.kind, { ...place, ...warningOf(describeSeries(key), doubt, zone) });
}
