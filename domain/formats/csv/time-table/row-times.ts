import { DAY_MS, dateOfDayNumber } from "../../../time/local-date.ts";
import { QUARTER_HOUR_MS } from "../../../time/quarter-hour.ts";
import type { Fields } from "../fields.ts";
import { MINUTE_MS, parseStep, STARTS_WITH_DATE, type Stamp } from "../stamp-text.ts";
import type { Sample } from "./samples.ts";

/** Repeats what the heading says, and does not tell the two autumn hours apart. */
const ZONE_LABEL = /\s*\(CET\/CEST\)/g;
/** Between the two ends of an interval in one cell. A hyphen without spaces after a date's time starts an offset. */
const UNTIL = /\s(?:-|–|->|bis|to)\s|(?<=^\d\d?:\d\d)[-–](?=\d\d?:)|(?<=:\d\dZ?)\/(?=\d{4})/;

export type Times = Pick<Sample, "stamp" | "end" | "stepMs">;

/** A row's times, from whichever cells hold them. `field` is the column of its start or of its lone timestamp. */
export function timesOf(fields: Fields, field: "start" | "stamp"): Times {
  const source = fields.text(`${field}_time`) === "" ? field : `${field}_time`;
  const [from, until] = endsOf(fields.required(source, "a date and time"));
  // A time column that holds the date too goes before the date column.
  const text = source === field || STARTS_WITH_DATE.test(from) ? from : joined(fields.required(field, "a date"), from);
  const { stamp, suffix } = inZoneOfRow(fields, source, text);

  const endTime = fields.text("end_time");
  const endText = until ?? (STARTS_WITH_DATE.test(endTime) ? endTime : joined(fields.text("end"), endTime));
  if (endText === "") return { stamp, stepMs: stepOf(fields) };
  const endField = until ? source : endTime ? "end_time" : "end";
  return { stamp, end: excluded(endOf(fields, endField, `${endText}${suffix}`, stamp), stamp) };
}

/** A workbook may show a date column with its midnight. */
function joined(date: string, time: string): string {
  return time === "" ? date : `${date.replace(/[T ]00:00(:00)?$/, "")} ${time}`.trim();
}

function endsOf(cell: string): [from: string, until?: string] {
  const [from = "", until, more] = cell.replace(ZONE_LABEL, "").split(UNTIL);
  const isInterval = until && !more && (from.includes(":") || STARTS_WITH_DATE.test(until));
  return isInterval ? [from.trim(), until.trim()] : [until ? cell : from];
}

/**
 * A column may name the start's zone. `CET` or `CEST` then picks one of the local clock's two autumn hours, and the end
 * stays local, because the clocks may have changed by then. Any other zone is the `suffix` of the end too.
 */
function inZoneOfRow(fields: Fields, field: string, text: string): { stamp: Stamp; suffix: string } {
  const local = fields.stamp(field, text);
  const label = fields.text("zone");
  if (label === "" || !local.isLocal || !local.hasTime) return { stamp: local, suffix: "" };
  const stamp = fields.stamp(field, `${text} ${label}`);
  if (!local.instants.includes(stamp.instants[0] as number)) return { stamp, suffix: ` ${label}` };
  return { stamp: { ...local, instants: stamp.instants }, suffix: "" };
}

function stepOf(fields: Fields): number | undefined {
  const text = fields.text("step");
  const stepMs = parseStep(text);
  if (text === "" || stepMs) return stepMs;
  throw fields.fault("step", "not a known interval", "QH, H, D, or minutes such as PT30M");
}

function endOf(fields: Fields, field: string, text: string, start: Stamp): Stamp {
  const day = Math.floor(start.wallMs / DAY_MS);
  const on = (number: number, time: string): Stamp => fields.stamp(field, `${dateOfDayNumber(number)} ${time}`);
  if (/^\d\d?:/.test(text)) {
    // 23:45 to 00:00 runs into the next day, but 02:45 to 02:00 into the repeated hour.
    const end = on(day, text);
    const isLater = end.wallMs > start.wallMs || (end.instants.at(-1) ?? 0) > (start.instants[0] ?? Infinity);
    return isLater ? end : on(day + 1, text);
  }
  const end = fields.stamp(field, text);
  if (!end.isLocal || Math.floor(end.wallMs / DAY_MS) !== day - 1) return end;
  const mended = on(day, new Date(end.wallMs).toISOString().slice(11, 16));
  if (mended.changeMs === undefined) return end;
  fields.warnOnce(field, "the end at the clock change has the previous day's date, and is read with its start's");
  return mended;
}

/** Some exports give an interval's last minute or second as its end: 00:00 to 00:14:59. */
function excluded(end: Stamp, start: Stamp): Stamp {
  const restMs = QUARTER_HOUR_MS - (end.wallMs % QUARTER_HOUR_MS);
  if (start.wallMs % QUARTER_HOUR_MS !== 0 || (restMs !== MINUTE_MS && restMs > 1000)) return end;
  return { ...end, wallMs: end.wallMs + restMs, instants: end.instants.map((instant) => instant + restMs) };
}
