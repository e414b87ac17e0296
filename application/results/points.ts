import type { Contract } from "../../domain/billing/contracts.ts";
import type { Viewer } from "../../domain/invoicing/issued-invoice.ts";
import { pointHistory } from "../../domain/market/point-history.ts";
import { periodOn } from "../../domain/market/timeline.ts";
import { sortedUnique } from "../../domain/ordering.ts";
import { type MemberSummary, memberTotal } from "../../domain/summaries/communities.ts";
import { addDays, datesBetween, type LocalDate, type Month } from "../../domain/time/local-date.ts";
import { daysOfPeriod, type Period } from "../../domain/time/period.ts";
import { ContractStore } from "../../storage/contracts.ts";
import { PayerStore } from "../../storage/payers.ts";
import type { Platform } from "../../storage/platform/platform.ts";
import { inAnyRole } from "../explanation/holdings.ts";
import { LiveMarket } from "../market/live-market.ts";
import { figuresOfMonth } from "./standing-runs.ts";
import type { Source, VersionFigures } from "./version-figures.ts";

const DIRECTIONS_PER_POINT = 2;

export interface PointShare extends MemberSummary {
  readonly community: string;
}

export interface PointShares {
  /** Absent if there are no shares. */
  readonly source?: Source;
  readonly shares: readonly PointShare[];
}

export interface PointRequest {
  readonly point: string;
  /** Who asks, unless it is the operator. */
  readonly viewer?: Viewer;
  readonly month?: Month;
}

/**
 * A member's own part. A day of it is seen by its community, by the point's grid operator, supplier and balance group
 * on that day, and by whoever pays one of those for the point on that day.
 */
export async function pointShares(platform: Platform, { point, viewer, month }: PointRequest): Promise<PointShares> {
  const market = await LiveMarket.open(platform);
  const data = market.points.dataOf(await market.points.get(point, []));
  const communities = sortedUnique(data.memberships.map(({ content }) => content.community));
  const { periods } = pointHistory(data.rows);
  const paid = viewer ? await contractsPaidBy(market, viewer.account, point) : [];

  const isSeen = ({ community, direction }: PointShare, date: LocalDate): boolean => {
    const held = periodOn(periods.get(direction) ?? [], date)?.row.content;
    const serves = (id: string): boolean => id === community || (held !== undefined && inAnyRole(id)(held));
    const isPaid = (contract: Contract): boolean =>
      contract.direction === direction && serves(contract.issuer) && periodOn(contract.rows, date) !== undefined;
    return !viewer || (!viewer.isPayerOnly && serves(viewer.account)) || paid.some(isPaid);
  };
  const read = async (figures: VersionFigures): Promise<{ shares: PointShare[] } | undefined> => {
    const all = await Promise.all(communities.map((community) => sharesIn(figures, community, point)));
    const shares = all.flat().flatMap((share) => seenPart(share, figures.source.period, isSeen) ?? []);
    return shares.length > 0 ? { shares } : undefined;
  };
  return (await figuresOfMonth(platform, { summarising: "communities", month, read })) ?? { shares: [] };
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

async function contractsPaidBy(market: LiveMarket, account: string, point: string): Promise<Contract[]> {
  const { platform, shards, accepted, parties } = market;
  const contracts = await new ContractStore(platform.table, shards, accepted).ofPoint(point);
  const payers = new PayerStore(platform.table, shards, accepted, parties);
  const accounts = await Promise.all(contracts.map(({ issuer, payer }) => payers.get(issuer, payer)));
  return contracts.filter((_, index) => accounts[index]?.account === account);
}
