import { randomUUID } from "node:crypto";
import { join } from "node:path";
import { objectToRun } from "../../application/runs/objections.ts";
import { PortalServer } from "../../cli/serve/portal-server.ts";
import { type TestMarket, testMarket } from "../support/market.ts";
import { MASTER_DATA, monthFiles, OCTOBER, rowsFor, schedulesCsv } from "../support/small-market.ts";

export const [BLOCKED, CLEARED, OPEN] = ["08", "09", "10"].map((month) => `first-clearing-2024-${month}`);

const partner = (party: string, email: string) => ({ email, "cognito:groups": "[partner]", "custom:party": party });

/** By token. */
export const USERS = {
  operator: { email: "desk@agent.example", "cognito:groups": "[finance operator]" },
  finance: { "cognito:username": "books", "cognito:groups": "[finance]" },
  north: partner("BG-NORTH", "desk@north.example"),
  south: partner("BG-SOUTH", "desk@south.example"),
  grid: partner("GRID-A", "desk@grid.example"),
  roleless: { sub: "4711" },
};

export type ServedMarket = Awaited<ReturnType<typeof servedMarket>>;

/** The small market behind the portal, on 15 November 2024. August is blocked, September invoiced, October open. */
export async function servedMarket() {
  const market = await testMarket("2024-10-03T10:00:00Z");
  await market.upload({ ...MASTER_DATA, ...monthFiles("2024-09") });
  await market.at("2024-10-14T10:00:00Z").run("first-clearing", "2024-09");
  await market.at("2024-10-24T10:00:00Z").run("first-clearing", "2024-09");
  await market.run("first-clearing", "2024-08");
  await market.at(OCTOBER.dataArrives).upload(monthFiles("2024-10"));
  const schedule = schedulesCsv(rowsFor("2024-10", "BG-NORTH,BG-SOUTH,purchase", 1.5));
  const [northReceipt] = await market.upload({ "north-schedule.csv": schedule }, "BG-NORTH");
  await market.at(OCTOBER.calculation).tick();
  const reason = "The factory stood still on 26 October.";
  await objectToRun(market.platform, OPEN, { party: "BG-NORTH", reason, by: USERS.north.email });
  return Object.assign(await serve(market), { northReceipt });
}

export async function serve(market: TestMarket, users = USERS) {
  const portal = await PortalServer.start(market.embedded, { users });

  /** `operation` is as in the table of routes, such as `GET /api/runs/{run}`. */
  async function call(token: string | undefined, operation: string, given = {}) {
    const [method, template] = operation.split(" ");
    const path = template.replace(/\{(\w+)\}/g, (_, name) => given[name]);
    const fields = Object.entries<string>(given).filter(
      ([name, value]) => !template.includes(`{${name}}`) && value !== undefined,
    );
    const response = await fetch(
      `${portal.origin}${path}${method === "GET" ? `?${new URLSearchParams(fields)}` : ""}`,
      {
        method,
        headers: token ? { authorization: `Bearer ${token}` } : {},
        body: method === "GET" ? undefined : JSON.stringify(Object.fromEntries(fields)),
      },
    );
    const text = await response.text();
    return { status: response.status, text, json: JSON.parse(text) };
  }

  return {
    market,
    portal,
    call,
    /** For a test that changes what the others read. Dispose of it. */
    async copy() {
      const folder = join(market.scratch, randomUUID());
      await market.copyTo(folder);
      return serve(await testMarket(market.platform.clock().toISOString(), { folder }));
    },
    async [Symbol.asyncDispose]() {
      await portal[Symbol.asyncDispose]();
      await market[Symbol.asyncDispose]();
    },
  };
}
