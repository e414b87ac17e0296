import type { Problems, UnreadableFile } from "../../intake/problems.ts";
import { formatQuarterHour, type QuarterHour } from "../../time/quarter-hour.ts";
import type { Period, TimeSeries } from "../xml/curve.ts";
import type { Element } from "../xml/element.ts";
import { optional, refusal } from "../xml/lookup.ts";
import { type Prices, type Quote, quotesOf } from "./quotes.ts";

/** A04 is for a long balance group and A05 for a short one; a few more codes are in use. */
const MOST_CATEGORIES = 8;

/** One price for each quarter-hour. Where several categories state one, they must agree. */
export function imbalancePrices(series: readonly TimeSeries[], problems: Problems): Prices {
  const prices: Prices = new Map();
  for (const period of series.flatMap((one) => one.periods).flatMap(curvesOf)) {
    for (const [start, quote] of quotesOf(period, "imbalance_Price.amount", problems)) {
      const earlier = prices.get(start) ?? quote;
      if (earlier.microEur !== quote.microEur) throw disagreement(start, earlier, quote);
      prices.set(start, earlier);
    }
  }
  return prices;
}

/** Most documents have a series for each category, but some repeat each position within one period. */
function curvesOf(period: Period): Period[] {
  const repeats = period.points.some(({ position }, index) => period.points[index - 1]?.position === position);
  if (!repeats) return [period];
  const categories = Map.groupBy(period.points, ({ element }) => categoryOf(element));
  if (categories.size > MOST_CATEGORIES) {
    throw refusal(period.element, "the period has too many price categories", `at most ${MOST_CATEGORIES}`);
  }
  return [...categories.values()].map((points) => ({ ...period, points }));
}

function categoryOf(point: Element | undefined): string | undefined {
  return point && optional(point, "imbalance_Price.category")?.text;
}

function disagreement(start: QuarterHour, earlier: Quote, { amount }: Quote): UnreadableFile {
  const left = categoryOf(earlier.amount.parent);
  const right = categoryOf(amount.parent);
  const other = `${earlier.amount.text} on line ${earlier.amount.line}`;
  const time = formatQuarterHour(start);
  if (left === right) return refusal(amount, `${time} also has the price ${other}`, "one price for each quarter-hour");
  return refusal(
    amount,
    `at ${time} the price of category ${right ?? "none"} differs from that of ${left ?? "none"}, ${other}`,
    "the same price for long and short balance groups, since one price is settled; send that one as a prices CSV",
  );
}
