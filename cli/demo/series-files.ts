import { writeCsv } from "../../domain/csv-output.ts";
import { writeMscons } from "../../domain/formats/mscons/write-mscons.ts";
import { flowOf } from "../../domain/market/master-data.ts";
import { DAY_TYPES, SEASONS } from "../../domain/market/records.ts";
import { formatDecimal } from "../../domain/numbers/decimal.ts";
import { MILLI_WH_PER_WH } from "../../domain/numbers/energy.ts";
import type { Month } from "../../domain/time/local-date.ts";
import { formatQuarterHour, QUARTER_HOURS_PER_DAY, shift } from "../../domain/time/quarter-hour.ts";
import type { LocalMonth } from "../../domain/time/zone.ts";
import {
  ALM_GRID,
  FACTORY,
  GREEN,
  INTERCONNECTION,
  LOCAL_PLAYER,
  POINTS,
  type Point,
  PROFILE,
  RETAIL,
  SOLAR_PARK,
  TRADER,
} from "./cast.ts";
import { seeded } from "./random.ts";
import { householdKw, sample, spotPrice, whOf, ZONE } from "./shapes.ts";

export const OCTOBER = ZONE.month("2024-10" as Month);

const GRID_LOSSES = 0.04;
const EXCHANGE = "EXCHANGE";
/** The factory's meter could not be read on the 16th, when the factory also stood still. */
const OUTAGE = OCTOBER.days[15] as LocalMonth["days"][number];

const kwh = (wh: number): string => formatDecimal(Math.round(wh), 3);
const sum = (values: readonly number[]): number => values.reduce((total, value) => total + value, 0);
const startAt = (month: LocalMonth, offset: number): string => formatQuarterHour(shift(month.start, offset));
const isInOutage = (offset: number): boolean =>
  offset >= OUTAGE.offset && offset < OUTAGE.offset + QUARTER_HOURS_PER_DAY;

/** What a point really took or gave, in Wh. */
function trueWh(point: Point, month: LocalMonth): number[] {
  const wh = whOf(sample(month, point.shape, seeded(`${point.id} ${month.month}`), point.spread));
  return point === FACTORY ? wh.map((value, offset) => (isInOutage(offset) ? Math.round(value / 5) : value)) : wh;
}

/** Consumption less generation, per quarter-hour. */
function netWh(points: readonly Point[], whOfPoint: (point: Point) => number[]): number[] {
  const net = new Array<number>(OCTOBER.length).fill(0);
  for (const point of points) {
    const sign = point.direction === "generation" ? -1 : 1;
    for (const [offset, wh] of whOfPoint(point).entries()) net[offset] = (net[offset] as number) + sign * wh;
  }
  return net;
}

export function profileCsv(): string {
  const winterOf = { winter: 0.9, transition: 0.45, summer: 0.1 };
  const rows = SEASONS.flatMap((season) =>
    DAY_TYPES.flatMap((day) =>
      Array.from({ length: QUARTER_HOURS_PER_DAY }, (_, slot) => {
        const watts =
          1_000 * householdKw({ hour: slot / 4 + 0.125, isWeekend: day !== "workday", winter: winterOf[season] });
        const time = [Math.floor(slot / 4), (slot % 4) * 15].map((part) => String(part).padStart(2, "0")).join(":");
        return [PROFILE, season, day, time, watts.toFixed(1)];
      }),
    ),
  );
  return writeCsv(["profile_id", "period", "day", "timestamp", "watts"], rows);
}

/** The factory without the day of its outage, the solar park, and what flowed into the grid. */
export function octoberMscons(createdAt: number): Uint8Array {
  const net = netWh(
    POINTS.filter(({ grid }) => grid === ALM_GRID),
    (point) => trueWh(point, OCTOBER),
  );
  const seriesOf = (location: string, direction: Point["direction"], wh: number[]) => {
    const milliWh = Float64Array.from(wh, (value) => value * MILLI_WH_PER_WH);
    return { location, direction: flowOf(direction), start: OCTOBER.start, milliWh };
  };
  const series = [
    seriesOf(
      FACTORY.id,
      "consumption",
      trueWh(FACTORY, OCTOBER).map((wh, offset) => (isInOutage(offset) ? Number.NaN : wh)),
    ),
    seriesOf(SOLAR_PARK.id, "generation", trueWh(SOLAR_PARK, OCTOBER)),
    seriesOf(
      INTERCONNECTION,
      "import",
      net.map((wh) => Math.max(0, Math.round(wh * (1 + GRID_LOSSES)))),
    ),
  ];
  return Buffer.concat([
    ...writeMscons({ sender: ALM_GRID, receiver: "CLEARING", reference: "OCT2024", createdAt, zone: ZONE, series }),
  ]);
}

export function quarterHoursCsv(
  points: readonly Point[],
  months: readonly LocalMonth[],
  factor = 1,
  keep = (_offset: number): boolean => true,
): string {
  const rows = points.flatMap((point) =>
    months.flatMap((month) =>
      trueWh(point, month).flatMap((wh, offset) =>
        keep(offset) ? [[point.id, point.direction, startAt(month, offset), kwh(wh * factor)]] : [],
      ),
    ),
  );
  return writeCsv(["metering_point", "direction", "start", "kwh"], rows);
}

export function outageCsv(): string {
  return quarterHoursCsv([FACTORY], [OCTOBER], 1, isInOutage);
}

export function daysCsv(points: readonly Point[]): string {
  const rows = points.flatMap((point) => {
    const wh = trueWh(point, OCTOBER);
    return OCTOBER.days.map(({ start, end }) => {
      const ofDay = sum(wh.slice(start - OCTOBER.start, end - OCTOBER.start));
      return [point.id, point.direction, ZONE.format(start), ZONE.format(end), kwh(ofDay)];
    });
  });
  return writeCsv(["metering_point", "direction", "start", "end", "kwh"], rows);
}

function hoursOf(values: readonly number[]): number[] {
  return Array.from({ length: values.length / 4 }, (_, hour) => sum(values.slice(4 * hour, 4 * hour + 4)));
}

/** Each group trades its forecast with the trader by the hour, who covers the sum on the exchange in blocks of 10 kWh. */
export function schedulesByGroup(): Record<string, string> {
  const forecastOf = (points: readonly Point[], share = 1): number[] =>
    hoursOf(netWh(points, ({ shape }) => whOf(sample(OCTOBER, shape)))).map(
      (wh) => Math.round((wh * share) / 1_000) * 1_000,
    );
  const needs = new Map(
    [RETAIL, GREEN].map((group) => [group, forecastOf(POINTS.filter(({ balanceGroup }) => balanceGroup === group))]),
  );
  needs.set(
    LOCAL_PLAYER,
    forecastOf(
      POINTS.filter(({ grid }) => grid === ALM_GRID),
      GRID_LOSSES,
    ),
  );
  const covered = hoursOf(new Array(OCTOBER.length).fill(0)).map((_, hour) => {
    return Math.round(sum([...needs.values()].map((need) => need[hour] as number)) / 10_000) * 10_000;
  });
  const trades = (group: string, counterparty: string, bought: readonly number[]): string[][] =>
    bought.flatMap((wh, hour) => {
      const start = startAt(OCTOBER, 4 * hour);
      const end = startAt(OCTOBER, 4 * hour + 4);
      return wh === 0 ? [] : [[group, counterparty, wh > 0 ? "purchase" : "sale", start, end, kwh(Math.abs(wh))]];
    });
  const csvOf = (rows: string[][]): string =>
    writeCsv(["balance_group", "counterparty", "direction", "start", "end", "kwh"], rows);
  const mirrored = [...needs].flatMap(([group, need]) =>
    trades(
      TRADER,
      group,
      need.map((wh) => -wh),
    ),
  );
  return {
    ...Object.fromEntries([...needs].map(([group, need]) => [group, csvOf(trades(group, TRADER, need))])),
    [TRADER]: csvOf([...mirrored, ...trades(TRADER, EXCHANGE, covered)]),
  };
}

/** Around the spot price, with rare spikes either way. */
export function imbalancePricesCsv(): string {
  const random = seeded("imbalance");
  const rows = sample(OCTOBER, spotPrice).map((spot, offset) => {
    const price = spot + (random() - 0.5) * (random() < 0.02 ? 900 : 70);
    return ["imbalance", startAt(OCTOBER, offset), price.toFixed(2)];
  });
  return writeCsv(["kind", "start", "eur_per_mwh"], rows);
}

export function referencePricesCsv(months: readonly LocalMonth[]): string {
  const rows = months.flatMap((month) =>
    hoursOf(sample(month, spotPrice, seeded(`spot ${month.month}`), 0.2)).map((fourPrices, hour) => [
      "reference",
      startAt(month, 4 * hour),
      startAt(month, 4 * hour + 4),
      (fourPrices / 4).toFixed(2),
    ]),
  );
  return writeCsv(["kind", "start", "end", "eur_per_mwh"], rows);
}
