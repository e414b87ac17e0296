import { readFile, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { expect, it } from "vitest";
import { contracts, customers, tariffs } from "../billing-input/files.ts";
import { bytes, dayRows, names, pointsCsv, records, rows, seriesOf, tickOn } from "../outbox/outbox.ts";
import { rowsOf, testMarket } from "../support/market.ts";
import { energyCsv, PARTIES, pricesCsv, rowsFor, schedulesCsv } from "../support/small-market.ts";
import { step } from "../support/step.ts";

/*
 * Each step names its section of the Austrian market rules. September 2024 has 2,880 quarter-hours, and working days
 * 2, 4, 5, 6, 8 and 10 of October are the 2nd, 4th, 7th, 8th, 10th and 14th. The second clearing is set to follow
 * after two months, so its data is due on 29 November.
 */

const MONTH = "2024-09";
const QUARTER_HOURS = 2_880;
const FIRST = "aggregates/2024-09/first-clearing/";
const SECOND = "aggregates/2024-09/second-clearing/";
const RESERVE = "reserve/2024-09/FLEX/";

const MASTER_DATA = {
  "market.json": JSON.stringify({ scheduled: ["clearing"], calendar: { secondClearing: { monthsAfter: 2 } } }),
  "parties.csv": `${PARTIES}SUNNY,Sonnenhof,community,,,,,,\nFLEX,Flexwerk,reserve_provider,,,,,,\nTRADER,Handelshaus,balance_group,,,,,,\n`,
  "players.csv": "party_id,name,role,residual_balance_group\nGRID-A,Netz Almtal GmbH,grid_operator,BG-SOUTH\n",
  "points.csv": pointsCsv(
    "SHOP,consumption,2024-01-01,GRID-A,SUP-ONE,BG-NORTH,quarter_hour",
    "BAKERY,consumption,2024-01-01,GRID-A,SUP-ONE,BG-SOUTH,quarter_hour,,,,yes",
    "HOME,consumption,2024-01-01,GRID-A,SUP-TWO,BG-NORTH,annual,FLAT,1000",
    "PUMP,pumping,2024-01-01,GRID-A,,BG-SOUTH,quarter_hour,,,,,yes",
    "LINK,import,2024-01-01,GRID-A,,,quarter_hour,,,GRID-B",
    "ROOF,generation,2024-01-01,GRID-A,SUP-ONE,BG-NORTH,quarter_hour",
    "LOFT,consumption,2024-01-01,GRID-B,SUP-TWO,BG-SOUTH,quarter_hour",
  ),
  "members.csv": `community,method,metering_point,direction,valid_from
SUNNY,dynamic,ROOF,generation,2024-01-01
SUNNY,dynamic,LOFT,consumption,2024-01-01
`,
  "profiles.csv": `profile,start,kwh\n${rowsFor(MONTH, "FLAT", 0.025)}`,
};
const OF_GRID_A = {
  "SHOP,consumption": 1,
  "BAKERY,consumption": 2,
  "PUMP,pumping": 4,
  "LINK,import": 10,
  "ROOF,generation": 1,
};
const OF_GRID_B = { "LOFT,consumption": 3 };

const energyOf = (points, linesOf) => energyCsv(...Object.entries(points).map(([point, kwh]) => linesOf(point, kwh)));
const reserveCsv = (...series: [point: string, aggregate: string, kwh: number][]) =>
  `provider,product,direction,metering_point,aggregate,start,end,kwh\n${series
    .flatMap(([point, aggregate, kwh]) =>
      ["secondary,up", "secondary,down", "tertiary,up", "tertiary,down"].map(
        (kind, index) =>
          `FLEX,${kind},${point},${aggregate},2024-09-01T00:00+02:00,2024-10-01T00:00+02:00,${index === 0 ? kwh * QUARTER_HOURS : 0}\n`,
      ),
    )
    .join("")}`;

it("every flow of the Austrian rules reaches its outbox by its deadline", async () => {
  await using market = await testMarket("2024-08-30T08:00:00Z");
  const upload = async (instant: string, partner: string, content: string) => {
    const path = join(market.scratch, "upload.csv");
    await writeFile(path, content);
    const { code, out, err } = await market.at(instant).cli("upload", path, "--partner", partner);
    expect(code, out).toBe(0);
    expect(err).not.toContain("failed");
  };
  /** The kWh in the first quarter-hour of each series of a file. */
  const opening = async (party: string, name: string) =>
    (await rows(market, party, name))
      .filter(({ start }) => start === "2024-08-31T22:00:00Z")
      .map(({ start: _, grid_operator: __, ...cells }) => Object.values(cells).filter(Boolean).join(" "));
  const valuesOn = async (date: string, party: string) =>
    Object.fromEntries((await records(market, party, date)).map((one) => [one.metering_point, seriesOf(one.text)]));
  const csvsOf = async (party: string, folder: string) =>
    (await names(market, party, folder))
      .filter((name) => /(?<!points)\.csv$/.test(name))
      .map((name) => name.slice(folder.length));

  await step("4 no. 5: a supplier is sent the annual value of its point", async () => {
    await market.upload(MASTER_DATA);
    await tickOn(market, "2024-08-31");
    const [name] = await names(market, "SUP-TWO", "annual-values/2024-08-31/");
    expect(await rows(market, "SUP-TWO", name)).toMatchObject([
      { metering_point: "HOME", valid_from: "2024-01-01", annual_kwh: "1000.000" },
    ]);
    expect(await names(market, "SUP-ONE")).toEqual([]);
  });

  await step("2.3, 2.5, 2.6, 2.7: values that come after the morning's tick leave on that day", async () => {
    await tickOn(market, "2024-09-02");
    const yesterday = (point, kwh) => dayRows(point, "2024-09-01", kwh);
    await upload("2024-09-02T12:00:00Z", "GRID-B", energyOf(OF_GRID_B, yesterday));
    await upload("2024-09-02T13:00:00Z", "GRID-A", energyOf(OF_GRID_A, yesterday));
    const ROOF = { "2.9.0 G.01": "96 = 96 L1", "2.9.0 P.01T": "96 = 0 L1" };
    const shared = { "1.9.0 G.01": "96 = 288 L1", "2.9.0 G.02": "96 = 96 L1", "2.9.0 G.03": "96 = 96 L1" };
    const LOFT = { ...shared, "1.9.0 P.01": "96 = 192 L1" };
    const sent = (party) => valuesOn("2024-09-02", party);
    expect(await sent("SUP-ONE")).toEqual({ BAKERY: { "1.9.0 P.01": "96 = 192 L1" }, ROOF });
    expect(await sent("SUP-TWO")).toEqual({ LOFT });
    expect(await sent("SUNNY")).toEqual({ ROOF, LOFT: shared });
    expect([await sent("GRID-A"), await sent("GRID-B")]).toEqual([{ LOFT }, { ROOF }]);
    expect(await sent("AREA")).toEqual({ PUMP: { "1.9.0 P.01": "96 = 384 L1" } });
  });

  await step("2.3, 4 no. 5 and 6: on the last day of notice, a reading's new annual value leaves at once", async () => {
    const reading = "HOME,consumption,2024-09-01T00:00+02:00,2024-09-11T00:00+02:00,48";
    await upload("2024-09-20T12:00:00Z", "GRID-A", `metering_point,direction,start,end,kwh\n${reading}\n`);
    expect(await valuesOn("2024-09-20", "SUP-TWO")).toEqual({ HOME: { "1.9.0 P.01": "1 = 48 L1" } });
    const [name] = await names(market, "SUP-TWO", "annual-values/2024-09-20/");
    expect(await rows(market, "SUP-TWO", name)).toMatchObject([
      { metering_point: "HOME", valid_from: "2024-10-01", annual_kwh: "2000.000", origin: "synthesis" },
    ]);
  });

  await step("2.3: the month's values go to the suppliers, and a direct member's to its group", async () => {
    const month = (point, kwh) => rowsFor(MONTH, point, kwh);
    await market.at("2024-10-01T01:00:00Z").upload({ "b.csv": energyOf(OF_GRID_B, month) }, "GRID-B");
    await upload("2024-10-01T02:00:00Z", "GRID-A", energyOf(OF_GRID_A, month));
    expect(Object.keys(await valuesOn("2024-10-01", "SUP-ONE")).sort()).toEqual(["BAKERY", "ROOF"]);
    await tickOn(market, "2024-10-01");
    expect((await valuesOn("2024-10-01", "SUP-ONE")).SHOP).toEqual({ "1.9.0 P.01": "2880 = 2880 L1" });
    expect(await valuesOn("2024-10-01", "BG-SOUTH")).toEqual({ PUMP: { "1.9.0 P.01": "2880 = 11520 L1" } });
  });

  await step("2.6: the neighbour has the interconnections before working day 5", async () => {
    const name = "interconnections/2024-09/v1/GRID-A/interconnections.csv";
    expect(await opening("GRID-B", name)).toEqual(["GRID-B import 10.000"]);
  });

  await step("2.8: the activated reserve reaches its provider on working day 2", async () => {
    await upload("2024-10-02T12:00:00Z", "AREA", reserveCsv(["", "", 9]));
    expect((await opening("FLEX", `${RESERVE}activated.v1.csv`))[0]).toBe("FLEX secondary up 9.000");
  });

  await step("2.9, 2.7: the provider's points and aggregates go on by working day 4, and are compared", async () => {
    const delivered = reserveCsv(["PUMP", "", 4], ["LOFT", "", 2], ["", "", 6], ["", "other_points", 3]);
    await upload("2024-10-04T12:00:00Z", "FLEX", delivered);
    expect(await csvsOf("GRID-B", RESERVE)).toEqual([
      "points-GRID-B/LOFT.v1.csv",
      "sums-GRID-B.v1.csv",
      "total.v1.csv",
    ]);
    expect(await opening("GRID-A", `${RESERVE}points-GRID-A/PUMP.v1.csv`)).toEqual(
      ["secondary up 4", "secondary down 0", "tertiary up 0", "tertiary down 0"].map((one) => `FLEX PUMP ${one}.000`),
    );
    expect((await opening("GRID-A", `${RESERVE}total.v1.csv`))[0]).toBe("FLEX secondary up 6.000");
    expect((await opening("AREA", `${RESERVE}other-points.v1.csv`))[0]).toBe("FLEX secondary up 3.000");
    expect((await opening("AREA", `${RESERVE}sums-GRID-A.v1.csv`))[0]).toBe("FLEX secondary up 4.000");
    expect(await rows(market, "AREA", `${RESERVE}comparison.v1.csv`)).toEqual([]);
  });

  await step("2.9: a total that is not the sum of the points shows, until it is withdrawn", async () => {
    const wrong = reserveCsv(["", "total", 8], ["SHOP", "", 1]);
    expect((await market.drop({ "total.csv": wrong }, "AREA"))[0].status).toBe("rejected");
    const [{ id }] = await market.at("2024-10-06T12:00:00Z").upload({ "total.csv": wrong }, "FLEX");
    await tickOn(market, "2024-10-07");
    expect(await opening("AREA", `${RESERVE}comparison.v2.csv`)).toEqual([
      "FLEX secondary up 9.000 10.000 1.000 7.000 3.000 8.000",
    ]);
    await market.cli("withdraw", id, "--reason", "sent by mistake");
    await tickOn(market, "2024-10-08");
    expect(await rows(market, "AREA", `${RESERVE}comparison.v3.csv`)).toEqual([]);
    expect(await rows(market, "GRID-A", `${RESERVE}points-GRID-A/SHOP.v2.csv`)).toEqual([]);
  });

  await step("2.1 to 2.3: the aggregates go out on working day 8, before any price or schedule", async () => {
    expect(await names(market, "AGENT", "aggregates/")).toEqual([]);
    await tickOn(market, "2024-10-10");
    const folder = `${FIRST}v1/GRID-A/`;
    const north = ["BG-NORTH consumption 1.025", "BG-NORTH generation 0.000"];
    const south = ["BG-SOUTH pumping 4.000", "BG-SOUTH consumption 2.000"];
    expect(await opening("AGENT", `${folder}balance-groups.csv`)).toEqual([...north, ...south]);
    expect(await opening("AGENT", `${folder}interconnections.csv`)).toEqual(["GRID-B import 10.000"]);
    expect(await opening("BG-NORTH", `${folder}balance-groups.csv`)).toEqual(north);
    expect(await opening("BG-SOUTH", `${folder}suppliers.csv`)).toEqual([
      "BG-SOUTH BG-SOUTH pumping 4.000",
      "BG-SOUTH SUP-ONE consumption 2.000",
    ]);
    expect(await opening("SUP-TWO", `${FIRST}v1/GRID-B/suppliers.csv`)).toEqual(["BG-SOUTH SUP-TWO consumption 2.000"]);
    expect(await opening("SUP-ONE", `${folder}supplier-totals.csv`)).toEqual([
      "SUP-ONE consumption 3.000",
      "SUP-ONE generation 0.000",
    ]);
    expect(await opening("BG-SOUTH", `${FIRST}residual-GRID-A.v1.csv`)).toEqual(["3.975"]);
    expect(await csvsOf("BG-NORTH", FIRST)).toEqual(["v1/GRID-A/balance-groups.csv", "v1/GRID-A/suppliers.csv"]);
    expect(await csvsOf("SUP-TWO", FIRST)).toEqual(["v1/GRID-A/suppliers.csv", "v1/GRID-B/suppliers.csv"]);
    for (const party of ["TRADER", "SUNNY", "AREA"]) expect(await names(market, party, "aggregates/")).toEqual([]);
  });

  await step("3.1 no. 5: a correction on that day follows at once, for those whom it concerns", async () => {
    await upload("2024-10-10T12:00:00Z", "GRID-A", energyCsv(dayRows("BAKERY,consumption", "2024-09-01", 2.5)));
    expect((await opening("SUP-ONE", `${FIRST}v2/GRID-A/supplier-totals.csv`))[0]).toBe("SUP-ONE consumption 3.500");
    expect(await opening("BG-SOUTH", `${FIRST}residual-GRID-A.v2.csv`)).toEqual(["3.475"]);
    for (const party of ["BG-NORTH", "SUP-TWO"]) expect(await names(market, party, `${FIRST}v2/`)).toEqual([]);
  });

  await step("3.1.2 no. 10: the clearing has the same aggregates, and tells even a trader of its result", async () => {
    await market.upload({
      "prices.csv": pricesCsv(rowsFor(MONTH, "imbalance", 100)),
      "schedules.csv": schedulesCsv(rowsFor(MONTH, "TRADER,ABROAD,sale", 1)),
    });
    await tickOn(market, "2024-10-14");
    const folder = "runs/first-clearing-2024-09/v1/";
    expect(await rows(market, "AGENT", `${folder}GRID-A/suppliers.csv`)).toEqual(
      await rows(market, "AGENT", `${FIRST}v2/GRID-A/suppliers.csv`),
    );
    expect(JSON.parse((await bytes(market, "TRADER", `${folder}notice.json`)).toString())).toMatchObject({
      amountEur: "288.00",
      objectionsEnd: "2024-10-21",
      statement: "statement.html",
    });
    expect((await bytes(market, "TRADER", `${folder}statement.html`)).toString()).toContain("288.00");
    expect(await names(market, "AGENT", `${FIRST}v3/`)).toEqual([]);
  });

  await step("2.4: the end customer gets the values of its grid charges, and all values on request", async () => {
    const address = { street: "Lindenweg 1", zip: "4644", city: "Scharnstein", country: "AT" };
    const billing = {
      "c.csv": customers(address),
      "t.csv": tariffs({}),
      "k.csv": contracts({ valid_from: "2024-09-01" }),
    };
    await market.upload(billing, "GRID-A");
    const { run } = await market.at("2024-10-25T05:00:00Z").run("billing", MONTH);
    const notice = JSON.parse((await bytes(market, "GRID-A", `runs/${run}/v1/notice.json`)).toString());
    expect(notice).toMatchObject({ process: "billing", party: "GRID-A", amountEur: null });
    await tickOn(market, notice.clearing);
    const invoice = (await names(market, "GRID-A", "customers/C-100/invoices/")).find((name) =>
      name.endsWith(".ubl.xml"),
    );
    expect((await bytes(market, "GRID-A", invoice)).toString()).toMatch(/unitCode="KWH">2880<.*>SHOP</s);

    const out = join(market.scratch, "shop.csv");
    await market.cli("export", "SHOP", "--from", "2024-09-01", "--to", "2024-10-01", "--out", out);
    expect(rowsOf(await readFile(out, "utf8")).map(({ kwh }) => kwh)).toEqual(Array(QUARTER_HOURS).fill("1.000"));
  });

  await step("3.1.2 no. 4: the second clearing's aggregates, with the readings, go out on their last day", async () => {
    await tickOn(market, "2024-11-29");
    const home = ["BG-NORTH SUP-TWO consumption 0.050"];
    expect(await opening("SUP-TWO", `${SECOND}v1/GRID-A/suppliers.csv`)).toEqual(home);
    for (const party of ["AGENT", "BG-NORTH"]) {
      expect(await opening(party, `${SECOND}v1/GRID-A/suppliers.csv`)).toContain(home[0]);
      const ids = (folder) => rows(market, party, `${folder}v1/GRID-A/suppliers.points.csv`);
      expect(await ids(SECOND)).toEqual(await ids(FIRST));
    }
  });
});
