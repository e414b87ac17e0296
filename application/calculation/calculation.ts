import { deserialize, serialize } from "node:v8";
import { Edition } from "../../domain/editions.ts";
import { type MarketConfig, marketConfigSchema } from "../../domain/market/config.ts";
import type { RunResult } from "../../domain/runs/results.ts";
import { daysOfPeriod } from "../../domain/time/period.ts";
import type { Span } from "../../domain/time/quarter-hour.ts";
import { Zone } from "../../domain/time/zone.ts";
import type { Written } from "../../storage/platform/bucket.ts";
import type { Content } from "../../storage/platform/parts.ts";
import type { Platform } from "../../storage/platform/platform.ts";
import { FOLDERS } from "../../storage/platform/resources.ts";
import { PointStore } from "../../storage/points.ts";
import { SummaryWriter } from "../../storage/summaries.ts";
import { type Files, REPORTS, readResult } from "../../storage/versions.ts";
import { Pinned } from "./pinned.ts";
import type { Pins } from "./pins.ts";
import { readPins } from "./pins.ts";

export const INPUTS = "inputs/";

/** One step's view of a calculation: what it may read, and where it writes. Open one for each step. */
export class Calculation {
  readonly platform: Platform;
  readonly pins: Pins;
  readonly config: MarketConfig;
  readonly edition: Edition;
  readonly zone: Zone;
  readonly pinned: Pinned;
  readonly points: PointStore;
  readonly summaries = new SummaryWriter((name, content) => this.write(name, content));
  readonly #folder: string;
  readonly #outFolder: string;
  readonly #files: Record<string, Written> = {};

  /** `verify` gives an `outFolder` of its own, so that a published version is never written again. */
  static async open(platform: Platform, folder: string, outFolder = folder): Promise<Calculation> {
    return new Calculation(platform, await readPins(platform.reports, folder), folder, outFolder);
  }

  private constructor(platform: Platform, pins: Pins, folder: string, outFolder: string) {
    this.platform = platform;
    this.pins = pins;
    this.config = marketConfigSchema.parse(pins.config);
    this.edition = new Edition(pins.edition);
    this.zone = Zone.named(this.config.timeZone);
    this.pinned = new Pinned(platform, pins, folder);
    this.points = new PointStore(platform.table, pins.shards, this.pinned);
    this.#folder = folder;
    this.#outFolder = outFolder;
  }

  /** The quarter-hours of the run's period. */
  get span(): Span {
    const { first, last } = daysOfPeriod(this.pins.period);
    return { start: this.zone.startOf(first), end: this.zone.day(last).end };
  }

  /** The files that this step has written. */
  get files(): Files {
    return this.#files;
  }

  /** Writes a file of the version, which the manifest will list. */
  async write(name: string, content: Content): Promise<void> {
    this.#files[name] = await this.platform.reports.put(this.keyOf(name), content);
  }

  writeJson(name: string, value: unknown): Promise<void> {
    return this.write(name, `${JSON.stringify(value, undefined, 2)}\n`);
  }

  writeReport(name: string, content: Content): Promise<void> {
    return this.write(`${REPORTS}${name}`, content);
  }

  /** For input that the pins cannot name. What was read first is a file of the version, and every repetition gets that. */
  async pinOnFirstReading<Value>(name: string, read: () => Promise<Value>): Promise<Value> {
    const { reports } = this.platform;
    const key = `${this.#folder}${name}`;
    if (this.#outFolder === this.#folder) await reports.putOnce(key, JSON.stringify(await read()));
    const pinned = await reports.get(key);
    await this.write(name, pinned);
    return JSON.parse(pinned.toString());
  }

  keyOf(name: string): string {
    return `${this.#outFolder}${name}`;
  }

  /** The key of a working file that one step leaves for a later one. */
  workKey(name: string): string {
    return `${FOLDERS.work}steps/${this.#outFolder}${name}`;
  }

  async handOn(name: string, value: unknown): Promise<void> {
    await this.platform.reports.put(this.workKey(name), serialize(value));
  }

  async takeOver<Value>(name: string): Promise<Value> {
    return deserialize(await this.platform.reports.get(this.workKey(name)));
  }

  /** The result of the cleared run that this one bills the difference to, less cancelled or unissued invoices. */
  async previousResult(): Promise<RunResult | undefined> {
    const { previous, standingTotals = [] } = this.pins;
    if (!previous) return undefined;
    const result = await readResult(this.platform.reports, previous);
    const parties = result.parties.map(
      (totals) => standingTotals.find(({ party }) => party === totals.party) ?? totals,
    );
    return { ...result, parties };
  }

  /** Records what the step read and wrote. This record tells later steps that the step's outputs are complete. */
  async finishStep<Summary>(step: string, summary: Summary): Promise<void> {
    const fingerprints = this.pinned.fingerprints();
    if (fingerprints.length > 0) await this.write(`${INPUTS}${step}.json`, JSON.stringify(fingerprints));
    await this.handOn(`${step}.done`, { files: this.#files, summary } satisfies StepRecord<Summary>);
  }

  stepRecord<Summary>(step: string): Promise<StepRecord<Summary>> {
    return this.takeOver(`${step}.done`);
  }
}

export interface StepRecord<Summary> {
  readonly files: Files;
  readonly summary: Summary;
}
