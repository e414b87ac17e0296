import Papa from "papaparse";
import { parseBigDecimal } from "../../domain/numbers/decimal.ts";
import { KWH_DECIMALS } from "../../domain/numbers/energy.ts";
import { SHARED_AMOUNT_DECIMALS } from "../../domain/reconciliation/valuation.ts";
import { invariant, NotFound } from "../../domain/refusal.ts";
import type { Run } from "../../domain/runs/run.ts";
import type { SeriesLayout } from "../../domain/runs/series-layout.ts";
import { addDays, datesBetween, type LocalDate } from "../../domain/time/local-date.ts";
import { daysOfPeriod } from "../../domain/time/period.ts";
import { formatStarts } from "../../domain/time/quarter-hour.ts";
import { Zone } from "../../domain/time/zone.ts";
import type { Platform } from "../../storage/platform/platform.ts";
import { processNamed } from "../processes/lookup.ts";
import { listReportFiles } from "./report-files.ts";

/** Fine enough for every process, so that nothing is rounded before it is shown. */
export const AMOUNT_DECIMALS = SHARED_AMOUNT_DECIMALS;

export interface Figures {
  /** What the party is credited for at a positive price: its imbalance, or offtake less injection. */
  readonly milliWh: bigint;
  readonly amount: bigint;
}

export interface PartyQuarterHour extends Figures {
  readonly start: string;
  /** A reconciliation states none where there is no volume. */
  readonly eurPerMwh?: string;
}

export interface PartyDay {
  readonly date: LocalDate;
  readonly quarterHours: readonly PartyQuarterHour[];
}

type Row = Readonly<Record<string, string>>;

function figuresOf(row: Row, { credited, amountColumn }: SeriesLayout): Figures {
  const parts = Object.entries(credited).map(
    ([name, sign]) => BigInt(sign) * numberIn(row, `${name}_kwh`, KWH_DECIMALS),
  );
  const milliWh = parts.reduce((sum, part) => sum + part, 0n);
  if (amountColumn) return { milliWh, amount: numberIn(row, amountColumn, AMOUNT_DECIMALS) };
  // A price per MWh is a price per kWh with three more decimals.
  return { milliWh, amount: -milliWh * numberIn(row, "eur_per_mwh", AMOUNT_DECIMALS - KWH_DECIMALS - 3) };
}

/** A party's energy and amounts, without fees, as its published report states them. */
export async function readPartyDays(
  platform: Platform,
  run: Run,
  choice: { party: string; version?: number },
): Promise<PartyDay[]> {
  const layout = processNamed(run.process).reports.series;
  const file = (await listReportFiles(platform, run, choice)).find(({ name }) => name === layout?.report);
  if (!layout || !file) throw new NotFound(`${run.id} bills nothing to ${choice.party}.`);
  const text = (await platform[file.bucket].get(file.key)).toString();
  const rows = Map.groupBy(Papa.parse<Row>(text, { header: true, skipEmptyLines: true }).data, ({ start }) => start);
  // A quarter-hour may have several rows, or none.
  const quarterHourAt = (start: string): PartyQuarterHour => {
    const own = rows.get(start) ?? [];
    return { start, eurPerMwh: own[0]?.eur_per_mwh, ...sumOf(own.map((row) => figuresOf(row, layout))) };
  };
  const zone = Zone.named(run.timeZone);
  const { first, last } = daysOfPeriod(run.period);
  return datesBetween(first, addDays(last, 1)).map((date) => ({
    date,
    quarterHours: formatStarts(zone.day(date)).map(quarterHourAt),
  }));
}

export function sumOf(figures: readonly Figures[]): Figures {
  return {
    milliWh: figures.reduce((sum, { milliWh }) => sum + milliWh, 0n),
    amount: figures.reduce((sum, { amount }) => sum + amount, 0n),
  };
}

function numberIn(row: Row, column: string, decimals: number): bigint {
  const value = parseBigDecimal(row[column] ?? "", decimals);
  invariant(value !== undefined, `a published report has no ${column} at ${row.start}`);
  return value;
}
