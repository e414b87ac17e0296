import { readFileSync } from "node:fs";
import { mkdtemp, readFile, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { strFromU8, unzipSync } from "fflate";
import { expect, onTestFinished, test } from "vitest";
import { saveFile } from "../../cli/local-files.ts";
import { workbookOf } from "../formats/csv/reading.ts";
import { distributor, flow, supplier } from "../formats/r15/flows.ts";
import { bytes, NO_RUNS, names, pointsCsv, received, records, rows, seriesOf, tickOn } from "../outbox/outbox.ts";
import { rowsOf, testMarket } from "../support/market.ts";
import { FACTORY, monthFiles, OCTOBER, PARTIES, POINTS, rowsFor, SOLAR_PARK } from "../support/small-market.ts";

const RUN = "first-clearing-2024-10";
const indexes = (...lines) =>
  `metering_point,direction,meter,register,date,value\n${lines.map((row) => `${FACTORY},consumption,${row}\n`).join("")}`;
const r15 = (blocks, reading = {}, point = FACTORY) =>
  flow(blocks, { Date_Releve_Precedent: "2024-10-01", Date_Releve: "2024-11-01", ...reading })
    .replace("00000000000017", point)
    .replace(">GRID<", ">GRID-A<")
    .replace(">SUPPLIER<", ">SUP-ONE<");
const messagesOf = ([receipt]) => [...receipt.errors, ...receipt.warnings].map(({ message }) => message);

/** The small market's October, in which the factory has no values yet. */
async function marketWithoutFactoryValues() {
  const market = await testMarket(OCTOBER.dataArrives);
  const files = monthFiles("2024-10");
  const energy = files["energy.csv"].replaceAll(new RegExp(`${FACTORY}.*\n`, "g"), "");
  await market.upload({ ...NO_RUNS, "parties.csv": PARTIES, "points.csv": POINTS, ...files, "energy.csv": energy });
  return market;
}

/** BG-NORTH has bought 4,470 kWh, and pays 0.10 for each further one. */
async function clearedKwh(market): Promise<number> {
  const { json } = await market.cli("preview", "first-clearing", "2024-10", "--json");
  return 4470 + Math.round(Number(json.parties.find(({ party }) => party === "BG-NORTH").totalEur) * 10);
}

async function registersSent(market, party, date) {
  const zips = await Promise.all(
    (await names(market, party, `values/${date}`)).map((name) => bytes(market, party, name)),
  );
  return zips.flatMap((zip) => rowsOf(strFromU8(unzipSync(zip)["registers.csv"] ?? new Uint8Array())));
}

async function exported(market, ...options) {
  const out = join(market.scratch, "export.csv");
  const { code, err } = await market.cli(
    "export",
    FACTORY,
    "--from",
    "2024-09-01",
    "--to",
    "2024-11-01",
    "--out",
    out,
    ...options,
  );
  return code === 0 ? rowsOf(await readFile(out, "utf8")) : err;
}

test("indexes are cleared and sent on as they arrive, are corrected and are withdrawn", async () => {
  await using market = await marketWithoutFactoryValues();
  await market.upload({ "end.csv": indexes("M1,HT,2024-11-01,5000", "M1,NT,2024-11-01,1500") }, "GRID-A");
  await tickOn(market, "2024-11-06");
  expect(await registersSent(market, "SUP-ONE", "2024-11-06")).toMatchObject([
    { register: "HT", date: "2024-11-01", index: "5000", metered_kwh: "" },
    { register: "NT", index: "1500" },
  ]);

  const [start] = await market.upload(
    { "start.csv": indexes("M1,HT,2024-10-01,1000", "M1,NT,2024-10-01,500") },
    "GRID-A",
  );
  expect([start.warnings, await clearedKwh(market)]).toEqual([[], 5000]);
  await tickOn(market, "2024-11-07");
  expect(await received(market, "SUP-ONE", "2024-11-07")).toEqual([`${FACTORY} 2024-10-01 2024-11-01: 1 = 5000 L1`]);
  expect(await registersSent(market, "SUP-ONE", "2024-11-07")).toMatchObject([
    { meter: "M1", register: "HT", previous_index: "1000", index: "5000", factor: "1", metered_kwh: "4000.000" },
    { register: "NT", metered_kwh: "1000.000" },
  ]);

  const slip = await market.upload({ "slip.csv": indexes("M1,NT,2024-11-01,15") }, "GRID-A");
  expect(messagesOf(slip)).toEqual([
    expect.stringContaining("from 500 on 2024-10-01 to 15"),
    expect.stringContaining("as an estimate"),
  ]);
  await market.at(OCTOBER.calculation).run("first-clearing", "2024-10");
  expect(await market.report(RUN, "completeness.csv")).toMatch(/doubtful_index,GRID-A,.*to 15 on 2024-11-01/);
  await market.cli("withdraw", slip[0].id, "--reason", "A slip.");
  const late = await market.upload({ "right.csv": indexes("M1,NT,2024-11-01,1600") }, "GRID-A");
  expect([messagesOf(late), await clearedKwh(market)]).toEqual([[expect.stringContaining(RUN)], 5100]);
  expect(await exported(market, "--registers")).toMatchObject([{ index: "5000" }, { index: "1600" }]);

  await market.upload({ "new-meter.csv": indexes("M2,HT,2024-11-01,7") }, "GRID-A");
  await tickOn(market, "2024-11-16");
  expect((await registersSent(market, "SUP-ONE", "2024-11-16")).map(({ index }) => index)).toEqual([
    "5000",
    "1600",
    "7",
  ]);
  await market.cli("withdraw", start.id, "--reason", "Another point's.");
  await tickOn(market, "2024-11-17");
  expect(await received(market, "SUP-ONE", "2024-11-17")).toEqual([
    expect.stringMatching(/2024-10-01 2024-11-01: readings .* withdrawn/),
  ]);
  expect((await market.cli("verify", RUN, "--json")).json.isVerified).toBe(true);
  expect(messagesOf(await market.drop({ "own.csv": indexes("M1,HT,2024-10-01,4999") }, "SUP-ONE"))).toEqual([
    expect.stringContaining("may not deliver"),
  ]);
});

test("an index in a workbook and one in MSCONS make a reading", async () => {
  await using market = await marketWithoutFactoryValues();
  const first = [FACTORY, "consumption", "M1", "1.8.0", new Date("2024-10-01T00:00Z"), 1000.5];
  const book = await workbookOf({ Indexes: ["metering_point;direction;meter;register;date;value", first] });
  const message = [
    "UNB+UNOC:3+GRID-A:500+AGENT:500+241102:0600+I1'",
    "UNH+1+MSCONS:D:04B:UN:2.4c'BGM+7+D1+9'DTM+137:202411020600?+00:303'UNS+D'",
    `LOC+172+${FACTORY}'RFF+MG:M1'LIN+1'PIA+5+1-1?:1.8.0:SRW'QTY+220:5200.5'DTM+7:202410312300?+00:303'`,
    "UNT+11+1'UNZ+1+I1'",
  ].join("");
  await market.upload({ "first.xlsx": book, "last.edi": message }, "GRID-A");
  expect(await clearedKwh(market)).toBe(4200);
  await tickOn(market, "2024-11-06");
  expect(await registersSent(market, "SUP-ONE", "2024-11-06")).toMatchObject([
    { meter: "M1", previous_index: "1000.5", index: "5200.5", metered_kwh: "4200.000" },
  ]);
});

test("a supplier's R15 counts until the grid operator's, and self-consumption goes out with its parts", async () => {
  await using market = await marketWithoutFactoryValues();
  const injection = r15([supplier(2, 5, { Sens_Mesure: 1 })], {}, SOLAR_PARK);
  expect(messagesOf(await market.drop({ "foreign.xml": injection }, "SUP-ONE"))).toEqual([
    expect.stringContaining("does not supply"),
  ]);
  const copy = await market.upload({ "copy.xml": r15([supplier(2, 100)]) }, "SUP-ONE");
  expect([messagesOf(copy), await clearedKwh(market)]).toEqual([[], 100]);

  const parts = [distributor(2, 300), distributor(3, 120), distributor(4, 180), supplier(2, 300)];
  const [original] = await market.upload({ "original.xml": r15(parts) }, "GRID-A");
  const again = await market.upload(
    { "again.xml": r15([supplier(2, 90)], { Statut_Releve: "RECTIFICATIF" }) },
    "SUP-ONE",
  );
  expect([messagesOf(again), await clearedKwh(market)]).toEqual([
    [expect.stringContaining("stand against the 90.000 kWh")],
    180,
  ]);

  await tickOn(market, "2024-11-06");
  const [record] = await records(market, "SUP-ONE", "2024-11-06");
  expect(seriesOf(record.text)).toEqual({
    "1.9.0 G.01": "1 = 300 L1",
    "2.9.0 G.03": "1 = 120 L1",
    "1.9.0 P.01": "1 = 180 L1",
  });
  expect(await registersSent(market, "SUP-ONE", "2024-11-06")).toMatchObject([
    { grid: "distributor", metered_kwh: "300.000", self_produced_kwh: "120.000", supplied_kwh: "180.000", spare: "" },
    { grid: "supplier", metered_kwh: "300.000", spare: "yes" },
  ]);
  expect(await exported(market)).toMatchObject([
    { kwh: "300.000", self_produced_kwh: "120.000", supplied_kwh: "180.000" },
  ]);

  for (const name of ["back.csv", "back.xml"]) {
    const out = join(market.scratch, name);
    await market.cli("export", FACTORY, "--from", "2024-10-01", "--to", "2024-11-01", "--out", out);
    const [{ errors }] = await market.drop({ [name]: await readFile(out) }, "GRID-A");
    expect(errors).toMatchObject([{ message: expect.stringContaining("self-consumption") }]);
  }
  const cancelling = r15(parts, { Statut_Releve: "ANNULE" });
  expect([messagesOf(await market.upload({ "annule.xml": cancelling }, "SUP-ONE")), await clearedKwh(market)]).toEqual([
    [expect.stringContaining("can cancel only its own copy")],
    180,
  ]);

  await market.cli("withdraw", original.id, "--reason", "A trial.");
  expect(await clearedKwh(market)).toBe(90);
});

test("a supplier's copy sets no annual value against the grid operator, and learns of no other's days", async () => {
  await using market = await testMarket("2024-09-02T08:00:00Z");
  const annual = (point, from, supplier, kwh) =>
    `${point},consumption,${from},GRID-A,${supplier},BG-NORTH,annual,FLAT,${kwh}`;
  await market.upload({
    "market.json": JSON.stringify({ scheduled: [], sendAggregates: false, clearing: { annualValue: "pro_rata" } }),
    "parties.csv": PARTIES,
    "points.csv": pointsCsv(
      annual("READ", "2023-01-01", "SUP-ONE", ""),
      annual("STATED", "2023-01-01", "SUP-ONE", 1000),
      annual("BARE", "2023-01-01", "SUP-ONE", ""),
      annual("MOVED", "2023-01-01", "SUP-TWO", 1000),
      annual("MOVED", "2024-08-29", "SUP-ONE", 1000),
    ),
    "flat.csv": `profile,start,kwh\n${rowsFor("2024-08", "FLAT", 0.025)}`,
  });
  const reading = (point, from, to, kwh) => ({
    [`${point}.xml`]: r15([supplier(2, kwh)], { Id_Releve: from, Date_Releve_Precedent: from, Date_Releve: to }, point),
  });
  const copyOf = (point) => reading(point, "2024-08-28", "2024-08-30", 2);
  await market.upload(reading("READ", "2024-08-01", "2024-08-11", 100), "GRID-A");
  await market.upload({ ...copyOf("READ"), ...copyOf("STATED"), ...copyOf("BARE") }, "SUP-ONE");
  await tickOn(market, "2024-09-03");
  const files = await names(market, "SUP-ONE", "annual-values/");
  const sent = (await Promise.all(files.map((name) => rows(market, "SUP-ONE", name)))).flat();
  expect(sent.map((row) => `${row.metering_point} ${row.annual_kwh}`).sort()).toEqual([
    "BARE 365.000",
    "MOVED 1000.000",
    "READ 3650.000",
    "STATED 1000.000",
  ]);

  await market.upload(reading("MOVED", "2024-08-28", "2024-08-30", 488), "GRID-A");
  expect(messagesOf(await market.upload(copyOf("MOVED"), "SUP-ONE"))).toEqual([
    expect.stringContaining("was not compared"),
  ]);
});

// The first release wrote this market: three R15 files of the factory, and a published clearing that uses October's.
test("R15 files that are stored as totals are read again, and no published version changes", async () => {
  const folder = await mkdtemp(join(tmpdir(), "gridsettle-test-"));
  onTestFinished(() => rm(folder, { recursive: true }));
  for (const [path, content] of Object.entries(
    unzipSync(readFileSync(join(import.meta.dirname, "r15-totals-only.zip"))),
  ))
    await saveFile(join(folder, path), path.endsWith("august.xml") ? content.toReversed() : content);
  await using market = await testMarket("2024-11-18T10:00:00Z", { folder });
  const { deliveries } = (await market.cli("status", "--json")).json;
  const september = deliveries.find(({ file }) => file === "september.xml").id;
  await market.cli("withdraw", september, "--reason", "Misread.");
  expect(await exported(market, "--registers")).toContain("gridsettle reread");
  await market.cli("recalculate", RUN, "--reason", "A second version, with the pins of today.");

  const first = await market.cli("reread", "--by", "back office", "--json");
  expect([first.code, first.json]).toMatchObject([1, { reread: 2, current: 0, failed: 1 }]);
  expect(first.json.files).toMatchObject([
    { file: "september.xml", isWithdrawn: true },
    { status: "reread", isWithdrawn: false },
    { file: "august.xml", status: "failed" },
  ]);
  expect((await market.cli("reread", "--json")).json).toMatchObject({ reread: 0, current: 2, failed: 1 });
  const logged = (await market.cli("log", "--json")).json.filter(({ action }) => action === "reread");
  expect(logged).toMatchObject([{ by: "back office" }, { by: "back office" }]);

  expect(await exported(market, "--registers")).toMatchObject([
    { register: "HC", metered_kwh: "3000.000" },
    { register: "HP", meter: "M1", previous_index: "100", index: "5100", self_produced_kwh: "550.000" },
    { grid: "supplier", metered_kwh: "8000.000" },
  ]);
  for (const version of ["1", "2"])
    expect((await market.cli("verify", RUN, "--version", version, "--json")).json).toMatchObject({
      isVerified: true,
      problems: [],
    });
  expect(await clearedKwh(market)).toBe(7450);
  expect(await market.run("first-clearing", "2024-10")).toMatchObject({ version: 2 });

  await market.cli("reinstate", september, "--reason", "It was right.");
  expect((await exported(market, "--registers"))[0]).toMatchObject({ date: "2024-10-01", metered_kwh: "700.000" });
});
