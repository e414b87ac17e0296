import { request } from "node:http";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { explain } from "../../application/runs/explain.ts";
import { getRun } from "../../storage/runs.ts";
import { pricesCsv, rowsFor } from "../support/small-market.ts";
import { BLOCKED, CLEARED, OPEN, type ServedMarket, servedMarket } from "./served-market.ts";

const party = "BG-NORTH";
let served: ServedMarket;

beforeAll(async () => {
  served = await servedMarket();
});
afterAll(() => served[Symbol.asyncDispose]());

const ask = async (operation: string, fields = {}, at = served) => (await at.call("operator", operation, fields)).json;

async function upload(own: ServedMarket, name: string, body: string, more = {}) {
  const link = await ask("POST /api/uploads", { name, bytes: Buffer.byteLength(body), ...more }, own);
  expect((await fetch(link.url, { method: "PUT", body })).status).toBe(200);
  const receipt = async () => (await ask("GET /api/uploads/receipt", { upload: link.upload }, own)).receipt;
  await expect.poll(receipt, { timeout: 60_000 }).toBeDefined();
  return { url: link.url, receipt: await receipt() };
}

describe("reading", () => {
  test("the overview has what is due, blocked, objected to and published", async () => {
    const { due, open, latest } = await ask("GET /api/overview");
    expect(due).toEqual([{ process: "first-clearing", period: "2024-11", dataDue: "2024-12-11", date: "2024-12-13" }]);
    expect(open).toMatchObject([
      { run: BLOCKED, reasons: expect.arrayContaining([expect.stringContaining("no imbalance price")]) },
      { run: OPEN, objections: [{ party }] },
    ]);
    expect(latest).toMatchObject([
      { run: OPEN, payableEur: "149.00", receivableEur: "298.00" },
      { run: CLEARED, payableEur: "144.00", receivableEur: "288.00" },
    ]);
  });

  test("days are local, so the day of the clock change has 100 quarter-hours", async () => {
    const { days } = await ask("GET /api/runs/{run}/days", { run: OPEN, party });
    expect(days).toHaveLength(31);
    expect(days.slice(25, 27)).toEqual([
      { date: "2024-10-26", kwh: "-48.000", eur: "4.80" },
      { date: "2024-10-27", kwh: "-50.000", eur: "5.00" },
    ]);
    const { quarterHours } = await ask("GET /api/runs/{run}/days/{date}", { run: OPEN, party, date: "2024-10-27" });
    expect(quarterHours).toHaveLength(100);
    expect(quarterHours[0]).toEqual({ start: "2024-10-26T22:00:00Z", kwh: "-0.500", eurPerMwh: "100.00", eur: "0.05" });
  });

  test.each([undefined, "2024-10-27T11:00:00Z"])("an explanation loses no field to its schema (at %s)", async (at) => {
    const { platform } = served.market;
    const request = { party, limit: 10, at: at && Date.parse(at) };
    const whole = await explain(platform, await getRun(platform.table, OPEN), request);
    expect(await ask("GET /api/runs/{run}/explanation", { run: OPEN, party, at })).toEqual(whole);
  });

  test.each([
    ["GET /api/runs", {}],
    ["GET /api/parties", {}],
    ["GET /api/deliveries", {}],
    ["GET /api/completeness", {}],
    ["GET /api/invoices", {}],
    ["GET /api/outbox", { party }],
    ["GET /api/runs/{run}/reports", { run: CLEARED }],
  ])("%s gives the same one item at a time", async (operation, fields) => {
    const { items: all } = await ask(operation, { ...fields, limit: 500 });
    const pages = [await ask(operation, { ...fields, limit: 1 })];
    while (pages.at(-1).next) pages.push(await ask(operation, { ...fields, limit: 1, after: pages.at(-1).next }));
    expect(all.length).toBeGreaterThan(1);
    expect(pages.map(({ items }) => items)).toEqual(all.map((item) => [item]));
  });

  test("a link downloads its one file as an attachment, and does not carry the services' key", async () => {
    const { url } = await ask("GET /api/runs/{run}/reports/link", { run: OPEN, party, name: "summary.csv" });
    expect(url).toMatch(new RegExp(`^${served.portal.origin}/transfers/[\\w-]+$`));
    const response = await fetch(url);
    expect(response.headers.get("content-disposition")).toBe("attachment; filename*=UTF-8''summary.csv");
    expect(await response.text()).toBe(await served.market.report(OPEN, "summary.csv", { party }));
    expect((await fetch(url, { method: "PUT", body: "x" })).status).toBe(405);
    expect((await fetch(`${url}x`)).status).toBe(403);
  });
});

describe("uploads", () => {
  test("a file keeps its odd name and its hints, and its link works once", async () => {
    await using own = await served.copy();
    const name = "Preise Süd + 100% #1?.csv";
    const { receipt, url } = await upload(own, name, pricesCsv("imbalance,01/02/2025 00:00,5\n"), {
      hints: { dateOrder: "mdy" },
    });
    expect(receipt).toMatchObject({ file: name, sender: "operator", status: "accepted", months: ["2025-01"] });
    expect((await fetch(url, { method: "PUT", body: "again" })).status).toBe(403);
  });

  test("a column is chosen by a heading that is not ASCII", async () => {
    await using own = await served.copy();
    const zones = "Von;Bis;Česko [€/MWh];Österreich [€/MWh]\n03.02.2025 08:00;03.02.2025 08:15;1;2\n";
    const { receipt } = await upload(own, "zones.csv", zones, { hints: { priceKind: "reference", column: "Česko" } });
    expect(receipt).toMatchObject({ status: "accepted", months: ["2025-02"] });
  });

  test("S3's link fixes key, size and metadata, and signs no checksum of an empty body", async () => {
    const { searchParams } = new URL(await served.market.platform.inbox.uploadUrl("inbox/a/b", 7, { kind: "x" }, 120));
    expect(Object.fromEntries(searchParams)).toMatchObject({
      "X-Amz-SignedHeaders": "content-length;host",
      "X-Amz-Expires": "120",
      "x-amz-meta-kind": "x",
    });
    expect([...searchParams.keys()].join()).not.toContain("checksum");
  });

  test("a blocked run goes on with the missing prices and a waiver, which every party is told of", async () => {
    await using own = await served.copy();
    await upload(own, "august.csv", pricesCsv(rowsFor("2024-08", "imbalance", 100)));
    const order = { process: "first-clearing", period: "2024-08", allowMissing: true };
    const { execution } = await ask("POST /api/runs", order, own);
    const progress = () => ask("GET /api/runs/{run}/progress", { run: BLOCKED, execution }, own);
    await expect.poll(progress, { timeout: 60_000 }).toEqual({ isWorking: false });
    const run = await ask("GET /api/runs/{run}", { run: BLOCKED }, own);
    expect(run).toMatchObject({ version: 1, notices: [expect.stringContaining("waived by desk@agent.example")] });
    expect((await own.call("north", "GET /api/runs/{run}", { run: BLOCKED })).json.notices).toEqual(run.notices);
  });
});

test.each([
  ["GET /api/nothing", {}, 404, "There is no route"],
  ["POST /api/invoices", {}, 405, "takes GET"],
  ["GET /api/runs", { limit: "0" }, 400, "limit: "],
  ["GET /api/runs", { colour: "red" }, 400, "colour"],
  ["GET /api/calendar/{period}", { period: "2024-13" }, 400, "period: Expected a month"],
  ["GET /api/runs/{run}", { run: "first-clearing-2020-01" }, 404, "There is no run"],
  ["GET /api/runs/{run}/reports", { run: OPEN, version: "2" }, 404, "has no version 2"],
  ["GET /api/runs/{run}/days", { run: OPEN, party: "GRID-A" }, 404, "bills nothing to GRID-A"],
  ["GET /api/runs/{run}/days/{date}", { run: OPEN, party, date: "2024-11-01" }, 404, "not in the period"],
  ["GET /api/runs/{run}/progress", { run: OPEN, execution: "elsewhere" }, 404, "has no execution"],
  ["POST /api/runs", { process: "sharing", period: "2024-Q3" }, 400, "any other process a month"],
  ["POST /api/runs", { process: "sharing", period: "soon" }, 400, "period: Expected"],
  ["POST /api/runs", { process: "sharing", period: "2024-11" }, 409, "has not ended yet"],
  ["POST /api/runs/{run}/objections", { run: CLEARED, party, reason: "Late." }, 409, "objections ended"],
  ["POST /api/runs/{run}/objections", { run: OPEN, party, reason: "x".repeat(70_000) }, 413, "too large"],
  ["POST /api/uploads", { name: "../a.csv", bytes: 1 }, 409, "cannot be a file's name"],
  ["POST /api/uploads", { name: "a.csv", bytes: 2 ** 32 }, 400, "bytes: "],
  ["POST /api/uploads", { name: "a.csv", bytes: 1, hints: { kind: "imbalance" } }, 400, "hints: "],
])("a wrong request is told why (%#: %s)", async (operation, fields, status, message) => {
  const json = { error: expect.stringContaining(message) };
  expect(await served.call("operator", operation, fields)).toMatchObject({ status, json });
});

describe("the server", () => {
  function statusOf(path: string, headers = {}) {
    const { hostname, port } = new URL(served.portal.origin);
    const options = { hostname, port, path, headers: { authorization: "Bearer operator", ...headers } };
    return new Promise((resolve, reject) => {
      request(options, (response) => resolve(response.resume().statusCode))
        .on("error", reject)
        .end();
    });
  }

  test.each(["/", "/api/me"])("gives %s only under its own name and to its own pages", async (path) => {
    const { origin, port } = new URL(served.portal.origin);
    expect(await statusOf(path, { origin })).toBe(200);
    expect(await statusOf(path, { host: `localhost:${port}` })).toBe(200);
    expect(await statusOf(path, { host: `other.example:${port}` })).toBe(403);
    expect(await statusOf(path, { origin: "https://other.example" })).toBe(403);
    expect(await statusOf(path, { origin: "null" })).toBe(403);
  });

  test.each(["/../package.json", "/main.ts", "/constructor"])("has nothing at %s", async (path) => {
    expect(await statusOf(path)).toBe(404);
  });
});

test("a run states the market's data quality to the operator, and to a partner its own", async () => {
  const qualityFor = async (token: string) => (await served.call(token, "GET /api/runs/{run}", { run: OPEN })).json;
  expect((await qualityFor("operator")).dataQuality).toMatchObject({ kwh: "13410.000", filledPercent: "0.00" });
  const own = await qualityFor("north");
  expect(own.dataQuality).toMatchObject({ kwh: "5960.000", findings: [] });
  expect(own).not.toHaveProperty("dataQualityByParty");
});
