import {
  type Change,
  type ChangedPoint,
  energyAndMoneyOf,
  type Reason,
} from "../../../../domain/explain/differences.ts";
import { type EnergyAndMoney, minus } from "../../../../domain/explain/energy-and-money.ts";
import { distinctDeliveries } from "../../../../domain/explain/notation.ts";
import { addValued, NO_VALUE, type Valued } from "../../../../domain/explain/priced-span.ts";
import { admitting, changesByDelivery, withdrawalOf } from "../../../../domain/explain/replay.ts";
import type { Delivery } from "../../../../domain/market/delivered.ts";
import type { Direction } from "../../../../domain/market/master-data.ts";
import { type MeteredPoint, meterPoint } from "../../../../domain/metering/meter-point.ts";
import type { PointData, Stretch } from "../../../../domain/metering/point-data.ts";
import { sortedUnique } from "../../../../domain/ordering.ts";
import { ProfileMissing } from "../../../../domain/profiles/profile-book.ts";
import type { LocalDay } from "../../../../domain/time/zone.ts";
import type { StoredPoint } from "../../../../storage/points.ts";
import type { NewDeliveries } from "../../../explanation/new-deliveries.ts";
import type { ClearedPoints } from "./cleared-points.ts";

export interface Comparison {
  readonly newDeliveries: NewDeliveries;
  readonly previous: ClearedPoints;
  readonly current: ClearedPoints;
  /** The new `market.json` and the new files of a profile. */
  readonly ruleFilesOf: (profile: string | undefined) => readonly Delivery[];
  readonly sharingReasons: ReadonlyMap<string, Reason>;
}

/** A point in both runs. `withFirst` meters it under the current rules with only its first `count` new deliveries. */
interface States {
  readonly before: MeteredPoint;
  readonly after: MeteredPoint;
  readonly deliveries: readonly Delivery[];
  readonly withFirst: (count: number) => MeteredPoint | undefined;
  readonly withdrawn: readonly Delivery[];
  /** The point under the current rules with the previous run's data, withdrawn files included. */
  readonly withOldData: MeteredPoint | undefined;
}

/** How a point has changed for the party between two clearings, for each of its directions. */
export async function changesOfPoint(stored: StoredPoint, comparison: Comparison): Promise<ChangedPoint[]> {
  const states = await statesOf(stored, comparison);
  const stretches = [
    ...comparison.previous.stretchesOf(states.before),
    ...comparison.current.stretchesOf(states.after),
  ];
  const directions = sortedUnique(stretches.map(({ row }) => row.content.direction));
  return directions.map((direction) => changesOfDirection(direction, states, comparison));
}

async function statesOf(stored: StoredPoint, { newDeliveries, previous, current }: Comparison): Promise<States> {
  const { rules } = current.metering;
  const [before, after] = await Promise.all([
    previous.metering.meterAsReadElsewhere(stored),
    current.metering.meter(stored),
  ]);
  // A gap that has since been closed was filled from the adjacent months.
  const data =
    before.data.hasAdjacentMonths && !after.data.hasAdjacentMonths
      ? await newDeliveries.current.calculation.points.withAdjacentMonths(after.data, rules.month.month)
      : after.data;
  const deliveries = await newDeliveries.ofPoint(data);
  const meteredToday = (chosen: PointData): MeteredPoint | undefined => {
    try {
      return meterPoint(chosen, rules);
    } catch (error) {
      if (error instanceof ProfileMissing) return undefined;
      throw error;
    }
  };
  const withFirst = (count: number): MeteredPoint | undefined =>
    count === deliveries.length ? after : meteredToday(restricted(data, admitting(deliveries, count)));
  const withdrawn = await newDeliveries.withdrawnOfPoint(before.data);
  if (withdrawn.length === 0) return { before, after, deliveries, withFirst, withdrawn, withOldData: withFirst(0) };
  const kept = restricted(data, admitting(deliveries, 0));
  const gone = restricted(before.data, ({ delivery }) => withdrawn.some(({ tag }) => tag === delivery.tag));
  const withOldData = meteredToday({
    ...kept,
    rows: [...kept.rows, ...gone.rows],
    readings: [...kept.readings, ...gone.readings],
    blocks: [...kept.blocks, ...gone.blocks],
  });
  return { before, after, deliveries, withFirst, withdrawn, withOldData };
}

function restricted(data: PointData, counts: (item: { delivery: Delivery }) => boolean): PointData {
  const { rows, readings, blocks } = data;
  return { ...data, rows: rows.filter(counts), readings: readings.filter(counts), blocks: blocks.filter(counts) };
}

function changesOfDirection(direction: Direction, states: States, comparison: Comparison): ChangedPoint {
  const { previous, current } = comparison;
  const { meteringPoint } = states.after.data;
  const value = (valued: Valued): EnergyAndMoney => energyAndMoneyOf(valued, direction, "credit");
  const valueToday = (point: MeteredPoint | undefined): EnergyAndMoney | undefined => {
    try {
      return point && value(countedIn(current, point, direction));
    } catch (error) {
      if (error instanceof ProfileMissing) return undefined;
      throw error;
    }
  };
  const before = countedIn(previous, states.before, direction);
  const after = countedIn(current, states.after, direction);
  const { withOldData, withdrawn } = states;
  const asBefore = valueToday(withOldData) ?? value(before);
  const withoutAny = withdrawn.length === 0 ? asBefore : (valueToday(states.withFirst(0)) ?? asBefore);
  const oldStretches = withOldData ? stretchesOf(current, withOldData, direction) : [];
  const changes: Change[] = [
    { reason: reasonWithoutNewData(oldStretches, comparison), value: minus(asBefore, value(before)) },
    { reason: withdrawalOf(withdrawn), value: minus(withoutAny, asBefore) },
    ...changesByDelivery({
      deliveries: states.deliveries,
      withoutAny,
      withAll: value(after),
      withFirst: (count) => valueToday(states.withFirst(count)),
    }),
  ];
  const [sharedBefore, sharedAfter] = [previous, current].map((run) => sharedOf(run, meteringPoint, direction)) as [
    Shared,
    Shared,
  ];
  for (const community of sortedUnique([...sharedBefore.keys(), ...sharedAfter.keys()])) {
    const freed = addValued(sharedBefore.get(community) ?? NO_VALUE, sharedAfter.get(community) ?? NO_VALUE, -1);
    changes.push({ reason: comparison.sharingReasons.get(community) as Reason, value: value(freed) });
  }
  const net = (valued: Valued, shared: Shared): number =>
    [...shared.values()].reduce((left, { milliWh }) => left - milliWh, valued.milliWh);
  return {
    meteringPoint,
    direction,
    previousMilliWh: net(before, sharedBefore),
    currentMilliWh: net(after, sharedAfter),
    changes,
  };
}

function stretchesOf(run: ClearedPoints, point: MeteredPoint, direction: Direction): Stretch[] {
  return run.stretchesOf(point).filter(({ row }) => row.content.direction === direction);
}

function countedIn(run: ClearedPoints, point: MeteredPoint, direction: Direction): Valued {
  const stretches = stretchesOf(run, point, direction);
  return stretches.reduce((sum, stretch) => addValued(sum, run.beforeOwnSharing(point.data, stretch)), NO_VALUE);
}

/** Per community. */
type Shared = Map<string, Valued>;

function sharedOf(run: ClearedPoints, meteringPoint: string, direction: Direction): Shared {
  const shared: Shared = new Map();
  for (const { membership, ...valued } of run.nettingsOf(meteringPoint)) {
    const { community } = membership.content;
    if (membership.content.direction === direction)
      shared.set(community, addValued(shared.get(community) ?? NO_VALUE, valued));
  }
  return shared;
}

/** Why the same data can give another figure. */
function reasonWithoutNewData(stretches: readonly Stretch[], { current, ruleFilesOf }: Comparison): Reason {
  const readings = stretches.flatMap(({ row, energy, firstDay, endDay, sourcesAt }) => {
    if (row.content.metering !== "annual" || !energy) return [];
    return current.metering.rules.month.days.flatMap(({ start, end }: LocalDay, day) => {
      const isRead = firstDay <= day && day < endDay && !Number.isNaN(energy.values[day]);
      return isRead && current.values.pricedSpan.touches(start, end) ? sourcesAt(day) : [];
    });
  });
  if (readings.length > 0) {
    return {
      kind: "readings",
      description: "earlier reading, in place of the annual value",
      deliveries: distinctDeliveries(readings),
    };
  }
  return {
    kind: "rules",
    description: "other settings or load profile",
    deliveries: ruleFilesOf(stretches[0]?.row.content.profile),
  };
}
