import { hash } from "node:crypto";
import { Readable } from "node:stream";
import { gzipSync } from "node:zlib";
import { zipSync } from "fflate";
import { afterAll, beforeEach, expect, test } from "vitest";
import { BatchSpool } from "../../application/ingest/batch-spool.ts";
import { Accepted } from "../../storage/deliveries.ts";
import { PointStore } from "../../storage/points.ts";
import { testMarket } from "../support/market.ts";
import { energyCsv, OCTOBER, startsOf } from "../support/small-market.ts";

const MIB = 2 ** 20;
const STARTS = startsOf("2024-10").slice(0, 300);
const METERS = 1_100;

/** More than is held in memory, and more blocks than one batch has. Each value tells its meter and its place. */
function largeCsv(name: string): Buffer {
  const rowsOf = (meter: number) =>
    STARTS.map((start, cell) => `${name}-${meter},consumption,${start},${meter}.${1000 + cell}\n`).join("");
  const content = Buffer.from(energyCsv(...Array.from({ length: METERS }, (_, meter) => rowsOf(meter))));
  expect(content.length).toBeGreaterThan(16 * MIB);
  return content;
}

/** After how many bytes each download of the inbox breaks off, in turn; and the ranges that were asked for. */
let breaks: number[] = [];
let failure = "socket hang up";
let ranges: (string | undefined)[] = [];

async function* brokenOff(body: Readable, bytes: number) {
  let left = bytes;
  for await (const piece of body) {
    if (left > 0) yield piece.subarray(0, left);
    left -= piece.length;
    if (left <= 0) throw new Error(failure);
  }
}

const observe = (caller) => (_service, client) =>
  client.middlewareStack.add(
    (next, { commandName }) =>
      async (call) => {
        const answer = await next(call);
        if (caller !== "ingest" || commandName !== "GetObjectCommand" || !call.input.Key.startsWith("inbox/"))
          return answer;
        ranges.push(call.input.Range);
        const bytes = breaks.shift();
        if (bytes !== undefined) answer.output.Body = Readable.from(brokenOff(answer.output.Body, bytes));
        return answer;
      },
    { step: "initialize" },
  );

const market = await testMarket(OCTOBER.dataArrives, { observe, shards: 1 });
afterAll(() => market[Symbol.asyncDispose]());
beforeEach(() => {
  [breaks, ranges, failure] = [[], [], "socket hang up"];
  market.logged.length = 0;
});

async function expectStored(name: string, content: Uint8Array) {
  const [receipt] = await market.drop({ [name]: content });
  expect(receipt).toMatchObject({
    status: "accepted",
    sha256: hash("sha256", content),
    counts: { values: METERS * STARTS.length },
  });
  const { table } = market.platform;
  const points = new PointStore(table, 1, new Accepted(table));
  const stored = await Array.fromAsync(points.scan(0, ["2024-10"], { prefix: `${name}-` }), (point) =>
    points.dataOf(point),
  );
  expect(stored).toHaveLength(METERS);
  for (const { meteringPoint, blocks } of stored) {
    const meter = Number(meteringPoint.split("-").at(-1));
    const expected = STARTS.map((_, cell) => meter * 1e6 + (1000 + cell) * 100);
    expect(blocks.flatMap(({ content }) => [...content.values]).join()).toBe(expected.join());
  }
}

test("a large file is fetched once, and is a duplicate the second time", async () => {
  const content = largeCsv("PLAIN");
  await expectStored("PLAIN", content);
  expect(ranges).toEqual([undefined]);
  expect(await market.drop({ again: content })).toMatchObject([{ status: "duplicate" }]);
});

test("a download that breaks off goes on where it was", async () => {
  breaks = [1_000, 5 * MIB];
  await expectStored("BROKEN", largeCsv("BROKEN"));
  expect(ranges).toEqual([undefined, "bytes=1000-", `bytes=${5 * MIB + 1_000}-`]);
});

test("a download that fails its checksum starts again, rather than going on", async () => {
  [breaks, failure] = [[16 * MIB], "Checksum mismatch: expected one but received another"];
  await expectStored("CHECKED", largeCsv("CHECKED"));
  expect(ranges).toEqual([undefined, undefined]);
});

test("attempts that cut a file's values otherwise are told apart", async () => {
  const cutsOf = async (...batches: number[][][]) => {
    await using spool = new BatchSpool();
    for (const blocks of batches)
      await spool.add({
        blocks: blocks.map((bytes) => ({ header: {}, bytes: Uint8Array.from(bytes), news: [] })),
        records: [],
      });
    return spool.cuts;
  };
  const cuts = [
    await cutsOf([[1, 2]]),
    await cutsOf([[1], [2]]),
    await cutsOf([[1]], [[2]]),
    await cutsOf([[1]], [[2]]),
  ];
  expect(cuts.map((one) => cuts.indexOf(one))).toEqual([0, 1, 2, 2]);
});

test("a large zip is read from its end", async () => {
  await expectStored("ZIPPED", zipSync({ "energy.csv": largeCsv("ZIPPED") }, { level: 0 }));
});

test("a gzip file whose download keeps failing is tried again, not taken for damaged", async () => {
  breaks = Array.from({ length: 3 }, () => [6 * MIB, 0]).flat();
  await expectStored("PACKED", gzipSync(largeCsv("PACKED"), { level: 0 }));
  expect(market.logged.map(({ fields }) => fields?.error)).toContain("Error: socket hang up");
});

test.each([
  ["first", (content: Buffer) => Buffer.from(content.toString().replace("consumption", "sideways")), 2],
  [
    "last",
    (content: Buffer) => Buffer.concat([content, Buffer.from("BAD-0,consumption,never,1\n")]),
    METERS * STARTS.length + 2,
  ],
])("a fault in the %s row rejects it, and nothing of it is stored", async (_, spoil, line) => {
  const content = spoil(largeCsv("BADLY"));
  expect(await market.drop({ "bad.csv": content })).toMatchObject([
    { status: "rejected", sha256: hash("sha256", content), errors: [{ line }] },
  ]);
  expect(await market.platform.table.all("series#2024-10#0", { prefix: "BAD" })).toEqual([]);
});
