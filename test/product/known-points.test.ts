import { afterAll, beforeAll, expect, test } from "vitest";
import { visitKnownPoints } from "../../application/ingest/known-points.ts";
import { Accepted } from "../../storage/deliveries.ts";
import { PointStore } from "../../storage/points.ts";
import { type TestMarket, testMarket } from "../support/market.ts";
import { OCTOBER, PARTIES, POINTS_HEADER } from "../support/small-market.ts";

const IDS = Array.from({ length: 1_500 }, (_, index) => `P${index}`).sort();
/** One point has more rows than a first stretch holds. */
const rowCountOf = (id: string) => (id === "P1001" ? 200 : 1 + (Number(id.slice(1)) % 2));

let market: TestMarket;
const used = { requests: 0, items: 0 };

beforeAll(async () => {
  const observe = (caller) => (_service, client) =>
    client.middlewareStack.add(
      (next) => async (call) => {
        const answer = await next(call);
        if (caller === "cli" && answer.output.Items) {
          used.requests++;
          used.items += answer.output.Items.length;
        }
        return answer;
      },
      { step: "initialize" },
    );
  market = await testMarket(OCTOBER.dataArrives, { shards: 1, observe });
  const rowOf = (id: string, day: number) => {
    const from = new Date(Date.UTC(2024, 0, 1 + day)).toISOString().slice(0, 10);
    return `${id},consumption,${from},GRID-A,SUP-ONE,BG-NORTH,quarter_hour,,`;
  };
  const rows = IDS.flatMap((id) => Array.from({ length: rowCountOf(id) }, (_, day) => rowOf(id, day)));
  await market.upload({ "parties.csv": PARTIES, "points.csv": [POINTS_HEADER, ...rows, ""].join("\n") });
});

afterAll(() => market[Symbol.asyncDispose]());

test.each([
  ["all points", IDS, { requests: 40, items: 2_800 }],
  ["neighbours", IDS.slice(700, 750), { requests: 1, items: 90 }],
  ["every third", IDS.filter((_, index) => index % 3 === 0), { requests: 40, items: 2_800 }],
  ["points far apart", IDS.filter((_, index) => index % 100 === 0), { requests: 16, items: 130 }],
  ["the point with many rows first", IDS.slice(IDS.indexOf("P1001")).slice(0, 3), { requests: 4, items: 300 }],
  ["one point", ["P1"], { requests: 1, items: 2 }],
])("asking for %s gives each once and whole, and reads little else", async (_, wanted, most) => {
  const { table } = market.platform;
  const found = [];
  Object.assign(used, { requests: 0, items: 0 });
  await visitKnownPoints(new PointStore(table, 1, new Accepted(table)), 1, new Set(wanted), (point) =>
    found.push([point.meteringPoint, point.rows.length]),
  );
  expect(found).toEqual(wanted.map((id) => [id, rowCountOf(id)]));
  expect(used.requests).toBeLessThanOrEqual(most.requests);
  expect(used.items).toBeLessThanOrEqual(most.items);
});
