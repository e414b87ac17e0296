import { expect, test } from "vitest";
import { Calculation } from "../../application/calculation/calculation.ts";
import { DataReview } from "../../application/calculation/data-review.ts";
import { Metering, readProfiles } from "../../application/calculation/metering.ts";
import { dataQualityFor } from "../../domain/runs/data-quality.ts";
import { getRun } from "../../storage/runs.ts";
import { testMarket } from "../support/market.ts";
import { energyCsv, OCTOBER, PARTIES, pricesCsv, rowsFor, schedulesCsv } from "../support/small-market.ts";

const RUN = "first-clearing-2024-10";
const HEADER =
  "metering_point,direction,valid_from,valid_to,grid_operator,supplier,balance_group,metering,profile,annual_kwh,neighbour_grid";
const pointsCsv = (...rows: string[]) => [HEADER, ...rows, ""].join("\n");
const point = (id: string, { from = "2024-01-01", to = "", holder = "SUP-ONE,BG-NORTH", annual = "" } = {}) =>
  `${id},consumption,${from},${to},GRID-A,${holder},quarter_hour,,${annual},`;
const SOUTH = "SUP-TWO,BG-SOUTH";
const october = (id: string, value, direction = "consumption") => rowsFor("2024-10", `${id},${direction}`, value);
const PRICES = pricesCsv(rowsFor("2024-10", "imbalance", 100));

async function warningsOn(market, content: string, sender = "GRID-A") {
  const [receipt] = await market.upload({ "sent.csv": content }, sender);
  return receipt.warnings.map(({ message }) => message).filter((message) => !message.startsWith("replaces the whole"));
}

test("values on the wrong scale are warned of, listed and weighed", async () => {
  await using market = await testMarket(OCTOBER.dataArrives);
  const varied = (offset: number) => (offset % 50) / 10;
  await market.upload({
    "parties.csv": PARTIES,
    "points.csv": pointsCsv(
      ...["KNOWN", "NEW", "MILL", "TWIN-1", "TWIN-2"].map((id) => point(id)),
      ...["HIGH", "LOW"].map((id) => point(id, { annual: "3504" })),
      point("GAPS", { holder: SOUTH }),
    ),
    "september.csv": energyCsv(
      ...["KNOWN", "MILL"].map((id, at) => rowsFor("2024-09", `${id},consumption`, [0.1, 99.5][at])),
    ),
  });
  const sent = (id: string, value, sender?) => warningsOn(market, energyCsv(october(id, value)), sender);
  expect(await sent("HIGH", 100)).toEqual([
    expect.stringMatching(/1,000 times more than the annual value of 3,504 kWh/),
  ]);
  expect(await sent("LOW", 0.0001, "operator")).toEqual([expect.stringMatching(/1,000 times less than the annual/)]);
  expect(await sent("KNOWN", 100)).toEqual([expect.stringMatching(/1,000 times more than what was .* for 2024-09/)]);
  expect(await sent("NEW", 100)).toEqual([expect.stringMatching(/298,000 kWh without any decimals may be Wh/)]);
  expect(await sent("MILL", 100)).toEqual([]);
  await sent("TWIN-1", varied);
  await sent("TWIN-2", varied);
  // Four quarter-hours are interpolated, and the first day has nothing to be filled from.
  const withGaps = october("GAPS", 1)
    .split("\n")
    .filter((_, offset) => offset >= 96 && (offset < 200 || offset >= 204));
  await market.upload({ "gaps.csv": energyCsv(withGaps.join("\n")) });
  await market.upload({ "before.csv": schedulesCsv(rowsFor("2024-09", "BG-SOUTH,ABROAD,purchase", 1)) });
  expect(
    await warningsOn(market, schedulesCsv(rowsFor("2024-10", "BG-SOUTH,ABROAD,purchase", 1000)), "BG-SOUTH"),
  ).toEqual([expect.stringMatching(/^schedule BG-SOUTH ABROAD purchase.* 1,000 times more than what was/)]);
  await market.upload({ "prices.csv": PRICES });

  const run = await market.at(OCTOBER.calculation).run("first-clearing", "2024-10");
  const listed = (await market.rows(RUN, "completeness.csv")).map(
    (row) => `${row.finding} ${row.metering_point || row.party}`,
  );
  expect(listed.sort()).toEqual([
    "counted_twice TWIN-2",
    "gap GAPS",
    "gap GAPS",
    "implausible_position BG-SOUTH",
    "implausible_schedule BG-SOUTH",
    ...["HIGH", "KNOWN", "LOW", "NEW"].map((id) => `implausible_value ${id}`),
  ]);
  expect(run.dataQuality?.findings).toEqual([
    { kind: "implausible_schedule", count: 1, kwh: "2980000.000", eur: "298000.00" },
    { kind: "implausible_position", count: 1, kwh: "2977116.000", eur: "297711.60" },
    { kind: "implausible_value", count: 4, kwh: "894298.000", eur: "89429.80" },
    { kind: "counted_twice", count: 1, kwh: "7271.000", eur: "727.10" },
    { kind: "gap", count: 2, kwh: "4.000", eur: "0.40" },
  ]);
  expect(dataQualityFor("SUP-TWO", run)).toMatchObject({
    kwh: "2884.000",
    filledKwh: "4.000",
    filledPercent: "0.14",
    missingPercent: "3.22",
    findings: [{ kind: "gap", count: 2 }],
  });
  const statement = await market.report(RUN, "statement.html", { party: "BG-SOUTH" });
  expect(statement).toContain("Filled in: 0.14 % of the energy (4.000 of 2,884.000 kWh)");
  expect(statement).toContain("implausible schedule");
  expect(statement).not.toContain("implausible value");
  expect((await market.cli("status", RUN)).out).toMatch(/implausible_value +4 +894298.000 +89429.80/);
  expect((await market.cli("verify", RUN, "--json")).json.problems).toEqual([]);

  // The first edition lists none of it.
  const { folder } = (await getRun(market.platform.table, RUN)).versions[0];
  const pins = await market.platform.reports.getJson<object>(`${folder}pins.json`);
  const kindsUnder = async (edition: number) => {
    await market.platform.reports.putJson(`work/edition-${edition}/pins.json`, { ...pins, edition });
    const calculation = await Calculation.open(market.platform, `work/edition-${edition}/`);
    const metering = new Metering(calculation, "2024-10", await readProfiles(calculation));
    return new DataReview(calculation, metering.rules)
      .addPoint(await metering.meter(await calculation.points.get("HIGH", ["2024-10"])))
      .map(({ kind }) => kind);
  };
  expect([await kindsUnder(1), await kindsUnder(2)]).toEqual([[], ["implausible_value"]]);

  await market.upload({ "market.json": '{ "plausibility": { "timesHigher": 5000 } }' });
  expect((await sent("HIGH", 101)).filter((message) => message.includes("times"))).toEqual([]);
});

test("doubtful master data, neighbours that disagree and wrong prices are listed", async () => {
  await using market = await testMarket(OCTOBER.dataArrives);
  await market.upload({
    "parties.csv": PARTIES,
    "points.csv": pointsCsv(
      ...["UNDONE", "MOVED", "ENDED"].map((id) => point(id, { annual: "35000" })),
      "IN,import,2024-01-01,,GRID-A,,,quarter_hour,,,GRID-B",
      "OUT,export,2024-01-01,,GRID-B,,,quarter_hour,,,GRID-A",
      "BACK,import,2024-10-31,,GRID-B,,,quarter_hour,,,GRID-A",
      "FAR,import,2024-01-01,,GRID-A,,,quarter_hour,,,ELSEWHERE",
    ),
  });
  const sent = (...rows: string[]) => warningsOn(market, pointsCsv(...rows));
  const switched = (id: string, from: string, to = "") => point(id, { from, to, holder: SOUTH });
  expect(await sent(switched("UNDONE", "2024-10-10"), switched("MOVED", "2024-10-10"))).toEqual([]);
  expect(await sent(point("ENDED", { to: "2024-11-01", annual: "35000" }))).toEqual([]);
  expect(await sent(point("UNDONE", { annual: "35000000" }))).toEqual([
    expect.stringMatching(/^consumption from 2024-10-10 on: .* undoes the change to SUP-TWO in BG-SOUTH/),
    "the annual value changes from 35,000 to 35,000,000 kWh; check the unit",
  ]);
  expect(await sent(switched("MOVED", "2024-10-10", "2024-10-10"))).toEqual([
    expect.stringMatching(/^consumption from 2024-10-10 on: nobody holds the point/),
  ]);
  expect(await sent(switched("MOVED", "2024-10-20"))).toEqual([
    expect.stringMatching(/^consumption from 2024-10-10 to 2024-10-20: nobody holds the point/),
  ]);
  await market.upload({
    "energy.csv": energyCsv(
      october("ENDED", (offset) => (offset === 0 ? -2 : 1)),
      october("IN", 10, "import"),
      october("OUT", (offset) => (offset < 96 ? 12 : 10.05), "export"),
      october("FAR", 1, "import"),
      october("BACK", (offset) => (offset >= 2884 ? 1 : 0), "import"),
    ),
    "prices.csv": pricesCsv(rowsFor("2024-10", "imbalance", (offset) => (offset === 5 ? 100_000 : 100))),
  });

  const run = await market.at(OCTOBER.calculation).run("first-clearing", "2024-10");
  const listed = (await market.rows(RUN, "completeness.csv"))
    .filter(({ finding }) => finding !== "gap" && finding !== "unknown_party")
    .map((row) => [row.finding, row.party, row.metering_point, row.start, row.end, row.kwh].join(" "));
  expect(listed.sort()).toEqual([
    "implausible_price   2024-09-30T23:15:00Z 2024-09-30T23:30:00Z 1.000",
    "interconnection_mismatch GRID-A  2024-09-30T22:00:00Z 2024-10-01T22:00:00Z 192.000",
    "interconnection_mismatch GRID-B  2024-09-30T22:00:00Z 2024-10-01T22:00:00Z 192.000",
    "negative_energy GRID-A ENDED 2024-09-30T22:00:00Z 2024-09-30T22:15:00Z -2.000",
    "no_holder GRID-A MOVED 2024-10-09T22:00:00Z 2024-10-19T22:00:00Z ",
    "one_sided_interconnection GRID-A  2024-10-30T23:00:00Z 2024-10-31T23:00:00Z 96.000",
    "one_sided_interconnection GRID-B  2024-10-30T23:00:00Z 2024-10-31T23:00:00Z 96.000",
    "undone_change GRID-A UNDONE 2024-10-09T22:00:00Z 2024-10-31T23:00:00Z ",
  ]);
  expect(run.dataQuality?.findings[0]).toEqual({ kind: "implausible_price", count: 1, kwh: "1.000", eur: "100.00" });
});

test("a reading in Wh and a month that variant b makes negative are listed", async () => {
  await using market = await testMarket(OCTOBER.dataArrives);
  const annual = (id: string) => `${id},consumption,2024-08-01,,GRID-A,SUP-ONE,BG-NORTH,annual,FLAT,8760,`;
  const profile = ["08", "09", "10"].map((month) => rowsFor(`2024-${month}`, "FLAT", 0.025));
  await market.upload({
    "market.json": '{ "clearing": { "secondClearingVariant": "b" } }',
    "parties.csv": PARTIES,
    "points.csv": pointsCsv(...["VACATED", "IN-WH", "UNREAD"].map(annual)),
    "profile.csv": `profile,start,kwh\n${profile.join("")}`,
    "prices.csv": PRICES,
  });
  await market.at(OCTOBER.calculation).run("first-clearing", "2024-10");
  expect((await market.at(OCTOBER.clearing).run("first-clearing", "2024-10")).dataQuality).toMatchObject({
    filledPercent: "0.00",
    findings: [],
  });
  const readings = `metering_point,direction,start,end,kwh
VACATED,consumption,2024-08-01,2024-09-11,4100
VACATED,consumption,2024-09-11,2024-11-01,50
IN-WH,consumption,2024-10-01,2024-11-01,745000
`;
  expect((await warningsOn(market, readings)).filter((message) => message.startsWith("energy"))).toEqual([
    expect.stringMatching(/^energy IN-WH .* 1,000 times more than the annual value/),
  ]);
  const { dataQuality } = await market.at(OCTOBER.secondCalculation).run("second-clearing", "2024-10");
  // The rest of September takes 20 days of 100 kWh out of the 50 that were read. UNREAD has 8.76 x 74.5 kWh.
  expect(dataQuality).toMatchObject({
    filledKwh: "652.620",
    findings: [
      { kind: "implausible_value", kwh: "745000.000" },
      { kind: "negative_energy", kwh: "1950.000" },
    ],
  });
});

test("Flemish rows that come again under other suppliers are warned of and listed", async () => {
  await using market = await testMarket("2025-01-10T10:00:00Z");
  const months = ["2024-10", "2024-11", "2024-12"];
  const header =
    "Grid Access Provider,Balance Responsible Party,Balance Supplier,Direction,Meter Type,DCP Type,Value,Unit,Timestamp";
  const rows = (kwh: number, ...sides: string[]) =>
    [
      header,
      ...months.flatMap((month) =>
        sides.map((side) => `GRID-A,BG-NORTH,${side},SMR3,T020000,${kwh},kWh,${month}-05T10:00:00Z`),
      ),
      "",
    ].join("\n");
  const suppliers = ["S1", "S2", "S3", "S4", "S5", "S6"].map((id) => `${id},${id},supplier,,,,,,\n`);
  await market.upload({
    "parties.csv": PARTIES + suppliers.join(""),
    "prices.csv": pricesCsv(...months.map((month) => rowsFor(month, "reference", 100))),
  });
  expect(await warningsOn(market, rows(10, "S1,BR4"))).toEqual([]);
  expect(await warningsOn(market, rows(10, "S2,BR3"))).toEqual([]);
  expect(await warningsOn(market, rows(10, "S3,BR4", "S4,BR3"))).toEqual([
    expect.stringMatching(/rows of S3 in BG-NORTH repeat the earlier rows of S1 in BG-NORTH/),
    expect.stringMatching(/rows of S4 in BG-NORTH repeat the earlier rows of S2 in BG-NORTH/),
  ]);
  expect(await warningsOn(market, rows(11, "S5,BR4", "S6,BR3"))).toHaveLength(4);

  const run = await market.at("2025-03-25T10:00:00Z").run("reconciliation-1", "2024-Q4");
  expect(run.dataQuality).toMatchObject({
    kwh: "186.000",
    findings: [{ kind: "counted_twice", count: 6, kwh: "60.000", eur: "6.00" }],
  });
  expect(await market.rows(run.run, "completeness.csv")).toHaveLength(6);
});
