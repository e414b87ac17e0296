import { expect, it } from "vitest";
import { listMissing } from "../../application/completeness/missing-data.ts";
import { bytes, names, pointsCsv, rows, tickOn } from "../outbox/outbox.ts";
import { testMarket } from "../support/market.ts";
import { energyCsv, PARTIES, pricesCsv, rowsFor, schedulesCsv, startsOf } from "../support/small-market.ts";
import { step } from "../support/step.ts";

/* October 2024: working days 2, 4, 5, 6 and 8 of November are the 5th, 7th, 8th, 11th and 13th. */

const MONTH = "2024-10";
const DAYS = 96;
const part = (csv: string, from: number, to?: number) => `${csv.trimEnd().split("\n").slice(from, to).join("\n")}\n`;

const RESERVE = "provider,product,direction,metering_point,start,kwh\n";
const SERIES = ["secondary,up", "secondary,down", "tertiary,up", "tertiary,down"];
const AGGREGATES = ["total", "other_points"].flatMap((name) => SERIES.map((one) => `${name} ${one.replace(",", " ")}`));
const reserveRows = (point, kwh, series = SERIES) =>
  series.map((one) => rowsFor(MONTH, `FLEX,${one},${point}`, one === "secondary,up" ? kwh : 0)).join("");

it("the days before a clearing", async () => {
  await using market = await testMarket("2024-11-01T01:00:00Z");
  await market.upload({
    "parties.csv": `${PARTIES}FLEX,Flexwerk GmbH,reserve_provider,,,,,,\n`,
    "points.csv": pointsCsv(
      "SHOP,consumption,2024-01-01,GRID-A,SUP-ONE,BG-NORTH,quarter_hour",
      "LINK1,import,2024-01-01,GRID-A,,,quarter_hour,,,GRID-B",
      "LINK2,import,2024-01-01,GRID-A,,,quarter_hour,,,GRID-B",
      "MILL,generation,2024-10-30,GRID-B,SUP-TWO,BG-SOUTH,quarter_hour",
      "HOME,consumption,2024-01-01,GRID-B,SUP-ONE,BG-NORTH,annual,FLAT",
    ),
    "energy.csv": energyCsv(
      part(rowsFor(MONTH, "SHOP,consumption", 1), DAYS + 1),
      rowsFor(MONTH, "LINK1,import", 5),
      part(rowsFor(MONTH, "LINK2,import", 2), 0, -DAYS),
      part(rowsFor(MONTH, "STRAY,consumption", 2), 0, DAYS),
    ),
    "schedules.csv": schedulesCsv(part(rowsFor(MONTH, "BG-NORTH,BG-SOUTH,purchase", 1), 0, 10 * DAYS + 1)),
    "prices.csv": pricesCsv(part(rowsFor(MONTH, "imbalance", 100), 1)),
  });
  await market.upload({ "activated.csv": RESERVE + reserveRows("", 10) }, "AREA");
  await market.upload({ "shop.csv": RESERVE + reserveRows("SHOP", 6, SERIES.slice(0, 3)) }, "FLEX");
  const lines = async (party, name) =>
    (await rows(market, party, name)).map((row) => [row.kind, row.subject, row.series, row.from, row.to].join(" "));

  await step("begin with a list for each partner of what it still owes", async () => {
    const { json } = await market.at("2024-11-04T05:00:00Z").cli("tick", "--json");
    expect(json.missing.map(({ party, process, due, counts }) => [party, process, due, counts])).toEqual([
      ["AGENT", "first-clearing", "2024-11-13", { master_data: 1, profile: 1 }],
      ["AREA", "first-clearing", "2024-11-13", { price: 1 }],
      ["BG-NORTH", "first-clearing", "2024-11-13", { schedule: 1 }],
      ["BG-SOUTH", "first-clearing", "2024-11-13", { schedule: 1 }],
      ["GRID-A", "first-clearing", "2024-11-13", { values: 2 }],
      ["GRID-B", "first-clearing", "2024-11-13", { values: 1, annual_value: 1 }],
      ["FLEX", "reserve", "2024-11-07", { reserve: 9 }],
    ]);
    const listed = await Promise.all(json.missing.map(({ party, file }) => lines(party, file)));
    expect(listed.map((list) => list.sort())).toEqual([
      ["master_data STRAY consumption 2024-10-01 2024-10-02", "profile FLAT  2024-10-01 2024-11-01"],
      ["price imbalance  2024-10-01 2024-10-02"],
      ["schedule BG-NORTH  2024-10-12 2024-11-01"],
      ["schedule BG-SOUTH  2024-10-01 2024-11-01"],
      ["values LINK2 import 2024-10-31 2024-11-01", "values SHOP consumption 2024-10-01 2024-10-03"],
      ["annual_value HOME consumption 2024-10-01 2024-11-01", "values MILL generation 2024-10-30 2024-11-01"],
      ["SHOP tertiary down", ...AGGREGATES].map((series) => `reserve ${series} 2024-10-01 2024-11-01`).sort(),
    ]);
  });

  await step("give the same on demand, and the stored result in pages", async () => {
    const stored = (await listMissing(market.platform)).missing;
    const { json } = await market.cli("missing", MONTH, "--limit", "2", "--json");
    expect(json.missing).toEqual(stored.map(({ date, file, ...summary }) => summary));
    expect([json.count, json.rows.length]).toEqual([18, 2]);
    expect((await market.cli("missing", MONTH, "--party", "GRID-B")).out).toMatch(/GRID-B +values +MILL/);
    const { next } = await listMissing(market.platform, { limit: 4 });
    expect(await listMissing(market.platform, { after: next })).toEqual({ missing: stored.slice(4) });
  });

  await step("pass the activated reserve to its provider, and hold back what is incomplete", async () => {
    expect(await names(market, "FLEX", "reserve/")).toEqual(["reserve/2024-10/FLEX/activated.v1.csv"]);
    expect(await names(market, "GRID-B", "interconnections/")).toEqual([]);
  });

  await step("send the reserve's sums per grid and its differences once the zeros are there", async () => {
    const mill = reserveRows("MILL", 3)
      .split("\n")
      .filter((row) => row.split(",")[4] >= "2024-10-29T23");
    await market.upload(
      { "rest.csv": `${RESERVE}${reserveRows("SHOP", 0, SERIES.slice(3))}${mill.join("\n")}\n` },
      "FLEX",
    );
    await tickOn(market, "2024-11-06");
    const folder = "reserve/2024-10/FLEX/";
    expect(await names(market, "AREA", folder)).toEqual(
      ["comparison", "sums-GRID-A", "sums-GRID-B"].map((name) => `${folder}${name}.v1.csv`),
    );
    expect(await names(market, "GRID-B", folder)).toEqual([
      `${folder}points-GRID-B/MILL.v1.csv`,
      `${folder}sums-GRID-B.v1.csv`,
    ]);
    const sums = await rows(market, "GRID-B", `${folder}sums-GRID-B.v1.csv`);
    expect([sums.length, sums.reduce((total, { kwh }) => total + Number(kwh), 0)]).toEqual([4 * 2980, 3 * 2 * DAYS]);
    const differences = await rows(market, "FLEX", `${folder}comparison.v1.csv`);
    expect(differences.map(({ start }) => start)).toEqual(startsOf(MONTH));
    expect([differences[0].difference_kwh, differences.at(-1).difference_kwh]).toEqual(["-4.000", "-1.000"]);
    expect(await lines("FLEX", "missing/reserve-2024-10/2024-11-06.csv")).toHaveLength(AGGREGATES.length);
  });

  await step(
    "send the interconnections on working day 5 with their gaps filled, and again only if they change",
    async () => {
      await tickOn(market, "2024-11-08");
      const file = (version) => `interconnections/2024-10/v${version}/GRID-A/interconnections.csv`;
      expect((await rows(market, "GRID-B", file(1))).map(({ kwh }) => kwh)).toEqual(Array(2980).fill("7.000"));
      await market.upload({ "flat.csv": `profile,start,kwh\n${rowsFor(MONTH, "FLAT", 0.03)}` });
      await tickOn(market, "2024-11-11");
      expect(await names(market, "GRID-B", "interconnections/")).toHaveLength(3);
      expect(await names(market, "AREA", "reserve/")).toHaveLength(3);
      const aggregates = reserveRows("total", 0) + reserveRows("other_points", 0);
      await market.upload({ "sums.csv": RESERVE.replace("metering_point", "aggregate") + aggregates }, "FLEX");
      await market.upload({
        "link.csv": energyCsv(part(rowsFor(MONTH, "LINK2,import", 3), -DAYS)),
        "mill.csv": energyCsv(part(rowsFor(MONTH, "MILL,generation", 3), -2 * DAYS)),
        "price.csv": pricesCsv(part(rowsFor(MONTH, "imbalance", 100), 0, 1)),
      });
      await tickOn(market, "2024-11-12");
      await tickOn(market, "2024-11-15");
      const cleared = "runs/first-clearing-2024-10/v1/GRID-A/interconnections.csv";
      expect((await rows(market, "GRID-B", file(2))).at(-1).kwh).toBe("8.000");
      expect((await bytes(market, "GRID-B", file(2))).equals(await bytes(market, "GRID-B", cleared))).toBe(true);
      expect((await listMissing(market.platform)).missing).toEqual([]);
    },
  );

  await step(
    "before the second clearing, list the readings and values that are still absent, but no schedule",
    async () => {
      await market.upload({
        "market.json": JSON.stringify({ scheduled: ["clearing"], calendar: { secondClearing: { monthsAfter: 2 } } }),
        "reading.csv":
          "metering_point,direction,start,end,kwh\nHOME,consumption,2024-10-01T00:00+02:00,2024-10-21T00:00+02:00,80\n",
      });
      await tickOn(market, "2024-11-27");
      await tickOn(market, "2024-12-13");
      expect(await lines("GRID-B", "missing/second-clearing-2024-10/2024-12-13.csv")).toEqual([
        "reading HOME consumption 2024-10-21 2024-11-01",
      ]);
      const { missing } = await listMissing(market.platform, { month: MONTH });
      expect(missing.map(({ party, due }) => `${party} ${due}`)).toEqual(
        ["AGENT", "GRID-A", "GRID-B"].map((party) => `${party} 2024-12-31`),
      );
    },
  );

  await step("find a provider owing the series of last month's points", async () => {
    expect(await lines("AREA", "missing/reserve-2024-11/2024-12-13.csv")).toHaveLength(4);
    const subjects = (await rows(market, "FLEX", "missing/reserve-2024-11/2024-12-13.csv")).map(
      ({ subject }) => subject,
    );
    expect(subjects).toEqual(["MILL", "SHOP", "total", "other_points"].flatMap((subject) => Array(4).fill(subject)));
  });
});
