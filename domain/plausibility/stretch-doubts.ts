import { pointHistory } from "../market/point-history.ts";
import type { EnergyKey } from "../market/records.ts";
import { daysWithin } from "../market/timeline.ts";
import type { Finding } from "../metering/findings.ts";
import type { MeteringRules, PointData, Stretch } from "../metering/point-data.ts";
import { cellsOf } from "../metering/point-findings.ts";
import { readingPeriods } from "../metering/point-readings.ts";
import { dayNumber, firstDayOf } from "../time/local-date.ts";
import { type Span, shift } from "../time/quarter-hour.ts";
import type { LocalMonth } from "../time/zone.ts";
import {
  annualYardstick,
  compare,
  feeding,
  looksLikeWh,
  type Measured,
  measuredReading,
  readingYardstick,
  registrationOf,
  type Yardstick,
} from "./comparison.ts";
import type { Doubt } from "./doubt.ts";
import { holderDoubts } from "./holders.ts";
import { levelOf } from "./level.ts";
import type { Levelled } from "./outliers.ts";
import type { Thresholds } from "./thresholds.ts";

export type StretchSeries = Levelled & Measured<EnergyKey>;

export function spanOfDays(month: LocalMonth, days: Pick<Stretch, "firstOffset" | "endOffset">): Span {
  return { start: shift(month.start, days.firstOffset), end: shift(month.start, days.endOffset) };
}

/** The energy that a stretch is settled with. */
export function seriesOfStretch(stretch: Stretch, month: LocalMonth): StretchSeries | undefined {
  if (!stretch.energy) return undefined;
  const { meteringPoint, direction, metering } = stretch.row.content;
  const [from, to] = cellsOf(stretch);
  const step = metering === "quarter_hour" ? metering : "day";
  const values = stretch.energy.values.subarray(from, to);
  return {
    key: { kind: "energy", meteringPoint, direction },
    month: month.month,
    span: spanOfDays(month, stretch),
    step,
    first: from + (step === "day" ? dayNumber(firstDayOf(month.month)) : month.start),
    values,
    level: levelOf({ step, values }),
  };
}

/** The master data's annual value, since one that is derived from readings shares their faults. */
export function annualOf(data: PointData, { row }: Stretch): Yardstick | undefined {
  const { meteringPoint, direction, annualWh, validFrom } = row.content;
  if (annualWh !== undefined || data.rows.length === 1) return annualYardstick(annualWh);
  return registrationOf(data, { kind: "energy", meteringPoint, direction }, validFrom)?.annual;
}

/** Of the readings that an annual point is settled with: those of its days, or those behind its annual value. */
export function readingDoubts(
  data: PointData,
  stretch: Stretch,
  rules: MeteringRules,
  thresholds: Thresholds,
): Doubt[] {
  if (data.readings.length === 0) return [];
  const { month, zone, usesReadings } = rules;
  const row = stretch.row.content;
  const readings = feeding(row, data.readings);
  const used = readingPeriods(readings).pieces.filter((piece) => {
    const days = usesReadings ? daysWithin(month, piece) : undefined;
    const isOnItsDays = days && days.firstDay < stretch.endDay && stretch.firstDay < days.endDay;
    return isOnItsDays || (!stretch.energy && stretch.annualValue?.sources.includes(piece.reading.delivery));
  });
  return [...new Set(used.map(({ reading }) => reading))].flatMap((reading) => {
    const measured = measuredReading(reading, zone);
    if (!measured) return [];
    const yardstick = annualOf(data, stretch) ?? readingYardstick(readings, reading.from, zone);
    return (yardstick ? compare(measured, yardstick, thresholds) : looksLikeWh(measured, row, thresholds)) ?? [];
  });
}

export function holderFindings({ meteringPoint, rows }: PointData, month: LocalMonth): Finding[] {
  if (rows.length < 2) return [];
  return holderDoubts(pointHistory(rows)).flatMap((doubt): Finding[] => {
    const days = daysWithin(month, doubt);
    if (!days) return [];
    const { gridOperator: party, direction } = doubt.row.content;
    return [{ kind: doubt.kind, party, meteringPoint, direction, span: spanOfDays(month, days), detail: doubt.detail }];
  });
}
