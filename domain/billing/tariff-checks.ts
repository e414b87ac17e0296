import type { Delivered } from "../market/delivered.ts";
import { segmentsOf } from "../sharing/memberships.ts";
import type { Days } from "./bill.ts";
import { sourceOf } from "./contracts.ts";
import { type Band, rowsOn, type Tariff, type TariffRow } from "./tariffs.ts";
import { describeWindow, windowsOverlap } from "./window.ts";

type Row = Delivered<TariffRow>;

interface Conflict {
  /** The row at fault, then any that it conflicts with. */
  readonly rows: readonly [Row, ...Row[]];
  readonly field: string;
  readonly message: string;
  readonly expected: string;
}

/** Why a tariff cannot be billed on some days. */
export interface TariffFault extends Conflict, Days {}

/** What is wrong between the rows that stand. Files are refused for it, but a withdrawal can still bring it about. */
export function tariffFaults(tariff: Tariff): TariffFault[] {
  const charges = Map.groupBy(tariff, ({ row }) => row.content.charge);
  const ofCharges = [...charges.values()].flatMap((periods) =>
    segmentsOf(periods).flatMap((days) => {
      const conflict = conflictAmong(rowsOn(periods, days.from));
      return conflict ? [{ ...conflict, ...days }] : [];
    }),
  );
  return [...ofCharges, ...tariff.flatMap((period) => faultsOfPercent(period, charges))];
}

/** `rows` are those of one charge on one day. */
function conflictAmong(rows: readonly Row[]): Conflict | undefined {
  return disagreement(rows) ?? overlappingWindows(rows) ?? brokenBands(rows);
}

function disagreement([first, ...others]: readonly Row[]): Conflict | undefined {
  if (!first) return undefined;
  for (const row of others) {
    const conflict = (field: string, what: string, expected: string): Conflict => {
      const message = `charge ${row.content.charge} ${what} on the same days: see ${sourceOf(first)}`;
      return { rows: [row, first], field, message, expected };
    };
    const pair = [first.content, row.content];
    const differIn = (pick: (one: TariffRow) => unknown): boolean => pick(row.content) !== pick(first.content);
    const ofItsOwn = "a charge of its own";
    if (differIn(({ kind }) => kind)) return conflict("kind", "has two kinds", ofItsOwn);
    if (differIn(({ basis = "metered" }) => basis)) return conflict("basis", "has two bases", ofItsOwn);
    const oneWay = "bands, windows or an index, only one of them";
    if (differIn(({ band }) => !band)) return conflict("band_from", "has rows with and without a band", oneWay);
    if (pair.some(({ index }) => index) && pair.some(({ window }) => window))
      return conflict("index", "has an index and a window", oneWay);
    if (differIn(({ register }) => !register)) {
      return conflict("register", "has rows with and without a register", "a register in each row, or in none");
    }
    if (differIn(({ register }) => register) && pair.some(({ band, window }) => band ?? window)) {
      return conflict("register", "has bands or windows over several registers", "a charge for each register");
    }
    const averaging = ({ floorKw = "0", averageMonths = 1 }: TariffRow): string => `${floorKw} ${averageMonths}`;
    if (differIn(averaging)) {
      return conflict("floor_kw", "has bands of different peaks", "one floor_kw and average_months in all its bands");
    }
  }
  return undefined;
}

function overlappingWindows(rows: readonly Row[]): Conflict | undefined {
  for (const [index, row] of rows.entries()) {
    const { window, charge } = row.content;
    if (!window) continue;
    const other = rows.slice(0, index).find(({ content }) => content.window && windowsOverlap(window, content.window));
    if (!other) continue;
    return {
      rows: [row, other],
      field: Object.keys(window).at(-1) as string,
      message: `the window (${describeWindow(window)}) of charge ${charge} overlaps that on ${sourceOf(other)}`,
      expected: "windows that share no quarter-hour; a row without a window takes the rest",
    };
  }
  return undefined;
}

function brokenBands(rows: readonly Row[]): Conflict | undefined {
  const bandOf = ({ content }: Row): Band => content.band as Band;
  const banded = rows
    .filter(({ content }) => content.band)
    .sort((left, right) => Number(bandOf(left).from) - Number(bandOf(right).from));
  const expected = "bands from 0 without an end, each starting where the last one ends; what is free has the price 0";
  let below: Row | undefined;
  for (const row of banded) {
    const { from } = bandOf(row);
    const reached = below ? bandOf(below).to : "0";
    if (from !== reached) {
      const fault = Number(reached) < Number(from) ? `have a hole from ${reached} to ${from}` : `overlap from ${from}`;
      const message = `the bands of charge ${row.content.charge} ${fault}${below ? `: see ${sourceOf(below)}` : ""}`;
      return { rows: below ? [row, below] : [row], field: "band_from", message, expected };
    }
    below = row;
  }
  if (!below || bandOf(below).to === undefined) return undefined;
  const message = `the bands of charge ${below.content.charge} have a hole above ${bandOf(below).to}`;
  return { rows: [below], field: "band_to", message, expected };
}

function faultsOfPercent({ row, from, to }: Tariff[number], charges: ReadonlyMap<string, Tariff>): TariffFault[] {
  return (row.content.of ?? []).flatMap((charge): TariffFault[] => {
    const periods = charges.get(charge);
    const percent = periods?.find(
      (other) => other.row.content.kind === "percent" && other.from < to && from < other.to,
    );
    if (periods && !percent) return [];
    const usable = [...charges].filter(([, rows]) => rows.some((one) => one.row.content.kind !== "percent"));
    const what = percent ? "is itself a percent" : `is not a charge of tariff ${row.content.tariff}`;
    return [
      {
        rows: percent ? [row, percent.row] : [row],
        field: "of",
        message: `charge ${row.content.charge} is a percent of ${charge}, which ${what}`,
        expected: `charges separated by spaces, from: ${usable.map(([name]) => name).join(", ") || "none so far"}`,
        from,
        to,
      },
    ];
  });
}
