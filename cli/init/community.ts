import { billing } from "../../application/processes/billing/definition.ts";
import { firstDayOf, type Month } from "../../domain/time/local-date.ts";
import { household, solar } from "../demo/shapes.ts";
import {
  addressesTable,
  type ExampleParty,
  type ExamplePoint,
  energyTable,
  GRID_OPERATOR,
  partiesTable,
  pointId,
  pointsTable,
  tableOf,
} from "./tables.ts";
import { BASE_SETTINGS, type Template, type TemplateFile } from "./template.ts";

/* An energy community that runs the market itself. It credits a farm's roof, and bills two members for their share. */

const ISSUER = "EXAMPLE-COMMUNITY";
const AS_MEMBER = { role: "customer", cells: { issuer: ISSUER } };

const MEMBERS: readonly { party: ExampleParty; point: ExamplePoint }[] = [
  {
    party: { id: "FARM", name: "Example Farm", ...AS_MEMBER },
    point: { id: pointId(1), direction: "generation", shape: solar(20) },
  },
  {
    party: { id: "BAKERY", name: "Example Bakery", ...AS_MEMBER },
    point: { id: pointId(2), direction: "consumption", shape: household(18_000) },
  },
  {
    party: { id: "ERIKA", name: "Erika Example", isPrivate: true, ...AS_MEMBER },
    point: { id: pointId(3), direction: "consumption", shape: household(4_000) },
  },
];

function tables(month: Month): TemplateFile[] {
  const from = firstDayOf(month);
  const points = MEMBERS.map(({ point }) => point);
  const memberships = points.map(({ id, direction }) => ({
    community: ISSUER,
    method: "dynamic",
    metering_point: id,
    direction,
    valid_from: from,
  }));
  const contracts = MEMBERS.map(({ party, point }, index) => ({
    issuer: ISSUER,
    contract: `EXAMPLE-${index + 1}`,
    payer: party.id,
    metering_point: point.id,
    direction: point.direction,
    tariff: point.direction === "generation" ? "SELL" : "BUY",
    valid_from: from,
    self_billed: point.direction === "generation" ? "yes" : "no",
  }));
  const tariffs = `issuer,tariff,charge,description,kind,valid_from,price,vat_percent,basis,per,proration
${ISSUER},BUY,energy,Energy from the community (example price),energy,${from},0.12,20,shared,,
${ISSUER},BUY,fee,Membership fee (example price),time,${from},2,20,,month,months
${ISSUER},SELL,energy,Energy to the community (example price),energy,${from},-0.09,20,shared,,
`;
  return [
    partiesTable("the community, its grid operator and three members", [
      { id: ISSUER, name: "Example Energy Community", role: "operator community" },
      GRID_OPERATOR,
      ...MEMBERS.map(({ party }) => party),
    ]),
    pointsTable(points, from),
    addressesTable(points),
    tableOf("members.csv", "which meters share, and by which method", memberships),
    { name: "tariffs.csv", about: "the prices of shared energy, and a fee", content: tariffs },
    tableOf("contracts.csv", "who pays or is paid for which meter", contracts),
    energyTable(points, month),
  ];
}

export const community: Template = {
  process: billing,
  settings: { ...BASE_SETTINGS, invoicing: { numberPrefix: "EX" } },
  tables,
};
