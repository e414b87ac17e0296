import { addInto, assertExact } from "../numbers/energy.ts";
import { Refusal } from "../refusal.ts";
import { formatQuarterHour, lengthOf, type QuarterHour, type Span } from "../time/quarter-hour.ts";
import { emptyVolumes, hasVolume, type Pool, type Volumes } from "./pool.ts";
import { type DcpDetail, valueVolumes } from "./valuation.ts";

export interface ExactAmounts {
  readonly offtake: bigint;
  readonly injection: bigint;
}

/** One supplier's part in the pools. It values quarter-hours when asked, and keeps no amounts. */
export class Account {
  readonly supplier: string;
  readonly #span: Span;
  readonly #prices: Float64Array;
  readonly #holdings: readonly { readonly pool: Pool; readonly own: Volumes }[];

  constructor(supplier: string, pools: readonly Pool[], span: Span, prices: Float64Array) {
    this.supplier = supplier;
    this.#span = span;
    this.#prices = prices;
    this.#holdings = pools.flatMap((pool) => {
      const own = pool.bySupplier.get(supplier);
      return own ? [{ pool, own }] : [];
    });
  }

  /** Of all DCP types together. */
  volumes(): Volumes {
    const sums = emptyVolumes(lengthOf(this.#span));
    for (const direction of ["consumption", "generation"] as const) {
      for (const { own } of this.#holdings) addInto(sums[direction], own[direction]);
      assertExact(sums[direction], `the shared ${direction} of ${this.supplier}`);
    }
    return sums;
  }

  detailAt(quarterHour: QuarterHour): DcpDetail[] {
    const offset = quarterHour - this.#span.start;
    const price = this.#prices[offset];
    if (price === undefined) throw new Refusal(`${formatQuarterHour(quarterHour)} is outside the reconciled quarter`);
    return this.#holdings
      .filter(({ own }) => hasVolume(own, offset))
      .map(({ pool, own }) => valueVolumes(pool, own, offset, price));
  }

  exactAmountsIn(span: Span): ExactAmounts {
    let offtake = 0n;
    let injection = 0n;
    for (let quarterHour = span.start; quarterHour < span.end; quarterHour++) {
      for (const detail of this.detailAt(quarterHour)) {
        offtake += detail.exactOfftakeAmount;
        injection += detail.exactInjectionAmount;
      }
    }
    return { offtake, injection };
  }
}
