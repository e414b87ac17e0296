import type { AggregateKey } from "../clearing/aggregate-sums.ts";
import { type Aggregate, isHeld } from "../clearing/grid-aggregates.ts";
import { type Flow, flowOf } from "../market/master-data.ts";
import { formatKwh, totalOf } from "../numbers/energy.ts";
import { sortedUnique } from "../ordering.ts";
import type { LocalDate } from "../time/local-date.ts";
import type { LocalMonth } from "../time/zone.ts";

/* A clearing's aggregates by party and day. Nothing is rounded, so they add up to `aggregates.csv`. */

export const HOLDER_ROLES = ["supplier", "balanceGroup", "gridOperator"] as const;
export type HolderRole = (typeof HOLDER_ROLES)[number];

export interface Volumes {
  /** With pumping. */
  readonly consumptionKwh: string;
  readonly generationKwh: string;
  /** For a month, on its last day. Versions of the first release have no counts. */
  readonly consumptionPoints?: number;
  readonly generationPoints?: number;
}

export interface AggregateVolume extends Omit<AggregateKey, "neighbourGrid"> {
  readonly kwh: string;
  readonly points?: number;
}

/** Of the points that a party holds in one role. */
export interface RoleVolumes extends Volumes {
  readonly role: HolderRole;
  readonly aggregates: readonly AggregateVolume[];
  readonly days?: readonly (Volumes & { readonly date: LocalDate })[];
}

interface Amount {
  readonly milliWh: bigint;
  readonly points?: number;
}

export interface AggregateTotal extends Amount {
  readonly key: AggregateKey;
  readonly days?: readonly Amount[];
}

/** An aggregate that only an earlier run had is left out. */
export function totalsByDay(aggregates: readonly Aggregate[], month: LocalMonth): AggregateTotal[] {
  return aggregates.filter(isHeld).map(({ key, milliWh, points }) => ({
    key,
    milliWh: totalOf(milliWh),
    points: points.at(-1),
    days: month.days.map(({ offset, length }, day) => ({
      milliWh: totalOf(milliWh.subarray(offset, offset + length)),
      points: points[day],
    })),
  }));
}

/** `dates` are the month's, if the totals have days. */
export function volumesByParty(
  totals: readonly AggregateTotal[],
  dates?: readonly LocalDate[],
): Map<string, RoleVolumes[]> {
  const byRole = HOLDER_ROLES.map((role) => ({ role, held: Map.groupBy(totals, ({ key }) => key[role]) }));
  const rolesOf = (party: string): RoleVolumes[] =>
    byRole.flatMap(({ role, held }) => {
      const own = held.get(party);
      return own ? [roleVolumes(role, own, dates)] : [];
    });
  const parties = sortedUnique(byRole.flatMap(({ held }) => [...held.keys()])).filter(Boolean);
  return new Map(parties.map((party) => [party, rolesOf(party)]));
}

function roleVolumes(role: HolderRole, totals: readonly AggregateTotal[], dates?: readonly LocalDate[]): RoleVolumes {
  const volumesOf = (amountOf: (total: AggregateTotal) => Amount | undefined): Volumes => {
    const amounts = (flow: Flow): Amount[] =>
      totals.filter(({ key }) => flowOf(key.direction) === flow).flatMap((total) => amountOf(total) ?? []);
    const kwh = (flow: Flow): string => formatKwh(amounts(flow).reduce((sum, { milliWh }) => sum + milliWh, 0n));
    const points = (flow: Flow): number | undefined =>
      dates && amounts(flow).reduce((sum, amount) => sum + (amount.points ?? 0), 0);
    return {
      consumptionKwh: kwh("consumption"),
      generationKwh: kwh("generation"),
      consumptionPoints: points("consumption"),
      generationPoints: points("generation"),
    };
  };
  return {
    role,
    ...volumesOf((total) => total),
    aggregates: totals.map(({ key: { neighbourGrid: _, ...key }, milliWh, points }) => ({
      ...key,
      kwh: formatKwh(milliWh),
      points,
    })),
    days: dates?.map((date, day) => ({ date, ...volumesOf((total) => total.days?.[day]) })),
  };
}
