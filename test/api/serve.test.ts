import { spawn } from "node:child_process";
import { once } from "node:events";
import { appendFile, glob, mkdir, readFile, writeFile } from "node:fs/promises";
import { createServer } from "node:http";
import { dirname, join } from "node:path";
import { afterAll, afterEach, beforeAll, describe, expect, test, vi } from "vitest";
import { listenOnLoopback } from "../../cli/embedded/loopback.ts";
import { DailySchedule } from "../../cli/serve/daily-schedule.ts";
import { InboxFolder } from "../../cli/serve/inbox-folder.ts";
import { listReceipts } from "../../storage/receipts.ts";
import { gridsettle, type TestMarket, testMarket } from "../support/market.ts";
import { PARTIES, pricesCsv } from "../support/small-market.ts";

let market: TestMarket;

beforeAll(async () => {
  market = await testMarket("2024-11-05T10:00:00Z");
});
afterAll(() => market[Symbol.asyncDispose]());
afterEach(() => void vi.unstubAllEnvs());

const priceRow = (hour: number) => `imbalance,2030-01-01T${String(hour).padStart(2, "0")}:00:00Z,5\n`;

async function arrivalsOf(file: string) {
  return (await listReceipts(market.platform.table, { limit: 100 })).filter((line) => line.file === file);
}

async function filesIn(folder: string) {
  const entries = await Array.fromAsync(glob("**", { cwd: folder, withFileTypes: true }));
  return entries
    .filter((entry) => entry.isFile())
    .map((entry) => join(entry.parentPath, entry.name).slice(folder.length + 1))
    .sort();
}

describe("the inbox folder", () => {
  async function inboxAt(name: string, through = market.embedded) {
    const folder = join(market.scratch, name);
    const inbox = await InboxFolder.open(through, { folder, onReceipt: () => {}, quietMs: 0 });
    async function put(path: string, content: string) {
      await mkdir(dirname(join(folder, path)), { recursive: true });
      await writeFile(join(folder, path), content);
    }
    /** The first look only notices a file. */
    const sweepTwice = () => inbox.sweep().then(() => inbox.sweep());
    return { folder, inbox, put, sweepTwice };
  }

  test("a file is delivered for its folder's partner, and moved beside its receipt", async () => {
    const { folder, put, sweepTwice } = await inboxAt("plain");
    await put("parties.csv", PARTIES);
    await sweepTwice();
    await put("AREA/prices.csv", pricesCsv(priceRow(0)));
    await put("BG-NORTH/prices.csv", pricesCsv(priceRow(1)));
    await sweepTwice();
    await sweepTwice();
    const files = await filesIn(folder);
    expect(files.map((path) => path.replace(/2024-11-05-\w+/, "*"))).toEqual(
      ["AREA/*/prices.csv", "BG-NORTH/*/prices.csv", "operator/*/parties.csv"].flatMap((path) => [
        `_done/${path}`,
        `_done/${path}.receipt.json`,
      ]),
    );
    const receipts = [files[1], files[3]].map(async (path) => JSON.parse(await readFile(join(folder, path), "utf8")));
    expect(await Promise.all(receipts)).toMatchObject([
      { sender: "AREA", status: "accepted" },
      { sender: "BG-NORTH", status: "rejected" },
    ]);
    expect(await arrivalsOf("prices.csv")).toHaveLength(2);
  });

  test("a file is left while it grows", async () => {
    const { folder, inbox, put } = await inboxAt("growing");
    await put("growing.csv", pricesCsv());
    for (const hour of [2, 3, 4]) {
      await appendFile(join(folder, "growing.csv"), priceRow(hour));
      await inbox.sweep();
    }
    expect(await arrivalsOf("growing.csv")).toEqual([]);
    await inbox.sweep();
    expect(await arrivalsOf("growing.csv")).toMatchObject([{ counts: { values: 3 } }]);
  });

  test("a file whose writer had only paused is delivered again, whole", async () => {
    const catchUp = vi.fn(market.embedded.catchUp).mockImplementationOnce(async () => {
      await appendFile(join(folder, (await filesIn(folder))[0]), priceRow(6));
      await market.embedded.catchUp();
    });
    const { folder, put, sweepTwice } = await inboxAt("paused", { ...market.embedded, catchUp });
    await put("paused.csv", pricesCsv(priceRow(5)));
    await sweepTwice();
    await sweepTwice();
    expect(await arrivalsOf("paused.csv")).toMatchObject([{ counts: { values: 2 } }, { counts: { values: 1 } }]);
  });

  test("after a crash, before or after the sending, a file arrives exactly once", async () => {
    const catchUp = () => Promise.reject(new Error("crashed"));
    const { put, sweepTwice } = await inboxAt("crash", { ...market.embedded, catchUp });
    await put("sent.csv", pricesCsv(priceRow(7)));
    await expect(sweepTwice()).rejects.toThrow("crashed");
    await put("_taking/operator/2024-11-05-0123456789ab/unsent.csv", pricesCsv(priceRow(8)));
    const { folder, inbox } = await inboxAt("crash");
    await inbox.sweep();
    for (const file of ["sent.csv", "unsent.csv"])
      expect(await arrivalsOf(file)).toMatchObject([{ status: "accepted" }]);
    expect((await filesIn(folder)).map((path) => path.split("/")[0])).toEqual(Array(4).fill("_done"));
  });

  test("what cannot be delivered stays, with one warning each", async () => {
    const { folder, put, sweepTwice } = await inboxAt("strays");
    const paths = ["#1/a.csv", "AREA/deeper/a.csv", "a.csv.part"];
    for (const path of paths) await put(path, pricesCsv(priceRow(9)));
    market.logged.length = 0;
    await sweepTwice();
    await sweepTwice();
    expect(await filesIn(folder)).toEqual(paths);
    expect(market.logged).toMatchObject([
      { level: "warn", fields: { path: join(folder, "AREA/deeper") } },
      {
        level: "warn",
        fields: { path: join(folder, "#1/a.csv"), reason: expect.stringContaining("cannot be a partner") },
      },
    ]);
  });
});

test("the schedule ticks at the start, and then when a day begins in the market's zone", async () => {
  await using own = await testMarket("2024-11-05T10:00:00Z");
  const schedule = new DailySchedule(own.embedded);
  for (const instant of [
    "2024-11-05T10:00:00Z",
    "2024-11-05T22:59:00Z",
    "2024-11-05T23:00:00Z",
    "2024-11-06T00:01:00Z",
  ]) {
    own.at(instant);
    await schedule.keepUp();
    own.logged.push({ level: "test", message: "looked" });
  }
  const steps = own.logged.map(({ message }) => message).filter((message) => ["ticked", "looked"].includes(message));
  expect(steps).toEqual(["ticked", "looked", "looked", "ticked", "looked", "looked"]);
});

describe("the command", () => {
  test("prints one JSON value, serves beside other commands, watches its inbox, and ends on SIGTERM", async () => {
    const words = ["serve", "--json", "--data", market.folder, "--now", "2024-11-06T10:00:00Z"];
    const child = spawn(process.execPath, ["bin/gridsettle.js", ...words], { stdio: ["ignore", "pipe", "ignore"] });
    const exit = once(child, "close");
    let printed = "";
    child.stdout.on("data", (chunk) => {
      printed += chunk;
    });
    try {
      await Promise.race([once(child.stdout, "data"), exit]);
      const { url, inbox } = JSON.parse(printed);
      const [, origin, token] = /^(http:\/\/127\.0\.0\.1:\d+)\/#token=([\w-]{32})$/.exec(url);
      await writeFile(join(inbox, "watched.csv"), pricesCsv(priceRow(10)));
      const me = await fetch(`${origin}/api/me`, { headers: { authorization: `Bearer ${token}` } });
      expect(await me.json()).toMatchObject({ role: "operator", today: "2024-11-06" });
      const second = await market.cli(
        "serve",
        "--port",
        new URL(origin).port,
        "--inbox",
        join(market.scratch, "other"),
      );
      expect(second).toMatchObject({ code: 1, err: expect.stringContaining("address already in use") });
      expect((await market.cli("status")).code).toBe(0);
      await expect.poll(() => arrivalsOf("watched.csv"), { timeout: 60_000, interval: 200 }).toHaveLength(1);
    } finally {
      child.kill("SIGTERM");
    }
    expect(await exit).toEqual([0, null]);
    expect(Object.keys(JSON.parse(printed))).toEqual(["url", "inbox"]);
  });

  test("with --stack prints the deployed portal's address", async () => {
    const output = "<member><OutputKey>PortalUrl</OutputKey><OutputValue>https://portal.example</OutputValue></member>";
    const stacks = `<Stacks><member><Outputs>${output}</Outputs></member></Stacks>`;
    await using cloudFormation = createServer((_, response) =>
      response.end(
        `<DescribeStacksResponse><DescribeStacksResult>${stacks}</DescribeStacksResult></DescribeStacksResponse>`,
      ),
    );
    vi.stubEnv("AWS_ENDPOINT_URL", `http://127.0.0.1:${await listenOnLoopback(cloudFormation)}`);
    vi.stubEnv("AWS_REGION", "eu-central-1");
    vi.stubEnv("AWS_ACCESS_KEY_ID", "dummy");
    vi.stubEnv("AWS_SECRET_ACCESS_KEY", "dummy");
    const { code, json } = await gridsettle("serve", "--stack", "Market", "--json");
    expect({ code, json }).toEqual({ code: 0, json: { url: "https://portal.example" } });
  });
});
