import type { Problems } from "../../intake/problems.ts";
import type { ReadContext } from "../../intake/reader.ts";
import { Quality } from "../../market/records.ts";
import { shareUpTo } from "../../numbers/energy.ts";
import { seriesId } from "../../series/block.ts";
import { formatQuarterHour, type QuarterHour, type Span, shift } from "../../time/quarter-hour.ts";
import { type Period, pointsBeyond, runsOf } from "../xml/curve.ts";
import { decimalOf } from "../xml/decimal-value.ts";
import type { Element, OpenDocument } from "../xml/element.ts";
import { ENERGY_UNITS, milliWhOf } from "../xml/energy-units.ts";
import { creationTimeOf, placeOf, refusal, required } from "../xml/lookup.ts";
import { type Booking, bookingOf } from "./booking.ts";
import { ownAreaOf } from "./own-area.ts";
import { type ScheduleSeries, scheduleDocumentOf } from "./schedule-document.ts";

interface BookedSeries extends Booking {
  readonly series: ScheduleSeries;
}

type Energies = Map<QuarterHour, number>;

export const openEssSchedule: OpenDocument = (context) => ({
  finish(root: Element): string {
    readSchedule(root, context);
    return "ess-schedule";
  },
});

export const openCimSchedule: OpenDocument = (context) => ({
  finish(root: Element): string {
    readSchedule(root, context);
    return "cim-schedule";
  },
});

function readSchedule(root: Element, { sink, problems, zone }: ReadContext): void {
  const document = scheduleDocumentOf(root);
  const { id, version, span, balanceGroup } = document;
  const viewpoint = { balanceGroup, ownArea: ownAreaOf(document) };
  const booked = document.series.map((series) => ({ series, ...bookingOf(series, viewpoint) }));
  reportUnsettled(root, booked, problems);
  sink.document({ id, version, createdAt: creationTimeOf(root, zone) }, span);
  for (const group of Map.groupBy(booked, ({ key }) => seriesId(key)).values()) {
    const { key, series } = group[0] as BookedSeries;
    const { line } = series.element;
    const writer = sink.series(key, { line });
    for (const [start, milliWh] of sumOf(group, span, problems)) {
      writer.add(start, shift(start, 1), milliWh, Quality.measured, line);
    }
  }
}

/** A document of which nothing can be settled is refused, since it would wipe out its earlier version. */
function reportUnsettled(root: Element, booked: readonly BookedSeries[], problems: Problems): void {
  if (booked.length === 0) {
    problems.warn({
      ...placeOf(root),
      message: "the schedule has no series, so it only withdraws its earlier versions",
    });
  }
  const hasTrades = booked.some(({ key }) => key.kind === "schedule");
  for (const { series, objection } of booked) {
    if (objection === undefined) continue;
    const problem = {
      ...placeOf(series.element),
      value: series.id,
      message: `the series is not settled: ${objection}`,
    };
    if (hasTrades) problems.warn(problem);
    else problems.error({ ...problem, expected: "trades of the subject party, or else of the sender" });
  }
}

/** Series with the same counterparty and direction add up. */
function sumOf(group: readonly BookedSeries[], span: Span, problems: Problems): Energies {
  const sum: Energies = new Map();
  const ids = new Set<string>();
  for (const booked of group) {
    const { id, element } = booked.series;
    if (ids.has(id) && booked.key.kind === "schedule") {
      throw refusal({ ...element, text: id }, "the series is given twice", "an id of its own for each series");
    }
    ids.add(id);
    for (const [start, milliWh] of energiesOf(booked, span, problems)) sum.set(start, (sum.get(start) ?? 0) + milliWh);
  }
  return sum;
}

function energiesOf({ series, key }: BookedSeries, span: Span, problems: Problems): Energies {
  const energies: Energies = new Map();
  const unit = ENERGY_UNITS.get(series.unit.text.toUpperCase());
  if (!unit) throw refusal(series.unit, "not a unit of active power or energy", "MAW, MWH, KWT or KWH");
  if (series.periods.length === 0) problems.warn({ ...placeOf(series.element), message: "the series has no period" });
  for (const period of series.periods) {
    checkPeriod(period, span);
    const { resolution } = period;
    for (const { start, end, point } of runsOf(period, problems)) {
      const quantity = required(point, "quantity", "Qty");
      const scaled = decimalOf(quantity, unit.decimals, problems);
      if (scaled === undefined) continue;
      if (scaled < 0 && key.kind === "schedule") {
        problems.error({
          ...placeOf(quantity),
          message: "a trade is negative",
          expected: "a series of its own for each direction",
        });
      }
      const milliWh = milliWhOf(scaled, unit, resolution);
      for (let at = start; at < end; at = shift(at, 1)) {
        const part = (at - start) % resolution;
        if (energies.has(at))
          throw refusal(period.element, `${formatQuarterHour(at)} lies in two periods`, "no overlap");
        energies.set(at, shareUpTo(milliWh, part + 1, resolution) - shareUpTo(milliWh, part, resolution));
      }
    }
  }
  return energies;
}

function checkPeriod(period: Period, span: Span): void {
  if (period.start < span.start || period.end > span.end) {
    const expected = `a period from ${formatQuarterHour(span.start)} to ${formatQuarterHour(span.end)} at most`;
    throw refusal(period.element, "the period lies outside the schedule's interval", expected);
  }
  const [beyond] = pointsBeyond(period);
  if (!beyond) return;
  const expected = `positions up to ${(period.end - period.start) / period.resolution}`;
  throw refusal(beyond.element, `position ${beyond.position} lies beyond the period's end`, expected);
}
