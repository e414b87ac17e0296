import pMap from "p-map";
import type { Delivered } from "../../domain/market/delivered.ts";
import type { MembershipRow, SharingMethod } from "../../domain/market/master-data.ts";
import { pointHistory } from "../../domain/market/point-history.ts";
import { daysOfMonth, holdingsWithin } from "../../domain/messages/holdings.ts";
import type { MeteredPoint } from "../../domain/metering/meter-point.ts";
import type { MeteringRules, PointData } from "../../domain/metering/point-data.ts";
import { sortedUnique } from "../../domain/ordering.ts";
import { ProfileMissing } from "../../domain/profiles/profile-book.ts";
import { admitMembers } from "../../domain/sharing/admission.ts";
import { type CommunityMonth, shareCommunity } from "../../domain/sharing/community-month.ts";
import { findingsOfMembers } from "../../domain/sharing/member-findings.ts";
import { isFor, membershipPeriods, rostersOf } from "../../domain/sharing/memberships.ts";
import { shardNumbers } from "../../storage/partitions.ts";
import type { PointStore } from "../../storage/points.ts";
import type { Calculation } from "./calculation.ts";
import { CONCURRENT_READS, type Job } from "./calculator.ts";
import type { Metering } from "./metering.ts";

export interface SharedCommunity extends CommunityMonth {
  readonly points: readonly MeteredPoint[];
  readonly gridOperators: readonly string[];
  /** Any of these blocks the run. */
  readonly faults: readonly string[];
}

export function communityJobs({ pins }: Calculation): Job[] {
  return pins.hasCommunities ? shardNumbers(pins.shards).map((shard) => ({ kind: "communities", shard })) : [];
}

export interface CommunityChoice {
  readonly shard: number;
  readonly community?: string;
  readonly methods?: (method: SharingMethod) => boolean;
}

/** Shares the month of each community of a shard in turn. A member's values are read from the member's own shard. */
export async function* sharedCommunities(
  store: PointStore,
  metering: Metering,
  choice: CommunityChoice,
): AsyncGenerator<SharedCommunity> {
  const { methods = () => true } = choice;
  for await (const { community, rows } of store.communities(choice.shard, choice.community)) {
    const ids = pointsNamed(rows, methods, metering.rules);
    const data = await pMap(ids, (id) => metering.dataById(id), { concurrency: CONCURRENT_READS });
    const shared = await shareMonth(community, data, metering, methods);
    if (shared) yield shared;
  }
}

/** Edition 1 read only the points of the rows in force, since a row needed nobody's confirmation. */
function pointsNamed(
  rows: readonly Delivered<MembershipRow>[],
  methods: (method: SharingMethod) => boolean,
  { month, edition }: MeteringRules,
): string[] {
  const groups = edition.has("members-checked")
    ? [rows.filter((row) => isFor(row, daysOfMonth(month.month)))]
    : rostersOf(membershipPeriods(rows), month).map(({ members }) => members);
  const chosen = groups.filter((members) => members.some(({ content }) => methods(content.method)));
  return sortedUnique(chosen.flat().map(({ content }) => content.meteringPoint));
}

/** Undefined if the community has neither members that share nor findings in the month. */
async function shareMonth(
  community: string,
  data: readonly PointData[],
  metering: Metering,
  methods: (method: SharingMethod) => boolean,
): Promise<SharedCommunity | undefined> {
  const { rules, requireConfirmation } = metering;
  const { month, zone, edition } = rules;
  const isChecked = edition.has("members-checked");
  const days = daysOfMonth(month.month);
  const admission = admitMembers(community, data, days, requireConfirmation);
  const listed = findingsOfMembers(
    isChecked ? admission : { ...admission, unconfirmed: [] },
    requireConfirmation,
    zone,
  );
  const rosters = rostersOf(admission.admitted, month).filter(({ members }) =>
    members.some(({ content }) => methods(content.method)),
  );
  if (rosters.length + listed.length === 0) return undefined;

  const ids = new Set(rosters.flatMap(({ members }) => members.map(({ content }) => content.meteringPoint)));
  const members = data.filter(({ meteringPoint }) => !isChecked || ids.has(meteringPoint));
  const holdings = data.flatMap(({ rows }) => holdingsWithin(pointHistory(rows), days));
  const gridOperators = sortedUnique(holdings.map(({ row }) => row.content.gridOperator));
  try {
    const points = await pMap(members, (one) => metering.meterData(one), { concurrency: CONCURRENT_READS });
    const byId = new Map(points.map((point) => [point.data.meteringPoint, point]));
    const { shares, findings } = shareCommunity(community, rosters, byId, month);
    return { community, shares, findings: [...findings, ...listed], faults: [], points, gridOperators };
  } catch (error) {
    if (!(error instanceof ProfileMissing)) throw error;
    const faults = [error.message, ...error.neededBy];
    return { community, shares: [], findings: [], faults, points: [], gridOperators: isChecked ? gridOperators : [] };
  }
}

/** Per grid operator that owes interval or daily values, whether it has delivered any. */
export class GridDeliveries {
  readonly delivered = new Map<string, boolean>();

  note(gridOperator: string, hasDelivered: boolean): void {
    this.delivered.set(gridOperator, hasDelivered || (this.delivered.get(gridOperator) ?? false));
  }

  addPoint({ stretches }: MeteredPoint): void {
    for (const { row, hasDeliveredValues } of stretches)
      if (row.content.metering !== "annual") this.note(row.content.gridOperator, hasDeliveredValues);
  }

  static withoutValues(parts: readonly ReadonlyMap<string, boolean>[]): string[] {
    const all = new GridDeliveries();
    for (const part of parts) for (const [gridOperator, hasDelivered] of part) all.note(gridOperator, hasDelivered);
    return sortedUnique(
      [...all.delivered].flatMap(([gridOperator, hasDelivered]) => (hasDelivered ? [] : [gridOperator])),
    );
  }
}
