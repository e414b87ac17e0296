import type { PriceKey } from "../../domain/market/records.ts";
import { DocumentsDatedAhead } from "../../domain/metering/future-dates.ts";
import type { Layer } from "../../domain/series/layers.ts";
import { overlay } from "../../domain/series/layers.ts";
import { monthsOfPeriod } from "../../domain/time/period.ts";
import { lengthOf, type Span } from "../../domain/time/quarter-hour.ts";
import { readMarketSeries } from "../../storage/market-series.ts";
import type { Calculation } from "./calculation.ts";
import { withNeighbours } from "./metering.ts";

export async function readPriceLayers(
  { platform, pins, pinned }: Calculation,
  price: PriceKey["price"],
): Promise<readonly Layer[]> {
  const admitted = price === "imbalance" ? pinned.restrictedTo(pins.admitted.prices) : pinned;
  const all = await Array.fromAsync(
    readMarketSeries(platform.table, "price", withNeighbours(monthsOfPeriod(pins.period)), admitted),
  );
  return all.find(({ key }) => key.price === price)?.blocks ?? [];
}

/** NaN where there is none. */
export async function readPrices(
  calculation: Calculation,
  price: PriceKey["price"],
  span: Span,
): Promise<Float64Array> {
  return overlay(await readPriceLayers(calculation, price), span.start, lengthOf(span)).values;
}

/** The imbalance prices of a span whose documents are dated after their receipt. */
export async function pricesDatedAhead(calculation: Calculation, span: Span): Promise<DocumentsDatedAhead> {
  const documents = new DocumentsDatedAhead();
  if (calculation.edition.has("future-dates"))
    documents.addLayers(await readPriceLayers(calculation, "imbalance"), span);
  return documents;
}
