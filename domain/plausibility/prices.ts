import type { Finding } from "../metering/findings.ts";
import { roundHalfAway } from "../numbers/decimal.ts";
import { PRICE_DECIMALS } from "../numbers/money.ts";
import { spanOfCells } from "../series/block.ts";
import { QUARTER_HOURS_PER_DAY, type Span } from "../time/quarter-hour.ts";
import type { Zone } from "../time/zone.ts";
import { type Doubt, figure } from "./doubt.ts";
import { levelOf, meanOf } from "./level.ts";
import { countedValues, valuesWhere } from "./outliers.ts";
import type { Thresholds } from "./thresholds.ts";

const PRICE_UNIT = 10 ** PRICE_DECIMALS;
/** A sunny weekend can cost next to nothing, a week cannot. */
const SHORTEST_CHEAP_SPELL = 7 * QUARTER_HOURS_PER_DAY;
/** MilliWh times millionths of a euro per MWh. */
const EXACT_UNITS_PER_CENT = 1e13;
const step = "quarter_hour";

interface PriceDoubt extends Doubt {
  readonly concerns: (price: number) => boolean;
}

/** Real prices spike a hundredfold, so they are held against the market's limits and not against their neighbours. */
export function priceDoubt(
  first: number,
  values: Float64Array,
  thresholds: Thresholds,
  zone: Zone,
): PriceDoubt | undefined {
  const { highestEurPerMwh, highestMeanEurPerMwh, lowestMeanEurPerMwh } = thresholds;
  const kind = "implausible_price";
  const level = levelOf({ step, values });
  const isBeyond = (price: number): boolean => Math.abs(price) > highestEurPerMwh * PRICE_UNIT;
  if (isBeyond(level.peak)) {
    const { span, count } = valuesWhere({ step, first, values }, isBeyond, zone);
    const limit = `${figure(highestEurPerMwh * PRICE_UNIT)} EUR/MWh`;
    const detail = `${countedValues(count, "price")} beyond ${limit}, up to ${figure(level.peak)}; check the unit`;
    return { kind, span, detail, concerns: isBeyond };
  }
  const mean = meanOf(level) / PRICE_UNIT;
  const isLow = mean < lowestMeanEurPerMwh && level.quarterHours >= SHORTEST_CHEAP_SPELL;
  if (!isLow && mean <= highestMeanEurPerMwh) return undefined;
  const detail = `the prices average ${figure(level.milliWh / level.quarterHours)} EUR/MWh; check the unit`;
  const span = spanOfCells(step, first, first + values.length, zone);
  return { kind, span, detail, concerns: (price) => !Number.isNaN(price) };
}

/** `priced` is the energy that each price of the span is applied to. Prices are the matter of no one party. */
export function priceFindings(
  span: Span,
  prices: Float64Array,
  priced: Float64Array,
  thresholds: Thresholds,
  zone: Zone,
): Finding[] {
  const doubt = priceDoubt(span.start, prices, thresholds, zone);
  if (!doubt) return [];
  const { concerns, ...stated } = doubt;
  let milliWh = 0;
  let amount = 0;
  for (const [offset, price] of prices.entries()) {
    if (!concerns(price)) continue;
    milliWh += priced[offset] as number;
    amount += (priced[offset] as number) * Math.abs(price);
  }
  return [{ ...stated, party: "", milliWh: BigInt(milliWh), cents: centsOf(amount) }];
}

/** An estimate of what some energy is worth. */
export function centsAtMeanPrice(milliWh: bigint, prices: Float64Array): bigint {
  return centsOf(Number(milliWh) * meanOf(levelOf({ step, values: prices })));
}

function centsOf(exactAmount: number): bigint {
  return BigInt(roundHalfAway(exactAmount / EXACT_UNITS_PER_CENT));
}
