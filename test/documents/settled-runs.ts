import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { processNamed } from "../../application/processes/lookup.ts";
import { CLEARING_SERIES } from "../../domain/clearing/presentation.ts";
import { settlementLines } from "../../domain/clearing/settlement-lines.ts";
import { formatKwh, totalOf } from "../../domain/numbers/energy.ts";
import { formatEur, roundToCents } from "../../domain/numbers/money.ts";
import { RECONCILIATION_SERIES } from "../../domain/reconciliation/presentation.ts";
import { Zone } from "../../domain/time/zone.ts";
import { line, party, resultWith } from "../invoicing/market.ts";

const font = (name) => readFileSync(createRequire(import.meta.url).resolve(`dejavu-fonts-ttf/ttf/${name}.ttf`));
export const fonts = { regular: font("DejaVuSans"), bold: font("DejaVuSans-Bold") };

export const dates = {
  calculation: "2024-11-15",
  objectionsEnd: "2024-11-22",
  clearing: "2024-11-27",
  paymentDue: "2024-12-02",
};

const zone = Zone.named("Europe/Vienna");
const RATES = { feeConsumptionEurPerMwh: "0.0887", feeTurnoverEurPerMwh: "0.0079" };

const wobble = (index, seed) => (Math.sin(index * 0.037 + seed) + Math.sin(index * 0.41) * Math.cos(index * 0.113)) / 2;
const sun = (index) => Math.max(0, -Math.cos((index / 96) * 2 * Math.PI) - 0.2);
const seriesOf = (length, kwhAt) => Float64Array.from({ length }, (_, index) => Math.round(kwhAt(index) * 1e3) * 1e3);
const pricesOf = (length, swing) =>
  Float64Array.from({ length }, (_, index) => Math.round((90 - swing * wobble(index, 1) ** 3) * 100) * 1e4);

/** October 2024, with its day of 100 quarter-hours. */
export function clearingSeries(seed = 1) {
  const { start, length } = zone.month("2024-10");
  const load = (index) => 1800 + 700 * sun(index) - (Math.floor(index / 96 + 1) % 7 > 4 ? 450 : 0);
  const solar = (index) => 1900 * sun(index) * (0.6 + 0.4 * Math.sin(Math.floor(index / 96)));
  const generation = seriesOf(length, solar);
  const consumption = seriesOf(length, (index) => load(index) - 130 * wobble(index, seed) + 8 * seed);
  const purchases = seriesOf(length, (index) => load(index) - solar(index) + 300);
  const sales = seriesOf(length, () => 300);
  const imbalance = generation.map((value, index) => value - consumption[index] + purchases[index] - sales[index]);
  const [ramp, price] = [new Float64Array(length), pricesOf(length, 420)];
  return { start, generation, consumption, purchases, sales, ramp, imbalance, price };
}

export function clearingResult(series, previous, id = party.id) {
  const lines = settlementLines(series, series.price, RATES, previous);
  return { party: id, lines, quality: { measured: 1_180_400, interpolated: 31, fromProfile: 402_300, missing: 0 } };
}

export function secondClearing() {
  const series = clearingSeries(2);
  const parties = [clearingResult(series, clearingResult(clearingSeries(1)))];
  const run = { run: "second-clearing-2024-10", process: "second-clearing", previousRun: "first-clearing-2024-10" };
  return { series, result: resultWith([], { ...run, parties }) };
}

export function reconciliation() {
  const start = zone.startOf("2024-10-01");
  const length = zone.startOf("2025-01-01") - start;
  const offtake = seriesOf(length, (index) => 40 * sun(index) * (1.2 + wobble(index / 40, 2)));
  const injection = seriesOf(length, (index) => 30 * sun(index) * (1.1 + wobble(index / 30, 5)));
  const price = pricesOf(length, 120);
  const lineOf = (kind, values, sign) => {
    const exact = values.reduce((sum, value, index) => sum + sign * BigInt(value) * BigInt(price[index]), 0n);
    return line(kind, formatKwh(totalOf(values)), formatEur(roundToCents(exact)));
  };
  const lines = [lineOf("shared-offtake", offtake, -1n), lineOf("shared-injection", injection, 1n)];
  const run = { run: "reconciliation-1-2024-Q4", process: "reconciliation-1", period: "2024-Q4" };
  return { series: { start, offtake, injection, price }, result: resultWith(lines, run) };
}

/** Plain arrays, as the documents take them. */
export function laidOut({ start, price, ...columns }) {
  const layout = columns.imbalance ? CLEARING_SERIES : RECONCILIATION_SERIES;
  return { layout, start, price, energies: (column) => columns[column] };
}

export function drawn({ result, series }) {
  return { process: processNamed(result.process), layout: laidOut(series).layout, result, series: laidOut(series) };
}
