import { hash } from "node:crypto";
import { readFile, rm, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { afterAll, afterEach, beforeAll, describe, expect, test } from "vitest";
import { objectToRun, resolveObjections } from "../../application/runs/objections.ts";
import { verify } from "../../application/verification/verify.ts";
import { BUCKET_NAMES } from "../../cli/embedded/address.ts";
import { decodeValues, encodeValues } from "../../domain/series/block-codec.ts";
import { PARTITION, shardOf } from "../../storage/partitions.ts";
import { getRun } from "../../storage/runs.ts";
import { type TestMarket, testMarket } from "../support/market.ts";
import { energyCsv, FACTORY, OCTOBER, OCTOBER_FILES, rowsFor } from "../support/small-market.ts";
import { explained } from "./adding-up.ts";

const RUN = "first-clearing-2024-10";
const NOON = "2024-10-15T10:00:00Z";

let market: TestMarket;
const repairs: (() => Promise<unknown>)[] = [];

beforeAll(async () => {
  market = await testMarket(OCTOBER.dataArrives);
  await market.upload({
    ...OCTOBER_FILES,
    "september.csv": energyCsv(rowsFor("2024-09", `${FACTORY},consumption`, 1)),
  });
  await market.at(OCTOBER.calculation).run("first-clearing", "2024-10");
  await objectToRun(market.platform, RUN, { party: "BG-NORTH", reason: "Noon is too low", by: "desk" });
  await market.at("2024-11-18T10:00:00Z").upload({ "noon.csv": energyCsv(`${FACTORY},consumption,${NOON},9\n`) });
  await resolveObjections(market.platform, RUN, "BG-NORTH", { decision: "upheld", by: "desk", reopens: [] });
  await market.run("first-clearing", "2024-10");
  await market.at("2024-12-10T10:00:00Z").run("first-clearing", "2024-10");
  await market.upload({
    "later.csv": energyCsv(`${FACTORY},consumption,${NOON},11\n`),
    "market.json": '{"clearing":{"ramp":false}}',
  });
  await market.run("correction", "2024-10");
});
afterEach(async () => {
  for (const repair of repairs.splice(0).reverse()) await repair();
});
afterAll(() => market[Symbol.asyncDispose]());

const runItem = (id = RUN) => getRun(market.platform.table, id);
const problemsOf = async (id = RUN) => (await verify(market.platform, await runItem(id))).problems;
const causes = async (id = RUN) =>
  (await problemsOf(id)).filter(({ kind }) => kind !== "recalculated-otherwise").map(({ kind, file }) => [kind, file]);

/** Changes the plain file behind an object, or removes it. It is put back after the test. */
async function alterFile(key: string, change?: (text: string) => string, bucket = "reports") {
  const path = join(market.folder, "buckets", BUCKET_NAMES[bucket], key);
  const original = await readFile(path);
  repairs.push(() => writeFile(path, original));
  await (change ? writeFile(path, change(original.toString())) : rm(path));
}

/** Writes through S3, so that the object's own checksum fits what it then holds. */
async function overwrite(key: string, change: (text: string) => string) {
  const { reports } = market.platform;
  const original = await reports.get(key);
  repairs.push(() => reports.put(key, original));
  await reports.put(key, change(original.toString()));
}

const inVersion = async (name: string) => `${(await runItem()).versions[1]?.folder}${name}`;

/** The item of a partition with the most bytes. It is put back after the test. */
async function storedItem(pk: string, prefix?: string) {
  const { table } = market.platform;
  const items = await table.all<{ content: object }>(pk, { prefix });
  const item = items.reduce((largest, other) =>
    (other.bytes?.length ?? 0) > (largest.bytes?.length ?? 0) ? other : largest,
  );
  repairs.push(() => table.putMany([item]));
  return item;
}

async function factoryBlock() {
  const { table } = market.platform;
  const blocks = await table.all<{ content: { first: number } }>(PARTITION.series("2024-10", shardOf(FACTORY, 2)), {
    prefix: FACTORY,
  });
  const block = blocks.reduce((earliest, other) =>
    other.data.content.first < earliest.data.content.first ? other : earliest,
  );
  repairs.push(() => table.putMany([block]));
  return block;
}

test("every version verifies after later deliveries and settings, and is explained as it was", async () => {
  for (const words of [[RUN, "--version", "1"], [RUN], ["correction-2024-10-1"]]) {
    expect(await market.cli("verify", ...words)).toMatchObject({
      code: 0,
      out: expect.stringContaining("is verified"),
    });
  }
  const consumed = async (version) =>
    (await explained(market, RUN, "BG-NORTH", { at: NOON, version })).position.consumptionKwh;
  expect([await consumed(1), await consumed(2)]).toEqual(["2.000", "9.000"]);
  expect(await market.cli("verify", RUN, "--version", "3")).toMatchObject({
    code: 1,
    err: expect.stringContaining("no version 3"),
  });
});

describe("a stored file", () => {
  test("that was altered fails with exit 1 and is named", async () => {
    await alterFile(await inVersion("reports/summary.csv"), (text) => text.replace("149.70", "1.00"));
    const { code, out } = await market.cli("verify", RUN);
    expect([code, out]).toEqual([
      1,
      `Version 2 of ${RUN} does not verify.\n\nFaults:\n  - reports/summary.csv was altered\n`,
    ]);
    expect((await market.cli("verify", RUN, "--version", "1")).code).toBe(0);
  });

  test("that is gone is named", async () => {
    await alterFile(await inVersion("reports/aggregates.csv"));
    expect(await causes()).toEqual([["file-missing", "reports/aggregates.csv"]]);
  });

  test("that was altered together with the manifest is named", async () => {
    const { sha256 } = (await market.files(RUN)).find(({ name }) => name === "summary.csv") ?? { sha256: "" };
    await overwrite(await inVersion("reports/summary.csv"), () => "forged");
    await overwrite(await inVersion("manifest.json"), (text) => text.replace(sha256, hash("sha256", "forged")));
    expect(await problemsOf()).toMatchObject([
      { kind: "file-altered", file: "manifest.json" },
      { kind: "recalculated-otherwise", file: "reports/summary.csv" },
    ]);
  });

  test.each(["manifest.json", "pins.json"])("without a sound %s nothing is recalculated", async (name) => {
    await alterFile(await inVersion(name), (text) => text.slice(0, 20));
    expect(await causes()).toEqual([
      ["file-altered", name],
      ["not-recalculated", undefined],
    ]);
  });

  test("of the billing, and an issued invoice, are checked too", async () => {
    const files = await market.files(RUN);
    const { folder } = (await runItem()).billing ?? { folder: "?" };
    const [invoice, billed] = [
      files.find(({ bucket }) => bucket === "invoices"),
      files.find(({ key }) => key.startsWith(folder)),
    ];
    await alterFile(invoice.key, (text) => `${text} `, "invoices");
    await alterFile(billed.key, (text) => `${text} `);
    expect(await causes()).toEqual([
      ["file-altered", `invoices/${invoice.key}`],
      ["file-altered", billed.key],
    ]);
  });

  test("of the run before, which a correction bills against, is named", async () => {
    const key = await inVersion("reports/result.json");
    await alterFile(key, (text) => text.replace("149.70", "149.71"));
    expect(await causes("correction-2024-10-1")).toEqual([
      ["file-altered", key],
      ["not-recalculated", undefined],
    ]);
  });
});

describe("a stored input is named by its delivered file", () => {
  test("when a value was altered, which explain does not pass off as rounding", async () => {
    const block = await factoryBlock();
    const { values, quality } = decodeValues(block.bytes);
    await market.platform.table.putMany([
      { ...block, bytes: encodeValues({ values: values.with(0, 7_000_000), quality }) },
    ]);
    expect(await causes()).toEqual([["input-altered", "energy.csv"]]);
    const { code, out } = await market.cli("verify", RUN);
    expect(code).toBe(1);
    expect(out).toMatch(/what is stored of energy\.csv from operator was altered.*reports\/aggregates\.csv/s);
    await expect(explained(market, RUN, "BG-NORTH", { at: "2024-09-30T22:00:00Z" })).rejects.toThrow(
      "no longer adds up",
    );
  });

  test("when a block is damaged", async () => {
    const block = await factoryBlock();
    await market.platform.table.putMany([{ ...block, bytes: block.bytes?.subarray(0, 9) }]);
    expect(await causes()).toEqual([
      ["input-altered", "energy.csv"],
      ["not-recalculated", undefined],
    ]);
  });

  test("when a block was deleted, and not the month before that fills the gap", async () => {
    await market.platform.table.deleteMany([await factoryBlock()]);
    expect(await causes()).toEqual([["input-missing", "energy.csv"]]);
  });

  test("when the prices were deleted, which blocks the recalculation", async () => {
    await market.platform.table.deleteMany([await storedItem(PARTITION.market("price", "2024-10"))]);
    expect(await causes()).toEqual([
      ["input-missing", "prices.csv"],
      ["not-recalculated", undefined],
    ]);
  });

  test("when a record was altered without changing a figure", async () => {
    const party = await storedItem(PARTITION.register("party"), "BG-NORTH");
    await market.platform.table.putMany([{ ...party, data: JSON.parse(party.json.replace("Nordstrom", "Oststrom")) }]);
    expect(await problemsOf()).toMatchObject([{ kind: "input-altered", file: "parties.csv", sender: "operator" }]);
  });

  test("when a record is damaged", async () => {
    const row = await storedItem(PARTITION.points(shardOf(FACTORY, 2)), FACTORY);
    await market.platform.table.putMany([{ ...row, data: { ...row.data, content: null } }]);
    expect((await problemsOf()).map(({ message }) => message).join()).toContain("points.csv from operator");
  });
});
