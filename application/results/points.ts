import { actsAs } from "../../domain/master-data/visibility.ts";
import { sortedUnique } from "../../domain/ordering.ts";
import { type MemberSummary, memberTotal } from "../../domain/summaries/communities.ts";
import { addDays, datesBetween, type LocalDate, type Month } from "../../domain/time/local-date.ts";
import { daysOfPeriod, type Period } from "../../domain/time/period.ts";
import type { Records } from "../master-data/records.ts";
import { figuresOfMonth } from "./standing-runs.ts";
import type { Source, VersionFigures } from "./version-figures.ts";

const DIRECTIONS_PER_POINT = 2;
const NO_SHARES: PointShares = { shares: [] };

export interface PointShare extends MemberSummary {
  readonly community: string;
}

export interface PointShares {
  /** Absent if there are no shares. */
  readonly source?: Source;
  readonly shares: readonly PointShare[];
}

/** A member's own part, on the days on which the viewer sees that the point is a member. */
export async function pointShares(records: Records, point: string, month?: Month): Promise<PointShares> {
  const seen = await records.point(point);
  if (!seen) return NO_SHARES;
  const communities = sortedUnique(seen.data.memberships.map(({ content }) => content.community));
  const isSeen = ({ community, direction }: PointShare, date: LocalDate): boolean => {
    const periods = [...seen.memberships, ...seen.unconfirmed].filter(
      ({ row: { content } }) => content.community === community && content.direction === direction,
    );
    return actsAs(records.viewer, community) || periods.some(({ from, to }) => from <= date && date < to);
  };
  const read = async (figures: VersionFigures): Promise<{ shares: PointShare[] } | undefined> => {
    const all = await Promise.all(communities.map((community) => sharesIn(figures, community, point)));
    const shares = all.flat().flatMap((share) => seenPart(share, figures.source.period, isSeen) ?? []);
    return shares.length > 0 ? { shares } : undefined;
  };
  return (await figuresOfMonth(records.platform, { summarising: "communities", month, read })) ?? NO_SHARES;
}

async function sharesIn(figures: VersionFigures, community: string, point: string): Promise<PointShare[]> {
  const following = await figures.members(community, { after: `${point}#`, limit: DIRECTIONS_PER_POINT });
  return following.filter(({ meteringPoint }) => meteringPoint === point).map((member) => ({ ...member, community }));
}

/** A total without days cannot be divided, so it is shown only to those who see the whole month. */
function seenPart(
  share: PointShare,
  period: Period,
  isSeen: (share: PointShare, date: LocalDate) => boolean,
): PointShare | undefined {
  if (!share.days) {
    const { first, last } = daysOfPeriod(period);
    return datesBetween(first, addDays(last, 1)).every((date) => isSeen(share, date)) ? share : undefined;
  }
  const days = share.days.filter(({ date }) => isSeen(share, date));
  return days.length > 0 ? { ...memberTotal(share, days), community: share.community, days } : undefined;
}
