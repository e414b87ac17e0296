import { rampOf } from "../../../../domain/clearing/imbalance.ts";
import { ScheduleBook, type Trades } from "../../../../domain/clearing/schedules.ts";
import { assertAddsUp } from "../../../../domain/explain/energy-and-money.ts";
import type { PositionFigures, Trade } from "../../../../domain/explain/explanation.ts";
import { formatMicroEur, sourcesOf, toMicroEur } from "../../../../domain/explain/notation.ts";
import { formatKwh } from "../../../../domain/numbers/energy.ts";
import { winningLayer } from "../../../../domain/series/layers.ts";
import type { Month } from "../../../../domain/time/local-date.ts";
import type { QuarterHour } from "../../../../domain/time/quarter-hour.ts";
import type { Calculation } from "../../../calculation/calculation.ts";
import { explainPrice } from "../../../explanation/price.ts";
import { readSchedules } from "../frozen-inputs.ts";
import type { PositionRow } from "./reports.ts";

export async function explainPosition(
  calculation: Calculation,
  { party, at, isMetered }: { party: string; at: QuarterHour; isMetered: boolean },
  row: PositionRow,
): Promise<PositionFigures> {
  const month = calculation.zone.month(calculation.pins.period as Month);
  const book = new ScheduleBook(month);
  const trades: Trade[] = [];
  const offset = at - month.start;
  for await (const { key, blocks } of readSchedules(calculation)) {
    if (key.balanceGroup !== party) continue;
    book.add(key, blocks);
    const layer = winningLayer(blocks, at);
    if (!layer) continue;
    const kwh = formatKwh(layer.content.values[at - layer.content.first] as number);
    trades.push({
      direction: key.direction,
      counterparty: key.counterparty,
      kwh,
      sources: sourcesOf([layer.delivery]),
    });
  }
  const own = book.trades.get(party);
  for (const side of ["purchases", "sales"] as const) {
    assertAddsUp((own?.[side][offset] ?? 0) === Number(row[side]), `the ${side} of ${party}`);
  }
  const isRamped = own !== undefined && isMetered && calculation.config.clearing.ramp;
  assertAddsUp((isRamped ? rampOf(own)[offset] : 0) === Number(row.ramp), `the ramp of ${party}`);
  return {
    generationKwh: formatKwh(row.generation),
    consumptionKwh: formatKwh(row.consumption),
    purchasesKwh: formatKwh(row.purchases),
    salesKwh: formatKwh(row.sales),
    rampKwh: formatKwh(row.ramp),
    imbalanceKwh: formatKwh(row.imbalance),
    price: await explainPrice(calculation, "imbalance", at, row.price),
    eur: formatMicroEur(toMicroEur(-row.imbalance * row.price)),
    trades,
    ramp: isRamped ? stepsAround(own, offset) : undefined,
  };
}

function stepsAround({ purchases, sales, before, after }: Trades, offset: number): PositionFigures["ramp"] {
  const net = purchases.map((purchase, index) => purchase - (sales[index] as number));
  const current = net[offset] as number;
  return {
    beforeKwh: formatKwh(net[offset - 1] ?? before ?? current),
    currentKwh: formatKwh(current),
    afterKwh: formatKwh(net[offset + 1] ?? after ?? current),
  };
}
