import { expect, test } from "vitest";
import { testMarket } from "../support/market.ts";
import {
  energyCsv,
  FACTORY,
  MASTER_DATA,
  monthFiles,
  OCTOBER,
  OCTOBER_FILES,
  POINTS_HEADER,
  pricesCsv,
  rowsFor,
} from "../support/small-market.ts";
import { step } from "../support/step.ts";

const RUN = "first-clearing-2024-10";
const billed = (run) => Object.fromEntries(run.parties.map(({ party, billedEur }) => [party, billedEur]));

test("a first clearing, from blocked to cleared", async () => {
  const { "prices.csv": prices, "energy.csv": energy, "schedules.csv": schedules } = monthFiles("2024-10");
  await using market = await testMarket("2024-10-31T22:00:00Z");
  await market.upload({ ...MASTER_DATA, "schedules.csv": schedules });

  await step("does not start before the month has ended in the market's zone", async () => {
    const { code, json } = await market.cli("run", "first-clearing", "2024-10", "--json");
    expect([code, json.status, json.reasons]).toEqual([1, "blocked", [expect.stringMatching(/has not ended/)]]);
  });

  await step("is blocked, and names all that is missing at once", async () => {
    await market.at(OCTOBER.dataArrives).upload({
      "most-prices.csv": prices.replace("imbalance,2024-10-27T01:00:00Z,100\n", ""),
      "household.csv": `${POINTS_HEADER}\nHOME-1,consumption,2024-01-01,GRID-B,SUP-ONE,BG-WEST,annual,FLAT,1000\n`,
    });
    const { code, json } = await market.at(OCTOBER.calculation).cli("run", "first-clearing", "2024-10", "--json");
    expect(code).toBe(1);
    expect(json).toMatchObject({ run: RUN, status: "blocked", version: 0 });
    expect(json.reasons).toEqual([
      expect.stringMatching(/GRID-A has delivered no interval or daily values for 2024-10.*--allow-missing/),
      expect.stringMatching(/no imbalance price for 1 of 2980 quarter-hours: 2024-10-27T02:00:00\+01:00/),
      expect.stringMatching(/profile FLAT/),
    ]);
    expect(await market.cli("reports", RUN, "--out", market.scratch)).toMatchObject({
      code: 1,
      err: expect.stringMatching(/not published/),
    });
  });

  await step("continues once it is there, and gives the amounts worked out by hand", async () => {
    await market.upload({
      "last-price.csv": pricesCsv("imbalance,2024-10-27T02:00:00+01:00,100\n"),
      "energy.csv": energy,
      "profile.csv": `profile,start,kwh\n${rowsFor("2024-10", "FLAT", 0.03)}`,
    });
    const run = await market.run("first-clearing", "2024-10");
    expect(run).toMatchObject({ status: "communicated", version: 1, reasons: [] });
    expect(run.dates).toEqual({
      calculation: "2024-11-15",
      objectionsEnd: "2024-11-22",
      clearing: "2024-11-27",
      paymentDue: "2024-12-02",
    });
    expect(await market.rows(RUN, "summary.csv")).toMatchObject([
      {
        balance_group: "BG-NORTH",
        delivered_kwh: "0.000",
        drawn_kwh: "1490.000",
        energy_eur: "149.00",
        previous_energy_eur: "0.00",
      },
      { balance_group: "BG-SOUTH", delivered_kwh: "2980.000", drawn_kwh: "0.000", energy_eur: "-298.00" },
      { balance_group: "BG-WEST", drawn_kwh: "89.400", energy_eur: "8.94" },
    ]);
    expect(await market.rows(RUN, "imbalance.csv")).toHaveLength(3 * 2980);
  });

  await step("keeps its version when more data arrives, and clears on its date and not before", async () => {
    await market.upload({ "late.csv": energyCsv(rowsFor("2024-10", `${FACTORY},consumption`, 9)) });
    expect(await market.at("2024-11-26T22:59:00Z").run("first-clearing", "2024-10")).toMatchObject({
      status: "communicated",
    });
    const run = await market.at("2024-11-26T23:00:00Z").run("first-clearing", "2024-10");
    expect(run).toMatchObject({ status: "cleared", version: 1, clearedOn: "2024-11-27" });
    expect(billed(run)).toEqual({ "BG-NORTH": "149.00", "BG-SOUTH": "-298.00", "BG-WEST": "8.94" });
  });
});

test("a waiver lets a run go on without a silent grid operator, and the reports say so", async () => {
  await using market = await testMarket(OCTOBER.calculation);
  const { "energy.csv": _, ...rest } = OCTOBER_FILES;
  await market.upload(rest);
  const { code, json } = await market.cli(
    "run",
    "first-clearing",
    "2024-10",
    "--allow-missing",
    "--by",
    "night desk",
    "--json",
  );
  expect([code, json.status]).toEqual([0, "communicated"]);
  expect(await market.report(RUN, "notices.txt")).toMatch(/GRID-A has delivered no .* waived by night desk/);
  expect(await market.report(RUN, "parties/BG-NORTH/statement.html")).toContain("waived by night desk");
  expect(await market.rows(RUN, "completeness.csv")).toContainEqual(
    expect.objectContaining({ metering_point: FACTORY }),
  );
});

test("the figures do not depend on the number of shards or the order of the files", async () => {
  const ids = Array.from({ length: 12 }, (_, index) => `METER-${index}`);
  const points = ids.map(
    (id, index) => `${id},consumption,2024-01-01,GRID-${"AB"[index % 2]},SUP-ONE,BG-NORTH,quarter_hour,,\n`,
  );
  const month = "2024-09-30T22:00:00Z,2024-10-31T23:00:00Z";
  const files = [
    ["points.csv", `${POINTS_HEADER}\n${points.join("")}`],
    ["prices.csv", pricesCsv(rowsFor("2024-10", "imbalance", (offset) => (offset % 97) - 20))],
    ...ids.map((id, index) => [
      `${id}.csv`,
      `metering_point,direction,start,end,kwh\n${id},consumption,${month},${1000 + index}.000777\n`,
    ]),
  ];
  const reportsOf = async (shards, order) => {
    await using market = await testMarket(OCTOBER.calculation, { shards });
    await market.upload(Object.fromEntries(order));
    await market.run("first-clearing", "2024-10");
    return Object.fromEntries((await market.files(RUN)).map(({ name, sha256 }) => [name, sha256]));
  };
  const [one, five] = await Promise.all([reportsOf(1, files), reportsOf(5, files.toReversed())]);
  expect(Object.keys(one)).toContain("aggregates.csv");
  expect(five).toEqual(one);
});

test("a failed execution records why, and the next one takes the run up", async () => {
  let isBroken = true;
  const around = (invoke) => (name, event) =>
    isBroken && event.step === "work" && event.item.shard === 1
      ? Promise.reject(new Error("the disk is full"))
      : invoke(name, event);
  await using market = await testMarket(OCTOBER.calculation, { around });
  await market.upload(OCTOBER_FILES);
  expect(await market.run("first-clearing", "2024-10")).toMatchObject({
    status: "failed",
    version: 0,
    failure: { cause: "the disk is full" },
  });
  isBroken = false;
  expect(await market.run("first-clearing", "2024-10")).toMatchObject({
    status: "communicated",
    version: 1,
    failure: undefined,
  });
});
