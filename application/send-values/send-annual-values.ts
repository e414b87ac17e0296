import {
  ANNUAL_VALUES_HEADER,
  type Announcement,
  announcementsOf,
  type SuppliedValue,
  suppliedValues,
} from "../../domain/messages/annual-values.ts";
import { endsAfter, withEndedReadings } from "../../domain/metering/future-dates.ts";
import type { PointData } from "../../domain/metering/point-data.ts";
import { sortedUnique } from "../../domain/ordering.ts";
import { PARTITION } from "../../storage/partitions.ts";
import type { Platform } from "../../storage/platform/platform.ts";
import type { Item } from "../../storage/platform/table.ts";
import type { StoredPoint } from "../../storage/points.ts";
import { LiveMarket } from "../market/live-market.ts";
import { readAnnouncementRules } from "./annual-value-rules.ts";
import { type AnnualValuesState, isUpToDate, type Progress, proceed, type Round } from "./round.ts";
import { StepSequence, stepLabel } from "./step-sequence.ts";

const POINTS_PER_STEP = 10_000;

/**
 * Compares each annual point's values with those last sent, so that it does not matter what changed them: a reading,
 * master data, a profile, a setting or a withdrawal. The cursor is the next point.
 */
export function sendAnnualValues(platform: Platform, round: Round, shard: number, from: string): Promise<Progress> {
  const { today, masterDataMark } = round;
  const sequence = new StepSequence<AnnualValuesState>(platform, PARTITION.sending("annual-values", shard), {});
  return proceed(from, async (cursor) => {
    const position = await sequence.position();
    if (isUpToDate(position.state, round)) return { isDone: true, cursor };
    const market = await LiveMarket.open(platform);
    const { points, next } = await readAnnualPoints(market, shard, cursor);
    const { announcements, items } = await compareWithSent(market, shard, points, round);
    const name = `annual-values/${today}/${shard}-${stepLabel(position)}.csv`;
    const parcels = [...Map.groupBy(announcements, ({ supplier }) => supplier)].map(([party, own]) => {
      return { party, name, content: Buffer.from(ANNUAL_VALUES_HEADER + own.map(({ line }) => line).join("")) };
    });
    const ends = points.flatMap(({ readings }) => readings.filter(({ content }) => endsAfter(content, today)));
    const dates = [position.state.nextReadingEnds ?? today, ...ends.map(({ content }) => content.to)];
    const state = {
      masterDataMark: next === undefined ? masterDataMark : undefined,
      nextReadingEnds: sortedUnique(dates).find((date) => date > today),
    };
    if (!(await sequence.take(position, { state, parcels, items, obsolete: [] }))) return { isDone: false, cursor };
    return { isDone: next === undefined, cursor: next ?? cursor };
  });
}

async function readAnnualPoints(
  market: LiveMarket,
  shard: number,
  first: string,
): Promise<{ points: PointData[]; next?: string }> {
  const points: PointData[] = [];
  let scanned = 0;
  for await (const stored of market.points.scan(shard, [], { from: first ? `${first}#` : undefined })) {
    if (scanned++ === POINTS_PER_STEP) return { points, next: stored.meteringPoint };
    if (wasEverAnnual(stored)) points.push(market.points.dataOf(stored));
  }
  return { points };
}

/** Withdrawn rows count here, since their values may have been sent. */
function wasEverAnnual({ records }: StoredPoint): boolean {
  return records.some(({ data: { content } }) => content.type === "meteringPoint" && content.row.metering === "annual");
}

async function compareWithSent(
  market: LiveMarket,
  shard: number,
  points: readonly PointData[],
  { today }: Round,
): Promise<{ announcements: Announcement[]; items: Item<SuppliedValue[]>[] }> {
  if (points.length === 0) return { announcements: [], items: [] };
  const pk = PARTITION.annualValues(shard);
  const [rules, stored] = await Promise.all([
    readAnnouncementRules(market),
    market.platform.table.getMany<SuppliedValue[]>(points.map(({ meteringPoint: sk }) => ({ pk, sk }))),
  ]);
  const sent = new Map(stored.map(({ sk, data }) => [sk, data]));
  const changed = points.flatMap((point) => {
    const { meteringPoint } = point;
    const standing = suppliedValues(withEndedReadings(point, today), rules);
    const announcements = announcementsOf(meteringPoint, sent.get(meteringPoint) ?? [], standing);
    return announcements.length > 0 ? { announcements, item: { pk, sk: meteringPoint, data: standing } } : [];
  });
  return { announcements: changed.flatMap((one) => one.announcements), items: changed.map(({ item }) => item) };
}
