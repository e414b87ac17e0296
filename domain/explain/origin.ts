import type { Delivery } from "../market/delivered.ts";
import { flowOf } from "../market/master-data.ts";
import { Quality } from "../market/records.ts";
import type { AnnualValue } from "../metering/annual-value.ts";
import { QUALITY_DESCRIPTIONS, QUALITY_NAMES } from "../metering/findings.ts";
import { withEndedReadings } from "../metering/future-dates.ts";
import type { MeteringRules, PointData, Stretch } from "../metering/point-data.ts";
import { readingPeriods } from "../metering/point-readings.ts";
import type { Variant } from "../metering/reading-spread.ts";
import { formatKwh, MILLI_WH_PER_WH } from "../numbers/energy.ts";
import { CONTINUED, QUALITY_BITS, type Values } from "../series/block.ts";
import { addDays, dayNumber, firstDayOf, type LocalDate } from "../time/local-date.ts";
import type { LocalDay } from "../time/zone.ts";
import type { Origin } from "./figures.ts";
import { sourceOf, sourcesOf } from "./notation.ts";
import type { PointValues } from "./point-values.ts";

type Method = Omit<Origin, "quality" | "sources" | "masterData">;

/** The cell of a stretch's energy that holds the quarter-hour. */
interface Cell {
  readonly data: PointData;
  readonly stretch: Stretch;
  readonly index: number;
  readonly date: LocalDate;
  readonly quality: number;
  readonly deliveries: readonly Delivery[];
}

const ANNUAL_ORIGINS: Readonly<Record<AnnualValue["origin"], string>> = {
  "master data": "from the master data",
  synthesis: "from readings by synthesis",
  pro_rata: "from readings pro rata",
};

/** How a point came by its energy in the first quarter-hour of the span that `values` is for. */
export function originOf(data: PointData, stretch: Stretch, values: PointValues): Origin {
  const { month } = values.rules;
  const at = values.pricedSpan.span.start;
  const day = month.days.findIndex(({ end }) => at < end);
  const isByDay = stretch.row.content.metering !== "quarter_hour";
  const index = isByDay ? day : at - month.start;
  const { date } = month.days[day] as LocalDay;
  const cell = { data, stretch, index, date, quality: qualityAt(stretch, index), deliveries: stretch.sourcesAt(index) };
  return {
    ...(isByDay ? methodOfDay(cell, values) : methodOfQuarterHour(cell)),
    quality: QUALITY_NAMES[cell.quality] as Origin["quality"],
    sources: sourcesOf(cell.deliveries),
    masterData: sourceOf(stretch.row.delivery),
  };
}

function qualityAt({ energy, annualValue }: Stretch, index: number): number {
  if (energy && !Number.isNaN(energy.values[index])) return (energy.quality[index] as number) & QUALITY_BITS;
  return annualValue ? Quality.fromProfile : Quality.missing;
}

function methodOfQuarterHour(cell: Cell): Method {
  if (cell.quality >= Quality.interpolated) return gapMethod(cell);
  const stated = QUALITY_DESCRIPTIONS[cell.quality] as string;
  if (!isSplit(cell)) return { rule: "measured", description: stated };
  return { rule: "split-interval", description: `an even part of a longer interval, ${stated}` };
}

/** Only the later parts of a split interval are marked, so the first is recognised by the part after it. */
function isSplit({ stretch, index, deliveries }: Cell): boolean {
  const { values, quality } = stretch.energy as Values;
  const isContinued = (cell: number): boolean => ((quality[cell] ?? 0) & CONTINUED) !== 0;
  if (isContinued(index)) return true;
  const isEven = Math.abs((values[index + 1] as number) - (values[index] as number)) <= 1;
  return isContinued(index + 1) && isEven && stretch.sourcesAt(index + 1)[0] === deliveries[0];
}

function gapMethod({ stretch, quality }: Cell): Method {
  const description = `gap, ${QUALITY_DESCRIPTIONS[quality]}`;
  if (quality !== Quality.fromProfile) return { rule: "gap", description };
  const annual = annualMethod(stretch);
  return { ...annual, rule: "gap", description: `gap, ${annual.description}` };
}

function annualMethod({ row, annualValue }: Stretch): Method {
  const { wh, since, origin } = annualValue as AnnualValue;
  const kwh = formatKwh(wh * MILLI_WH_PER_WH);
  const { profile } = row.content;
  return {
    rule: "annual-value",
    description: `profile ${profile} x annual value of ${kwh} kWh, ${ANNUAL_ORIGINS[origin]}, in effect since ${since}`,
    profile,
    annualValue: { kwh, since, origin },
  };
}

function methodOfDay(cell: Cell, values: PointValues): Method {
  const { stretch, index, quality } = cell;
  const { metering, profile } = stretch.row.content;
  if (quality === Quality.missing) return gapMethod(cell);
  const dayKwh = formatKwh(values.energyOfDay(stretch, index));
  if (quality === Quality.fromProfile)
    return { ...(metering === "annual" ? annualMethod(stretch) : gapMethod(cell)), dayKwh };
  const spread = `the day's ${dayKwh} kWh by profile ${profile}`;
  if (quality >= Quality.interpolated) {
    return { rule: "gap", description: `${gapMethod(cell).description}: ${spread}`, profile, dayKwh };
  }
  const variant = stretch.variantOn?.(cell.date) ?? "a";
  const reading = readingBehind(cell, variant, values.rules);
  if (!reading) return { rule: "daily", description: `${spread}, ${QUALITY_DESCRIPTIONS[quality]}`, profile, dayKwh };
  const read = `reading of ${reading.kwh} kWh for ${reading.from} to ${addDays(reading.to, -1)}`;
  return { rule: "reading", description: `${read}, variant ${variant}: ${spread}`, profile, dayKwh, reading, variant };
}

function readingBehind(
  cell: Cell,
  variant: Variant,
  { month, zone, edition, today }: MeteringRules,
): Origin["reading"] {
  const { data, stretch, date, deliveries } = cell;
  const flow = flowOf(stretch.row.content.direction);
  const givesDay = ({ delivery, content: { key, step, first, values } }: PointData["blocks"][number]): boolean =>
    delivery === deliveries[0] &&
    flowOf(key.direction) === flow &&
    Number.isFinite(values[(step === "day" ? dayNumber(date) : zone.startOf(date)) - first]);
  if (data.blocks.some(givesDay)) return undefined;
  const { readings } = edition.has("future-dates") ? withEndedReadings(data, today) : data;
  const { pieces } = readingPeriods(readings.filter(({ content }) => flowOf(content.direction) === flow));
  const candidates = pieces.filter(({ reading }) => reading.delivery === deliveries[0]);
  // Variant b uses the reading at the month's first day for the whole month, and variant c the one at its last.
  const decisive = { a: date, b: firstDayOf(month.month), c: (month.days.at(-1) as LocalDay).date }[variant];
  const piece = candidates.find(({ to }) => decisive < to) ?? candidates.at(-1);
  return piece && { from: piece.reading.from, to: piece.reading.to, kwh: formatKwh(piece.reading.milliWh) };
}
