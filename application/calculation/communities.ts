import pMap from "p-map";
import type { SharingMethod } from "../../domain/market/master-data.ts";
import type { MeteredPoint } from "../../domain/metering/meter-point.ts";
import { sortedUnique } from "../../domain/ordering.ts";
import { ProfileMissing } from "../../domain/profiles/profile-book.ts";
import { type CommunityMonth, shareCommunity } from "../../domain/sharing/community-month.ts";
import { membershipPeriods, rostersOf } from "../../domain/sharing/memberships.ts";
import { shardNumbers } from "../../storage/partitions.ts";
import type { PointStore } from "../../storage/points.ts";
import type { Calculation } from "./calculation.ts";
import { CONCURRENT_READS, type Job } from "./calculator.ts";
import type { Metering } from "./metering.ts";

export interface SharedCommunity extends CommunityMonth {
  readonly points: readonly MeteredPoint[];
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
  metering: Pick<Metering, "rules" | "meterById">,
  choice: CommunityChoice,
): AsyncGenerator<SharedCommunity> {
  const { month } = metering.rules;
  const { methods = () => true } = choice;
  for await (const { community, rows } of store.communities(choice.shard, choice.community)) {
    const rosters = rostersOf(membershipPeriods(rows), month).filter(({ members }) =>
      members.some(({ content }) => methods(content.method)),
    );
    const ids = sortedUnique(rosters.flatMap(({ members }) => members.map(({ content }) => content.meteringPoint)));
    if (ids.length === 0) continue;
    try {
      const points = await pMap(ids, (id) => metering.meterById(id), { concurrency: CONCURRENT_READS });
      yield {
        ...shareCommunity(community, rosters, new Map(points.map((point) => [point.data.meteringPoint, point])), month),
        points,
      };
    } catch (error) {
      if (!(error instanceof ProfileMissing)) throw error;
      yield { community, shares: [], faults: [error.message], findings: [], points: [] };
    }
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
