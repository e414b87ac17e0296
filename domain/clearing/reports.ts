import { csvCells, csvLine, writeCsv } from "../csv-output.ts";
import { formatKwh } from "../numbers/energy.ts";
import { formatEur, formatPrice } from "../numbers/money.ts";
import { totalsOf } from "../runs/amounts.ts";
import type { PartyResult } from "../runs/results.ts";
import type { Aggregate } from "./grid-aggregates.ts";
import type { Position } from "./imbalance.ts";

export const AGGREGATES_HEADER = csvLine(["grid_operator", "balance_group", "supplier", "direction", "start", "kwh"]);
export const INTERCONNECTIONS_HEADER = csvLine(["grid_operator", "neighbour_grid", "direction", "start", "kwh"]);
export const RESIDUAL_FILE = "residual.csv";
const RESIDUAL_HEADER = csvLine(["grid_operator", "start", "kwh"]);

/** The series of `imbalance.csv`, in the order of its columns. */
export const POSITION_COLUMNS = ["generation", "consumption", "purchases", "sales", "ramp", "imbalance"] as const;
export const IMBALANCE_HEADER = csvLine([
  "balance_group",
  "start",
  ...POSITION_COLUMNS.map((name) => `${name}_kwh`),
  "eur_per_mwh",
]);

/** One row per quarter-hour: the leading cells, its start, and its energy. */
export function seriesRows(leading: readonly string[], starts: readonly string[], milliWh: Float64Array): string {
  const prefix = csvCells(leading);
  return starts.map((start, index) => `${prefix},${start},${formatKwh(milliWh[index] as number)}\n`).join("");
}

export function residualCsv(residuals: readonly [grid: string, Float64Array][], starts: readonly string[]): string[] {
  return [RESIDUAL_HEADER, ...residuals.map(([grid, milliWh]) => seriesRows([grid], starts, milliWh))];
}

export function aggregateRows({ key, milliWh }: Aggregate, starts: readonly string[]): string {
  const parties = key.neighbourGrid ? [key.neighbourGrid] : [key.balanceGroup, key.supplier];
  return seriesRows([key.gridOperator, ...parties, key.direction], starts, milliWh);
}

export function imbalanceRows(
  balanceGroup: string,
  position: Position,
  prices: Float64Array,
  starts: readonly string[],
): string {
  const prefix = csvCells([balanceGroup]);
  const row = (start: string, index: number): string => {
    const energies = POSITION_COLUMNS.map((name) => formatKwh(position[name][index] as number));
    return `${prefix},${start},${energies.join(",")},${formatPrice(prices[index] as number)}\n`;
  };
  return starts.map(row).join("");
}

export function summaryCsv(parties: readonly PartyResult[]): string {
  return writeCsv(
    Object.keys(summaryRow({ party: "", lines: [] })),
    parties.map((party) => Object.values(summaryRow(party))),
  );
}

function summaryRow(result: PartyResult): Record<string, string> {
  const delivered = totalsOf(result, "delivered");
  const drawn = totalsOf(result, "drawn");
  const energy = totalsOf(result, "delivered", "drawn");
  const fees = totalsOf(result, "consumption-fee", "turnover-fee");
  return {
    balance_group: result.party,
    delivered_kwh: formatKwh(delivered.milliWh),
    drawn_kwh: formatKwh(drawn.milliWh),
    energy_eur: formatEur(energy.cents),
    fee_eur: formatEur(fees.cents),
    previous_energy_eur: formatEur(energy.previousCents),
    difference_energy_eur: formatEur(energy.cents - energy.previousCents),
    previous_fee_eur: formatEur(fees.previousCents),
    difference_fee_eur: formatEur(fees.cents - fees.previousCents),
    difference_delivered_kwh: formatKwh(delivered.milliWh - delivered.previousMilliWh),
    difference_drawn_kwh: formatKwh(drawn.milliWh - drawn.previousMilliWh),
  };
}
