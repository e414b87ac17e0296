import { existsSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { gridsettle, testMarket } from "../support/market.ts";
import {
  energyCsv,
  FACTORY,
  MASTER_DATA,
  OCTOBER,
  OCTOBER_FILES,
  pricesCsv,
  rowsFor,
  SOLAR_PARK,
  schedulesCsv,
} from "../support/small-market.ts";

const FIRST = "first-clearing-2024-10";
const factory = (kwh) => ({ [`factory-${kwh}.csv`]: energyCsv(rowsFor("2024-10", `${FACTORY},consumption`, kwh)) });
const billed = ({ parties }) => parties.map(({ billedEur }) => billedEur);

async function marketOn(instant, files = OCTOBER_FILES) {
  const market = await testMarket(OCTOBER.dataArrives);
  await market.upload(files);
  const json = async (...words) => (await market.cli(...words, "--json")).json;
  return Object.assign(market.at(instant), {
    json,
    decide: (action, run, ...flags) => json(action, run, "--reason", `To ${action}.`, "--by", "desk", ...flags),
    /** What a party's documents add up to. */
    net: async (party) =>
      (await json("invoices", "--party", party)).reduce((sum, { netEur }) => sum + Number(netEur) * 100, 0) / 100,
  });
}

test("new data is announced, previewed and recalculated, and a hold keeps the run from clearing", async () => {
  await using market = await marketOn(OCTOBER.calculation);
  const out = join(market.scratch, "preview");
  expect(billed(await market.json("preview", "first-clearing", "2024-10", "--out", out))).toEqual([
    "149.00",
    "-298.00",
  ]);
  expect(existsSync(join(out, "summary.csv"))).toBe(true);
  expect([(await market.json("status")).runs, (await market.json("outbox", "--party", "BG-NORTH")).files]).toEqual([
    [],
    [],
  ]);

  await market.run("first-clearing", "2024-10");
  await market.at("2024-11-25T10:00:00Z").upload({ "2025.csv": MASTER_DATA["points.csv"].replaceAll("2024", "2025") });
  expect((await market.run("first-clearing", "2024-10")).notices).toEqual([]);
  const [receipt] = await market.upload({ ...factory(3), "dear.csv": pricesCsv(rowsFor("2024-10", "imbalance", 200)) });
  expect(receipt.warnings.at(-1).message).toMatch(
    /may change version 1 .* "gridsettle recalculate first-clearing-2024-10 /,
  );
  expect((await market.json("status")).warnings).toEqual([expect.stringContaining("may alter it")]);
  expect((await market.run("first-clearing", "2024-10")).notices).toEqual([
    expect.stringContaining("New data would change version 1"),
    expect.stringContaining("--reopen prices"),
  ]);
  expect((await market.json("preview", "first-clearing", "2024-10")).change.parties).toEqual([
    { party: "BG-NORTH", publishedEur: "149.00", previewedEur: "447.00", changeEur: "298.00" },
  ]);

  await market.decide("hold", FIRST);
  expect(await market.at("2024-11-28T10:00:00Z").run("first-clearing", "2024-10")).toMatchObject({ next: "hold" });
  expect((await market.decide("abandon", FIRST)).error).toContain("has published a version");
  const second = await market.decide("recalculate", FIRST, "--reopen", "prices");
  expect([second.version, second.dates.objectionsEnd, ...billed(second)]).toEqual([
    2,
    "2024-12-05",
    "894.00",
    "-596.00",
  ]);
  expect(await market.at("2024-12-16T10:00:00Z").decide("release", FIRST)).toMatchObject({ status: "cleared" });
  expect((await market.decide("recalculate", FIRST)).error).toContain("cleared on 2024-12-16");
  expect(await market.json("log")).toMatchObject([
    { action: "hold", by: "desk", subject: FIRST, reason: "To hold." },
    { action: "recalculate", detail: "reopens prices" },
    { action: "release", at: "2024-12-16T10:00:00.000Z" },
  ]);
});

test("an early run is provisional: nothing freezes, and it holds up no correction", async () => {
  await using market = await marketOn(OCTOBER.dataArrives);
  expect(await market.run("first-clearing", "2024-10")).toMatchObject({ version: 1, provisionalUntil: "2024-11-15" });
  await market.upload({ "dear.csv": pricesCsv(rowsFor("2024-10", "imbalance", 200)) });
  await market.at(OCTOBER.calculation).tick();
  const first = await market.json("status", FIRST);
  expect([first.version, first.provisionalUntil, ...billed(first)]).toEqual([2, undefined, "298.00", "-596.00"]);

  expect(await market.at("2024-12-02T10:00:00Z").run("second-clearing", "2024-10")).toMatchObject({ version: 1 });
  await market.at("2025-12-29T10:00:00Z").upload(factory(3));
  expect(await market.run("correction", "2024-10")).toMatchObject({ run: "correction-2024-10-1", version: 1 });
  expect(await market.at(OCTOBER.secondCalculation).run("second-clearing", "2024-10")).toMatchObject({
    status: "blocked",
    reasons: [expect.stringContaining("correction-2024-10-1, which has not cleared")],
  });
  const second = await market.at("2026-01-15T10:00:00Z").run("second-clearing", "2024-10");
  expect([second.version, ...billed(second)]).toEqual([2, "0.00", "0.00"]);
  await market.at(OCTOBER.secondClearing).run("second-clearing", "2024-10");
  expect(await market.net("BG-NORTH")).toBe(894);
});

test("a later run bills against the documents that stand", async () => {
  await using market = await marketOn(OCTOBER.calculation, { ...OCTOBER_FILES, ...factory(2000) });
  await market.run("first-clearing", "2024-10");
  await market.at(OCTOBER.clearing).run("first-clearing", "2024-10");
  await market.upload(factory(3));
  expect(billed(await market.run("correction", "2024-10"))).toEqual(["-595106.00", "0.00"]);

  // Cancelled while the correction is open, which is then calculated again.
  await market.json("cancel", "GS-2024-000001");
  const correction = await market.run("correction", "2024-10");
  expect([correction.version, ...billed(correction)]).toEqual([2, "447.00", "0.00"]);
  const { causes } = (await market.json("explain", correction.run, "--party", "BG-NORTH")).difference;
  expect(causes.largest).toContainEqual(expect.objectContaining({ kind: "documents", eur: "595553.000000" }));
  await market.at("2024-12-16T10:00:00Z").run("correction", "2024-10");
  expect([await market.net("BG-NORTH"), await market.net("BG-SOUTH")]).toEqual([447, -298]);
  expect((await market.json("verify", correction.run)).isVerified).toBe(true);

  expect((await market.json("reissue", "GS-2024-000001")).error).toContain("correction-2024-10-1 has billed what");
  expect((await market.json("cancel", "GS-2024-000002")).error).toContain("would not add up");
  await market.json("cancel", "GS-2024-000002", "--reissue");
  expect([await market.net("BG-NORTH"), await market.net("BG-SOUTH")]).toEqual([447, -298]);

  // Data that changes no amount starts no further correction, but reopened prices do.
  await market.upload({ "dear.csv": pricesCsv(rowsFor("2024-10", "imbalance", 200)) });
  expect(await market.run("correction", "2024-10")).toMatchObject({ run: correction.run, status: "cleared" });
  expect((await market.json("status")).runs).toHaveLength(2);
  const reopen = () => market.json("run", "correction", "2024-10", "--reopen", "prices", "--reason", "Wrong prices.");
  expect(billed(await reopen())).toEqual(["447.00", "-298.00"]);
  expect(await reopen()).toMatchObject({ run: "correction-2024-10-2", version: 1 });
});

test("an impossible invoice holds only itself, and the correction bills the month", async () => {
  const absurd = schedulesCsv(rowsFor("2024-10", "BG-NORTH,ABROAD,sale", 40_000_000));
  await using market = await marketOn(OCTOBER.calculation, { ...OCTOBER_FILES, "absurd.csv": absurd });
  await market.run("first-clearing", "2024-10");
  const first = await market.at(OCTOBER.clearing).run("first-clearing", "2024-10");
  expect(first).toMatchObject({ status: "cleared", failure: undefined, waitingInvoices: [{ party: "BG-NORTH" }] });
  expect(await market.net("BG-SOUTH")).toBe(-298);

  await market.upload({ "none.csv": schedulesCsv(rowsFor("2024-10", "BG-NORTH,ABROAD,sale", 0)) });
  await market.json("run", "correction", "2024-10", "--reopen", "schedules", "--reason", "Wh were sent as kWh.");
  await market.at("2024-12-16T10:00:00Z").run("correction", "2024-10");
  expect(await market.run("first-clearing", "2024-10")).toMatchObject({ next: "done" });
  expect(await market.net("BG-NORTH")).toBe(149);
});

test("an objection reopens the objector's trades, and their other sides only where they agree", async () => {
  await using market = await marketOn(OCTOBER.calculation);
  await market.run("first-clearing", "2024-10");
  const reopened = async (name, ...rows) => {
    await market.upload({ [name]: schedulesCsv(...rows.map(([trade, kwh]) => rowsFor("2024-10", trade, kwh))) });
    await market.json("object", FIRST, "--party", "BG-NORTH", "--reason", "Our schedule is wrong.");
    await market.json("resolve", FIRST, "--party", "BG-NORTH", "--uphold", "--reopen", "schedules");
    return market.run("first-clearing", "2024-10");
  };
  const rewritten = await reopened(
    "a.csv",
    ["BG-NORTH,BG-SOUTH,purchase", 2],
    ["BG-SOUTH,BG-NORTH,sale", 0],
    ["BG-SOUTH,ABROAD,purchase", 9],
  );
  expect(billed(rewritten)).toEqual(["0.00", "-298.00"]);
  expect(rewritten.notices).toContainEqual(expect.stringMatching(/a\.csv .* left out for the groups/));
  expect(billed(await reopened("b.csv", ["BG-SOUTH,BG-NORTH,sale", 2]))).toEqual(["0.00", "-149.00"]);
  expect(billed(await market.decide("recalculate", FIRST))).toEqual(["0.00", "-149.00"]);
  expect((await market.json("verify", FIRST, "--version", "2")).isVerified).toBe(true);
});

test("what has nothing to settle leaves no run, what was published is taken back, and a mistyped run is abandoned", async () => {
  const members = (end) => ({
    [`members-${end}.csv`]: `community,method,metering_point,direction,key_percent,valid_from,valid_to
SUN,fixed,${FACTORY},consumption,100,2024-10-01,${end}
SUN,fixed,${SOLAR_PARK},generation,,2024-10-01,${end}
`,
  });
  await using market = await marketOn("2025-03-25T10:00:00Z", {
    ...OCTOBER_FILES,
    ...members("2024-11-01"),
    "reference.csv": pricesCsv(rowsFor("2024-10", "reference", 100)),
    "market.json": '{"scheduled":["sharing","reconciliation"]}',
  });
  expect(await market.run("first-clearing", "2023-10")).toMatchObject({ status: "blocked" });
  await market.tick();
  expect((await market.tick()).report).toMatchObject({ overdue: [], started: [{ run: "first-clearing-2023-10" }] });
  expect(await market.decide("abandon", "first-clearing-2023-10")).toMatchObject({ status: "abandoned", next: "done" });
  const { runs } = await market.json("status");
  expect(runs.map(({ run }) => run)).toEqual(["first-clearing-2023-10", "sharing-2024-10", "reconciliation-1-2024-Q4"]);

  await market.upload(members("2024-10-01"));
  expect(await market.run("sharing", "2024-10")).toMatchObject({ status: "published", version: 2 });
  expect(await market.rows("sharing-2024-10", "shares.csv")).toEqual([]);
  expect(billed(await market.at("2026-03-25T10:00:00Z").run("reconciliation-2", "2024-Q4"))).toEqual([
    "596.00",
    "-596.00",
  ]);
});

test("the clock takes a date, marks what it issues ahead of time, and a mistyped folder gets no market", async () => {
  await using market = await marketOn(OCTOBER.calculation);
  await market.run("first-clearing", "2024-10");
  const { err, json } = await gridsettle(
    "run",
    "first-clearing",
    "2024-10",
    "--data",
    market.folder,
    "--now",
    "2199-01-04",
    "--json",
  );
  expect([err, json.clearedOn]).toEqual([expect.stringContaining("ahead of the real clock"), "2199-01-04"]);
  expect(await market.json("invoices")).toMatchObject([{ isSimulated: true }, { isSimulated: true }]);
  expect(await market.report(FIRST, "parties/BG-NORTH/invoices/GS-2199-000001.xml")).toContain('DocumentMode="SIMU"');

  const mistyped = join(market.scratch, "markte");
  for (const words of [["status"], ["invoices"], ["missing", "2024-10"], ["preview", "sharing", "2024-10"]])
    expect(await gridsettle(...words, "--data", mistyped)).toMatchObject({
      code: 1,
      err: expect.stringContaining("no market in"),
    });
  expect(existsSync(mistyped)).toBe(false);
});

test("a month's energy in one row is checked like its quarter-hours, and a mistyped group leaves no invoice waiting", async () => {
  const points = MASTER_DATA["points.csv"];
  await using market = await marketOn(OCTOBER.calculation, {
    ...OCTOBER_FILES,
    "points.csv": points.replace("BG-SOUTH", "BG-SUOTH"),
    "market.json": '{"clearing":{"feeConsumptionEurPerMwh":"1"}}',
  });
  await market.run("first-clearing", "2024-10");
  const [{ id, warnings }] = await market.upload({
    "month.csv": `metering_point,direction,start,end,kwh\n${FACTORY},consumption,2024-10-01,2024-11-01,5960000.5\n`,
  });
  expect(warnings.map(({ message }) => message)).toEqual([
    expect.stringContaining("times"),
    expect.stringContaining("may change version 1"),
  ]);
  const { warnings: ofTick, runs } = await market.at(OCTOBER.clearing).json("tick");
  expect([ofTick, runs[0].waitingInvoices.length]).toEqual([[expect.stringContaining("cleared without data")], 1]);

  await market.decide("withdraw", id);
  await market.upload({ "points.csv": points });
  await market.run("correction", "2024-10");
  await market.at("2024-12-16T10:00:00Z").run("correction", "2024-10");
  await market.run("first-clearing", "2024-10");
  expect((await market.json("status")).runs.map(({ next }) => next)).toEqual(["done", "done"]);
  expect([await market.net("BG-SOUTH"), await market.net("BG-SUOTH")]).toEqual([-298, 0]);

  // A month whose own settings are withdrawn takes today's, and the answer says so.
  await market.upload({ "market.json": '{"clearing":{"feeConsumptionEurPerMwh":"50"}}' });
  const settings = (await market.json("status")).deliveries.findLast(({ file }) => file === "market.json");
  expect(JSON.stringify(await market.decide("withdraw", settings.id))).toMatch(
    /other terms: clearing.feeConsumptionEurPerMwh from ..1.. to ..50/,
  );
  const behind = await market.at(OCTOBER.clearing).cli("upload", join(import.meta.dirname, "../scenarios/README.md"));
  expect(behind.err).toContain("the clock is behind market.json");
});
