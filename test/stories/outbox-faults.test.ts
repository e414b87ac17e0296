import { hash } from "node:crypto";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { StepSequence } from "../../application/send-values/step-sequence.ts";
import { dayRows, NO_RUNS, names, pointsCsv, received, tickOn } from "../outbox/outbox.ts";
import { testMarket } from "../support/market.ts";
import { energyCsv, PARTIES } from "../support/small-market.ts";

const START = "2024-09-27T01:00:00Z";
const DAYS = ["2024-09-27", "2024-09-28", "2024-09-29", "2024-09-30", "2024-10-01"];
const POINTS = [
  "DAILY1,consumption",
  "DAILY4,consumption",
  "MONTHLY,consumption",
  "FLAT,consumption",
  "ROOF,generation",
];
const MASTER_DATA = {
  ...NO_RUNS,
  "parties.csv": PARTIES,
  "points.csv": pointsCsv(
    ...POINTS.map(
      (point) => `${point},2024-01-01,GRID-A,SUP-ONE,BG-NORTH,quarter_hour,,,,${point.startsWith("DAILY")}`,
    ),
  ),
  "members.csv": `community,method,metering_point,direction,valid_from
SUNNY,dynamic,FLAT,consumption,2024-01-01
SUNNY,dynamic,ROOF,generation,2024-01-01
`,
};

async function liveThrough(market, tick) {
  await market.upload(MASTER_DATA);
  for (const [index, day] of DAYS.slice(0, -1).entries()) {
    await market.upload({ "day.csv": energyCsv(...POINTS.map((point) => dayRows(point, day, index + 1))) });
    await tick(DAYS[index + 1]);
  }
  const { reports } = market.platform;
  const keys = await Array.fromAsync(reports.list("outbox/"), ({ key }) => key);
  return Promise.all(keys.map(async (key) => `${key} ${hash("sha256", await reports.get(key))}`));
}

describe("forwarding", () => {
  it("leaves the same bytes when ticks run side by side and calls fail before or after their effect", async () => {
    await using calm = await testMarket(START);
    const expected = await liveThrough(calm, (day) => tickOn(calm, day));
    expect(await received(calm, "SUP-ONE")).toHaveLength(4 * 4 + 1);

    const dice = fc.sample(fc.noBias(fc.nat(39)), { seed: 8, numRuns: 5_000 });
    let [isStormy, faults] = [false, 0];
    const disturb = (next) => async (call) => {
      const roll = isStormy ? dice.pop() : undefined;
      if (roll !== 0 && roll !== 1) return next(call);
      if (roll === 1) await next(call);
      faults++;
      throw new Error("the connection was lost");
    };
    const observe = (caller) =>
      caller === "send-values" ? (_, client) => client.middlewareStack.add(disturb, { step: "initialize" }) : undefined;
    await using stormy = await testMarket(START, { observe });
    const found = await liveThrough(stormy, async (day) => {
      isStormy = true;
      await Promise.all([stormy.at(`${day}T05:00:00Z`).tick(), stormy.tick()]);
      isStormy = false;
      await tickOn(stormy, day);
    });
    expect(faults).toBeGreaterThan(15);
    expect(found).toEqual(expected);
  });

  it("writes nothing on a day with nothing new, even while values wait for the month's end", async () => {
    const calls = [];
    const count =
      (next, { commandName }) =>
      (call) => {
        calls.push(commandName);
        return next(call);
      };
    const observe = (caller) =>
      caller === "send-values" ? (_, client) => client.middlewareStack.add(count) : undefined;
    await using market = await testMarket(START, { observe });
    await market.upload({ ...MASTER_DATA, "day.csv": energyCsv(dayRows(POINTS[2], DAYS[0], 1)) });
    await tickOn(market, DAYS[1]);
    calls.length = 0;
    await tickOn(market, DAYS[2]);
    expect(new Set(calls)).toEqual(new Set(["QueryCommand", "BatchGetItemCommand"]));
    expect(calls.length).toBeLessThan(16);
  });

  it("keeps the state of a step whose staged result has expired, so that it is worked out again", async () => {
    await using market = await testMarket(START);
    const data = { step: 4, state: "owed", staged: "work/forwarding/gone" };
    await market.platform.table.createOrGet({ pk: "lane", sk: "-", data });
    const lane = new StepSequence(market.platform, "lane", "");
    const position = await lane.position();
    expect(position).toEqual({ step: 5, state: "owed" });
    const step = (name) => ({
      state: name,
      parcels: [{ party: "AREA", name, content: Buffer.of(1) }],
      items: [],
      obsolete: [],
    });
    expect([await lane.take(position, step("first")), await lane.take(position, step("second"))]).toEqual([
      true,
      false,
    ]);
    expect(await names(market, "AREA")).toEqual(["first"]);
  });
});
