import type { Delivered } from "../market/delivered.ts";
import type { MeteringPointRow } from "../market/master-data.ts";
import { pointHistory } from "../market/point-history.ts";
import type { EnergyKey, MeterReading, SeriesKey } from "../market/records.ts";
import { masterValue } from "../metering/annual-value.ts";
import { directionFedBy } from "../metering/meter-point.ts";
import type { PointData } from "../metering/point-data.ts";
import { readingPeriods } from "../metering/point-readings.ts";
import { isAuthorised } from "../metering/reading-authority.ts";
import { MILLI_WH_PER_WH } from "../numbers/energy.ts";
import type { Block } from "../series/block.ts";
import { overlay } from "../series/layers.ts";
import type { LocalDate } from "../time/local-date.ts";
import { lengthOf, QUARTER_HOURS_PER_DAY, type Span } from "../time/quarter-hour.ts";
import type { Zone } from "../time/zone.ts";
import { type Doubt, figure, times } from "./doubt.ts";
import { busyMeanOf, evenLevel, type Level, levelOf, meanOf } from "./level.ts";
import { milliWhAt, type Thresholds } from "./thresholds.ts";

const QUARTER_HOURS_PER_YEAR = 365 * QUARTER_HOURS_PER_DAY;
const SHORTEST_DAY = 92;
/** Snow can cover a roof for days. */
const SHORTEST_LULL = 7 * SHORTEST_DAY;

/** A block or a reading, without its values. */
export interface Measured<Key extends SeriesKey = SeriesKey> {
  readonly key: Key;
  readonly span: Span;
  readonly level: Level;
  readonly isReading?: boolean;
}

/** What a series is held against. */
export interface Yardstick {
  /** Completes "1,000 times more than". It is worded only for the few series that fail. */
  readonly name: () => string;
  readonly level: Level;
  /** Small loads come and go, so what they took before says little about how much they may take. */
  readonly isHistory: boolean;
}

/** Undefined for a reading without a period or without energy. */
export function measuredReading(reading: MeterReading, zone: Zone): Measured<EnergyKey> | undefined {
  const { meteringPoint, direction, from, to, milliWh, status } = reading;
  if (from === undefined || from === to || milliWh === undefined || status === "cancelled") return undefined;
  const span = { start: zone.startOf(from), end: zone.startOf(to) };
  const level = evenLevel(milliWh, lengthOf(span));
  return { key: { kind: "energy", meteringPoint, direction }, span, level, isReading: true };
}

/** Each side gets the mean that speaks for the series, so that a load which is mostly off passes either way. */
export function compare(measured: Measured, yardstick: Yardstick, thresholds: Thresholds): Doubt | undefined {
  const { key, span, level } = measured;
  if (level.milliWh === 0 || yardstick.level.milliWh === 0) return undefined;
  const doubt = (how: string, milliWh: number): Doubt => ({
    kind: "implausible_value",
    span,
    milliWh: BigInt(Math.round(milliWh)),
    detail: `${figure(level.milliWh)} kWh is ${how} than ${yardstick.name()} suggests; check the unit`,
  });
  const excess = meanOf(level) / busyMeanOf(yardstick.level);
  const isSmall = yardstick.isHistory && meanOf(level) < milliWhAt(thresholds.smallestKw);
  if (excess >= thresholds.timesHigher && !isSmall) return doubt(`${times(excess)} more`, level.milliWh);
  const shortfall = meanOf(yardstick.level) / busyMeanOf(level);
  const isConsumption = "direction" in key && key.direction === "consumption";
  const isLongEnough = level.quarterHours >= (isConsumption ? SHORTEST_DAY : SHORTEST_LULL);
  if (shortfall < thresholds.timesLower || !isLongEnough) return undefined;
  return doubt(`${times(shortfall)} less`, level.milliWh * shortfall);
}

/** With nothing to hold them against, Wh that were sent as kWh still show: they are large, and have no decimals. */
export function looksLikeWh(measured: Measured, row: MeteringPointRow, thresholds: Thresholds): Doubt | undefined {
  const { span, level } = measured;
  if (row.neighbourGrid || !level.isWholeKwh || meanOf(level) < milliWhAt(thresholds.smallestKw)) return undefined;
  const detail =
    `${figure(level.milliWh)} kWh without any decimals may be Wh; ` +
    "the point has no annual value and no earlier values to confirm that much";
  return { kind: "implausible_value", span, milliWh: BigInt(level.milliWh), detail };
}

export interface Registration {
  readonly row: MeteringPointRow;
  readonly annual?: Yardstick;
}

/** The master data that values of a direction belong to on a date, or else next after it. */
export function registrationOf(
  { rows }: Pick<PointData, "rows">,
  { direction }: EnergyKey,
  date: LocalDate,
): Registration | undefined {
  const history = pointHistory(rows);
  const periods = history.periods.get(directionFedBy(direction, [...history.periods.keys()]) ?? direction) ?? [];
  const period = periods.find(({ to }) => date < to);
  return period && { row: period.row.content, annual: annualYardstick(masterValue(period, periods, history.rows)?.wh) };
}

export function annualYardstick(wh: number | undefined): Yardstick | undefined {
  if (!wh) return undefined;
  const milliWh = wh * MILLI_WH_PER_WH;
  const level = evenLevel(milliWh, QUARTER_HOURS_PER_YEAR);
  return { name: () => `the annual value of ${figure(milliWh)} kWh`, level, isHistory: false };
}

/** The values that stand among some blocks of one series and month. Undefined if there are none. */
export function blocksYardstick(blocks: readonly Delivered<Block>[]): Yardstick | undefined {
  const latest = blocks.at(-1)?.content;
  if (!latest) return undefined;
  const { step, month } = latest;
  const layers = blocks.filter(({ content }) => content.step === step);
  const first = Math.min(...layers.map(({ content }) => content.first));
  const end = Math.max(...layers.map(({ content }) => content.first + content.values.length));
  const level = levelOf({ step, values: overlay(layers, first, end - first).values });
  return { name: () => `what was delivered earlier for ${month}`, level, isHistory: true };
}

/** The last reading with energy that ends by `date`. */
export function readingYardstick(
  readings: readonly Delivered<MeterReading>[],
  date: LocalDate,
  zone: Zone,
): Yardstick | undefined {
  const { reading } = readingPeriods(readings).pieces.findLast((one) => one.to <= date && one.reading.milliWh) ?? {};
  const level = reading && measuredReading(reading, zone)?.level;
  return level && { name: () => `the reading of ${reading.to}`, level, isHistory: true };
}

/** Those of a point's blocks or readings that count for a master data row. */
export function feeding<Content extends Block | MeterReading>(
  row: MeteringPointRow,
  items: readonly Delivered<Content>[],
): Delivered<Content>[] {
  return items.filter((item) => {
    const { content } = item;
    const given = "key" in content ? content.key.kind === "energy" && content.key.direction : content.direction;
    return given && directionFedBy(given, [row.direction]) && isAuthorised(item, row);
  });
}
