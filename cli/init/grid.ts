import { billing } from "../../application/processes/billing/definition.ts";
import { addMonths, firstDayOf, type Month } from "../../domain/time/local-date.ts";
import { PROFILE } from "../demo/cast.ts";
import { profileCsv } from "../demo/series-files.ts";
import { household, twoShifts } from "../demo/shapes.ts";
import {
  addressesTable,
  type ExamplePoint,
  energyTable,
  GRID,
  GRID_OPERATOR,
  partiesTable,
  pointId,
  pointsTable,
  tableOf,
} from "./tables.ts";
import { BASE_SETTINGS, type Template, type TemplateFile } from "./template.ts";

/* A grid operator that runs the market itself. It bills a workshop directly, and a supplier for two households. */

const SUPPLIER = "EXAMPLE-SUPPLIER";
const WORKSHOP = "WORKSHOP";

const READ_BY_HAND: ExamplePoint = {
  id: pointId(3),
  direction: "consumption",
  cells: { metering: "annual", profile: PROFILE, annual_kwh: 3_000 },
};
const CONTRACTS: readonly { payer: string; tariff: string; point: ExamplePoint }[] = [
  { payer: WORKSHOP, tariff: "BUSINESS", point: { id: pointId(1), direction: "consumption", shape: twoShifts(40) } },
  { payer: SUPPLIER, tariff: "HOME", point: { id: pointId(2), direction: "consumption", shape: household(4_000) } },
  { payer: SUPPLIER, tariff: "HOME", point: READ_BY_HAND },
];

function tables(month: Month): TemplateFile[] {
  const from = firstDayOf(month);
  const points = CONTRACTS.map(({ point }) => point);
  const contracts = CONTRACTS.map(({ payer, tariff, point }, index) => ({
    issuer: GRID,
    contract: `EXAMPLE-${index + 1}`,
    payer,
    metering_point: point.id,
    tariff,
    valid_from: from,
  }));
  const tariffs = `issuer,tariff,charge,description,kind,valid_from,price,vat_percent,hours,per,of
${GRID},HOME,use,Grid use (example price),energy,${from},0.07,20,,,
${GRID},HOME,base,Base charge (example price),time,${from},48,20,,year,
${GRID},HOME,levy,Town levy (example rate),percent,${from},6,20,,,use base
${GRID},BUSINESS,use,Grid use by day (example price),energy,${from},0.04,20,,,
${GRID},BUSINESS,use,Grid use by night (example price),energy,${from},0.03,20,22:00-06:00,,
${GRID},BUSINESS,peak,Peak power (example price),peak,${from},54,20,,year,
`;
  const readings = `metering_point,direction,meter,register,date,value
${READ_BY_HAND.id},consumption,EXAMPLE-METER,1.8.0,${from},12000
${READ_BY_HAND.id},consumption,EXAMPLE-METER,1.8.0,${firstDayOf(addMonths(month, 1))},12250
`;
  return [
    partiesTable("the grid operator, a supplier and a customer", [
      { ...GRID_OPERATOR, role: "operator grid_operator" },
      { id: SUPPLIER, name: "Example Supply Ltd", role: "supplier" },
      { id: WORKSHOP, name: "Example Workshop", role: "customer", cells: { issuer: GRID } },
    ]),
    { name: "profile.csv", about: "a made-up load profile, for the meter that is read by hand", content: profileCsv() },
    pointsTable(points, from),
    addressesTable(points),
    { name: "tariffs.csv", about: "the grid charges of households and businesses", content: tariffs },
    tableOf("contracts.csv", "who pays for which meter", contracts),
    energyTable(points, month),
    { name: "readings.csv", about: "two readings of the meter that is read by hand", content: readings },
  ];
}

export const grid: Template = {
  process: billing,
  settings: { ...BASE_SETTINGS, invoicing: { numberPrefix: "EX" } },
  tables,
};
