import { firstClearing } from "../../application/processes/clearing/definitions.ts";
import { firstDayOf, type Month } from "../../domain/time/local-date.ts";
import { shift } from "../../domain/time/quarter-hour.ts";
import { seeded } from "../demo/random.ts";
import { sample, spotPrice, twoShifts, ZONE } from "../demo/shapes.ts";
import {
  type ExamplePoint,
  energyTable,
  GRID_OPERATOR,
  partiesTable,
  pointId,
  pointsTable,
  tableOf,
} from "./tables.ts";
import { BASE_SETTINGS, type Template, type TemplateFile } from "./template.ts";

/* A clearing agent with two balance groups. One sells a river plant's output to the other, which supplies a factory. */

const RETAIL = "EXAMPLE-RETAIL";
const HYDRO = "EXAMPLE-HYDRO";
/** Less than the plant gives and the factory takes, so that one group is credited and the other invoiced. */
const TRADED_KW = 240;

const POINTS: readonly ExamplePoint[] = [
  { id: pointId(1), direction: "consumption", shape: twoShifts(500), cells: { balance_group: RETAIL } },
  { id: pointId(2), direction: "generation", shape: () => 260, cells: { balance_group: HYDRO } },
];

function tables(month: Month): TemplateFile[] {
  const local = ZONE.month(month);
  const schedules = [
    { balance_group: RETAIL, counterparty: HYDRO, direction: "purchase" },
    { balance_group: HYDRO, counterparty: RETAIL, direction: "sale" },
  ].flatMap((trade) =>
    local.days.map(({ start, end }) => ({
      ...trade,
      start: ZONE.format(start),
      end: ZONE.format(end),
      kwh: (TRADED_KW * (end - start)) / 4,
    })),
  );
  const prices = sample(local, spotPrice, seeded(`imbalance ${month}`), 0.5).map((price, offset) => ({
    kind: "imbalance",
    start: ZONE.format(shift(local.start, offset)),
    eur_per_mwh: price.toFixed(2),
  }));
  return [
    partiesTable("the clearing agent, a grid operator and two balance groups", [
      { id: "EXAMPLE-CLEARING", name: "Example Clearing Ltd", role: "operator" },
      GRID_OPERATOR,
      { id: RETAIL, name: "Example Retail Ltd", role: "balance_group" },
      { id: HYDRO, name: "Example Hydro Ltd", role: "balance_group" },
    ]),
    pointsTable(POINTS, firstDayOf(month)),
    energyTable(POINTS, month),
    tableOf("schedules.csv", "what the groups traded, per day", schedules),
    tableOf("prices.csv", "a made-up imbalance price per quarter-hour", prices),
  ];
}

export const clearing: Template = {
  process: firstClearing,
  settings: {
    ...BASE_SETTINGS,
    clearing: { feeConsumptionEurPerMwh: "0.1", feeTurnoverEurPerMwh: "0.01" },
    invoicing: { numberPrefix: "EX", vatPercent: "20" },
  },
  tables,
};
