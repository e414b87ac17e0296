import { expect, test } from "vitest";
import { listRecords, searchRecords } from "../../application/master-data/find-records.ts";
import { readCurve } from "../../application/master-data/point-values.ts";
import { Records } from "../../application/master-data/records.ts";
import { sortDirectory } from "../../application/master-data/sort-directory.ts";
import { viewRecord } from "../../application/master-data/view-record.ts";
import { Usage } from "../../bench/growth/usage.ts";
import { SortedLines } from "../../storage/sorted-lines.ts";
import { testMarket } from "../support/market.ts";
import { PARTIES, POINTS_HEADER } from "../support/small-market.ts";

const idOf = (place: number) => `AT0099990000000000000000${String(place * 7).padStart(8, "0")}X`;

async function costsWith(points: number) {
  const usage = new Usage();
  await using market = await testMarket("2024-11-05T10:00:00Z", { observe: usage.observe });
  const { platform } = market;
  const rows = Array.from(
    { length: points },
    (_, place) =>
      `${idOf(place)},consumption,2024-01-01,GRID-A,SUP-${place < 30 ? "TWO" : "ONE"},BG-NORTH,quarter_hour,,\n`,
  );
  await market.upload({ "parties.csv": `${PARTIES}SUP-9999Z,Late in the alphabet,supplier,,,,,,\n` });
  const ingest = await usage.of(() => market.upload({ "points.csv": `${POINTS_HEADER}\n${rows.join("")}` }));
  const sorting = await usage.of(() => sortDirectory(platform));
  const ids = ({ items }) => items.map(({ id }) => id);
  const search = (text: string) => (records) => searchRecords(records, { text, limit: 5 });
  const lookups = {
    rare: [undefined, async (records) => expect(ids(await search("0004193x")(records))).toEqual([idOf(599)])],
    name: [undefined, async (records) => expect(ids(await search("bergau")(records))).toEqual(["GRID-B"])],
    common: [
      undefined,
      async (records) => {
        const { items, isComplete } = await search("9999")(records);
        expect([items[0].id, items.length, isComplete]).toEqual(["SUP-9999Z", 5, false]);
      },
    ],
    own: ["SUP-TWO", async (records) => expect(ids(await search("0203")(records))).toEqual([idOf(29)])],
    page: [
      "GRID-A",
      async (records) =>
        expect(ids(await listRecords(records, { kind: "point", limit: 2, after: idOf(499) }))).toEqual(
          [500, 501].map(idOf),
        ),
    ],
    point: [undefined, (records) => viewRecord(records, { kind: "point", id: idOf(7), limit: 50 })],
    curve: [undefined, (records) => readCurve(records, idOf(7))],
  };
  const costs = {};
  for (const [name, [party, lookUp]] of Object.entries(lookups))
    costs[name] = await usage.of(async () => lookUp(await Records.open(platform, { party })));

  const records = await Records.open(platform);
  for (const place of [0, 1, 10, 100, points - 1]) expect(ids(await search(idOf(place))(records))[0]).toBe(idOf(place));
  return { costs, ingest, sorting };
}

test("a lookup costs the same in a market ten times the size, and the directory adds little to ingesting", async () => {
  const small = await costsWith(600);
  const large = await costsWith(6_000);
  for (const [name, cost] of Object.entries(large.costs)) {
    // Pages of the directory are not all equally full.
    expect(cost.dynamodbCalls, name).toBeLessThanOrEqual(small.costs[name].dynamodbCalls + 4);
    expect(cost.readUnits, name).toBeLessThanOrEqual(small.costs[name].readUnits + 8);
  }
  // A point's own item is one unit.
  expect(large.ingest.writeUnits).toBeLessThan(6_000 * 1.02);
  expect(large.sorting.writeUnits).toBeLessThan(6_000 * 0.15);
}, 180_000);

test("sorted lines lose nothing when a split is interrupted at any write", async () => {
  await using market = await testMarket("2024-11-05T10:00:00Z");
  const { table } = market.platform;
  const linesOf = (count: number, end: string) =>
    Array.from({ length: count }, (_, at) => `${at % 2 ? "𝒜" : "ｚ"}${at}${end}`);
  const [first, second] = [linesOf(900, "a"), linesOf(1_200, "b")];
  const { signal } = new AbortController();
  for (let failing = 0; failing < 4; failing++) {
    const lines = new SortedLines(table, `test#${failing}`);
    await lines.add(first, signal);
    let writes = 0;
    const faulty = {
      all: table.all.bind(table),
      putMany: (items) => (writes++ === failing ? Promise.reject(new Error("cut")) : table.putMany(items)),
    };
    await expect(new SortedLines(faulty, `test#${failing}`).add(second, signal)).rejects.toThrow("cut");
    expect((await lines.read("", Infinity)).filter((line) => line.endsWith("a"))).toEqual(first.toSorted());
    await lines.add(second, signal);
    expect(await lines.read("", Infinity)).toEqual([...first, ...second].sort());
  }
}, 60_000);
