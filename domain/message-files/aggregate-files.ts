import { hash } from "node:crypto";
import { AGGREGATES_HEADER, INTERCONNECTIONS_HEADER, seriesRows } from "../clearing/reports.ts";
import { writeCsv } from "../csv-output.ts";
import { writeMscons } from "../formats/mscons/write-mscons.ts";
import { flowOf } from "../market/master-data.ts";
import { type AggregateSeries, type Level, locationOf, seriesByRecipient } from "../messages/aggregate-series.ts";
import { daysOfMonth } from "../messages/holdings.ts";
import type { OutboxFile } from "../messages/outbox-file.ts";
import { sortedUnique } from "../ordering.ts";
import { formatStarts } from "../time/quarter-hour.ts";
import type { LocalMonth, Zone } from "../time/zone.ts";

/** One grid's aggregates of one level, on their way to all who are owed them. */
export interface AggregateMailing {
  /** Within each recipient's outbox. */
  readonly folder: string;
  readonly gridOperator: string;
  readonly level: Level;
  readonly series: readonly AggregateSeries[];
  readonly month: LocalMonth;
  readonly zone: Zone;
  /** Epoch milliseconds. */
  readonly createdAt: number;
}

/** What a party's element of an interchange holds: up to 35 characters of ISO 8859-1. */
const MSCONS_PARTY = /^[ -~\u00a0-\u00ff]{1,35}$/;
const STAND_IN_DIGITS = 16;
const REFERENCE_LENGTH = 14;
const POINT_COLUMNS = [
  "metering_point",
  "direction",
  "valid_from",
  "valid_to",
  "grid_operator",
  "supplier",
  "balance_group",
  "metering",
  "neighbour_grid",
];

/** Every recipient's files are written from the same arrays, so their values cannot differ. */
export function* aggregateFiles(mailing: AggregateMailing, clearingAgents: readonly string[]): Iterable<OutboxFile> {
  for (const [party, series] of seriesByRecipient(mailing.series, clearingAgents))
    yield* aggregateFilesFor(party, { ...mailing, series });
}

/** `own` must hold only the series that the party may see. */
export function* aggregateFilesFor(party: string, own: AggregateMailing): Iterable<OutboxFile> {
  const { folder, gridOperator, level } = own;
  const stem = `${folder}${gridOperator}/${level}`;
  yield { party, name: `${stem}.csv`, content: valuesCsv(own) };
  yield { party, name: `${stem}.edi`, content: interchange(own, party) };
  yield { party, name: `${stem}.points.csv`, content: pointsCsv(own) };
  const notices = sortedUnique([gridOperator, party]).flatMap(standInNotice);
  if (notices.length > 0) yield { party, name: `${stem}.notices.txt`, content: notices };
}

function* valuesCsv({ level, series, month }: AggregateMailing): Iterable<string> {
  const starts = formatStarts(month);
  yield level === "interconnections" ? INTERCONNECTIONS_HEADER : AGGREGATES_HEADER;
  for (const { key, milliWh } of series) {
    const parties = level === "interconnections" ? [key.neighbourGrid] : [key.balanceGroup, key.supplier];
    yield seriesRows([key.gridOperator, ...parties, key.direction], starts, milliWh);
  }
}

function interchange(mailing: AggregateMailing, party: string): Iterable<Uint8Array> {
  const { folder, gridOperator, level, month, zone, createdAt } = mailing;
  return writeMscons({
    sender: msconsIdOf(gridOperator),
    receiver: msconsIdOf(party),
    reference: digestOf([folder, gridOperator, level, party].join("#"), REFERENCE_LENGTH),
    createdAt,
    zone,
    series: mailing.series.map(({ key, milliWh }) => ({
      location: locationOf(level, key),
      direction: flowOf(key.direction),
      start: month.start,
      milliWh,
    })),
  });
}

/** Says what each location of the interchange is, as rows that another market can register. */
function pointsCsv({ level, series, month: { month } }: AggregateMailing): string {
  const { from, to } = daysOfMonth(month);
  const rows = series.map(({ key }) => {
    const { direction, gridOperator, supplier, balanceGroup, neighbourGrid } = key;
    const holders = [gridOperator, supplier, balanceGroup];
    return [locationOf(level, key), direction, from, to, ...holders, "quarter_hour", neighbourGrid];
  });
  return writeCsv(POINT_COLUMNS, rows);
}

function msconsIdOf(party: string): string {
  return MSCONS_PARTY.test(party) ? party : `X${digestOf(party, STAND_IN_DIGITS)}`;
}

function standInNotice(party: string): string[] {
  if (MSCONS_PARTY.test(party)) return [];
  return [`MSCONS holds ids of up to 35 characters of ISO 8859-1, so "${party}" is written as ${msconsIdOf(party)}.\n`];
}

function digestOf(text: string, length: number): string {
  return hash("sha256", text).slice(0, length).toUpperCase();
}
