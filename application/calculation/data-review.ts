import pMap from "p-map";
import type { MeteringPointRow } from "../../domain/market/master-data.ts";
import type { Finding } from "../../domain/metering/findings.ts";
import type { MeteredPoint } from "../../domain/metering/meter-point.ts";
import type { MeteringRules, PointData, Stretch } from "../../domain/metering/point-data.ts";
import { blocksYardstick, compare, feeding, looksLikeWh, type Measured } from "../../domain/plausibility/comparison.ts";
import { coverageOf } from "../../domain/plausibility/coverage.ts";
import type { Doubt } from "../../domain/plausibility/doubt.ts";
import { negativesOf, outliersOf } from "../../domain/plausibility/outliers.ts";
import { HistorySample, Ranking } from "../../domain/plausibility/ranking.ts";
import {
  annualOf,
  holderFindings,
  readingDoubts,
  type StretchSeries,
  seriesOfStretch,
  spanOfDays,
} from "../../domain/plausibility/stretch-doubts.ts";
import { partiesOfRow, QualityTally, type TallySums } from "../../domain/plausibility/tally.ts";
import { meterSignature, type SignedSeries } from "../../domain/plausibility/twins.ts";
import { addMonths } from "../../domain/time/local-date.ts";
import type { Calculation } from "./calculation.ts";
import { CONCURRENT_READS } from "./calculator.ts";
import type { SharedCommunity } from "./communities.ts";

/** The limit per shard, since the run's last step holds the signatures of all shards in memory. */
const MOST_SIGNATURES = 500;

/** Looks at the metering points of one step for what is implausible, and tallies all that is found and filled. */
export class DataReview {
  readonly tally = new QualityTally();
  readonly #calculation: Calculation;
  readonly #rules: MeteringRules;
  readonly #isListing: boolean;
  readonly #sample = new HistorySample<Measured & { row: MeteringPointRow }>();
  readonly #signed = new Ranking<SignedSeries>(MOST_SIGNATURES);

  constructor(calculation: Calculation, rules: MeteringRules) {
    this.#calculation = calculation;
    this.#rules = rules;
    this.#isListing = calculation.edition.has("implausible-data");
  }

  /** Returns all findings on the point: its own, `further` ones, and what is implausible. */
  addPoint({ data, stretches, findings }: MeteredPoint, further: readonly Finding[] = []): Finding[] {
    const { month } = this.#rules;
    const all = [...findings, ...further];
    for (const stretch of stretches) {
      const row = stretch.row.content;
      const series = seriesOfStretch(stretch, month);
      this.tally.addCoverage(partiesOfRow(row), coverageOf(stretch, series?.level.milliWh ?? 0, this.#rules));
      if (this.#isListing)
        for (const doubt of this.#doubts(data, stretch, series)) if (doubt) all.push(findingOf(row, doubt));
    }
    if (this.#isListing) all.push(...holderFindings(data, month));
    for (const finding of all) {
      const holding = stretches.filter((stretch) => bearsOn(finding, stretch, this.#rules));
      this.tally.addFinding(
        finding,
        holding.flatMap(({ row }) => partiesOfRow(row.content)),
      );
    }
    return all;
  }

  /** Compares a sample of the points that have no annual value with their previous month. */
  async againstHistory(): Promise<Finding[]> {
    const { points, config } = this.#calculation;
    const before = addMonths(this.#rules.month.month, -1);
    const findingsOfPoint = async ({ row, ...measured }: Measured & { row: MeteringPointRow }): Promise<Finding[]> => {
      const earlier = blocksYardstick(feeding(row, await points.blocksOf(row.meteringPoint, before)));
      const doubt = earlier
        ? compare(measured, earlier, config.plausibility)
        : looksLikeWh(measured, row, config.plausibility);
      if (!doubt) return [];
      const finding = findingOf(row, doubt);
      this.tally.addFinding(finding, partiesOfRow(row));
      return [finding];
    };
    return (await pMap(this.#sample.take(), findingsOfPoint, { concurrency: CONCURRENT_READS })).flat();
  }

  /** The signatures of the largest series, to find those that were delivered twice. */
  signatures(): SignedSeries[] {
    return this.#signed.take();
  }

  #doubts(data: PointData, stretch: Stretch, series: StretchSeries | undefined): (Doubt | undefined)[] {
    const { zone } = this.#rules;
    const thresholds = this.#calculation.config.plausibility;
    const row = stretch.row.content;
    const negatives = series && negativesOf(series, zone);
    if (row.metering === "annual") return [negatives, ...readingDoubts(data, stretch, this.#rules, thresholds)];
    if (!series || !stretch.hasDeliveredValues) return [];
    const { key, span, level } = series;
    const signature = meterSignature(series, level, row.direction);
    if (signature) this.#signed.offer(level.milliWh, { signature, row, span, milliWh: level.milliWh });
    const annual = annualOf(data, stretch);
    const doubt = outliersOf(series, thresholds, zone) ?? (annual && compare(series, annual, thresholds));
    if (!doubt && !annual) this.#sample.offer({ key, span, level, row });
    return [doubt, negatives];
  }
}

export interface CommunityReview {
  /** On the community and its members. */
  readonly findings: readonly Finding[];
  readonly tally: TallySums;
}

export async function reviewCommunity(
  calculation: Calculation,
  rules: MeteringRules,
  { community, points, findings }: SharedCommunity,
): Promise<CommunityReview> {
  const review = new DataReview(calculation, rules);
  const ofPoints = points.flatMap((point) => review.addPoint(point));
  const ofHistory = await review.againstHistory();
  for (const finding of findings) review.tally.addFinding(finding);
  review.tally.assignTo(community);
  return { findings: [...ofPoints, ...ofHistory, ...findings], tally: review.tally.sums };
}

function findingOf({ gridOperator: party, meteringPoint, direction }: MeteringPointRow, doubt: Doubt): Finding {
  return { ...doubt, party, meteringPoint, direction };
}

/** Whether a finding lies wholly within the stretch, so that the stretch's parties may see it. */
function bearsOn({ direction, span }: Finding, stretch: Stretch, { month }: MeteringRules): boolean {
  if (!span || direction !== stretch.row.content.direction) return false;
  const { start, end } = spanOfDays(month, stretch);
  return start <= Math.max(span.start, month.start) && Math.min(span.end, month.end) <= end;
}
