import type { Delivery } from "../market/delivered.ts";
import type { Direction } from "../market/master-data.ts";
import { absolute } from "../numbers/decimal.ts";
import { formatKwh } from "../numbers/energy.ts";
import {
  assertAddsUp,
  type EnergyAndMoney,
  effectOf,
  isNothing,
  minus,
  NOTHING,
  plus,
  sumOfAll,
} from "./energy-and-money.ts";
import type { Difference } from "./explanation.ts";
import type { Cause, CauseKind, PointChange } from "./figures.ts";
import { Largest } from "./largest.ts";
import { nearestMicroEur, sourcesOf } from "./notation.ts";
import type { Valued } from "./priced-span.ts";

export interface Reason {
  readonly kind: CauseKind;
  readonly description: string;
  readonly deliveries: readonly Delivery[];
}

export interface Change {
  readonly reason: Reason;
  readonly value: EnergyAndMoney;
}

export interface ChangedPoint {
  readonly meteringPoint: string;
  readonly direction: Direction;
  readonly previousMilliWh: number;
  readonly currentMilliWh: number;
  readonly changes: readonly Change[];
}

/** Generation and imports add to a balance; all else takes from it. */
export function inflowSign(direction: Direction): 1 | -1 {
  return direction === "generation" || direction === "import" ? 1 : -1;
}

/** A balance group is credited for what flows in; in a reconciliation, a supplier owes for it. */
export function energyAndMoneyOf(
  { milliWh, amount }: Valued,
  direction: Direction,
  inflowIs: "credit" | "debt",
): EnergyAndMoney {
  const sign = inflowSign(direction);
  return { milliWh: BigInt(sign * milliWh), microEur: nearestMicroEur((inflowIs === "debt" ? sign : -sign) * amount) };
}

/** Collects what changed since the previous run. Its size follows the number of deliveries, not of points. */
export class Differences {
  readonly #limit: number;
  readonly #isPriced: boolean;
  readonly #causes = new Map<string, Change>();
  readonly #points: Largest<PointChange>;

  constructor(limit: number, isPriced: boolean) {
    this.#limit = limit;
    this.#isPriced = isPriced;
    this.#points = new Largest(limit);
  }

  get changedPoints(): number {
    return this.#points.count;
  }

  add({ reason, value }: Change): void {
    if (isNothing(value)) return;
    const id = [reason.kind, reason.description, ...reason.deliveries.map(({ tag }) => tag)].join("#");
    this.#causes.set(id, { reason, value: plus(this.#causes.get(id)?.value ?? NOTHING, value) });
  }

  addPoint({ meteringPoint, direction, previousMilliWh, currentMilliWh, changes: all }: ChangedPoint): void {
    const changes = all.filter(({ value }) => !isNothing(value));
    if (changes.length === 0) return;
    for (const change of changes) this.add(change);
    const value = sumOfAll(changes.map((change) => change.value));
    this.#points.add(`${meteringPoint}#${direction}`, value, () => ({
      meteringPoint,
      direction,
      previousKwh: formatKwh(previousMilliWh),
      currentKwh: formatKwh(currentMilliWh),
      ...effectOf(value, this.#isPriced),
      causes: changes.map((change) => this.#causeOf(change)),
    }));
  }

  /** `published` is the difference between the two runs' reports. */
  conclude(previousRun: string, published: EnergyAndMoney, mostRounding: EnergyAndMoney): Difference {
    const causes = new Largest<Cause>(this.#limit);
    for (const [id, change] of this.#causes) causes.add(id, change.value, () => this.#causeOf(change));
    const rounding = minus(published, causes.total);
    const isRounding = (size: keyof EnergyAndMoney): boolean => absolute(rounding[size]) <= mostRounding[size];
    assertAddsUp(isRounding("milliWh") && isRounding("microEur"), `the difference to ${previousRun}`);
    return {
      previousRun,
      ...effectOf(published, this.#isPriced),
      causes: causes.listing(this.#isPriced),
      rounding: effectOf(rounding, this.#isPriced),
      points: this.#points.listing(this.#isPriced),
    };
  }

  #causeOf({ reason: { kind, description, deliveries }, value }: Change): Cause {
    return { kind, description, ...effectOf(value, this.#isPriced), sources: sourcesOf(deliveries) };
  }
}
