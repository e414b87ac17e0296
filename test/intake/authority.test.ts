import { expect, test } from "vitest";
import { refusalOfRecord, refusalOfSeries } from "../../domain/intake/authority.ts";

const ROLES = {
  GRID: "grid_operator",
  GRID2: "grid_operator",
  BG: "balance_group",
  BG2: "balance_group",
  AREA: "control_area_operator",
  SUPPLIER: "supplier",
  CLUB: "community",
  CLUB2: "community",
};
const PARTIES = new Map(Object.entries(ROLES).map(([id, role]) => [id, { id, roles: [role] }]));
const allowed = (refusal) => [...PARTIES.values()].filter((party) => refusal(party) === undefined).map(({ id }) => id);

test.each([
  ["meter values", ["GRID", "GRID2"], { kind: "energy" }],
  ["a group's internal schedule", ["BG"], { kind: "schedule", balanceGroup: "BG", counterparty: "BG2" }],
  ["a group's external schedule", ["BG", "AREA"], { kind: "schedule", balanceGroup: "BG", counterparty: "ABROAD" }],
  ["prices", ["AREA"], { kind: "price" }],
  ["a grid's shared volumes", ["GRID"], { kind: "shared", gridOperator: "GRID" }],
  ["profiles", [], { kind: "profile" }],
])("besides the operator, %s may come from %j", (_, senders, key) => {
  expect(allowed((party) => refusalOfSeries(party, key, PARTIES))).toEqual(senders);
});

test.each([
  ["a grid's points", ["GRID"], { type: "meteringPoint", row: { gridOperator: "GRID" } }],
  ["readings", ["GRID", "GRID2"], { type: "reading", reading: {} }],
  ["a community's members", ["GRID", "GRID2", "CLUB"], { type: "membership", row: { community: "CLUB" } }],
  ["parties", [], { type: "party" }],
  ["the configuration", [], { type: "config" }],
])("besides the operator, records of %s may come from %j", (_, senders, record) => {
  expect(allowed((party) => refusalOfRecord(party, record))).toEqual(senders);
});
