import pMap from "p-map";
import { type AggregateSum, AggregateSums } from "../../domain/clearing/aggregate-sums.ts";
import { type Aggregate, gridAggregates } from "../../domain/clearing/grid-aggregates.ts";
import { Edition } from "../../domain/editions.ts";
import { Quality } from "../../domain/market/records.ts";
import { aggregateFiles } from "../../domain/message-files/aggregate-files.ts";
import { digestOfSeries } from "../../domain/messages/aggregate-series.ts";
import { takesEffectOn } from "../../domain/metering/annual-value.ts";
import { meterPoint } from "../../domain/metering/meter-point.ts";
import type { MeteringRules } from "../../domain/metering/point-data.ts";
import { type ProfileBook, ProfileMissing } from "../../domain/profiles/profile-book.ts";
import type { Month } from "../../domain/time/local-date.ts";
import { WorkingDays } from "../../domain/time/working-days.ts";
import { withNeighbours } from "../calculation/metering.ts";
import type { LiveMarket } from "../market/live-market.ts";
import { sendIfChanged, sentDocuments } from "./revisions.ts";

const CONCURRENT_POINTS = 8;

export interface Interconnections {
  readonly month: Month;
  readonly meteringPoints: readonly string[];
  readonly profiles: ProfileBook;
  /** From the deadline on, a sum goes out with its gaps filled by the clearing's rules. */
  readonly isDue: boolean;
}

/** Sends each neighbour the sums of its links to a grid, worked out as the clearing will work them out. */
export async function sendInterconnections(market: LiveMarket, links: Interconnections): Promise<void> {
  const { platform, zone } = market;
  const month = zone.month(links.month);
  const { sums, withheld } = await sumsOf(market, links);
  const sent = await sentDocuments(platform, `interconnections/${links.month}/`);
  for (const [pair, ofPair] of Map.groupBy(sums.all(), ({ key }) => pairOf(key))) {
    const { gridOperator, neighbourGrid } = (ofPair[0] as AggregateSum).key;
    const shape = (): readonly Aggregate[] =>
      gridAggregates(gridOperator, ofPair, month, links.profiles).interconnections;
    const series = withheld.has(pair) ? undefined : unlessProfileMissing(market, shape);
    const subject = `interconnections/${links.month}/${gridOperator}/${neighbourGrid}`;
    // What has been sent is corrected at once, even if it is no longer complete.
    if (!series || !isReady(series, links.isDue || sent.has(subject))) continue;
    const mailing = { gridOperator, series, month, zone };
    await sendIfChanged(platform, { subject, digest: digestOfSeries(series) }, ({ number, createdAt }) => {
      const folder = `interconnections/${links.month}/v${number}/`;
      return aggregateFiles({ ...mailing, level: "interconnections", folder, createdAt }, []);
    });
  }
}

/** `withheld` are the pairs of grids with a point that cannot be worked out. */
async function sumsOf(
  market: LiveMarket,
  { month, meteringPoints, profiles }: Interconnections,
): Promise<{ sums: AggregateSums; withheld: Set<string> }> {
  const { points, zone, config } = market;
  const workingDays = WorkingDays.of(config.holidays);
  const rules: MeteringRules = {
    edition: Edition.CURRENT,
    today: zone.dateAt(market.platform.clock().getTime()),
    month: zone.month(month),
    zone,
    clearing: config.clearing,
    usesReadings: false,
    profiles,
    effectiveDateOf: ({ receivedAt }) => takesEffectOn(zone.dateAt(Date.parse(receivedAt)), workingDays),
  };
  const sums = new AggregateSums(rules.month);
  const withheld = new Set<string>();
  const add = async (id: string): Promise<void> => {
    const data = points.dataOf(await points.get(id, withNeighbours([month])));
    const point = unlessProfileMissing(market, () => meterPoint(data, rules));
    if (!point) for (const { content } of data.rows) withheld.add(pairOf(content));
    for (const stretch of point?.stretches ?? []) if (stretch.row.content.neighbourGrid) sums.add(stretch);
  };
  await pMap(meteringPoints, add, { concurrency: CONCURRENT_POINTS });
  return { sums, withheld };
}

function pairOf({ gridOperator, neighbourGrid }: { gridOperator: string; neighbourGrid?: string }): string {
  return `${gridOperator}#${neighbourGrid}`;
}

function unlessProfileMissing<Value>({ platform }: LiveMarket, work: () => Value): Value | undefined {
  try {
    return work();
  } catch (error) {
    if (!(error instanceof ProfileMissing)) throw error;
    platform.log.warn("an interconnection sum waits for a profile", { reason: error.message });
    return undefined;
  }
}

/** A sum with gaps waits until the deadline. One without any delivered value waits beyond it. */
function isReady(series: readonly Aggregate[], isDue: boolean): boolean {
  const hasAny = (from: number, to?: number): boolean =>
    series.some(({ quality }) => quality.subarray(from, to).some((count) => count > 0));
  return hasAny(Quality.measured, Quality.interpolated) && (isDue || !hasAny(Quality.interpolated));
}
