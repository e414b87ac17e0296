import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { NotFound, Refusal } from "../../domain/refusal.ts";
import { causesOf, explained, filesOf } from "../explain/adding-up.ts";
import { data, position, record } from "../formats/consumption-record/records.ts";
import { type TestMarket, testMarket } from "../support/market.ts";
import { energyCsv, OCTOBER, pricesCsv, rowsFor, schedulesCsv, startsOf } from "../support/small-market.ts";

const [FIRST, CORRECTION, SECOND] = ["first-clearing-2024-10", "correction-2024-10-1", "second-clearing-2024-10"];
const NOON = "2024-10-15T10:00:00Z";
const noon = startsOf("2024-10").indexOf(NOON);

const POINTS =
  "metering_point,direction,valid_from,grid_operator,supplier,balance_group,metering,profile,annual_kwh,neighbour_grid";
const PERIODS = "metering_point,direction,start,end,kwh";
const withGapAtNoon = (rows: string) => rows.replace(new RegExp(`.*${NOON}.*\n`), "");
const hours = startsOf("2024-10").filter((_, offset) => offset % 4 === 0);
const hourAfter = (start: string) => new Date(Date.parse(start) + 3_600_000).toISOString();

const OCTOBER_PERIOD = "2024-09-30T22:00:00Z,2024-10-31T23:00:00Z";
/** More than are fetched one by one. */
const VILLAGE = Array.from(
  { length: 150 },
  (_, index) => `HOME-${index},consumption,2024-01-01,GRID-C,SUP-HOME,BG-HOME,annual,FLAT,${1000 + index},\n`,
);

/* The profile is flat at 0.025 kWh, so an annual value of 4,000 kWh gives 0.1 kWh a quarter-hour. */
const FILES = {
  "market.json": '{ "clearing": { "feeConsumptionEurPerMwh": "1" } }',
  "parties.csv": "party_id,name,role,residual_balance_group\nGRID-A,Netz Almtal,grid_operator,BG-LOCAL\n",
  "points.csv": `${POINTS}
FACTORY,consumption,2024-01-01,GRID-A,SUP-ONE,BG-NORTH,quarter_hour,,,
MILL,consumption,2024-01-01,GRID-A,SUP-ONE,BG-NORTH,quarter_hour,,,
HOURLY,consumption,2024-01-01,GRID-A,SUP-ONE,BG-NORTH,quarter_hour,,,
BAKERY,consumption,2024-01-01,GRID-A,SUP-ONE,BG-NORTH,daily,FLAT,,
HOUSE,consumption,2024-01-01,GRID-A,SUP-ONE,BG-NORTH,annual,FLAT,4000,
FLAT-7,consumption,2024-01-01,GRID-A,SUP-ONE,BG-NORTH,annual,FLAT,1010,
SOLAR,generation,2024-01-01,GRID-A,SUP-TWO,BG-SOUTH,quarter_hour,,,
BORDER,import,2024-01-01,GRID-A,,,quarter_hour,,,GRID-B
`,
  "village.csv": `${POINTS}\n${VILLAGE.join("")}AT1,consumption,2024-01-01,GRID-C,SUP-AT,BG-HOME,quarter_hour,,,\n`,
  "early-reading.csv": `${PERIODS}\nHOME-0,consumption,${OCTOBER_PERIOD},100\n`,
  "covered.xml": record([data("1.9.0", position(5)), data("2.9.0 G.03", position(2))]),
  "profile.csv": `profile,start,kwh\n${rowsFor("2024-10", "FLAT", 0.025)}`,
  "communities.csv": `community,method,metering_point,direction,valid_from
EC-SUN,dynamic,FACTORY,consumption,2024-01-01
EC-SUN,dynamic,SOLAR,generation,2024-01-01
`,
  "energy.csv": energyCsv(
    rowsFor("2024-10", "FACTORY,consumption", 4),
    withGapAtNoon(rowsFor("2024-10", "MILL,consumption", 2)),
    rowsFor("2024-10", "BORDER,import", 8),
  ),
  "solar.csv": energyCsv(rowsFor("2024-10", "SOLAR,generation", 1)),
  "hourly.csv": `${PERIODS}\n${hours.map((start) => `HOURLY,consumption,${start},${hourAfter(start)},2\n`).join("")}`,
  "daily.csv": `${PERIODS}\nBAKERY,consumption,2024-10-14T22:00:00Z,2024-10-15T22:00:00Z,19.2\n`,
  "schedules.csv": schedulesCsv(
    rowsFor("2024-10", "BG-NORTH,BG-SOUTH,purchase", (offset) => (offset === noon + 1 ? 2.2 : 1)),
    rowsFor("2024-10", "BG-SOUTH,BG-NORTH,sale", 1),
  ),
  "prices.csv": pricesCsv(rowsFor("2024-10", "imbalance", (offset) => (offset === noon ? 1000 : 100))),
};

let market: TestMarket;

beforeAll(async () => {
  market = await testMarket(OCTOBER.dataArrives);
  await market.upload(FILES);
  await market.at(OCTOBER.calculation).run("first-clearing", "2024-10");
  await market.at(OCTOBER.clearing).run("first-clearing", "2024-10");
  await market.at("2025-01-07T10:00:00Z").upload({ "mill.csv": energyCsv(`MILL,consumption,${NOON},5\n`) }, "GRID-A");
  await market.at("2025-01-08T10:00:00Z").upload({
    "mill-again.csv": energyCsv(`MILL,consumption,${NOON},6\n`),
    "solar-secret.csv": energyCsv(`SOLAR,generation,${NOON},1.5\n`),
    "switch.csv": `${POINTS}\nHOUSE,consumption,2024-10-31,GRID-A,SUP-TWO,BG-SOUTH,annual,FLAT,,\n`,
  });
  await market.run("correction", "2024-10");
  await market.at("2025-03-03T10:00:00Z").run("correction", "2024-10");
  await market.upload({
    "reading.csv": `${PERIODS}\nFLAT-7,consumption,${OCTOBER_PERIOD},149\n`,
  });
  await market.at(OCTOBER.secondCalculation).run("second-clearing", "2024-10");
});
afterAll(() => market[Symbol.asyncDispose]());

const pointsOf = ({ aggregates }) =>
  Object.fromEntries(
    aggregates.flatMap(({ points }) => points?.largest ?? []).map((point) => [point.meteringPoint, point]),
  );

describe("a first clearing, after later data has come", () => {
  test("an amount goes through its lines to the dearest quarter-hours", async () => {
    const { amount, difference } = await explained(market, FIRST, "BG-NORTH", { limit: 2 });
    const summary = (await market.rows(FIRST, "summary.csv")).find((row) => row.balance_group === "BG-NORTH");
    const [, drawn, fee] = amount.lines;
    expect([drawn.eur, fee.eur, difference]).toEqual([summary?.energy_eur, summary?.fee_eur, undefined]);
    expect(drawn.quarterHours.largest[0]).toMatchObject({
      start: NOON,
      localStart: "2024-10-15T12:00:00+02:00",
      eurPerMwh: "1000.00",
    });
    expect(drawn.quarterHours.rest.count).toBe(2978);
  });

  test("a quarter-hour gives the position, and each point's rule, quality and files", async () => {
    const explanation = await explained(market, FIRST, "BG-NORTH", { at: "2024-10-15T12:14:59+02:00" });
    expect(explanation.position).toMatchObject({
      consumptionKwh: expect.stringMatching(/^5\.82[56]$/),
      rampKwh: "0.100",
      ramp: { beforeKwh: "1.000", currentKwh: "1.000", afterKwh: "2.200" },
      price: {
        eurPerMwh: "1000.00",
        sources: [{ file: "prices.csv", sender: "operator", receivedAt: "2024-11-05T10:00:00.000Z" }],
      },
      trades: [{ direction: "purchase", counterparty: "BG-SOUTH", kwh: "1.000", sources: [{ file: "schedules.csv" }] }],
    });
    const points = pointsOf(explanation);
    const briefly = ({ meteringPoint, kwh, origin }) => [
      meteringPoint,
      kwh,
      origin.rule,
      origin.quality,
      filesOf(origin.sources).join(),
    ];
    expect(Object.values(points).map(briefly)).toEqual([
      ["FACTORY", "3.000", "measured", "measured", "energy.csv"],
      ["MILL", "2.000", "gap", "interpolated", "energy.csv"],
      ["HOURLY", "0.500", "split-interval", "measured", "hourly.csv"],
      ["BAKERY", "0.200", "daily", "measured", "daily.csv"],
      ["HOUSE", "0.100", "annual-value", "fromProfile", "points.csv"],
      ["FLAT-7", "0.02525", "annual-value", "fromProfile", "points.csv"],
    ]);
    expect(points.FACTORY.netted).toMatchObject([{ community: "EC-SUN", method: "dynamic", kwh: "1.000" }]);
    expect(points.HOUSE.origin.annualValue).toEqual({ kwh: "4000.000", since: "2024-01-01", origin: "master data" });
    expect(explanation.profiles).toMatchObject([{ profile: "FLAT", sources: [{ file: "profile.csv" }] }]);
  });

  test("a day without a value is copied from the week before, or is missing", async () => {
    const bakeryAt = async (at) => pointsOf(await explained(market, FIRST, "SUP-ONE", { at })).BAKERY;
    expect(await bakeryAt("2024-10-22T10:00:00Z")).toMatchObject({
      kwh: "0.200",
      origin: { rule: "gap", quality: "weekEarlier" },
    });
    expect(await bakeryAt("2024-10-31T22:45:00Z")).toMatchObject({
      kwh: "0.000",
      origin: { rule: "gap", quality: "missing" },
    });
  });

  test("the points beyond the limit are summed up", async () => {
    const { aggregates } = await explained(market, FIRST, "BG-NORTH", { at: NOON, limit: 2 });
    expect(aggregates[0].points.rest).toEqual({ count: 4, kwh: "0.82525" });
  });

  test("the largest of many points are found across shards", async () => {
    const [{ points }] = (await explained(market, FIRST, "SUP-HOME", { at: NOON, limit: 2 })).aggregates;
    expect([...points.largest.map(({ meteringPoint }) => meteringPoint), points.rest.count]).toEqual([
      "HOME-149",
      "HOME-148",
      148,
    ]);
  });

  test("a community result that the grid operator delivered is netted", async () => {
    expect(pointsOf(await explained(market, FIRST, "SUP-AT", { at: "2024-09-30T22:00:00Z" })).AT1).toMatchObject({
      kwh: "3.000",
      netted: [{ method: "delivered", kwh: "2.000", sources: [{ file: "covered.xml" }] }],
    });
  });

  test("a party sees its own points and no others", async () => {
    const seenBy = async (party) => Object.keys(pointsOf(await explained(market, FIRST, party, { at: NOON })));
    expect(await seenBy("SUP-TWO")).toEqual(["SOLAR"]);
    expect(await seenBy("GRID-A")).toHaveLength(8);
    const neighbour = await explained(market, FIRST, "GRID-B", { at: NOON });
    expect(neighbour.aggregates).toEqual([
      {
        gridOperator: "GRID-A",
        balanceGroup: "",
        supplier: "",
        direction: "import",
        neighbourGrid: "GRID-B",
        kwh: "8.000",
      },
    ]);
    const local = await explained(market, FIRST, "BG-LOCAL", { at: NOON });
    expect(local).toMatchObject({
      aggregates: [],
      residuals: [{ gridOperator: "GRID-A", kwh: local.position.consumptionKwh }],
    });
  });

  test("a party that is not billed gets its aggregates", async () => {
    const { isBilled, amount, aggregates } = await explained(market, FIRST, "GRID-B");
    expect([isBilled, amount]).toEqual([false, undefined]);
    expect(aggregates).toMatchObject([{ kwh: "23840.000", quarterHours: { rest: { count: 2970, percent: "99.66" } } }]);
  });

  test("a stranger, another month and a version that is not there are refused", async () => {
    await expect(explained(market, FIRST, "BG-WEST")).rejects.toThrow(
      new NotFound(`BG-WEST has no part in version 1 of ${FIRST}.`),
    );
    await expect(explained(market, FIRST, "BG-NORTH", { version: 2 })).rejects.toThrow(NotFound);
    for (const at of ["2024-09-30T21:59:59Z", "2024-10-31T23:00:00Z"]) {
      const refusal = `${at} is outside ${FIRST}, which runs from 2024-10-01T00:00:00+02:00 up to 2024-11-01T00:00:00+01:00.`;
      await expect(explained(market, FIRST, "BG-NORTH", { at })).rejects.toThrow(new Refusal(refusal));
    }
  });
});

describe("a correction", () => {
  test("each delivery has the effect that it had on the one before", async () => {
    const { difference } = await explained(market, CORRECTION, "BG-NORTH");
    expect(causesOf(difference.causes.largest.filter(({ kind }) => kind !== "fees"))).toEqual([
      ["delivery", "mill.csv", "-3.000", "3.000000"],
      ["delivery", "mill-again.csv", "-1.000", "1.000000"],
      ["delivery", "switch.csv", "9.600", "-0.960000"],
      ["sharing", "", "0.500", "-0.500000"],
    ]);
    expect(difference.causes.largest[0].sources[0].sender).toBe("GRID-A");
    expect(difference.points.largest).toMatchObject([
      { meteringPoint: "MILL", previousKwh: "5960.000", currentKwh: "5964.000", kwh: "-4.000", eur: "4.000000" },
      { meteringPoint: "HOUSE", previousKwh: "298.000", currentKwh: "288.400" },
      { meteringPoint: "FACTORY", previousKwh: "8940.000", currentKwh: "8939.500" },
    ]);
  });

  test("a quarter-hour has its own difference", async () => {
    const { difference } = await explained(market, CORRECTION, "BG-NORTH", { at: NOON });
    expect(difference).toMatchObject({ previousRun: FIRST, kwh: "-3.500", eur: "3.500000" });
    expect(difference.points.largest.map(({ meteringPoint }) => meteringPoint)).toEqual(["MILL", "FACTORY"]);
  });

  test("the files and points of others are not named", async () => {
    expect(JSON.stringify(await explained(market, CORRECTION, "BG-NORTH", { at: NOON }))).not.toMatch(/solar/i);
    const { difference } = await explained(market, CORRECTION, "BG-LOCAL");
    expect(causesOf(difference.causes.largest)[0]).toEqual(["residual", "", "3.500", "-3.500000"]);
    expect(difference.points.largest).toEqual([]);
  });

  test("a supplier gets the change in energy alone", async () => {
    const { difference } = await explained(market, CORRECTION, "SUP-TWO");
    expect(difference.kwh).toBe("-9.600");
    expect(causesOf(difference.causes.largest)).toEqual([
      ["delivery", "switch.csv", "-9.600", undefined],
      ["delivery", "solar-secret.csv", "0.500", undefined],
      ["sharing", "solar-secret.csv", "-0.500", undefined],
    ]);
  });
});

describe("a second clearing", () => {
  test("a reading stands in for the annual value", async () => {
    const explanation = await explained(market, SECOND, "BG-NORTH", { at: NOON });
    expect(pointsOf(explanation)["FLAT-7"]).toMatchObject({
      kwh: "0.050",
      origin: { rule: "reading", variant: "a", reading: { from: "2024-10-01", to: "2024-11-01", kwh: "149.000" } },
    });
    const { difference } = await explained(market, SECOND, "BG-NORTH");
    expect(difference.previousRun).toBe(CORRECTION);
    expect(causesOf(difference.causes.largest)[0]).toEqual(["delivery", "reading.csv", "-73.755", "7.397775"]);
  });

  test("a reading that had come before the first clearing is a cause too", async () => {
    const { difference } = await explained(market, SECOND, "SUP-HOME");
    expect(causesOf(difference.causes.largest)).toEqual([["readings", "early-reading.csv", "-25.500", undefined]]);
  });

  test("the terminal shows it with numbered source files", async () => {
    const month = await market.cli("explain", SECOND, "--party", "BG-NORTH", "--limit", "1");
    expect(month.out).toMatch(/^2,979 other quarter-hours +\d/m);
    expect(month.out).toContain(`gridsettle explain ${SECOND} --party BG-NORTH --at 2024-10-15T12:00:00+02:00`);
    const { code, out } = await market.cli("explain", SECOND, "--party", "BG-NORTH", "--at", NOON);
    expect(code).toBe(0);
    const mark = /^MILL +6\.000 +(\[\d+\])/m.exec(out)?.[1];
    expect(out.split("\n").find((line) => line.startsWith(`${mark} `))).toMatch(
      /mill-again\.csv +operator +2025-01-08T10:00:00Z$/,
    );
    expect(out).toContain("measured: 4.000 less 1.500 shared in EC-SUN (dynamic)");
    expect(await market.cli("explain", SECOND, "--party", "BG-WEST")).toMatchObject({ code: 1, out: "" });
  });
});
