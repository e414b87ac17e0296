import type { Delivered } from "../../../domain/market/delivered.ts";
import type { SharedKey } from "../../../domain/market/records.ts";
import { FINDINGS_HEADER, type Finding, findingLine } from "../../../domain/metering/findings.ts";
import { addInto } from "../../../domain/numbers/energy.ts";
import { sortedUnique } from "../../../domain/ordering.ts";
import { marketSeriesFindings } from "../../../domain/plausibility/market-findings.ts";
import { priceFindings } from "../../../domain/plausibility/prices.ts";
import { type DeliveredMonth, repeatedVolumes, sharedMonth } from "../../../domain/plausibility/repeated-volumes.ts";
import { noCoverage, QualityTally } from "../../../domain/plausibility/tally.ts";
import type { Settled } from "../../../domain/reconciliation/reconciliation.ts";
import type { Block } from "../../../domain/series/block.ts";
import { monthsOfPeriod } from "../../../domain/time/period.ts";
import type { Calculation } from "../../calculation/calculation.ts";
import type { CommunityReview } from "../../calculation/data-review.ts";

/** What is implausible, filled or missing in the volumes and prices that a reconciliation settles. */
export class QuarterReview {
  readonly #calculation: Calculation;
  readonly #tally = new QualityTally();
  readonly #months: DeliveredMonth[] = [];
  readonly #ofMembers: (readonly Finding[])[] = [];
  readonly #ofRows: Finding[] = [];

  constructor(calculation: Calculation) {
    this.#calculation = calculation;
  }

  /** A grid operator's rows over the quarter. */
  addDelivered(key: SharedKey, milliWh: Float64Array, blocks: readonly Delivered<Block>[]): void {
    const { pins, span, zone, config } = this.#calculation;
    for (const month of monthsOfPeriod(pins.period).map((one) => zone.month(one))) {
      const values = milliWh.subarray(month.start - span.start, month.end - span.start);
      const shared = sharedMonth(key, { start: month.start, end: month.end }, values);
      const { level } = shared;
      if (level.quarterHours === 0) continue;
      const deliveries = blocks.filter(({ content }) => content.month === month.month).map(({ delivery }) => delivery);
      const arrival = sortedUnique(deliveries.map(({ receivedAt, sequence }) => `${receivedAt}#${sequence}`)).at(-1);
      this.#months.push({ ...shared, arrival: arrival ?? "" });
      const coverage = { ...noCoverage(), milliWh: level.milliWh, quarterHours: level.quarterHours };
      this.#tally.addCoverage([key.gridOperator, key.balanceGroup, key.supplier], coverage);
      this.#ofRows.push(...marketSeriesFindings({ key, month, values, blocks }, config.plausibility, zone));
    }
  }

  /** Adds the review of a community whose volumes were calculated here rather than delivered. */
  addOwn({ tally, findings }: CommunityReview): void {
    this.#tally.merge(tally);
    this.#ofMembers.push(findings);
  }

  /** Writes the report of all findings. The first edition had no such report, so its rows need no edition. */
  async conclude({ span, suppliers }: Settled, prices: Float64Array): Promise<QualityTally> {
    const { config, zone } = this.#calculation;
    const priced = new Float64Array(prices.length);
    for (const { offtake } of suppliers) addInto(priced, offtake);
    const findings = [
      ...this.#ofRows,
      ...repeatedVolumes(this.#months),
      ...priceFindings(span, prices, priced, config.plausibility, zone),
    ];
    for (const finding of findings) this.#tally.addFinding(finding);
    const lines = [...this.#ofMembers.flat(), ...findings].map(findingLine);
    await this.#calculation.writeReport("completeness.csv", [FINDINGS_HEADER, ...lines]);
    return this.#tally;
  }
}
