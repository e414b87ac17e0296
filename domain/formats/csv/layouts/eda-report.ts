import { UnreadableFile } from "../../../intake/problems.ts";
import type { Flow } from "../../../market/master-data.ts";
import { Quality, type SeriesKey } from "../../../market/records.ts";
import { DAY_MS } from "../../../time/local-date.ts";
import { type Meaning, meaningOf } from "../../consumption-record/meter-codes.ts";
import type { Fields } from "../fields.ts";
import { IntervalWriters } from "../interval-writers.ts";
import {
  type Column,
  type ColumnRule,
  columnOf,
  columnsOf,
  type Layout,
  type RowReader,
  type Sheet,
} from "../layout.ts";
import { isNegative, NO_VALUE, qualityOf, warnOfNegative } from "../quantity.ts";
import { parseStep, STARTS_WITH_DATE, type Stamp } from "../stamp-text.ts";
import type { Row } from "../table.ts";
import { isActive, KWH, type Unit, unitIn } from "../units.ts";
import { squeezed, wordsOf } from "../words.ts";

/** The portal names its meter codes, and does not give them. The first name that fits holds. */
const METER_CODES: readonly (readonly [words: RegExp, code: string])[] = [
  [/^gesamtverbrauch/, "1.9.0 G.01"],
  [/^verbrauch .*teilnahmefaktor/, "1.9.0 G.01T"],
  [/^anteil gemeinschaftliche/, "2.9.0 G.02"],
  [/^eigendeckung .*erneuerbar/, "2.9.0 G.03R"],
  [/^eigendeckung gemeinschaftliche/, "2.9.0 G.03"],
  [/^gesamte gemeinschaftliche erzeugung/, "2.9.0 G.01"],
  [/^erzeugung .*teilnahmefaktor/, "2.9.0 G.01T"],
  [/gemeinschaftsue?berschuss/, "2.9.0 P.01"],
  [/^restue?berschuss/, "2.9.0 P.01T"],
];
const PARTICIPATION_FACTOR_SINCE_MS = Date.UTC(2024, 3, 8);
const VALUE: ColumnRule = { heading: /\b[km]?wh\b/, holds: "number", many: true };

/** One value column. */
interface Channel {
  readonly column: Column;
  readonly status?: Column;
  readonly point: string;
  /** Absent if it is not settled. */
  readonly meaning?: Meaning;
  readonly key: SeriesKey;
  /** For values that are listed and not settled. */
  readonly otherKey: SeriesKey;
  readonly unit: Unit;
  readonly stepMs?: number;
  /** Its own, because a point's code can have a column for each period of its membership. */
  readonly writers: IntervalWriters;
}

/** The energy data of an Austrian community: a column for each point and meter code, under rows labelled on the left. */
export const EDA_REPORT: Layout = {
  format: "eda-report-csv",
  title: "the EDA portal's report",
  isForeign: true,
  standsAlone: true,
  zone: "Europe/Vienna",
  columns: { start: { heading: /^meter ?code$/, holds: "time" }, value: VALUE },
  narrow: withAllColumns,
  open: openReport,
};

/** The rows differ from year to year, so they are found by their labels. */
function headRow(label: string, { above, notation }: Sheet): Row | undefined {
  return [...above, ...notation.firstRows].find(({ cells }) => squeezed(cells[0] ?? "") === squeezed(label));
}

function requiredHeadRow(label: string, sheet: Sheet): Row {
  const row = headRow(label, sheet);
  if (row) return row;
  const expected = "the report's sheet Energiedaten with all its head rows";
  throw new UnreadableFile({ line: sheet.header.line, message: `no row is labelled ${label}`, expected });
}

/** The row of ids tells the columns apart: a point's values, their quality `MM`, or a `TOTAL` that is not read. */
function withAllColumns(sheet: Sheet): Sheet {
  const ids = requiredHeadRow("MeteringpointID", sheet).cells;
  const cells = Array.from({ length: Math.max(ids.length, sheet.header.cells.length) }, (_, index) =>
    ids[index] === "MM" ? "MM" : (sheet.header.cells[index] ?? ""),
  );
  const columns = cells.flatMap((heading, index): Column[] => {
    if (index === 0 || heading === "" || /^total$/i.test(ids[index] ?? "")) return [];
    return [{ name: heading === "MM" ? "status" : "value", rule: VALUE, index, heading, words: wordsOf(heading) }];
  });
  return { ...sheet, header: { ...sheet.header, cells }, columns: [columnOf(sheet, "start") as Column, ...columns] };
}

function openReport(sheet: Sheet): RowReader {
  const channels = channelsOf(sheet);
  const byPoint = Map.groupBy(channels, ({ point }) => point);
  warnOfUnmeasured(byPoint, sheet);
  let isInHead = true;
  return {
    takesAsNote({ cells }: Row): boolean {
      isInHead &&= !STARTS_WITH_DATE.test(cells[0] ?? "") && /^\p{L}/u.test(cells[0] ?? "");
      return isInHead;
    },
    read(fields: Fields): void {
      const start = fields.stamp("start");
      for (const channel of channels) {
        const { column, status, stepMs, unit } = channel;
        const text = fields.text(column);
        const hasNoRow = start.instants.length === 0 || (stepMs !== undefined && start.wallMs % stepMs !== 0);
        if (hasNoRow && !/[1-9]/.test(text)) continue;
        if (hasNoRow && stepMs === DAY_MS) throw fields.fault(column, "a day's value is not in its first row", "00:00");
        const key = isOutranked(channel, byPoint, start, fields) ? channel.otherKey : channel.key;
        const number = NO_VALUE.test(text) ? undefined : fields.number(column);
        if (number === undefined && key.kind === "energy") fields.warnOnce(column, "empty cells are left as gaps");
        if (number && isNegative(number)) warnOfNegative(fields, column);
        const quality = status && number ? qualityOf(fields, status) : Quality.measured;
        channel.writers.add(key, { line: fields.line, start, stepMs, number, unit, quality });
      }
    },
    finish(): void {
      for (const { writers } of channels) writers.finish();
    },
  };
}

function channelsOf(sheet: Sheet): Channel[] {
  const ids = requiredHeadRow("MeteringpointID", sheet);
  const directions = requiredHeadRow("Energy direction", sheet);
  const intervals = headRow("Metering Interval", sheet);
  const statuses = new Map(columnsOf(sheet, "status").map((column) => [column.index, column]));
  const { problems } = sheet.context;
  return columnsOf(sheet, "value").map((column): Channel => {
    const { index, heading: field, words } = column;
    const refusal = (row: Row, message: string, expected: string): UnreadableFile =>
      new UnreadableFile({ line: row.line, field: `column ${index + 1}`, value: row.cells[index], message, expected });
    const point = ids.cells[index];
    if (!point) throw refusal(ids, "the column has no metering point", "its id");
    const unit = unitIn(field);
    const code = METER_CODES.find(([name]) => name.test(words))?.[1];
    const meaning = unit && isActive(unit) ? meaningOf(`1-1:${code}`) : undefined;
    if (meaning === undefined) {
      const message = "not a known meter code with a unit of energy, so the column is listed and not settled";
      problems.warnOnce(`${problems.file} ${field}`, { line: sheet.header.line, field, message });
    } else if ((directions.cells[index]?.toLowerCase() as Flow) !== meaning.direction) {
      throw refusal(directions, `the direction contradicts ${JSON.stringify(field)}`, meaning.direction.toUpperCase());
    }
    const interval = intervals?.cells[index]?.split(" ")[0];
    const stepMs = parseStep(interval ?? "");
    if (intervals && interval && !stepMs) throw refusal(intervals, "not a known interval", "QH, H or D");
    const writers = new IntervalWriters(sheet);
    const otherKey: SeriesKey = { kind: "other", id: point, label: field };
    const key = meaning ? keyOf(point, meaning) : otherKey;
    const status = statuses.get(index + 1);
    return { column, status, point, meaning, key, otherKey, unit: (meaning && unit) ?? KWH, stepMs, writers };
  });
}

function keyOf(point: string, { role, direction }: Meaning): SeriesKey {
  if (role === "measured") return { kind: "energy", meteringPoint: point, direction };
  const measure = role === "profile" || role === "tariff" ? "surplus" : role;
  return { kind: "community", meteringPoint: point, direction, measure, community: "" };
}

/** A producer's surplus is P.01T, which heeds the participation factor. Before there was one, that column may hold zeros. */
function isOutranked(
  { point, meaning }: Channel,
  byPoint: Map<string, Channel[]>,
  start: Stamp,
  fields: Fields,
): boolean {
  if (meaning?.role !== "profile" && meaning?.role !== "surplus") return false;
  const preferred = start.wallMs < PARTICIPATION_FACTOR_SINCE_MS ? "profile" : "surplus";
  const isGiven = (one: Channel): boolean => one.meaning?.role === preferred && !NO_VALUE.test(fields.text(one.column));
  return meaning.role !== preferred && (byPoint.get(point) ?? []).some(isGiven);
}

function warnOfUnmeasured(byPoint: Map<string, Channel[]>, { header, context }: Sheet): void {
  for (const [value, channels] of byPoint) {
    if (channels.some(({ key }) => key.kind === "energy")) continue;
    const message = "the report has no measured energy for this point, and so nothing to settle";
    const expected = "a column Gesamtverbrauch or Gesamte gemeinschaftliche Erzeugung";
    context.problems.warnSparingly("unmeasured points", { line: header.line, message, value, expected });
  }
}
