import { expect, test } from "vitest";
import { monthsOf } from "../../domain/time/local-date.ts";
import { testMarket } from "../support/market.ts";
import { energyCsv, PARTIES, pricesCsv, rowsFor } from "../support/small-market.ts";
import { step } from "../support/step.ts";

const MONTHS = monthsOf("2024-Q4");
const QUARTER = "2024-09-30T22:00:00Z,2024-12-31T23:00:00Z";
const [PHASE_1, PHASE_1_CLEARS, PHASE_2] = ["2025-03-25T10:00:00Z", "2025-05-02T10:00:00Z", "2026-03-25T10:00:00Z"];
const REFERENCE_PRICES = `kind,start,end,eur_per_mwh\nreference,${QUARTER},100\n`;
const CONFIG = '{"sharing": {"dcpFactors": {"T020000": "0.9"}}}';

const points = (
  metering = "quarter_hour",
) => `metering_point,direction,valid_from,grid_operator,supplier,balance_group,metering,profile,dcp_type
ROOF,generation,2024-01-01,GRID-A,SUP-ONE,BG-NORTH,quarter_hour,,T010000
MILL,generation,2024-01-01,GRID-B,SUP-ONE,BG-NORTH,quarter_hour,,T020000
SHOP,consumption,2024-01-01,GRID-B,SUP-TWO,BG-SOUTH,${metering},FLAT,
`;
const members = (method, key = 100) => `community,method,metering_point,direction,key_percent,valid_from
VILLAGE,${method},ROOF,generation,,2024-10-01
VILLAGE,${method},MILL,generation,,2024-10-01
VILLAGE,${method},SHOP,consumption,${key},2024-10-01
`;
/** At the first quarter-hour of each day of 96, the roof gives 30 kWh, the mill 10, and the shop takes 20. */
const values = (months) => {
  const series = (leading, kwh) =>
    months.map((month) => rowsFor(month, leading, (offset) => (offset % 96 === 0 && offset < 960 ? kwh : 0))).join("");
  return energyCsv(series("ROOF,generation", 30), series("MILL,generation", 10), series("SHOP,consumption", 20));
};

test("a Flemish community, from sharing to phase 2", async () => {
  await using market = await testMarket("2025-01-10T10:00:00Z");
  await market.upload({
    "market.json": CONFIG,
    "parties.csv": PARTIES,
    "points.csv": points(),
    "members.csv": members("optimal"),
    "values.csv": values(MONTHS),
  });

  await step("has its month shared, and each party gets its own aggregation file", async () => {
    for (const month of MONTHS)
      expect(await market.run("sharing", month)).toMatchObject({ status: "published", version: 1 });
    expect(await market.rows("sharing-2024-10", "members.csv")).toMatchObject([
      { metering_point: "MILL", shared_kwh: "50.000", residual_kwh: "50.000" },
      { metering_point: "ROOF", shared_kwh: "150.000" },
      { metering_point: "SHOP", shared_kwh: "200.000", shared_percent: "100.00" },
    ]);
    const own = await market.rows("sharing-2024-10", "aggregation.csv", { party: "SUP-TWO" });
    expect(new Set(own.map((row) => `${row["Balance Supplier"]} ${row.Direction}`))).toEqual(new Set(["SUP-TWO BR4"]));
  });

  await step("blocks the reconciliation while a price is missing", async () => {
    expect(await market.at(PHASE_1).run("reconciliation-1", "2024-Q4")).toMatchObject({
      status: "blocked",
      reasons: [expect.stringMatching(/price/)],
    });
  });

  await step(
    "gives the same balances from its own result as from its aggregation files in a fresh market",
    async () => {
      await market.upload({ "prices.csv": REFERENCE_PRICES });
      const { run } = await market.run("reconciliation-1", "2024-Q4");
      // 450 kWh at 100 EUR/MWh, and 150 at 90.
      expect(await market.rows(run, "balances.csv")).toMatchObject([
        { supplier: "SUP-ONE", injection_kwh: "600.000", amount_eur: "58.50" },
        { supplier: "SUP-TWO", offtake_kwh: "600.000", amount_eur: "-58.50" },
      ]);
      await using fresh = await testMarket(PHASE_1);
      await fresh.upload({ "market.json": CONFIG, "prices.csv": REFERENCE_PRICES });
      const uploadOf = async (party) => {
        for (const month of MONTHS)
          await fresh.upload({ "rows.csv": await market.report(`sharing-${month}`, "aggregation.csv", { party }) });
      };
      await uploadOf("SUP-ONE");
      expect((await fresh.run("reconciliation-1", "2024-Q4")).reasons.join()).toMatch(/2024-09-30T22:00.*SUP-ONE/);
      await uploadOf("SUP-TWO");
      await fresh.run("reconciliation-1", "2024-Q4");
      for (const name of ["balances.csv", "balances-months.csv", "balances-quarter-hours.csv"]) {
        expect(await fresh.report(run, name)).toBe(await market.report(run, name));
      }
    },
  );

  await step("gets a new version from a rectification, but not from data that changes nothing", async () => {
    await market.at(PHASE_1_CLEARS).run("reconciliation-1", "2024-Q4");
    await market.upload({ "other.csv": energyCsv("ELSEWHERE,consumption,2024-10-01T10:00:00Z,1\n") });
    expect(await market.run("sharing", "2024-10")).toMatchObject({ status: "published", version: 1 });
    await market.upload({ "rectified.csv": energyCsv("SHOP,consumption,2024-09-30T22:00:00Z,40\n") });
    expect(await market.run("sharing", "2024-10")).toMatchObject({ status: "published", version: 2 });
  });

  await step("has the difference settled in phase 2", async () => {
    const { run } = await market.at(PHASE_2).run("reconciliation-2", "2024-Q4");
    expect(await market.rows(run, "balances.csv")).toMatchObject([
      { amount_eur: "60.45", previous_eur: "58.50", difference_eur: "1.95" },
      { amount_eur: "-60.45", previous_eur: "-58.50", difference_eur: "-1.95" },
    ]);
  });
});

test("an Austrian community is netted in the clearing and a Flemish one is not; a member without quarter-hours is left out", async () => {
  const clearingWith = async (method, metering?) => {
    await using market = await testMarket("2024-11-15T10:00:00Z");
    const profile = `profile,start,kwh\n${rowsFor("2024-10", "FLAT", 0.03)}`;
    const prices = pricesCsv(rowsFor("2024-10", "imbalance", 100));
    await market.upload({
      "points.csv": points(metering),
      "members.csv": members(method, 25),
      "values.csv": values(["2024-10"]),
      prices,
      profile,
    });
    const { parties, reasons } = await market.run("first-clearing", "2024-10");
    return [...parties.map(({ billedEur }) => billedEur), ...reasons];
  };
  const [netted, gross, leftOut] = await Promise.all([
    clearingWith("static"),
    clearingWith("fixed"),
    clearingWith("static", "daily"),
  ]);
  expect(netted).toEqual(["-30.00", "10.00"]);
  expect(gross).toEqual(["-40.00", "20.00"]);
  expect(leftOut).toEqual(gross);
});
