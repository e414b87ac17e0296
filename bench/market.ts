import { PROFILE } from "../cli/demo/cast.ts";
import { seeded } from "../cli/demo/random.ts";
import { profileCsv } from "../cli/demo/series-files.ts";
import { writeCsv } from "../domain/csv-output.ts";
import { formatKwh, MILLI_WH_PER_WH } from "../domain/numbers/energy.ts";
import type { Month } from "../domain/time/local-date.ts";
import { formatStarts, QUARTER_HOURS_PER_DAY } from "../domain/time/quarter-hour.ts";
import { type LocalDay, Zone } from "../domain/time/zone.ts";

/* A seeded market of any size, and its files. */

export const ZONE = Zone.named("Europe/Vienna");
export const MONTH = ZONE.month("2024-10" as Month);
export const STARTS = formatStarts(MONTH);
const ENERGY_HEADER = "metering_point,direction,start,kwh\n";

const SUPPLIERS = 20;
const BALANCE_GROUPS = 5;
const FEWEST_GRIDS = 3;
const POINTS_PER_GRID = 10_000;
/** The other meters are households'. */
const SHARE_OF_BUSINESSES = 0.1;
const DAILY_SHAPE = Array.from(
  { length: QUARTER_HOURS_PER_DAY },
  (_, slot) => 1 - 0.6 * Math.cos((2 * Math.PI * slot) / QUARTER_HOURS_PER_DAY),
);

export interface Point {
  readonly id: string;
  readonly gridOperator: string;
  readonly supplier: string;
  readonly balanceGroup: string;
  readonly metering: "quarter_hour" | "annual";
  readonly annualKwh: number;
}

/** Of every `oneMeteredIn` points, one is metered by the quarter-hour and the others annually. */
export function pointsOf(count: number, oneMeteredIn = 1): Point[] {
  const random = seeded("points");
  const pick = (choices: number): number => Math.floor(random() * choices);
  const grids = Math.max(FEWEST_GRIDS, Math.ceil(count / POINTS_PER_GRID));
  return Array.from({ length: count }, (_, index) => {
    const supplier = pick(SUPPLIERS);
    return {
      id: `AT009999${String(index).padStart(25, "0")}`,
      gridOperator: `GRID-${pick(grids)}`,
      supplier: `SUPPLIER-${supplier}`,
      balanceGroup: `GROUP-${supplier % BALANCE_GROUPS}`,
      metering: index % oneMeteredIn === 0 ? "quarter_hour" : "annual",
      annualKwh: random() < SHARE_OF_BUSINESSES ? 20_000 + pick(2_000_000) : 1_500 + pick(5_000),
    };
  });
}

/** Some quarter-hours of the month, such as a day's. */
export type Window = Pick<LocalDay, "offset" | "length">;

export const WHOLE_MONTH: Window = { offset: 0, length: MONTH.length };

/** In whole Wh, as meters count them. Each day has its own seed, so a day is the same alone as within the month. */
export function milliWhOf({ id, annualKwh }: Point, window = WHOLE_MONTH): Float64Array {
  const meanWh = (annualKwh * 1_000) / (365 * QUARTER_HOURS_PER_DAY);
  const milliWh = new Float64Array(window.length);
  for (const { date, offset, length } of MONTH.days) {
    if (offset < window.offset || offset >= window.offset + window.length) continue;
    const random = seeded(`${id} ${date}`);
    for (let slot = 0; slot < length; slot++) {
      const wh = meanWh * (DAILY_SHAPE[slot % QUARTER_HOURS_PER_DAY] as number) * 2 * random();
      milliWh[offset - window.offset + slot] = Math.round(wh) * MILLI_WH_PER_WH;
    }
  }
  return milliWh;
}

function energyRow({ id }: Point, start: string, milliWh: number | undefined): string {
  return `${id},consumption,${start},${formatKwh(milliWh as number)}\n`;
}

function startsIn({ offset, length }: Window): string[] {
  return STARTS.slice(offset, offset + length);
}

export function* energyByMeter(points: readonly Point[], window = WHOLE_MONTH): Iterable<string> {
  const starts = startsIn(window);
  yield ENERGY_HEADER;
  for (const point of points) {
    const milliWh = milliWhOf(point, window);
    yield starts.map((start, cell) => energyRow(point, start, milliWh[cell])).join("");
  }
}

export function* energyByTime(points: readonly Point[], window = WHOLE_MONTH): Iterable<string> {
  const series = points.map((point) => milliWhOf(point, window));
  yield ENERGY_HEADER;
  for (const [cell, start] of startsIn(window).entries()) {
    yield points.map((point, index) => energyRow(point, start, series[index]?.[cell])).join("");
  }
}

function pointsCsv(points: readonly Point[]): string {
  const header = "metering_point,direction,valid_from,grid_operator,supplier,balance_group,metering,profile,annual_kwh";
  const rows = points.map(({ id, gridOperator, supplier, balanceGroup, metering, annualKwh }) => {
    const profiled = metering === "annual" ? [PROFILE, annualKwh] : ["", ""];
    return [id, "consumption", "2024-01-01", gridOperator, supplier, balanceGroup, metering, ...profiled];
  });
  return writeCsv(header.split(","), rows);
}

/** All that a clearing needs besides the meters' values, by file name. */
export function standingFiles(points: readonly Point[]): Record<string, string> {
  const partiesOf = (role: string, field: "gridOperator" | "supplier" | "balanceGroup"): string[][] =>
    [...new Set(points.map((point) => point[field]))].map((id) => [id, id, role]);
  const parties = [
    ["AGENT", "Clearing agent", "operator"],
    ...partiesOf("grid_operator", "gridOperator"),
    ...partiesOf("supplier", "supplier"),
    ...partiesOf("balance_group", "balanceGroup"),
  ];
  const random = seeded("prices");
  const prices = STARTS.map((start) => ["imbalance", start, (random() * 300 - 50).toFixed(2)]);
  return {
    "parties.csv": writeCsv(["party_id", "name", "role"], parties),
    "points.csv": pointsCsv(points),
    "prices.csv": writeCsv(["kind", "start", "eur_per_mwh"], prices),
    ...(points.some(({ metering }) => metering === "annual") && { "profile.csv": profileCsv() }),
  };
}
