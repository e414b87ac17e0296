import { describe, expect, test } from "vitest";
import { Calculation } from "../../application/calculation/calculation.ts";
import { PINS_FORMAT } from "../../application/calculation/pins.ts";
import { dropFile } from "../../application/ingest/drop-file.ts";
import { requestRun } from "../../application/runs/request-run.ts";
import { dataMarkOf, listChanges } from "../../storage/changes.ts";
import { PARTITION, shardOf } from "../../storage/partitions.ts";
import { getRun } from "../../storage/runs.ts";
import { Gates } from "../faults/gates.ts";
import { type TestMarket, testMarket } from "../support/market.ts";
import { energyCsv, FACTORY, OCTOBER, OCTOBER_FILES, rowsFor, SOLAR_PARK, startsOf } from "../support/small-market.ts";

const RUN = "first-clearing-2024-10";
const SHARDS = 3;
const AS_FIRST_SENT = { "BG-NORTH": "149.00", "BG-SOUTH": "-298.00" };
/** One more kWh a quarter-hour at both points. */
const MORE = energyCsv(
  rowsFor("2024-10", `${FACTORY},consumption`, 3),
  rowsFor("2024-10", `${SOLAR_PARK},generation`, 3.5),
);
const WITH_MORE = { "BG-NORTH": "447.00", "BG-SOUTH": "-596.00" };

async function octoberMarket() {
  const gates = new Gates();
  const market = await testMarket(OCTOBER.dataArrives, { observe: gates.observe, shards: SHARDS });
  await market.upload(OCTOBER_FILES);
  return Object.assign(market.at("2024-11-10T10:00:00Z"), { gates });
}

/** Takes a clearing's steps one by one. The first shard with a point is summed at once, and the rest by the function returned. */
async function beginClearing(market: TestMarket) {
  const { invoke } = market.at(OCTOBER.calculation).embedded;
  await requestRun(
    { ...market.platform, workflows: { start: async () => "none" } },
    { process: "first-clearing", period: "2024-10" },
  );
  const { folder } = await invoke("calculate", { step: "pin", run: RUN });
  const calculate = (step: string, item?) => invoke("calculate", { step, run: RUN, folder, item });
  const { items: jobs } = await calculate("prepare");
  const early = jobs.find(({ shard }) => shard === shardOf(FACTORY, SHARDS));
  await calculate("work", early);
  return async () => {
    for (const job of jobs) if (job !== early) await calculate("work", job);
    for (const grid of (await calculate("review")).items) await calculate("merge", grid);
    for (const step of ["settle", "seal"]) await calculate(step);
    await invoke("lifecycle", { step: "publish", run: RUN, folder });
  };
}

/** The clearing begins while ingestion waits at the gate, and ends after it. */
async function clearAcross(market: TestMarket, gate) {
  const ingesting = market.embedded.rest();
  await gate.reached;
  const finishClearing = await beginClearing(market);
  gate.open();
  await ingesting;
  await finishClearing();
}

async function verifiedAmounts(market: TestMarket) {
  expect((await market.cli("verify", RUN, "--json")).json).toMatchObject({ isVerified: true, problems: [] });
  const rows = await market.rows(RUN, "summary.csv");
  return Object.fromEntries(rows.map((row) => [row.balance_group, row.energy_eur]));
}

const drop = (market: TestMarket, content: string) =>
  dropFile(market.platform, { sender: "operator", name: "more.csv" }, content);

describe("a file that arrived before a run was pinned", () => {
  test("reaches more than one shard", () => {
    expect(shardOf(FACTORY, SHARDS)).not.toBe(shardOf(SOLAR_PARK, SHARDS));
  });

  test.each([
    ["has not been read", /ingest GetObject inbox/, AS_FIRST_SENT],
    ["is pending", /ingest GetItem epoch/, AS_FIRST_SENT],
    ["has read the epoch", /ingest PutItem delivery#/, AS_FIRST_SENT],
    ["has just been committed", /ingest BatchWriteItem changes/, WITH_MORE],
    ["is no longer pending", /ingest PutObject receipts/, WITH_MORE],
  ])("and %s counts in every shard or in none, for ever", async (_, call, amounts) => {
    await using market = await octoberMarket();
    const gate = market.gates.before(call);
    await drop(market, MORE);
    await clearAcross(market, gate);
    expect(await verifiedAmounts(market)).toEqual(amounts);
    expect(await market.platform.table.all(PARTITION.pending)).toEqual([]);
  });

  test.each([
    ["before it reads the epoch", /ingest GetItem epoch/, 0],
    ["after it has read the epoch", /ingest PutItem delivery#/, 1],
  ])("and makes a delivery earlier does not change that run, if it is pinned %s", async (_, call, skipping) => {
    await using market = await octoberMarket();
    await market.upload({ "more.csv": MORE });
    const gate = market.gates.before(call, { skipping });
    await drop(market.at("2024-11-01T10:00:00Z"), MORE);
    await clearAcross(market, gate);
    expect(await verifiedAmounts(market)).toEqual(WITH_MORE);
    const { table } = market.platform;
    expect(dataMarkOf(await listChanges(table), ["2024-10"])).not.toBe((await getRun(table, RUN)).dataMark);

    await market.at(OCTOBER.clearing).run("first-clearing", "2024-10");
    await market.run("correction", "2024-10");
    const corrected = await market.rows("correction-2024-10-1", "summary.csv");
    expect(corrected.map((row) => row.energy_eur)).toEqual(Object.values(AS_FIRST_SENT));
  });
});

test("pins of a later format are refused", async () => {
  await using market = await testMarket(OCTOBER.calculation);
  await market.platform.reports.putJson("runs/later/pins.json", { format: PINS_FORMAT + 1 });
  await expect(Calculation.open(market.platform, "runs/later/")).rejects.toThrow(
    `is in stored format ${PINS_FORMAT + 1}`,
  );
});

test("the pins list no small file of meter values, though the version names each that it read", async () => {
  await using market = await octoberMarket();
  const starts = startsOf("2024-10").slice(0, 30);
  const rowsAt = (start: string) =>
    energyCsv(`${FACTORY},consumption,${start},3\n${SOLAR_PARK},generation,${start},3.5\n`);
  await market.upload(Object.fromEntries(starts.map((start, index) => [`part-${index}.csv`, rowsAt(start)])));
  await market.at(OCTOBER.calculation).run("first-clearing", "2024-10");
  expect(await verifiedAmounts(market)).toEqual({ "BG-NORTH": "152.00", "BG-SOUTH": "-301.00" });

  const { reports, table } = market.platform;
  const [{ folder }] = (await getRun(table, RUN)).versions;
  const { deliveries } = await reports.getJson(`${folder}pins.json`);
  expect(deliveries.map(({ file }) => file).sort()).toEqual(["parties.csv", "prices.csv", "schedules.csv"]);
  const read = await reports.getJson(`${folder}inputs/points-${shardOf(FACTORY, SHARDS)}.json`);
  expect(read.filter(({ file }) => file.startsWith("part-"))).toHaveLength(30);
});
