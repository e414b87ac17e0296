import { UnreadableFile } from "../../../intake/problems.ts";
import { Quality, type SeriesKey } from "../../../market/records.ts";
import { seriesId } from "../../../series/block.ts";
import { DAY_MS, dateOfDayNumber } from "../../../time/local-date.ts";
import { QUARTER_HOUR_MS } from "../../../time/quarter-hour.ts";
import type { Fields } from "../fields.ts";
import { columnOf, type RowReader, type Sheet } from "../layout.ts";
import { markShownBy } from "../number-text.ts";
import { isNegative, NO_VALUE, qualityOf, warnOfNegative } from "../quantity.ts";
import { HOUR_MS, MINUTE_MS, type Stamp } from "../stamp-text.ts";
import { KWH, METER_UNITS, type Unit } from "../units.ts";
import { type Channel, channelsOf } from "./channels.ts";
import { type Description, descriptionOf, holdsIndexes, parseStep } from "./description.ts";
import { intervalsOf, type TimeRules } from "./intervals.ts";
import { countedOnce } from "./registers.ts";
import type { Sample } from "./samples.ts";
import { SeriesNames } from "./series-names.ts";
import { writeSeries } from "./write-series.ts";

/** Many years of one meter. */
const MOST_VALUES = 500_000;

type Times = Pick<Sample, "stamp" | "end" | "stepMs">;

interface Series {
  readonly key: SeriesKey;
  readonly line: number;
  /** Day and night tariffs have a row each. */
  readonly registers: Map<string, Sample[]>;
}

/** What a grid operator's files leave unsaid. */
export interface Habits {
  /** What a lone timestamp marks. */
  readonly marks?: TimeRules["marks"];
  readonly isInKwh?: boolean;
}

/** An export is held until its end, because its step and what its stamps mark show only in the whole. */
export function openMeterExport(sheet: Sheet, { marks, isInKwh }: Habits): RowReader {
  if (columnOf(sheet, "dial")) throw holdsIndexes(sheet.header.line);
  const { context } = sheet;
  const description = descriptionOf(sheet);
  const names = new SeriesNames(sheet, description);
  const channels = channelsOf(sheet);
  const stampField = columnOf(sheet, "start") ? "start" : "stamp";
  const series = new Map<string, Series>();
  let rules: TimeRules | undefined;
  let count = 0;
  return {
    read(fields: Fields): void {
      const stampsMark = stampField === "start" ? "start" : (context.hints.timestamps ?? marks);
      rules ??= { zone: fields.zone(stampField), problems: context.problems, marks: stampsMark };
      const times = timesOf(fields, stampField);
      for (const channel of channels) {
        if (++count > MOST_VALUES) throw tooLarge(fields.line);
        const unit = statedUnitOf(fields, channel, description) ?? customaryUnitOf(fields, channel, isInKwh);
        const key = names.keyOf(channel, unit, fields);
        const sample = { line: fields.line, ...times, unit, ...readingOf(fields, channel, key) };
        hold(series, key, fields.text("register"), key.kind === "other" ? { ...sample, unit: KWH } : sample);
      }
    },
    async finish(): Promise<void> {
      for (const { key, line, registers } of series.values()) {
        const filled = [...registers].filter(([, samples]) => samples.some(({ number }) => number !== undefined));
        const intervals = new Map(filled.map(([name, samples]) => [name, intervalsOf(samples, rules as TimeRules)]));
        writeSeries(countedOnce(intervals, context.problems), context.sink.series(key, { line }), context.problems);
        await context.sink.drain();
      }
    },
  };
}

function hold(series: Map<string, Series>, key: SeriesKey, register: string, sample: Sample): void {
  const id = seriesId(key);
  const one = series.get(id) ?? { key, line: sample.line, registers: new Map<string, Sample[]>() };
  const samples = one.registers.get(register) ?? [];
  samples.push(sample);
  one.registers.set(register, samples);
  series.set(id, one);
}

function timesOf(fields: Fields, field: "start" | "stamp"): Times {
  const stamp = stampOf(fields, field);
  const stepMs = parseStep(fields.text("step"));
  if (fields.text("step") !== "" && stepMs === undefined) {
    throw fields.fault("step", "not a known interval", "QH, H, D, or minutes such as PT30M");
  }
  if (fields.text("end") !== "") return { stamp, end: excluded(stampOf(fields, "end"), stamp) };
  return fields.text("end_time") === ""
    ? { stamp, stepMs }
    : { stamp, end: excluded(endOnSameDay(fields, stamp), stamp) };
}

function stampOf(fields: Fields, field: string): Stamp {
  const time = fields.text(`${field}_time`);
  return time === "" ? fields.stamp(field) : fields.stamp(field, `${fields.required(field, "a date")} ${time}`);
}

/** Some exports give an interval's last minute or second as its end: 00:00 to 00:14:59. */
function excluded(end: Stamp, start: Stamp): Stamp {
  const restMs = QUARTER_HOUR_MS - (end.wallMs % QUARTER_HOUR_MS);
  if (start.wallMs % QUARTER_HOUR_MS !== 0 || (restMs !== MINUTE_MS && restMs > 1000)) return end;
  return { ...end, wallMs: end.wallMs + restMs, instants: end.instants.map((instant) => instant + restMs) };
}

/** 23:45 to 00:00 runs into the next day, but 02:45 to 02:00 into the repeated hour. */
function endOnSameDay(fields: Fields, start: Stamp): Stamp {
  const day = Math.floor(start.wallMs / DAY_MS);
  const on = (number: number): Stamp =>
    fields.stamp("end_time", `${dateOfDayNumber(number)} ${fields.text("end_time")}`);
  const end = on(day);
  const isRepeatedHour = end.instants.length > 1 && start.wallMs - end.wallMs <= HOUR_MS;
  return end.wallMs > start.wallMs || isRepeatedHour ? end : on(day + 1);
}

function statedUnitOf(fields: Fields, channel: Channel, description: Description): Unit | undefined {
  const text = fields.text("unit");
  if (/^m[3³]$/i.test(text)) {
    const message = "the file is the export of a gas or water meter";
    throw new UnreadableFile({ line: fields.line, message, value: text, expected: "an electricity meter's" });
  }
  const stated = fields.ifGiven("unit", (field) => fields.word(field, METER_UNITS));
  if (stated && channel.unit && stated !== channel.unit && channel.content.kind === "energy") {
    throw fields.fault("unit", "the unit contradicts the value's heading", "the same unit in both");
  }
  return channel.unit ?? stated ?? description.unit;
}

function customaryUnitOf(fields: Fields, { column, content }: Channel, isInKwh: boolean | undefined): Unit {
  if (content.kind === "other") return KWH;
  const message = "the file does not state the unit of this column";
  const expected = "a heading with its unit, such as Verbrauch (kWh)";
  if (!isInKwh) throw new UnreadableFile({ line: fields.line, field: column.heading, message, expected });
  fields.warnOnce(column, `${message}; this operator's exports are in kWh`);
  return KWH;
}

function readingOf(fields: Fields, channel: Channel, key: SeriesKey): Pick<Sample, "number" | "quality"> {
  const { column, status, substitute } = channel;
  const isSubstitute = substitute !== undefined && !/^(|nein|no|false|0)$/i.test(fields.text(substitute));
  const isBlank = NO_VALUE.test(fields.text(column));
  // A substitute may stand in its own column, in place of the measured value.
  const source = isBlank && isSubstitute && markShownBy(fields.text(substitute)) ? substitute : column;
  if (isBlank && source === column) {
    if (key.kind === "energy") fields.warnOnce(column, "rows without a value are left as gaps");
    return { quality: Quality.missing };
  }
  const number = fields.number(source);
  if (key.kind !== "other" && isNegative(number)) warnOfNegative(fields, source);
  if (isSubstitute) return { number, quality: Quality.substitute };
  return { number, quality: status ? qualityOf(fields, status) : Quality.measured };
}

function tooLarge(line: number): UnreadableFile {
  const message = `the export holds more than ${MOST_VALUES} values`;
  return new UnreadableFile({
    line,
    message,
    expected: "several smaller files, or metering_point,direction,start,kwh",
  });
}
