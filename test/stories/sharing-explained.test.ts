import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { causesOf, explained, filesOf } from "../explain/adding-up.ts";
import { type TestMarket, testMarket } from "../support/market.ts";
import { energyCsv, pricesCsv, rowsFor } from "../support/small-market.ts";

const [SHARING, PHASE_1, PHASE_2] = ["sharing-2024-12", "reconciliation-1-2024-Q4", "reconciliation-2-2024-Q4"];
const NOON = "2024-12-10T11:00:00Z";

const aggregation = (injected: number, taken: number) =>
  `Grid Access Provider,Balance Responsible Party,Balance Supplier,Direction,Meter Type,DCP Type,Value,Unit,Timestamp
GRID-B,BRP,SUP-ONE,BR3,SMR3,WIND,${injected},KWH,${NOON.slice(0, -1)}
GRID-B,BRP,SUP-TWO,BR4,SMR3,WIND,${taken},KWH,${NOON.slice(0, -1)}
`;

/* In each of December's 2,976 quarter-hours the roof gives 1 kWh to the shop and 0.5 to the school. */
const FILES = {
  "market.json": '{ "firstMonth": "2024-12", "sharing": { "dcpFactors": { "SUN": "0.5" } } }',
  "points.csv": `metering_point,direction,valid_from,grid_operator,supplier,balance_group,metering,dcp_type
ROOF,generation,2024-01-01,GRID-A,SUP-ONE,BRP,quarter_hour,SUN
SHOP,consumption,2024-01-01,GRID-A,SUP-TWO,BRP,quarter_hour,
SCHOOL,consumption,2024-01-01,GRID-A,SUP-THREE,BRP,quarter_hour,
`,
  "communities.csv": `community,method,metering_point,direction,key_percent,valid_from
EC-ROOF,fixed,ROOF,generation,,2024-12-01
EC-ROOF,fixed,SHOP,consumption,50,2024-12-01
EC-ROOF,fixed,SCHOOL,consumption,50,2024-12-01
`,
  "energy.csv": energyCsv(
    rowsFor("2024-12", "ROOF,generation", 2),
    rowsFor("2024-12", "SHOP,consumption", 3),
    rowsFor("2024-12", "SCHOOL,consumption", 0.5),
  ),
  "volumes.csv": aggregation(40, 40),
  "prices.csv": pricesCsv(rowsFor("2024-12", "reference", 100)),
};

let market: TestMarket;

beforeAll(async () => {
  market = await testMarket("2025-01-10T10:00:00Z");
  await market.upload(FILES);
  await market.at("2025-01-27T10:00:00Z").run("sharing", "2024-12");
  await market.at("2025-03-27T10:00:00Z").run("reconciliation-1", "2024-Q4");
  await market.at("2025-05-07T10:00:00Z").run("reconciliation-1", "2024-Q4");
  await market.upload({
    "shop.csv": energyCsv(`SHOP,consumption,${NOON},0.2\n`),
    "rectified.csv": aggregation(60, 60.001),
    "new-price.csv": pricesCsv(`reference,${NOON},200\n`),
  });
  await market.run("sharing", "2024-12");
  await market.at("2026-03-27T10:00:00Z").run("reconciliation-2", "2024-Q4");
});
afterAll(() => market[Symbol.asyncDispose]());

const membersOf = (sections) =>
  sections.flatMap(({ members }) => members.largest.map(({ meteringPoint, kwh }) => [meteringPoint, kwh]));

describe("a sharing run", () => {
  test("a community gets all its members, and a supplier its own", async () => {
    const { shares } = await explained(market, SHARING, "EC-ROOF", { version: 1 });
    expect(membersOf(shares)).toEqual([
      ["SHOP", "2976.000"],
      ["SCHOOL", "1488.000"],
      ["ROOF", "4464.000"],
    ]);
    const supplier = await explained(market, SHARING, "SUP-THREE");
    expect(supplier.shares).toMatchObject([{ community: "EC-ROOF", methods: ["fixed"], kwh: "1488.000" }]);
    expect(JSON.stringify(supplier)).not.toMatch(/SHOP|"ROOF"/);
  });

  test("each version is explained from its own data", async () => {
    const shopIn = async (version) =>
      (await explained(market, SHARING, "SUP-TWO", { at: NOON, version })).shares[0].members.largest[0];
    const [first, second] = [await shopIn(1), await shopIn(2)];
    expect(first).toMatchObject({ kwh: "1.000", grossKwh: "3.000", terms: { keyPercent: "50", isDelivered: false } });
    expect([second.kwh, ...filesOf(first.origin.sources), ...filesOf(second.origin.sources)]).toEqual([
      "0.200",
      "energy.csv",
      "shop.csv",
    ]);
  });
});

describe("a reconciliation", () => {
  test("a balance goes through its lines to the dearest quarter-hours", async () => {
    const { amount } = await explained(market, PHASE_1, "SUP-TWO", { limit: 1 });
    expect(amount.lines[0]).toMatchObject({
      kind: "shared-offtake",
      eur: "-152.80",
      quarterHours: {
        largest: [{ start: NOON, kwh: "41.000", eur: "-4.050000" }],
        rest: { count: 2975, eur: "-148.750000" },
      },
    });
  });

  test("a quarter-hour gives DCP types, delivered rows and members", async () => {
    const { valuation, volumes } = await explained(market, PHASE_2, "SUP-TWO", { at: NOON });
    expect(valuation).toMatchObject({
      eur: "-12.020000",
      price: { eurPerMwh: "200.00", sources: [{ file: "new-price.csv" }] },
      dcpTypes: [
        { dcpType: "SUN", offtakeKwh: "0.200", factor: "0.5", eur: "-0.020000" },
        { dcpType: "WIND", offtakeKwh: "60.001", scalingEur: "0.000200", eur: "-12.000000" },
      ],
    });
    expect(volumes[0].rows.largest).toMatchObject([
      { gridOperator: "GRID-B", kwh: "60.001", sources: [{ file: "rectified.csv" }] },
    ]);
    expect(membersOf(volumes)).toEqual([["SHOP", "0.200"]]);
  });

  test("phase 2 names the deliveries and members behind its difference", async () => {
    const { difference } = await explained(market, PHASE_2, "SUP-TWO");
    expect(causesOf(difference.causes.largest)).toEqual([
      ["prices", "new-price.csv", "0.000", "-4.050000"],
      ["delivery", "rectified.csv", "-20.001", "-4.000200"],
      ["sharing", "shop.csv", "0.800", "0.080000"],
      ["scaling", "", "0.000", "0.000200"],
    ]);
    expect(difference).toMatchObject({ eur: "-7.970000", rounding: { kwh: "0.000", eur: "0.000000" } });
    expect(difference.points.largest).toMatchObject([
      { meteringPoint: "SHOP", previousKwh: "2976.000", currentKwh: "2975.200" },
    ]);
    expect(JSON.stringify(await explained(market, PHASE_2, "SUP-ONE"))).not.toMatch(/shop/i);
  });

  test("a grid operator gets the volumes of its own grid", async () => {
    const { volumes, amount } = await explained(market, PHASE_1, "GRID-B");
    expect([amount, ...volumes.map(({ kwh }) => kwh), ...membersOf(volumes)]).toEqual([undefined, "40.000", "40.000"]);
    expect(membersOf((await explained(market, PHASE_2, "GRID-A")).volumes)).toEqual([
      ["SHOP", "2975.200"],
      ["SCHOOL", "1488.000"],
      ["ROOF", "4463.200"],
    ]);
  });

  test("the terminal shows a quarter-hour's rows and members", async () => {
    const { out } = await market.cli("explain", PHASE_2, "--party", "SUP-TWO", "--at", NOON);
    expect(out).toContain("At 200.00 EUR/MWh [1] it gets 12.02 EUR for its injection less its offtake:");
    expect(out).toMatch(/^SHOP +0\.200 +0\.200 +EC-ROOF +\S+ +measured; fixed, key 50 %$/m);
  });
});

test.each([
  [SHARING, "1"],
  [SHARING, "2"],
  [PHASE_1, "1"],
  [PHASE_2, "1"],
])("%s version %s verifies", async (run, version) => {
  const { code, json } = await market.cli("verify", run, "--version", version, "--json");
  expect([code, json.problems]).toEqual([0, []]);
  expect(json.recalculatedFiles).toBeGreaterThan(5);
});
