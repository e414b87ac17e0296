import type { Delivery } from "../market/delivered.ts";
import type { Direction } from "../market/master-data.ts";
import { allPeriods, pointHistory } from "../market/point-history.ts";
import type { Quality, ReadingCircumstances, RegisterGrid, RegisterReading } from "../market/records.ts";
import { sortedBy } from "../ordering.ts";
import { earlierOf, laterOf } from "../time/local-date.ts";
import type { IndexPeriod } from "./index-periods.ts";
import { directionFedBy } from "./meter-point.ts";
import type { PointData } from "./point-data.ts";
import { readingPeriods, type SourcedReading, type StatedReading } from "./point-readings.ts";
import { isAuthorised } from "./reading-authority.ts";
import { partOf, type Weigh } from "./reading-spread.ts";
import type { Placed } from "./readings.ts";
import type { Days } from "./series-layers.ts";

/** What one register of one meter counted between two readings. */
export interface RegisterPeriod extends RegisterReading, ReadingCircumstances, Days {
  /** As metered, on all its days. */
  readonly milliWh: number;
  readonly quality: Quality;
  /** The days on which it counts: all, unless a later reading has taken some, or no master data holds on them. */
  readonly standing: readonly Days[];
  /** Other registers give the same energy, as a meter's total does beside its tariffs. Leave it out of a sum. */
  readonly isSpare: boolean;
  readonly delivery: Delivery;
  /** Of the previous index, which may have come in another file. */
  readonly previousDelivery: Delivery;
}

type Unplaced = Omit<RegisterPeriod, "standing">;

/**
 * The register periods that stand for one direction of a point, in time order. With a `grid`, an R15 reading gives only
 * that grid's time classes, or the other's if it has only those. A later total without registers displaces none.
 */
export function registerPeriods(
  data: Pick<PointData, "rows" | "readings">,
  direction: Direction,
  grid?: RegisterGrid,
): RegisterPeriod[] {
  const held = allPeriods(pointHistory(data.rows));
  const found = new Map<string, { period: Unplaced; standing: Days[] }>();
  for (const holding of held.filter(({ row }) => row.content.direction === direction)) {
    const registered = held.filter((one) => commonDays(one, holding)).map(({ row }) => row.content.direction);
    const readings = data.readings.filter(
      (reading) =>
        directionFedBy(reading.content.direction, [...new Set(registered)]) === direction &&
        isAuthorised(reading, holding.row.content),
    );
    for (const piece of readingPeriods(readings, isOfRegisters).pieces) {
      const heldDays = commonDays(piece, holding);
      for (const [position, period] of periodsOf(piece.reading, grid).entries()) {
        const days = heldDays && commonDays(heldDays, period);
        if (!days) continue;
        const { delivery, from, to, meter, register } = period;
        const id = JSON.stringify([delivery.tag, from, to, meter, register, piece.reading.indexPeriods ? 0 : position]);
        const standing = found.get(id)?.standing ?? [];
        const start = standing.at(-1)?.to === days.from ? standing.pop() : undefined;
        found.set(id, { period, standing: [...standing, { from: (start ?? days).from, to: days.to }] });
      }
    }
  }
  const periods = [...found.values()].map(({ period, standing }) => ({ ...period, standing }));
  return sortedBy(periods, ({ from, to, grid, meter, register }) => [from, to, grid, meter, register].join("#"));
}

/** The part of a period's metered energy that falls on some days, by profile. */
export function registerEnergyOn(period: RegisterPeriod, days: Days, weigh: Weigh): number {
  return period.standing
    .flatMap((standing) => commonDays(standing, days) ?? [])
    .reduce((sum, { from, to }) => sum + partOf(period, from, to, weigh), 0);
}

function commonDays(left: Days, right: Days): Days | undefined {
  const from = laterOf(left.from, right.from);
  const to = earlierOf(left.to, right.to);
  return from < to ? { from, to } : undefined;
}

/** An R15 reading that was stored without its registers still replaces the one that it rectifies. */
function isOfRegisters({ indexPeriods, readingId }: SourcedReading): boolean {
  return indexPeriods !== undefined || readingId !== undefined;
}

function periodsOf(reading: Placed<SourcedReading>, grid: RegisterGrid | undefined): Unplaced[] {
  const { from, to, joined = [], indexPeriods } = reading;
  const stated = [...joined, reading].flatMap((one) => statedPeriods(one, { from, to }, grid));
  const counted = indexPeriods?.counted.map((period) => periodOfIndexes(period, false)) ?? [];
  const spare = indexPeriods?.spare.map((period) => periodOfIndexes(period, true)) ?? [];
  return [...stated, ...counted, ...spare];
}

function statedPeriods(reading: StatedReading, days: Days, wanted: RegisterGrid | undefined): Unplaced[] {
  const { registers = [], readingId, method, previousMethod, nature, reason, quality, delivery } = reading;
  const about = { ...days, readingId, method, previousMethod, nature, reason, quality, delivery };
  const withEnergy = registers.filter((one): one is RegisterReading & { milliWh: number } => one.milliWh !== undefined);
  const preferred = withEnergy.filter(({ grid }) => grid === (wanted ?? "distributor"));
  const counted = preferred.length > 0 ? preferred : withEnergy;
  return (wanted ? counted : withEnergy).map((register) => ({
    ...register,
    ...about,
    isSpare: !counted.includes(register),
    previousDelivery: delivery,
  }));
}

function periodOfIndexes({ earlier, later, ...period }: IndexPeriod<StatedReading>, isSpare: boolean): Unplaced {
  return {
    ...period,
    method: later.method,
    previousMethod: earlier.method,
    quality: later.quality,
    isSpare,
    delivery: later.delivery,
    previousDelivery: earlier.delivery,
  };
}
