import pMap from "p-map";
import { type AggregateKey, aggregateId } from "../../../../domain/clearing/aggregate-sums.ts";
import { IMBALANCE_FILE } from "../../../../domain/clearing/presentation.ts";
import { POSITION_COLUMNS } from "../../../../domain/clearing/reports.ts";
import { energyOnly } from "../../../../domain/explain/energy-and-money.ts";
import { parseFigure, parseKwh } from "../../../../domain/explain/notation.ts";
import { QuarterHours } from "../../../../domain/explain/quarter-hours.ts";
import type { Direction } from "../../../../domain/market/master-data.ts";
import { PRICE_DECIMALS } from "../../../../domain/numbers/money.ts";
import { sortedBy } from "../../../../domain/ordering.ts";
import { readParties } from "../../../../storage/registers.ts";
import { partyFile } from "../../../../storage/versions.ts";
import { CONCURRENT_READS } from "../../../calculation/calculator.ts";
import { datingOf } from "../../../calculation/pin-settings.ts";
import type { Published, Row } from "../../../explanation/published.ts";
import { cellOfQuarterHour, type Question } from "../../../explanation/question.ts";
import { AGGREGATE_KEYS_FILE, GRID_AGGREGATES, GRID_INTERCONNECTIONS } from "../grids.ts";

/* A party's figures as a clearing published them, for the quarter-hours that are asked about. */

export type PositionRow = Readonly<Record<(typeof POSITION_COLUMNS)[number] | "price", bigint>> & {
  readonly start: string;
};

export interface PublishedAggregate {
  readonly key: AggregateKey;
  readonly quarterHours: QuarterHours;
}

export interface PublishedResidual {
  readonly gridOperator: string;
  readonly localPlayer?: string;
  readonly rows: readonly { readonly start: string; readonly milliWh: bigint }[];
}

/** Empty if the version does not bill the party. */
export async function readPosition(published: Published, question: Question): Promise<PositionRow[]> {
  if (!published.resultOf(question.party)) return [];
  const rows = await published.allRows(partyFile(question.party, IMBALANCE_FILE), cellOfQuarterHour(question));
  return rows.map((row) => {
    const energies = Object.fromEntries(POSITION_COLUMNS.map((name) => [name, parseKwh(row[`${name}_kwh`])]));
    return { ...energies, start: row.start, price: parseFigure(row.eur_per_mwh, PRICE_DECIMALS) } as PositionRow;
  });
}

/** The aggregates and interconnections that name the party. */
export async function readAggregateKeys({ calculation }: Published, party: string): Promise<AggregateKey[]> {
  const all = await calculation.platform.reports.getJson<AggregateKey[]>(calculation.keyOf(AGGREGATE_KEYS_FILE));
  const own = all.filter((key) =>
    [key.gridOperator, key.balanceGroup, key.supplier, key.neighbourGrid].includes(party),
  );
  return sortedBy(own, aggregateId);
}

export async function readAggregates(
  published: Published,
  question: Pick<Question, "party" | "limit" | "at">,
): Promise<PublishedAggregate[]> {
  const { party, limit } = question;
  const keys = await readAggregateKeys(published, party);
  const aggregates = new Map(keys.map((key) => [aggregateId(key), { key, quarterHours: new QuarterHours(limit) }]));
  const reports = new Map(
    keys.map(({ gridOperator, neighbourGrid }) => [
      partyFile(gridOperator, neighbourGrid ? GRID_INTERCONNECTIONS : GRID_AGGREGATES),
      cellOfQuarterHour(question) ?? (gridOperator === party ? undefined : `,${party},`),
    ]),
  );
  const read = async ([report, holding]: [string, string | undefined]): Promise<void> => {
    for await (const rows of published.rows(report, holding)) {
      for (const row of rows) {
        const aggregate = aggregates.get(aggregateId(keyOfRow(row)));
        aggregate?.quarterHours.add({ start: row.start as string, ...energyOnly(parseKwh(row.kwh)) });
      }
    }
  };
  await pMap(reports, read, { concurrency: CONCURRENT_READS });
  return [...aggregates.values()];
}

function keyOfRow({
  grid_operator = "",
  balance_group = "",
  supplier = "",
  neighbour_grid = "",
  direction,
}: Row): AggregateKey {
  return {
    gridOperator: grid_operator,
    balanceGroup: balance_group,
    supplier,
    direction: direction as Direction,
    neighbourGrid: neighbour_grid,
  };
}

/** Of the party's own grid, and of those whose local player it is. */
export async function readResiduals(published: Published, question: Question): Promise<PublishedResidual[]> {
  const { platform, pinned, pins } = published.calculation;
  const register = await readParties(platform.table, pinned, datingOf(pins));
  const isPartys = (grid: string): boolean => [grid, register.get(grid)?.residualBalanceGroup].includes(question.party);
  const own: Row[] = [];
  for await (const rows of published.rows("residual.csv", cellOfQuarterHour(question))) {
    own.push(...rows.filter((row) => isPartys(row.grid_operator as string)));
  }
  return [...Map.groupBy(own, (row) => row.grid_operator as string)].map(([gridOperator, rows]) => ({
    gridOperator,
    localPlayer: register.get(gridOperator)?.residualBalanceGroup,
    rows: rows.map(({ start, kwh }) => ({ start: start as string, milliWh: parseKwh(kwh) })),
  }));
}
