import { expect, it } from "vitest";
import { DailySchedule } from "../../cli/serve/daily-schedule.ts";
import { dayRows, names, pointsCsv, received, rows, tickOn } from "../outbox/outbox.ts";
import { testMarket } from "../support/market.ts";
import { energyCsv, PARTIES, rowsFor } from "../support/small-market.ts";
import { step } from "../support/step.ts";

/* September 2024: the first clearing's data is due on 10 October, and here the second's on 29 November. */

const FIRST = "aggregates/2024-09/first-clearing/";
const settings = (clearing = {}, more = {}) => ({
  "market.json": JSON.stringify({ calendar: { secondClearing: { monthsAfter: 2 } }, clearing, ...more }),
});
const readings = (...points: string[]) =>
  `metering_point,direction,start,end,kwh\n${points.map((point) => `${point},consumption,2024-09-01T00:00+02:00,2024-09-11T00:00+02:00,48\n`).join("")}`;

it("a market of grid operators, without prices, schedules or runs", async () => {
  await using market = await testMarket("2024-09-12T08:00:00Z");
  await market.upload({
    ...settings({ annualValueByGrid: { "GRID-B": "pro_rata" } }),
    "parties.csv": PARTIES,
    "points.csv": pointsCsv(
      "SHOP,consumption,2024-01-01,GRID-A,SUP-ONE,BG-NORTH,quarter_hour,,,,yes",
      "HOME,consumption,2024-01-01,GRID-A,SUP-ONE,BG-SOUTH,annual,FLAT,1000",
      "FARM,consumption,2024-01-01,GRID-B,SUP-TWO,BG-SOUTH,annual,FLAT,1000",
      "HUT,consumption,2024-01-01,GRID-B,SUP-TWO,BG-NORTH,annual,ODD,1000",
    ),
    "flat.csv": `profile,start,kwh\n${rowsFor("2024-09", "FLAT", 0.025)}`,
  });
  const announced = async (party, date) => {
    const files = await Promise.all(
      (await names(market, party, `annual-values/${date}/`)).map((name) => rows(market, party, name)),
    );
    return files
      .flat()
      .map((row) => [row.metering_point, row.valid_from, row.annual_kwh, row.note].join(" ").trim())
      .sort();
  };
  const totals = async (party, name) => {
    const sums = {};
    for (const { balance_group, kwh } of await rows(market, party, name))
      sums[balance_group] = Math.round((sums[balance_group] ?? 0) * 1000 + kwh * 1000) / 1000;
    return sums;
  };

  await step("derives annual values by each grid operator's own method", async () => {
    await tickOn(market, "2024-09-13");
    const [{ id }] = await market.upload({ "readings.csv": readings("HOME", "FARM") });
    await tickOn(market, "2024-09-14");
    expect(await announced("SUP-ONE", "2024-09-14")).toEqual(["HOME 2024-10-01 2000.000"]);
    expect(await announced("SUP-TWO", "2024-09-14")).toEqual(["FARM 2024-10-01 1752.000"]);
    await market.cli("withdraw", id, "--reason", "misread");
    await tickOn(market, "2024-09-15");
    expect(await announced("SUP-ONE", "2024-09-15")).toEqual([
      "HOME 2024-10-01 1000.000 replaces the value that was sent for this date",
    ]);
    await market.cli("reinstate", id, "--reason", "it was right");
    await market.upload(settings({ secondClearingVariantByGrid: { "GRID-B": "c" } }, { validFrom: "2024-11" }));
    await tickOn(market, "2024-09-16");
    expect(await announced("SUP-TWO", "2024-09-16")).toEqual(["FARM 2024-10-01 1752.000", "FARM 2024-11-01 2000.000"]);
  });

  await step("sends a day's values on while it is being served", async () => {
    const schedule = new DailySchedule(market.embedded);
    await schedule.keepUp();
    await market.upload({ "day.csv": energyCsv(dayRows("SHOP,consumption", "2024-09-15", 1)) }, "GRID-A");
    await schedule.keepUp();
    expect(await received(market, "SUP-ONE", "2024-09-16")).toContain("SHOP 2024-09-15 2024-09-16: 96 = 96 L1");
  });

  await step("sends one grid's aggregates while another lacks a profile, and says so", async () => {
    await market
      .at("2024-10-09T08:00:00Z")
      .upload({ "month.csv": energyCsv(rowsFor("2024-09", "SHOP,consumption", 1)) });
    const { json } = await market.at("2024-10-10T05:00:00Z").cli("tick", "--json");
    expect(json.warnings).toEqual([expect.stringMatching(/aggregates of GRID-B for 2024-09 are held back: .*ODD/)]);
    expect(await totals("SUP-ONE", `${FIRST}v1/GRID-A/suppliers.csv`)).toEqual({ "BG-NORTH": 2880, "BG-SOUTH": 72 });
    expect(await names(market, "SUP-TWO", "aggregates/")).toEqual([]);
    await market.upload({ "odd.csv": `profile,start,kwh\n${rowsFor("2024-09", "ODD", 0.05)}` });
    await tickOn(market, "2024-10-11");
    expect(await totals("SUP-TWO", `${FIRST}v1/GRID-B/suppliers.csv`)).toEqual({ "BG-NORTH": 144, "BG-SOUTH": 72 });
    expect(await names(market, "SUP-ONE", `${FIRST}v2/`)).toEqual([]);
  });

  await step("follows a corrected switch with zeros, and keeps the month's annual value to its end", async () => {
    await market.upload({
      "switch.csv": pointsCsv(
        "SHOP,consumption,2024-01-01,GRID-A,SUP-TWO,BG-NORTH,quarter_hour",
        "HUT,consumption,2024-09-16,GRID-B,SUP-ONE,BG-NORTH,annual,ODD,3000",
      ),
    });
    await tickOn(market, "2024-10-16");
    expect(await totals("SUP-ONE", `${FIRST}v2/GRID-A/suppliers.csv`)).toEqual({ "BG-NORTH": 0, "BG-SOUTH": 72 });
    expect(await totals("SUP-ONE", `${FIRST}v1/GRID-B/suppliers.csv`)).toEqual({ "BG-NORTH": 72 });
    expect(await announced("SUP-ONE", "2024-10-16")).toEqual(["HUT 2024-09-16 1000.000", "HUT 2024-10-01 3000.000"]);
  });

  await step("follows corrected values after the clearing date too", async () => {
    await market.upload({ "late.csv": energyCsv(dayRows("SHOP,consumption", "2024-09-15", 2)) });
    await tickOn(market, "2024-11-04");
    expect(await totals("SUP-TWO", `${FIRST}v2/GRID-A/suppliers.csv`)).toEqual({ "BG-NORTH": 2976 });
  });

  await step("spreads readings for the second clearing by each grid operator's own variant", async () => {
    await market.upload(settings({ secondClearingVariantByGrid: { "GRID-B": "c" } }, { scheduled: [] }));
    const later = readings("HOME", "FARM")
      .replaceAll("09-11", "10-01")
      .replaceAll("09-01", "09-11")
      .replaceAll(",48", ",24");
    await market.upload({ "later.csv": later });
    await tickOn(market, "2024-11-29");
    const second = async (party, grid) =>
      (await rows(market, party, `aggregates/2024-09/second-clearing/v1/${grid}/suppliers.csv`)).filter(
        ({ balance_group }) => balance_group === "BG-SOUTH",
      );
    expect([(await second("SUP-ONE", "GRID-A"))[0].kwh, (await second("SUP-TWO", "GRID-B"))[0].kwh]).toEqual([
      "0.050",
      "0.025",
    ]);
  });

  await step("has started no run, and asks for meter values alone", async () => {
    const { json } = await market.at("2024-12-02T05:00:00Z").cli("tick", "--json");
    expect([json.overdue, (await market.cli("status", "--json")).json.runs]).toEqual([[], []]);
    const kinds = new Set(json.missing.flatMap(({ counts }) => Object.keys(counts)));
    expect([...kinds].sort()).toEqual(["profile", "values"]);
  });
});

it("aggregates say what was filled in, and are not followed by zeros when all values are withdrawn", async () => {
  await using market = await testMarket("2024-10-09T08:00:00Z");
  await market.upload({
    ...settings({}, { scheduled: [] }),
    "parties.csv": PARTIES,
    "points.csv": pointsCsv(
      "SHOP,consumption,2024-01-01,GRID-A,SUP-ONE,BG-NORTH,quarter_hour",
      "BAKERY,consumption,2024-01-01,GRID-A,SUP-TWO,BG-SOUTH,quarter_hour",
      "LINK,import,2024-01-01,GRID-A,,,quarter_hour,,,GRID-B",
    ),
  });
  const whole = [rowsFor("2024-09", "BAKERY,consumption", 1), rowsFor("2024-09", "LINK,import", 9)];
  const [{ id }] = await market.upload({
    "values.csv": energyCsv(dayRows("SHOP,consumption", "2024-09-01", 3), ...whole),
  });
  await tickOn(market, "2024-10-10");
  const file = `${FIRST}v1/GRID-A/completeness.csv`;
  for (const party of ["AGENT", "BG-NORTH", "SUP-ONE"])
    expect(await rows(market, party, file)).toMatchObject([
      { supplier: "SUP-ONE", how: "missing, counted as zero", quarter_hours: "2688", kwh: "0.000" },
      { supplier: "SUP-ONE", how: expect.stringContaining("a week earlier"), quarter_hours: "96", kwh: "288.000" },
    ]);
  expect(await names(market, "SUP-TWO", file)).toEqual([]);

  await market.cli("withdraw", id, "--reason", "Another month's.");
  const { json } = await market.at("2024-10-11T05:00:00Z").cli("tick", "--json");
  expect(json.warnings).toEqual([expect.stringMatching(/GRID-A for 2024-09 are held back: .* not been replaced/)]);
  expect(await names(market, "AGENT", `${FIRST}v2/`)).toEqual([]);
  expect(await names(market, "GRID-B", "interconnections/")).toEqual(Array(3).fill(expect.stringContaining("/v1/")));
});
