import type { Direction } from "../../domain/market/master-data.ts";
import { pointHistory } from "../../domain/market/point-history.ts";
import { type CurvePeriod, type CurveSeries, curveOf, parseCurvePeriod } from "../../domain/master-data/curve.ts";
import { within } from "../../domain/master-data/visibility.ts";
import { customerRegisters, customerValues } from "../../domain/messages/customer-values.ts";
import { daysOfMonth, overlapOf } from "../../domain/messages/holdings.ts";
import { QUALITY_NAMES } from "../../domain/metering/findings.ts";
import type { PointData } from "../../domain/metering/point-data.ts";
import { asMetered } from "../../domain/metering/point-readings.ts";
import type { RegisterLine } from "../../domain/metering/register-lines.ts";
import { formatKwh } from "../../domain/numbers/energy.ts";
import { sortedBy } from "../../domain/ordering.ts";
import { ProfileBook, ProfileMissing } from "../../domain/profiles/profile-book.ts";
import { NotFound } from "../../domain/refusal.ts";
import { spanOfCells } from "../../domain/series/block.ts";
import { addDays, earlierOf, monthOf, monthsBetween } from "../../domain/time/local-date.ts";
import { WorkingDays } from "../../domain/time/working-days.ts";
import { Zone } from "../../domain/time/zone.ts";
import { listChanges, monthsWith } from "../../storage/changes.ts";
import { readProfileBook } from "../market/live-market.ts";
import type { Records, SeenPoint } from "./records.ts";
import { filesOf, type SourceFile } from "./sources.ts";

const MOST_READINGS = 200;
const MOST_MONTHS_TRIED = 24;

/** One register's line, or the energy of a reading period that has no registers. */
export type Reading = Pick<RegisterLine, "direction" | "previousDate" | "date" | "kwh" | "quality"> &
  Partial<Pick<RegisterLine, "meter" | "register" | "previousIndex" | "index" | "isSpare">>;

export interface Curve {
  readonly period: string;
  readonly step: CurvePeriod["step"];
  readonly series: readonly CurveSeries[];
  readonly files: readonly SourceFile[];
}

/** Without a period, the latest month with values, or the year of the last reading. Days after today are left out. */
export async function readCurve(records: Records, id: string, given?: CurvePeriod): Promise<Curve> {
  const period = given ?? (await latestPeriod(records, await pointOf(records, id)));
  const point = await pointOf(records, id, period);
  const zone = Zone.named(records.config.timeZone);
  const untilToday = { from: period.from, to: addDays(records.today, 1) };
  const visible = (direction: Direction) =>
    untilToday.from < untilToday.to ? within(untilToday, point.visible(direction)) : [];
  const series = await withProfiles(records, point.data, (data, book) => curveOf(data, period, visible, zone, book));
  const blocks = point.data.blocks.filter(({ content: { key, step, first, values } }) => {
    const { start, end } = spanOfCells(step, first, first + values.length, zone);
    return key.kind === "energy" && start < zone.startOf(period.to) && zone.startOf(period.from) < end;
  });
  const readings = point.data.readings.filter(
    ({ content: { to, from = to } }) => from < period.to && period.from <= to,
  );
  const deliveries = [...blocks, ...readings].map(({ delivery }) => delivery);
  return { period: period.name, step: period.step, series, files: await filesOf(records, deliveries) };
}

/** The latest first. Of a reading that reaches beyond the viewer's days, only their share. */
export async function readingsOf(records: Records, { data, visible }: SeenPoint): Promise<Reading[]> {
  if (data.readings.length === 0) return [];
  const zone = Zone.named(records.config.timeZone);
  const dates = data.readings.flatMap(({ content: { to, from = to } }) => [from, to]).sort();
  const read = { from: dates[0] ?? records.today, to: addDays(dates.at(-1) ?? records.today, 1) };
  const lines = await withProfiles(records, data, (point, book) =>
    [...pointHistory(point.rows).periods.keys()].flatMap((direction) =>
      within(read, visible(direction)).flatMap((days): Reading[] => {
        const registers = customerRegisters(point, days, book).filter((line) => line.direction === direction);
        const plain = asMetered(point.readings).filter(({ content }) => !content.registers);
        const periods = customerValues({ ...point, readings: plain, blocks: [] }, days, zone, book)
          .flatMap(({ row, values }) => (row.direction === direction ? values : []))
          .map(({ start, end, milliWh, quality }) => ({
            direction,
            previousDate: zone.dateOf(start),
            date: zone.dateOf(end),
            kwh: formatKwh(milliWh),
            quality: QUALITY_NAMES[quality] as string,
          }));
        return [...registers, ...periods];
      }),
    ),
  );
  return sortedBy(lines, ({ date }) => date)
    .slice(-MOST_READINGS)
    .reverse();
}

async function pointOf(records: Records, id: string, period?: CurvePeriod): Promise<SeenPoint> {
  const point = await records.point(id, period && monthsBetween(period.from, period.to));
  if (!point) throw new NotFound(`There is no point "${id}".`);
  return point;
}

async function latestPeriod(records: Records, { data, periods }: SeenPoint): Promise<CurvePeriod> {
  const { platform, today } = records;
  const periodOf = (name: string): CurvePeriod => (parseCurvePeriod(name) ?? parseCurvePeriod(today)) as CurvePeriod;
  const lastDay = earlierOf(today, addDays(sortedBy(periods, ({ to }) => to).at(-1)?.to ?? today, -1));
  const held = monthsWith(await listChanges(platform.table), "energy").filter(
    (month) => month <= monthOf(lastDay) && periods.some((period) => overlapOf(period, daysOfMonth(month))),
  );
  for (const month of held.slice(-MOST_MONTHS_TRIED).reverse())
    if (await records.hasValues(data.meteringPoint, month)) return periodOf(month);
  const lastRead = sortedBy(data.readings, ({ content }) => content.to).at(-1)?.content.to;
  return periodOf(lastRead ? earlierOf(lastDay, addDays(lastRead, -1)).slice(0, 4) : monthOf(lastDay));
}

/** A reading is split by the point's profile. Where that has not been delivered, a page makes do with even days. */
async function withProfiles<Result>(
  { platform, config, accepted }: Records,
  data: PointData,
  use: (data: PointData, profiles: ProfileBook) => Result,
): Promise<Result> {
  const book = new ProfileBook([], Zone.named(config.timeZone), WorkingDays.of(config.holidays));
  if (data.readings.length > 0) await readProfileBook(platform.table, accepted, book, Zone.named(config.timeZone));
  try {
    return use(data, book);
  } catch (error) {
    if (!(error instanceof ProfileMissing)) throw error;
    const rows = data.rows.map((row) => ({ ...row, content: { ...row.content, profile: undefined } }));
    return use({ ...data, rows }, book);
  }
}
