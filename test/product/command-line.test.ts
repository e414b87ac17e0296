import { execFile } from "node:child_process";
import { existsSync } from "node:fs";
import { cp, mkdir, mkdtemp, readdir, readFile, rm, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { promisify } from "node:util";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { dropFile } from "../../application/ingest/drop-file.ts";
import { gridsettle, testMarket } from "../support/market.ts";
import { energyCsv, OCTOBER, PARTIES, POINTS } from "../support/small-market.ts";

let scratch: string;
const at = (name) => join(scratch, name);
beforeAll(async () => {
  scratch = await mkdtemp(join(tmpdir(), "gridsettle-test-"));
  await writeFile(at("parties.csv"), PARTIES);
  await writeFile(at("points.csv"), POINTS);
  await writeFile(at("energy.csv"), energyCsv("METER,consumption,2024-10-01T10:00:00Z,0.25\n"));
  await writeFile(at("bad.csv"), energyCsv("METER,\u001b[2Jconsumption,2024-10-01T10:00:00Z,1\n"));
});
afterAll(() => rm(scratch, { recursive: true }));

describe("wrong usage", () => {
  test.each([
    [["frobnicate"], /unknown command/],
    [["run", "first-clearing", "2024-13"], /a month such as/],
    [["run", "third-clearing", "2024-10"], /Allowed choices/],
    [["run", "reconciliation", "2024-10"], /takes a quarter/],
    [["calendar", "2024-10", "--now", "2024-02-30T10:00:00Z"], /an instant with its offset/],
    [["reports", "first-clearing-2024-10"], /--out/],
    [["status", "--data", ""], /Expected a path/],
    [["reports", "first-clearing-2024-10", "--out", ""], /Expected a path/],
    [["inspect", "no-such-file.csv"], /There is no file/],
    [["status", "--stack", "Market"], /cannot be used with/],
  ])("%j ends with 2 and says why", async (words, reason) => {
    const { code, err, json } = await gridsettle(...words, "--data", at("usage"), "--json");
    expect([code, err, json.error]).toEqual([2, expect.stringMatching(reason), expect.stringMatching(reason)]);
  });
});

test("--json without a command says that one is needed", async () => {
  expect(await gridsettle("--json")).toMatchObject({ code: 2, json: { error: "Name a command. See --help." } });
});

test.each([
  ["parties.csv/dates.ics", "a file is where a folder is needed"],
  ["parties.csv/deeper/dates.ics", "a file is where a folder is needed"],
  [".", "it is a folder"],
])("a file that cannot be written at %s is refused with the cause", async (name, cause) => {
  const { code, json } = await gridsettle("calendar", "2024-10", "--ics", at(name), "--data", at("none"), "--json");
  expect([code, json.error]).toEqual([1, `${at(name)} cannot be written: ${cause}.`]);
});

describe("--data is refused", () => {
  test("if it is a file", async () => {
    const { code, err } = await gridsettle("tick", "--data", at("parties.csv"));
    expect([code, err]).toEqual([1, expect.stringContaining("it is a file")]);
  });

  test.each(["services.json", "table", "buckets"])(
    "and left untouched if it has another program's %s",
    async (name) => {
      const folder = at(`foreign-${name}`);
      await mkdir(folder);
      await writeFile(join(folder, name), "theirs");
      const { code, err } = await gridsettle("tick", "--data", folder);
      expect([code, err]).toEqual([1, expect.stringContaining(`it has "${name}" but no objects.sqlite`)]);
      expect(await readdir(folder)).toEqual([name]);
    },
  );
});

test("help and version end with 0", async () => {
  expect(await gridsettle("upload", "--help")).toMatchObject({
    code: 0,
    out: expect.stringMatching(/--partner[\s\S]*--json|--json[\s\S]*--partner/),
  });
  expect(await gridsettle("--version")).toMatchObject({ code: 0, out: expect.stringMatching(/^\d+\.\d+\.\d+\n$/) });
});

test("the help fits a terminal, begins with init and has every command under a heading", async () => {
  const { out } = await gridsettle("--help");
  expect(out.split("\n").filter((line) => line.length > 80)).toEqual([]);
  expect(out).toMatch(/-h, --help .*\n\nStart here:\n {2}init /);
  expect(out).not.toContain("Commands:");
});

test("inspect and calendar store nothing", async () => {
  const data = ["--data", at("none")];
  expect((await gridsettle("inspect", at("energy.csv"), ...data, "--json")).json).toMatchObject({
    format: "energy-csv",
    series: [
      {
        kind: "energy",
        id: "METER",
        direction: "consumption",
        start: "2024-10-01T10:00:00Z",
        end: "2024-10-01T10:15:00Z",
        count: 1,
        total: "0.25",
      },
    ],
  });
  const { json } = await gridsettle("calendar", "2022-02", "--ics", at("dates.ics"), ...data, "--json");
  expect(json).toContainEqual({ process: "first-clearing", period: "2022-02", event: "clearing", date: "2022-03-24" });
  expect(await readFile(at("dates.ics"), "utf8")).toMatch(
    /SUMMARY:first-clearing 2022-02: clearing\r\n(.+\r\n)?DTSTART;VALUE=DATE:20220324/,
  );
  expect(existsSync(at("none"))).toBe(false);
});

test("a rejected file ends upload with 1, the others count, and its text cannot steer the terminal", async () => {
  const { code, out } = await gridsettle("upload", at("bad.csv"), at("energy.csv"), "--data", at("mixed"));
  expect(code).toBe(1);
  expect(out).toMatch(/^rejected +bad.csv[\s\S]*line 2, direction[\s\S]*accepted +energy.csv/);
  expect(out).not.toContain("\u001b");
});

test("upload tells files of one name apart by their paths", async () => {
  await cp(at("parties.csv"), at("days/1/file.csv"));
  await cp(at("bad.csv"), at("days/2/file.csv"));
  const { out } = await gridsettle("upload", at("days"), "--data", at("namesakes"));
  expect(out).toContain(`accepted  ${at("days/1/file.csv")}`);
  expect(out).toContain(`rejected  ${at("days/2/file.csv")}`);
});

describe("the embedded services", () => {
  const bin = (...words) => promisify(execFile)(process.execPath, ["bin/gridsettle.js", ...words, "--json"]);

  test("are shared by commands that start at once, keep their data, and end with the last", async () => {
    const data = ["--data", at("shared")];
    await Promise.all(["parties.csv", "points.csv", "energy.csv"].map((name) => bin("upload", at(name), ...data)));
    expect(existsSync(at("shared/services.json"))).toBe(false);
    const { deliveries } = JSON.parse((await bin("status", ...data)).stdout);
    expect(deliveries.map(({ status }) => status)).toEqual(["accepted", "accepted", "accepted"]);
  });

  test("answer nobody who lacks their key, and are not mistaken for those of a copied folder", async () => {
    await using market = await testMarket(OCTOBER.dataArrives);
    for (const service of ["s3", "dynamodb", "sfn"] as const) {
      const { endpoint } = market.embedded.optionsFor(service);
      expect([new URL(endpoint).hostname, (await fetch(`${endpoint}/inbox`)).status]).toEqual(["127.0.0.1", 403]);
    }
    await cp(market.folder, at("copy"), { recursive: true });
    await gridsettle("upload", at("parties.csv"), "--data", at("copy"));
    expect((await market.cli("status", "--json")).json.deliveries).toEqual([]);
  });

  test("process after a restart what was dropped but not yet answered, at the time it arrived", async () => {
    {
      await using market = await testMarket(OCTOBER.dataArrives, { folder: at("interrupted") });
      await dropFile(market.platform, { sender: "operator", name: "parties.csv" }, PARTIES);
    }
    const { json } = await gridsettle("status", "--data", at("interrupted"), "--json");
    expect(json.deliveries).toMatchObject([{ status: "accepted", receivedAt: "2024-11-05T10:00:00.000Z" }]);
  });

  test("keep a file that cannot be processed as a dead letter, until it is replayed", async () => {
    const around = (invoke) => (name, event) =>
      name === "ingest" ? Promise.reject(new Error("out of memory")) : invoke(name, event);
    await using market = await testMarket(OCTOBER.dataArrives, { around });
    await expect(market.drop({ "parties.csv": PARTIES })).rejects.toThrow(/no receipt yet.*gridsettle replay/);
    expect((await market.cli("replay", "--json")).json).toMatchObject({
      replayed: 1,
      receipts: [{ status: "accepted" }],
      unanswered: [],
    });
  });
});
