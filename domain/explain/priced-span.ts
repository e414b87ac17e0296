import type { Span } from "../time/quarter-hour.ts";

/** Energy, and the sum of milliWh x price over it. Only explanations use it, so the second may be a float. */
export interface Valued {
  readonly milliWh: number;
  readonly amount: number;
}

export const NO_VALUE: Valued = { milliWh: 0, amount: 0 };

export function addValued(left: Valued, right: Valued, sign: 1 | -1 = 1): Valued {
  return { milliWh: left.milliWh + sign * right.milliWh, amount: left.amount + sign * right.amount };
}

/** The quarter-hours that are asked about, with their prices if the party is billed. */
export class PricedSpan {
  readonly span: Span;
  readonly #prices: Float64Array | undefined;

  /** `prices` begins with the span. */
  constructor(span: Span, prices?: Float64Array) {
    this.span = span;
    this.#prices = prices;
  }

  touches(start: number, end: number): boolean {
    return start < this.span.end && this.span.start < end;
  }

  /** Sums the values that lie in the span. `milliWh` begins at the quarter-hour `start`, and NaN counts as zero. */
  value(milliWh: Float64Array, start: number, factorAt?: (index: number) => number): Valued {
    const shift = start - this.span.start;
    const end = Math.min(milliWh.length, this.span.end - start);
    const sums = { milliWh: 0, amount: 0 };
    for (let index = Math.max(0, -shift); index < end; index++) {
      const value = milliWh[index];
      if (!value) continue;
      sums.milliWh += value;
      sums.amount += value * (this.#prices?.[index + shift] || 0) * (factorAt?.(index) ?? 1);
    }
    return sums;
  }
}
