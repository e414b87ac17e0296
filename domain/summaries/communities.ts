import type { Flow } from "../market/master-data.ts";
import { divideRounded, formatDecimal, parseBigDecimal } from "../numbers/decimal.ts";
import { formatKwh, KWH_DECIMALS, totalOf } from "../numbers/energy.ts";
import { sortedBy } from "../ordering.ts";
import type { CommunityMonth, MemberShare } from "../sharing/community-month.ts";
import type { LocalDate } from "../time/local-date.ts";
import type { LocalMonth } from "../time/zone.ts";

/* A sharing run's results by day and member. Nothing is rounded, so they add up to its reports. */

export interface MemberEnergy {
  /** As metered. */
  readonly grossKwh: string;
  /** The part that it took from the community, or gave to it. */
  readonly sharedKwh: string;
}

export interface MemberDay extends MemberEnergy {
  readonly date: LocalDate;
}

/** One direction of a metering point. */
export interface MemberSummary extends MemberEnergy {
  readonly meteringPoint: string;
  readonly direction: Flow;
  readonly residualKwh: string;
  readonly sharedPercent?: string;
  /** Those on which it was a member. Versions of the first release have none. */
  readonly days?: readonly MemberDay[];
}

export interface CommunityEnergy {
  readonly generationKwh: string;
  readonly consumptionKwh: string;
  /** What the consumers took from the community. */
  readonly sharedKwh: string;
  /** The generation that was left over. */
  readonly surplusKwh: string;
  /** The consumption that the suppliers covered. */
  readonly residualKwh: string;
  /** Absent without consumption. */
  readonly selfSufficiencyPercent?: string;
  /** Absent without generation. */
  readonly selfConsumptionPercent?: string;
}

export interface CommunityTotal extends CommunityEnergy {
  readonly community: string;
  /** A point with both directions counts once. */
  readonly points: number;
}

export interface CommunityDay extends CommunityEnergy {
  readonly date: LocalDate;
}

type DirectedEnergy = MemberEnergy & { readonly direction: Flow };

export function memberKeyOf({ meteringPoint, direction }: Pick<MemberSummary, "meteringPoint" | "direction">): string {
  return `${meteringPoint}#${direction}`;
}

/** In the order of their keys. */
export function summariseMembers({ shares }: CommunityMonth, month: LocalMonth): MemberSummary[] {
  const byMember = Map.groupBy(shares, ({ membership }) => memberKeyOf(membership.content));
  return sortedBy(byMember, ([key]) => key).map(([, parts]) => {
    const days = sortedBy(
      parts.flatMap((part) => daysOfShare(part, month)),
      ({ date }) => date,
    );
    return { ...memberTotal((parts[0] as MemberShare).membership.content, days), days };
  });
}

function daysOfShare({ firstDay, endDay, firstOffset, gross, shared }: MemberShare, month: LocalMonth): MemberDay[] {
  return month.days.slice(firstDay, endDay).map(({ date, offset, length }) => {
    const start = offset - firstOffset;
    const kwhOf = (series: Float64Array): string => formatKwh(totalOf(series.subarray(start, start + length)));
    return { date, grossKwh: kwhOf(gross), sharedKwh: kwhOf(shared) };
  });
}

export function memberTotal(
  { meteringPoint, direction }: Pick<MemberSummary, "meteringPoint" | "direction">,
  parts: readonly MemberEnergy[],
): MemberSummary {
  const { gross, shared } = sumOf(parts);
  return {
    meteringPoint,
    direction,
    grossKwh: formatKwh(gross),
    sharedKwh: formatKwh(shared),
    residualKwh: formatKwh(gross - shared),
    sharedPercent: percentOf(shared, gross),
  };
}

export function communityTotal(community: string, members: readonly MemberSummary[]): CommunityTotal {
  const points = new Set(members.map(({ meteringPoint }) => meteringPoint)).size;
  return { community, points, ...communityEnergy(members) };
}

/** Every day of the month, also those without members. */
export function communityDays(members: readonly MemberSummary[], month: LocalMonth): CommunityDay[] {
  const all = members.flatMap(({ direction, days = [] }) => days.map((day) => ({ ...day, direction })));
  const byDate = Map.groupBy(all, ({ date }) => date);
  return month.days.map(({ date }) => ({ date, ...communityEnergy(byDate.get(date) ?? []) }));
}

function communityEnergy(parts: readonly DirectedEnergy[]): CommunityEnergy {
  const taken = sumOf(parts.filter(({ direction }) => direction === "consumption"));
  const given = sumOf(parts.filter(({ direction }) => direction === "generation"));
  return {
    generationKwh: formatKwh(given.gross),
    consumptionKwh: formatKwh(taken.gross),
    sharedKwh: formatKwh(taken.shared),
    surplusKwh: formatKwh(given.gross - given.shared),
    residualKwh: formatKwh(taken.gross - taken.shared),
    selfSufficiencyPercent: percentOf(taken.shared, taken.gross),
    selfConsumptionPercent: percentOf(given.shared, given.gross),
  };
}

function sumOf(parts: readonly MemberEnergy[]): { gross: bigint; shared: bigint } {
  const sum = (field: keyof MemberEnergy): bigint =>
    parts.reduce((total, part) => total + (parseBigDecimal(part[field], KWH_DECIMALS) as bigint), 0n);
  return { gross: sum("grossKwh"), shared: sum("sharedKwh") };
}

function percentOf(part: bigint, whole: bigint): string | undefined {
  return whole > 0n ? formatDecimal(divideRounded(part * 10_000n, whole), 2) : undefined;
}
