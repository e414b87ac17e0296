import { expect, test } from "vitest";
import { listDecisions } from "../../storage/decisions.ts";
import { dayRows, NO_RUNS, received, tickOn } from "../outbox/outbox.ts";
import { type TestMarket, testMarket } from "../support/market.ts";
import {
  energyCsv,
  FACTORY,
  MASTER_DATA,
  OCTOBER,
  OCTOBER_FILES,
  POINTS_HEADER,
  rowsFor,
} from "../support/small-market.ts";

const FIRST = "first-clearing-2024-10";

function decide(market: TestMarket, action: string, { id }: { id: string }, ...more: string[]) {
  return market.cli(action, id, "--reason", "Wrong unit.", "--by", "desk", "--json", ...more);
}

const north = ({ parties }) => parties.find(({ party }) => party === "BG-NORTH").totalEur;

test("a withdrawn delivery counts in no later version, except what froze, and every version verifies", async () => {
  await using market = await testMarket(OCTOBER.dataArrives);
  const receipts = await market.upload(OCTOBER_FILES);
  const [wrong] = await market.upload(
    { "wrong.csv": energyCsv(rowsFor("2024-10", `${FACTORY},consumption`, 3)) },
    "GRID-A",
  );
  expect(north(await market.at(OCTOBER.calculation).run("first-clearing", "2024-10"))).toBe("447.00");

  expect((await decide(market, "withdraw", wrong)).json).toMatchObject({
    isChanged: true,
    withdrawn: { by: "desk", at: "2024-11-15T10:00:00.000Z", reason: "Wrong unit." },
    notices: [`Version 1 of ${FIRST} counts it. Next: gridsettle recalculate ${FIRST} --reason TEXT`],
  });
  await market.at(OCTOBER.clearing).run("first-clearing", "2024-10");
  expect((await decide(market, "withdraw", wrong)).json).toMatchObject({
    isChanged: false,
    notices: [expect.stringMatching(/run correction 2024-10$/)],
  });
  for (const what of ["schedules", "prices"]) {
    const { json } = await decide(
      market,
      "withdraw",
      receipts.find(({ file }) => file === `${what}.csv`),
    );
    expect(json.notices).toEqual([expect.stringContaining(`counts its ${what}. They are frozen`)]);
  }
  const corrected = await market.run("correction", "2024-10");
  expect(north(corrected)).toBe("149.00");
  expect(await market.report(corrected.run, "completeness.csv")).toMatch(/prices.csv from operator were withdrawn/);
  const { json } = await market.cli("explain", corrected.run, "--party", "BG-NORTH", "--json");
  expect(json.difference.causes.largest).toMatchObject([
    { kind: "withdrawal", eur: "-298.000000", sources: [{ file: "wrong.csv" }] },
  ]);

  await market.at("2025-01-10T10:00:00Z").run("correction", "2024-10");
  expect((await decide(market, "reinstate", wrong)).json.notices).toEqual([expect.stringContaining("lacks it")]);
  const again = await market.run("correction", "2024-10");
  expect(north(again)).toBe("447.00");
  for (const run of [FIRST, corrected.run, again.run])
    expect((await market.cli("verify", run, "--json")).json).toMatchObject({ isVerified: true });
  expect((await listDecisions(market.platform.table)).filter(({ subject }) => subject === wrong.id)).toMatchObject([
    { action: "withdraw", by: "desk", party: "GRID-A", reason: "Wrong unit." },
    { action: "reinstate" },
  ]);
});

test("a partner decides on its own accepted deliveries, and never against the operator", async () => {
  await using market = await testMarket(OCTOBER.dataArrives);
  const [parties] = await market.upload(MASTER_DATA);
  const day = energyCsv(dayRows(`${FACTORY},consumption`, "2024-10-01", 1));
  const [own] = await market.upload({ "day.csv": day }, "GRID-A");
  const [copy, bad] = await market.drop({ "copy.csv": day, "bad.csv": "nonsense" }, "GRID-A");
  const refusal = async (action: string, receipt, ...more: string[]) => {
    const { code, json } = await decide(market, action, receipt, ...more);
    return code === 1 && json.error;
  };

  expect(await refusal("withdraw", copy)).toContain(`whose receipt is ${own.id}`);
  expect(await refusal("withdraw", bad)).toContain("was rejected");
  expect(await refusal("withdraw", own, "--partner", "GRID-B")).toContain("There is no receipt");
  expect(await refusal("withdraw", own, "--reason", " ")).toContain("Give a reason");
  expect((await decide(market, "reinstate", own)).json.isChanged).toBe(false);
  for (const action of ["withdraw", "reinstate", "withdraw"])
    expect((await decide(market, action, own, "--partner", "GRID-A")).json.isChanged).toBe(true);
  expect((await decide(market, "withdraw", own)).json.isChanged).toBe(true);
  expect((await decide(market, "withdraw", own, "--partner", "GRID-A")).json.isChanged).toBe(false);
  expect(await refusal("reinstate", own, "--partner", "GRID-A")).toContain("only the operator can reinstate");
  expect((await market.cli("status")).out).toMatch(/day.csv +withdrawn/);
  expect((await market.cli("receipt", own.id)).out).toContain(
    'reinstated by desk at 2024-11-05T10:00:00.000Z: "Wrong unit."',
  );

  expect((await decide(market, "withdraw", parties)).json.notices).toEqual([expect.stringContaining("GRID-A, GRID-B")]);
  expect(await market.drop({ "day.csv": day }, "GRID-A")).toMatchObject([{ status: "rejected" }]);
});

test("recipients get the values that now stand, and are told where none is left", async () => {
  await using market = await testMarket(OCTOBER.dataArrives);
  const days = (kwh: number, ...dates: string[]) =>
    energyCsv(...dates.map((date) => dayRows(`${FACTORY},consumption`, date, kwh)));
  const house = `${POINTS_HEADER}\nHOUSE,consumption,2024-01-01,GRID-A,SUP-TWO,BG-NORTH,annual,H0,3000\n`;
  await market.upload({ ...NO_RUNS, ...MASTER_DATA, "house.csv": house, "right.csv": days(1, "2024-10-01") });
  const wrong = await market.upload({
    "wrong.csv": days(5, "2024-10-01", "2024-10-02"),
    "reading.csv": "metering_point,direction,from,to,kwh\nHOUSE,consumption,2024-01-01,2024-10-01,2000\n",
  });
  await tickOn(market, "2024-11-06");
  const sentOn = async (date: string) => {
    await tickOn(market, date);
    return [...(await received(market, "SUP-ONE", date)), ...(await received(market, "SUP-TWO", date))];
  };

  for (const receipt of wrong) await decide(market, "withdraw", receipt);
  expect(await sentOn("2024-11-07")).toEqual([
    `${FACTORY} 2024-10-01 2024-10-03: 96 = 96 L1`,
    expect.stringMatching(/ 2024-10-02 2024-10-03: values for these days were withdrawn/),
    expect.stringMatching(/^HOUSE 2024-01-01 2024-10-01: readings for these days were withdrawn/),
  ]);
  await decide(market, "withdraw", wrong[0]);
  expect(await sentOn("2024-11-08")).toEqual([]);
  for (const receipt of wrong) await decide(market, "reinstate", receipt);
  expect(await sentOn("2024-11-09")).toEqual([
    `${FACTORY} 2024-10-01 2024-10-03: 192 = 960 L1`,
    "HOUSE 2024-01-01 2024-10-01: 1 = 2000 L1",
  ]);
});
