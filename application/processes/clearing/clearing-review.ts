import { interconnectionFindings, positionFindings } from "../../../domain/clearing/disagreements.ts";
import type { Position } from "../../../domain/clearing/imbalance.ts";
import type { GridBalance } from "../../../domain/clearing/residual.ts";
import type { ScheduleKey } from "../../../domain/market/records.ts";
import type { Finding } from "../../../domain/metering/findings.ts";
import { addInto } from "../../../domain/numbers/energy.ts";
import { marketSeriesFindings } from "../../../domain/plausibility/market-findings.ts";
import { priceFindings } from "../../../domain/plausibility/prices.ts";
import { QualityTally } from "../../../domain/plausibility/tally.ts";
import { twinFindings } from "../../../domain/plausibility/twins.ts";
import { overlay } from "../../../domain/series/layers.ts";
import type { LocalMonth } from "../../../domain/time/zone.ts";
import type { MarketSeries } from "../../../storage/market-series.ts";
import type { Calculation } from "../../calculation/calculation.ts";
import { summariesOf } from "../../calculation/calculator.ts";
import type { ShardSummary } from "./aggregate-shard.ts";
import { clearingJobs } from "./grids.ts";

/** What is implausible in a clearing beyond its single points. */
export class ClearingReview {
  readonly #calculation: Calculation;
  readonly #month: LocalMonth;
  readonly #findings: Finding[] = [];
  /** The energy that each quarter-hour's price is applied to. */
  readonly #priced: Float64Array;

  constructor(calculation: Calculation, month: LocalMonth) {
    this.#calculation = calculation;
    this.#month = month;
    this.#priced = new Float64Array(month.length);
  }

  addSchedule({ key, blocks }: MarketSeries<ScheduleKey>): void {
    const { config, zone } = this.#calculation;
    const month = this.#month;
    const { values } = overlay(blocks, month.start, month.length);
    this.#findings.push(...marketSeriesFindings({ key, month, values, blocks }, config.plausibility, zone));
  }

  addPosition(party: string, position: Position): void {
    addInto(this.#priced, position.imbalance.map(Math.abs));
    this.#findings.push(...positionFindings(party, position, this.#month, this.#calculation.config.plausibility));
  }

  /** Returns `others` with this review's findings, and a tally that includes the shards' findings too. */
  async conclude(
    others: readonly Finding[],
    balances: readonly GridBalance[],
    prices: Float64Array,
  ): Promise<{ findings: Finding[]; tally: QualityTally }> {
    const { config, zone, edition } = this.#calculation;
    const shards = await summariesOf<ShardSummary>(this.#calculation, clearingJobs(this.#calculation));
    const implausible = [
      ...twinFindings(shards.flatMap(({ signatures }) => signatures)),
      ...interconnectionFindings(balances, this.#month, config.plausibility),
      ...this.#findings,
      ...priceFindings(this.#month, prices, this.#priced, config.plausibility, zone),
    ];
    const findings = [...others, ...(edition.has("implausible-data") ? implausible : [])];
    const tally = new QualityTally();
    for (const shard of shards) tally.merge(shard.tally);
    for (const finding of findings) tally.addFinding(finding);
    return { findings, tally };
  }
}
