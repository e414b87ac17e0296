import { roundHalfAway } from "../numbers/decimal.ts";
import { assertExact, MILLI_WH_PER_WH } from "../numbers/energy.ts";
import type { Trades } from "./schedules.ts";

/** A balance group's month, per quarter-hour in milliWh. A positive imbalance is delivered, a negative one drawn. */
export interface Position {
  readonly generation: Float64Array;
  /** With pumping, and a local player's positive residual. */
  readonly consumption: Float64Array;
  readonly purchases: Float64Array;
  readonly sales: Float64Array;
  readonly ramp: Float64Array;
  readonly imbalance: Float64Array;
}

export type Metered = Pick<Position, "generation" | "consumption">;

/**
 * Schedules step from one quarter-hour to the next, while plants are meant to ramp from five minutes before the
 * boundary to five minutes after. Each such ramp moves a twelfth of the step across the boundary.
 */
export function rampOf({ purchases, sales, before, after }: Trades): Float64Array {
  const net = purchases.map((purchase, index) => purchase - (sales[index] as number));
  return net.map((current, index) => {
    const previous = net[index - 1] ?? before ?? current;
    const next = net[index + 1] ?? after ?? current;
    return roundHalfAway((previous + next - 2 * current) / (12 * MILLI_WH_PER_WH)) * MILLI_WH_PER_WH;
  });
}

/** `metered` is undefined for a pure trader, which has nothing to ramp. */
export function positionOf(
  metered: Metered | undefined,
  trades: Trades | undefined,
  length: number,
  isRamped: boolean,
): Position {
  const zeros = new Float64Array(length);
  const { generation = zeros, consumption = zeros } = metered ?? {};
  const { purchases = zeros, sales = zeros } = trades ?? {};
  const ramp = isRamped && metered && trades ? rampOf(trades) : zeros;
  const at = (series: Float64Array, index: number): number => series[index] as number;
  const imbalance = zeros.map(
    (_, index) =>
      at(generation, index) - at(consumption, index) + at(purchases, index) - at(sales, index) + at(ramp, index),
  );
  for (const series of [generation, consumption, purchases, sales, imbalance])
    assertExact(series, "a balance group's position");
  return { generation, consumption, purchases, sales, ramp, imbalance };
}
