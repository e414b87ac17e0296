import { expect, it } from "vitest";
import { writeConsumptionRecord } from "../../domain/formats/consumption-record/write-consumption-record.ts";
import { Zone } from "../../domain/time/zone.ts";
import { testMarket } from "../support/market.ts";
import { energyCsv, PARTIES } from "../support/small-market.ts";
import { step } from "../support/step.ts";
import { dayRows, NO_RUNS, names, pointsCsv, received, records, rows, seriesOf, tickOn } from "./outbox.ts";

const MEMBERS = "community,method,metering_point,direction,key_percent,valid_from\n";
const members = (key) =>
  `${MEMBERS}SUNNY,static,ROOF,generation,,2024-01-01\nSUNNY,static,FLAT1,consumption,${key},2024-01-01\nSUNNY,static,FLAT2,consumption,50,2024-01-01\n`;
const wholeDay = (date) =>
  energyCsv(
    dayRows("ROOF,generation", date, 4),
    dayRows("FLAT1,consumption", date, 1),
    dayRows("FLAT2,consumption", date, 3),
  );

it("a community's series, day after day", async () => {
  await using market = await testMarket("2024-09-02T01:00:00Z");
  await market.upload({
    ...NO_RUNS,
    "parties.csv": `${PARTIES}SUNNY,Sonnenhof,community,,,,,,\n`,
    "points.csv": pointsCsv(
      "ROOF,generation,2024-01-01,GRID-A,SUP-ONE,BG-NORTH,quarter_hour",
      "FLAT1,consumption,2024-01-01,GRID-A,SUP-ONE,BG-NORTH,quarter_hour",
      "FLAT2,consumption,2024-01-01,GRID-B,SUP-TWO,BG-SOUTH,quarter_hour",
      "GUEST,consumption,2024-01-01,GRID-B,SUP-TWO,BG-SOUTH,quarter_hour",
    ),
    "members.csv": members(50),
  });
  const sent = async (party, date) =>
    Object.fromEntries((await records(market, party, date)).map((one) => [one.metering_point, seriesOf(one.text)]));

  await step("are provisional while a member's values are absent", async () => {
    const rows = [dayRows("ROOF,generation", "2024-09-01", 4), dayRows("FLAT1,consumption", "2024-09-01", 1)];
    await market.upload({ "a.csv": energyCsv(...rows) }, "GRID-A");
    await tickOn(market, "2024-09-02");
    expect(await sent("SUNNY")).toEqual({
      ROOF: { "2.9.0 G.01": "96 = 384 L1", "2.9.0 P.01T": "96 = 288 L3" },
      FLAT1: { "1.9.0 G.01": "96 = 96 L1", "2.9.0 G.02": "96 = 192 L3", "2.9.0 G.03": "96 = 96 L3" },
    });
  });

  await step(
    "go to the community, each member's supplier and the other grid operators, with the same values",
    async () => {
      await market.upload({ "b.csv": energyCsv(dayRows("FLAT2,consumption", "2024-09-01", 3)) }, "GRID-B");
      await tickOn(market, "2024-09-03");
      const ROOF = { "2.9.0 G.01": "96 = 384 L1", "2.9.0 P.01T": "96 = 96 L1" };
      const FLAT1 = { "1.9.0 G.01": "96 = 96 L1", "2.9.0 G.02": "96 = 192 L1", "2.9.0 G.03": "96 = 96 L1" };
      const FLAT2 = { "1.9.0 G.01": "96 = 288 L1", "2.9.0 G.02": "96 = 192 L1", "2.9.0 G.03": "96 = 192 L1" };
      expect(await sent("SUNNY", "2024-09-03")).toEqual({ ROOF, FLAT1, FLAT2 });
      const drawing = (series, kwh) => ({ ...series, "1.9.0 P.01": `96 = ${kwh} L1` });
      for (const party of ["SUP-ONE", "GRID-B"])
        expect(await sent(party, "2024-09-03")).toEqual({ ROOF, FLAT1: drawing(FLAT1, 0) });
      for (const party of ["SUP-TWO", "GRID-A"])
        expect(await sent(party, "2024-09-03")).toEqual({ FLAT2: drawing(FLAT2, 96) });
    },
  );

  await step("are not sent again for a file that changes nothing", async () => {
    await market.upload({ "again.csv": wholeDay("2024-09-01") });
    await tickOn(market, "2024-09-04");
    expect(await names(market, "SUNNY", "values/2024-09-04")).toEqual([]);
  });

  await step("are measured only while a member's key is wrong, and whole once it is mended", async () => {
    await market.upload({
      "keys.csv": `${MEMBERS}SUNNY,static,FLAT1,consumption,80,2024-01-01\n`,
      "c.csv": wholeDay("2024-09-04"),
    });
    await tickOn(market, "2024-09-05");
    const lines = await received(market, "SUNNY", "2024-09-05");
    expect(lines).toContain("FLAT1 2024-09-01 2024-09-05: 192 = 192 L1");
    expect(lines[0]).toMatch(/not shared: FLAT1 consumption: .*130 %/);
    await tickOn(market, "2024-09-06");
    expect(await names(market, "SUNNY", "values/2024-09-06")).toEqual([]);
    await market.upload({ "keys.csv": members(10) });
    await tickOn(market, "2024-09-07");
    expect((await sent("SUP-ONE", "2024-09-07")).FLAT1["2.9.0 G.03"]).toBe("192 = 76.8 L1");
  });

  await step("are passed on as delivered for a member that is not registered as one", async () => {
    const zone = Zone.named("Europe/Vienna");
    const { start } = zone.day("2024-09-07");
    const of = (measure, milliWh) => ({
      measure,
      direction: "consumption",
      values: Array.from({ length: 96 }, (_, cell) => ({
        start: start + cell,
        end: start + cell + 1,
        milliWh,
        quality: 0,
      })),
    });
    const ids = { sender: "GRID-B", receiver: "AGENT", meteringPoint: "GUEST", community: "SUNNY", messageId: "M1" };
    const series = [of("measured", 2e6), of("covered", 5e5)];
    await market.upload(
      { "guest.xml": writeConsumptionRecord({ ...ids, createdAt: 1725750000000, zone, series }) },
      "GRID-B",
    );
    await tickOn(market, "2024-09-08");
    const GUEST = { "1.9.0 G.01": "96 = 192 L1", "2.9.0 G.03": "96 = 48 L1" };
    expect(await sent("SUNNY", "2024-09-08")).toEqual({ GUEST });
    expect(await sent("SUP-TWO", "2024-09-08")).toEqual({ GUEST: { ...GUEST, "1.9.0 P.01": "96 = 144 L1" } });
  });

  await step("do not go to the suppliers again at the month's end", async () => {
    await tickOn(market, "2024-10-01");
    for (const party of ["SUP-ONE", "SUP-TWO"]) expect(await names(market, party, "values/2024-10")).toEqual([]);
  });

  await step("are followed by the reports of the sharing run", async () => {
    await market.at("2024-10-25T08:00:00Z").run("sharing", "2024-09");
    const folder = "runs/sharing-2024-09/v1/";
    expect(await names(market, "SUNNY", "runs/")).toEqual(
      ["completeness.csv", "members.csv", "notice.json", "shares.csv"].map((name) => folder + name),
    );
    expect(await rows(market, "SUNNY", `${folder}members.csv`)).toEqual(
      await market.rows("sharing-2024-09", "members.csv"),
    );
  });
});
