import { readFile } from "node:fs/promises";
import { join } from "node:path";
import { afterAll, beforeAll, describe, expect, it } from "vitest";
import { PARTITION } from "../../storage/partitions.ts";
import { rowsOf, type TestMarket, testMarket } from "../support/market.ts";
import { energyCsv, PARTIES, rowsFor } from "../support/small-market.ts";
import { step } from "../support/step.ts";
import { dayRows, NO_RUNS, names, pointsCsv, received, records, seriesOf, tickOn } from "./outbox.ts";

const PERIODS = "metering_point,direction,start,end,kwh\n";
const period = (point, from, to, kwh) => `${point},consumption,${from}T00:00:00+02:00,${to}T00:00:00+02:00,${kwh}\n`;

const MASTER_DATA = {
  ...NO_RUNS,
  "parties.csv": PARTIES,
  "points.csv": pointsCsv(
    "MONTHLY,consumption,2024-01-01,GRID-A,SUP-ONE,BG-NORTH,quarter_hour",
    "MONTHLY,consumption,2024-09-03,GRID-A,SUP-TWO,BG-NORTH,quarter_hour",
    "DAILY,consumption,2024-01-01,GRID-A,SUP-ONE,BG-NORTH,quarter_hour,,,,yes",
    "DAILY,generation,2024-01-01,GRID-A,SUP-TWO,BG-NORTH,quarter_hour,,,,yes",
    "PLANT,pumping,2024-01-01,GRID-A,,BG-SOUTH,quarter_hour,,,,,yes",
    "BYDAY,consumption,2024-01-01,GRID-A,SUP-ONE,BG-NORTH,daily,FLAT,,,yes",
    "ODD-ID,consumption,2024-01-01,GRID-A,SUP-ONE,BG-NORTH,quarter_hour,,,,yes",
    "HOME,consumption,2024-01-01,GRID-A,SUP-ONE,BG-NORTH,annual,FLAT,3000",
    "HOME,consumption,2024-09-11,GRID-A,SUP-TWO,BG-NORTH,annual,FLAT,3000",
  ),
};
const FIRST_DAYS = {
  "days.csv": energyCsv(
    ...["01", "02", "03"].map((day) => dayRows("MONTHLY,consumption", `2024-09-${day}`, Number(day))),
    dayRows("DAILY,consumption", "2024-09-02", 1),
    dayRows("PLANT,consumption", "2024-09-03", 50),
    dayRows("BYDAY,consumption", "2024-09-03", 0.5),
    dayRows("NEW,consumption", "2024-09-03", 4),
  ),
};
const MORE_DAYS = {
  "more.csv": energyCsv(
    dayRows("DAILY,consumption", "2024-09-01", 2),
    dayRows("DAILY,consumption", "2024-09-03", 3),
    dayRows("DAILY,generation", "2024-09-02", 7),
    dayRows("MONTHLY,consumption", "2024-09-04", 4),
  ),
};
const ODD_ID_DAY = { "odd.csv": energyCsv(dayRows("ODD-ID,consumption", "2024-09-06", 1.5)) };
const CORRECTED_DAY = { "fix.csv": energyCsv(dayRows("MONTHLY,consumption", "2024-09-02", 2.5)) };
const READING = { "reading.csv": PERIODS + period("HOME", "2024-09-01", "2024-10-01", 300) };

it("single points, day after day", async () => {
  await using market = await testMarket("2024-09-04T01:00:00Z");
  await market.upload(MASTER_DATA);

  await step("sends daily points and plants at once, and holds back the others", async () => {
    await market.upload(FIRST_DAYS);
    await tickOn(market, "2024-09-04");
    expect(await received(market, "SUP-ONE")).toEqual([
      "BYDAY 2024-09-03 2024-09-04: 1 = 48 L1",
      "DAILY 2024-09-02 2024-09-03: 96 = 96 L1",
    ]);
    expect(await records(market, "AREA")).toMatchObject([{ metering_point: "PLANT", direction: "pumping" }]);
    expect([await names(market, "SUP-TWO", "values/"), await names(market, "BG-SOUTH")]).toEqual([[], []]);
  });

  await step("sends only the new days and directions", async () => {
    await market.upload(MORE_DAYS);
    await tickOn(market, "2024-09-05");
    expect(await received(market, "SUP-ONE", "2024-09-05")).toEqual(["DAILY 2024-09-01 2024-09-04: 192 = 480 L1"]);
    expect(await received(market, "SUP-TWO")).toEqual(["DAILY 2024-09-02 2024-09-03: 96 = 672 L1"]);
  });

  await step("sends what waited for a point once it is registered", async () => {
    await market.upload({
      "new.csv": pointsCsv("NEW,consumption,2024-09-01,GRID-A,SUP-TWO,BG-NORTH,quarter_hour,,,,yes"),
    });
    await tickOn(market, "2024-09-06");
    expect(await received(market, "SUP-TWO", "2024-09-06")).toEqual(["NEW 2024-09-03 2024-09-04: 96 = 384 L1"]);
  });

  await step("sends an id that a ConsumptionRecord cannot hold as CSV, and says why", async () => {
    await market.upload(ODD_ID_DAY);
    await tickOn(market, "2024-09-07");
    const [record] = await records(market, "SUP-ONE", "2024-09-07");
    expect(record.note).toContain('"ODD-ID" is not 1 to 33 letters and digits');
    expect(rowsOf(record.text).map(({ kwh }) => kwh)).toEqual(Array(96).fill("1.500"));
  });

  await step("never sends the values of a rejected file, and drops their notices after a month", async () => {
    const stray = { pk: PARTITION.unsent(0), sk: "new#never#0" };
    const content = [
      { meteringPoint: "DAILY", direction: "consumption", of: "energy", from: "2024-09-01", to: "2024-09-02" },
    ];
    await market.platform.table.putMany([{ ...stray, data: { tag: "never", position: 0, content } }]);
    await tickOn(market, "2024-09-08");
    expect(await names(market, "SUP-ONE", "values/2024-09-08")).toEqual([]);
    expect(await market.platform.table.get(stray)).toBeDefined();
  });

  await step("sends the month after it has ended, each supplier its own days, though ticks were missed", async () => {
    await tickOn(market, "2024-10-09");
    expect(await received(market, "SUP-ONE", "2024-10")).toEqual(["MONTHLY 2024-09-01 2024-09-03: 192 = 288 L1"]);
    expect(await received(market, "SUP-TWO", "2024-10")).toEqual(["MONTHLY 2024-09-03 2024-09-05: 192 = 672 L1"]);
    expect(await received(market, "BG-SOUTH")).toEqual(["PLANT 2024-09-03 2024-09-04: 96 = 4800 L1"]);
    expect(await received(market, "AREA")).toHaveLength(1);
    expect(await market.platform.table.all(PARTITION.unsent(0))).toEqual([]);
  });

  await step("sends a correction of an ended month the next day", async () => {
    await market.upload(CORRECTED_DAY);
    await tickOn(market, "2024-10-10");
    expect(await received(market, "SUP-ONE", "2024-10-10")).toEqual(["MONTHLY 2024-09-02 2024-09-03: 96 = 240 L1"]);
    expect(await received(market, "SUP-TWO", "2024-10-10")).toEqual([]);
  });

  await step("splits a reading at a switch, as soon as the profile is there", async () => {
    await market.upload(READING);
    await tickOn(market, "2024-10-11");
    expect(await names(market, "SUP-ONE", "values/2024-10-11")).toEqual([]);
    await market.upload({ "flat.csv": `profile,start,kwh\n${rowsFor("2024-09", "FLAT", 0.03)}` });
    await tickOn(market, "2024-10-12");
    expect(await received(market, "SUP-ONE", "2024-10-12")).toEqual(["HOME 2024-09-01 2024-09-11: 1 = 100 L2"]);
    expect(await received(market, "SUP-TWO", "2024-10-12")).toEqual(["HOME 2024-09-11 2024-10-01: 1 = 200 L2"]);
  });

  await step("follows a late switch with the days' values, and with a note to the old supplier", async () => {
    const header = "metering_point,direction,valid_from,valid_to,grid_operator,supplier,balance_group,metering";
    await market.upload({
      "late.csv": `${header}\nMONTHLY,consumption,2024-09-02,2024-09-03,GRID-A,SUP-TWO,BG-NORTH,quarter_hour\n`,
    });
    await tickOn(market, "2024-10-13");
    expect(await received(market, "SUP-TWO", "2024-10-13")).toEqual(["MONTHLY 2024-09-02 2024-09-03: 96 = 240 L1"]);
    expect(await received(market, "SUP-ONE", "2024-10-13")).toEqual([
      expect.stringMatching(/^MONTHLY 2024-09-02 2024-09-03: these days have passed to another supplier/),
    ]);
  });

  await step("leaves nothing behind", async () => {
    const left = await Promise.all(
      [0, 1].map((shard) => market.platform.table.all(PARTITION.sending("points", shard))),
    );
    expect(left.flat().map(({ data }) => data.state.parts)).toEqual([[], []]);
  });
});

describe("export", () => {
  let market: TestMarket;
  beforeAll(async () => {
    market = await testMarket("2024-10-12T05:00:00Z");
    await market.upload({ ...MASTER_DATA, ...FIRST_DAYS, ...MORE_DAYS, ...ODD_ID_DAY, ...CORRECTED_DAY, ...READING });
  });
  afterAll(() => market[Symbol.asyncDispose]());

  const exported = async (point, from, to, name) => {
    const out = join(market.scratch, name);
    const outcome = await market.cli("export", point, "--from", from, "--to", to, "--out", out, "--json");
    return { ...outcome, content: outcome.code === 0 ? await readFile(out, "utf8") : undefined };
  };

  it("writes what stands, whoever supplied it", async () => {
    const { json, content } = await exported("MONTHLY", "2024-09-02", "2024-09-04", "a.csv");
    expect(json.series).toEqual([{ direction: "consumption", count: 192, kwh: "528.000" }]);
    expect(content.split("\n")[1]).toBe("MONTHLY,consumption,2024-09-01T22:00:00Z,2024-09-01T22:15:00Z,2.500,measured");
  });

  it("writes a ConsumptionRecord with both directions, and a reading whole", async () => {
    expect(seriesOf((await exported("DAILY", "2024-09-01", "2024-10-01", "b.xml")).content)).toEqual({
      "1.9.0 P.01": "288 = 576 L1",
      "2.9.0 P.01": "96 = 672 L1",
    });
    expect(seriesOf((await exported("HOME", "2024-08-01", "2024-11-01", "c.xml")).content)).toEqual({
      "1.9.0 P.01": "1 = 300 L1",
    });
  });

  it.each([
    ["NOBODY", "2024-09-01", "d.csv", 1, "no metering point"],
    ["DAILY", "2024-09-20", "d.csv", 1, "has no values"],
    ["ODD-ID", "2024-09-01", "d.xml", 1, "Export it as .csv"],
    ["DAILY", "2024-09-01", "d.pdf", 2, "must end in .csv or .xml"],
    ["DAILY", "2024-10-01", "d.csv", 2, "must be after --from"],
  ])("refuses %s from %s as %s", async (point, from, name, code, reason) => {
    const outcome = await exported(point, from, "2024-10-01", name);
    expect(outcome.code).toBe(code);
    expect(outcome.out + outcome.err).toContain(reason);
  });
});
