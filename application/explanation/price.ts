import { assertAddsUp } from "../../domain/explain/energy-and-money.ts";
import type { Price } from "../../domain/explain/figures.ts";
import { sourcesOf } from "../../domain/explain/notation.ts";
import type { PriceKey } from "../../domain/market/records.ts";
import { formatPrice } from "../../domain/numbers/money.ts";
import { winningLayer } from "../../domain/series/layers.ts";
import type { QuarterHour } from "../../domain/time/quarter-hour.ts";
import type { Calculation } from "../calculation/calculation.ts";
import { readPriceLayers } from "../calculation/prices.ts";

/** The published price, with the file that gave it. */
export async function explainPrice(
  calculation: Calculation,
  kind: PriceKey["price"],
  at: QuarterHour,
  published: bigint,
): Promise<Price> {
  const layer = winningLayer(await readPriceLayers(calculation, kind), at);
  assertAddsUp(layer?.content.values[at - layer.content.first] === Number(published), `the ${kind} price`);
  return { eurPerMwh: formatPrice(published), sources: sourcesOf(layer ? [layer.delivery] : []) };
}
