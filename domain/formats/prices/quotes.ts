import type { Problems } from "../../intake/problems.ts";
import { PRICE_DECIMALS } from "../../numbers/money.ts";
import { type QuarterHour, shift } from "../../time/quarter-hour.ts";
import { type Period, pointsBeyond, runsOf } from "../xml/curve.ts";
import { decimalOf } from "../xml/decimal-value.ts";
import type { Element } from "../xml/element.ts";
import { placeOf, required } from "../xml/lookup.ts";

/** A price as one point of a document states it. */
export interface Quote {
  /** Per MWh. */
  readonly microEur: number;
  readonly amount: Element;
}

/** One price for each quarter-hour. */
export type Prices = Map<QuarterHour, Quote>;

/** The price of each quarter-hour of a period that has one. */
export function* quotesOf(period: Period, amountName: string, problems: Problems): Iterable<[QuarterHour, Quote]> {
  for (const { position, element } of pointsBeyond(period)) {
    problems.warn({
      ...placeOf(element),
      message: `position ${position} lies beyond the period's end and is left out`,
    });
  }
  for (const { start, end, point } of runsOf(period, problems)) {
    const amount = required(point, amountName);
    const microEur = decimalOf(amount, PRICE_DECIMALS, problems);
    if (microEur === undefined) continue;
    const quote = { microEur, amount };
    for (let at = start; at < end; at = shift(at, 1)) yield [at, quote];
  }
}
