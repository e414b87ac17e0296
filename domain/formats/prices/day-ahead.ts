import type { Problems } from "../../intake/problems.ts";
import { formatQuarterHour, type QuarterHour, quarterHourAt } from "../../time/quarter-hour.ts";
import type { TimeSeries } from "../xml/curve.ts";
import type { Element } from "../xml/element.ts";
import { optional, placeOf, refusal } from "../xml/lookup.ts";
import { type Prices, quotesOf } from "./quotes.ts";

const INTRADAY = "A07";
const AUCTION = "classificationSequence_AttributeInstanceComponent.position";
/** The coupled day-ahead market traded hours up to this delivery day, and quarter-hours from then on. */
const QUARTER_HOURS_SINCE = quarterHourAt(Date.parse("2025-10-01T00:00:00+02:00"));

/** The prices of the coupled day-ahead market, each once, out of all the auctions that a document may hold. */
export function dayAheadPrices(series: readonly TimeSeries[], problems: Problems): { prices: Prices; auction: number } {
  const first = firstAuction(withoutIntraday(series, problems), problems);
  const periods = first.flatMap((one) => one.periods);
  const byResolution = Map.groupBy(periods, (period) => period.resolution);
  const prices: Prices = new Map();
  for (const [, group] of [...byResolution].sort(([finer], [coarser]) => finer - coarser)) {
    const layer: Prices = new Map();
    for (const period of group) {
      for (const [start, quote] of quotesOf(period, "price.amount", problems)) {
        const earlier = layer.get(start) ?? quote;
        if (earlier.microEur !== quote.microEur) {
          const message = `${formatQuarterHour(start)} has another price on line ${earlier.amount.line}`;
          throw refusal(quote.amount, message, "one price for each interval of an auction");
        }
        layer.set(start, earlier);
      }
    }
    for (const [start, quote] of layer) {
      if (!prices.has(start) || coarserCounts(start, quote.amount, problems)) prices.set(start, quote);
    }
  }
  return { prices, auction: auctionOf(first[0] as TimeSeries) };
}

/** Older documents do not number their auctions, and only the resolution tells them apart. */
function coarserCounts(start: QuarterHour, amount: Element, problems: Problems): boolean {
  const isHourly = start < QUARTER_HOURS_SINCE;
  const message = `prices come in two resolutions; the ${isHourly ? "coarser" : "finer"} counts, as in the coupled market then`;
  problems.warnOnce(message, { line: amount.line, value: formatQuarterHour(start), message });
  return isHourly;
}

function withoutIntraday(series: readonly TimeSeries[], problems: Problems): TimeSeries[] {
  const contractOf = ({ element }: TimeSeries): Element | undefined =>
    optional(element, "contract_MarketAgreement.type");
  const dayAhead = series.filter((one) => contractOf(one)?.text !== INTRADAY);
  const intraday = series.map(contractOf).find((contract) => contract?.text === INTRADAY);
  if (intraday && dayAhead.length === 0) {
    throw refusal(intraday, "the document holds intraday prices only", "day-ahead prices, of contract type A01");
  }
  if (intraday) problems.warn({ ...placeOf(intraday), message: "intraday prices are left out" });
  return dayAhead;
}

/** Auction 1 is the coupled market. Another one in the same document never fills its gaps. */
function firstAuction(series: readonly TimeSeries[], problems: Problems): TimeSeries[] {
  const auctions = Map.groupBy(series, auctionOf);
  const first = [...auctions.keys()].reduce((lowest, auction) => Math.min(lowest, auction));
  for (const [auction, [one]] of auctions) {
    const place = { line: one?.element.line, field: AUCTION, value: String(auction) };
    if (auction !== first)
      problems.warn({ ...place, message: `only auction ${first} counts, and this one is left out` });
    else if (first > 1)
      problems.warn({
        ...place,
        message: "the coupled market's auction 1 is absent, so this one counts where no other file gives a price",
      });
  }
  return auctions.get(first) ?? [];
}

function auctionOf({ element }: TimeSeries): number {
  const auction = optional(element, AUCTION);
  if (auction && !/^[1-9]\d{0,5}$/.test(auction.text))
    throw refusal(auction, "not a position", "a whole number from 1");
  return Number(auction?.text ?? 1);
}
