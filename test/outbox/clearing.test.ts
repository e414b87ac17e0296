import { readFile } from "node:fs/promises";
import { join } from "node:path";
import { Parser, Validator } from "edifact";
import { afterAll, beforeAll, describe, expect, it, onTestFinished } from "vitest";
import { listOutbox, outboxKey } from "../../storage/outbox.ts";
import { getRun } from "../../storage/runs.ts";
import { type TestMarket, testMarket } from "../support/market.ts";
import { energyCsv, monthFiles, OCTOBER, PARTIES, rowsFor } from "../support/small-market.ts";
import { bytes, names, pointsCsv, rows } from "./outbox.ts";

const RUN = "first-clearing-2024-10";
const FOLDER = `runs/${RUN}/v1/`;
const { "schedules.csv": schedules, "prices.csv": prices } = monthFiles("2024-10");
const MARKET = {
  "parties.csv": PARTIES.replace("iban", "iban,residual_balance_group")
    .replaceAll("201\n", "201,\n")
    .replace(/(GRID-A.*),\n/, "$1,BG-SOUTH\n"),
  "schedules.csv": schedules,
  "prices.csv": prices,
};

let market: TestMarket;
beforeAll(async () => {
  market = await testMarket(OCTOBER.dataArrives);
  const points = [
    ["P1,consumption", "SUP-ONE,BG-NORTH,quarter_hour", (offset) => (offset % 7) + 0.000_433],
    ["P2,consumption", "Ток,BG-NORTH,quarter_hour", 1.25],
    ["P3,generation", "SUP-ONE,BG-SOUTH,quarter_hour", (offset) => (offset % 96 > 40 ? 3.3 : 0)],
    ["P4,pumping", ",BG-SOUTH,quarter_hour", 0.7],
    ["P5,import", ",,quarter_hour,,,GRID-B", 9],
  ];
  await market.upload({
    ...MARKET,
    "points.csv": pointsCsv(...points.map(([point, rest]) => `${point},2024-01-01,GRID-A,${rest}`)),
    "energy.csv": energyCsv(...points.map(([point, , kwh]) => rowsFor("2024-10", point, kwh))),
  });
  await market.at(OCTOBER.calculation).run("first-clearing", "2024-10");
});
afterAll(() => market[Symbol.asyncDispose]());

const levelsOf = async (party) =>
  (await names(market, party)).filter((name) => name.endsWith(".edi")).map((name) => name.slice(FOLDER.length));

describe("a published clearing", () => {
  it("goes to each party as far as it concerns it", async () => {
    const [groups, links, totals, suppliers] = [
      "balance-groups",
      "interconnections",
      "supplier-totals",
      "suppliers",
    ].map((one) => `GRID-A/${one}.edi`);
    expect(await levelsOf("AGENT")).toEqual([groups, links, totals, suppliers]);
    expect(await levelsOf("BG-SOUTH")).toEqual([groups, suppliers]);
    expect(await levelsOf("SUP-ONE")).toEqual([totals, suppliers]);
    expect(await levelsOf("GRID-B")).toEqual([links]);
    expect(await levelsOf("SUP-TWO")).toEqual([]);
  });

  it("has the published values for every recipient", async () => {
    const published = await market.rows(RUN, "aggregates.csv");
    const sent = (party) => rows(market, party, `${FOLDER}GRID-A/suppliers.csv`);
    expect(await sent("AGENT")).toEqual(published);
    expect(await sent("SUP-ONE")).toEqual(published.filter((row) => row.supplier === "SUP-ONE"));
    expect(await sent("BG-SOUTH")).toEqual(published.filter((row) => row.balance_group === "BG-SOUTH"));
    const north = await rows(market, "BG-NORTH", `${FOLDER}GRID-A/balance-groups.csv`);
    expect(north.slice(0, 3).map(({ supplier, kwh }) => supplier + kwh)).toEqual(["1.250", "2.251", "3.250"]);
  });

  it("gives the local player its residual", async () => {
    expect(await rows(market, "BG-SOUTH", `${FOLDER}residual.csv`)).toEqual(await market.rows(RUN, "residual.csv"));
    expect(await names(market, "BG-NORTH", `${FOLDER}residual`)).toEqual([]);
  });

  it("tells each party its own amount and the last day to object", async () => {
    const notice = async (party) => JSON.parse((await bytes(market, party, `${FOLDER}notice.json`)).toString());
    const [{ energy_eur }] = await rows(market, "BG-NORTH", `${FOLDER}summary.csv`);
    const dates = { objectionsEnd: "2024-11-22", clearing: "2024-11-27" };
    expect(await notice("BG-NORTH")).toMatchObject({ ...dates, amountEur: energy_eur, statement: "statement.html" });
    expect(await notice("SUP-ONE")).toMatchObject({ ...dates, amountEur: null, statement: null });
    expect((await bytes(market, "BG-NORTH", `${FOLDER}statement.html`)).toString()).toContain("Nordstrom");
    expect(await names(market, "SUP-TWO")).toEqual([]);
  });

  it("is MSCONS that another parser tokenises", async () => {
    const parser = new Parser(new Validator());
    const counts = {};
    parser.on("opensegment", (tag) => {
      counts[tag] = (counts[tag] ?? 0) + 1;
    });
    parser.encoding("UNOC");
    parser.write((await bytes(market, "AGENT", `${FOLDER}GRID-A/suppliers.edi`)).toString("latin1"));
    parser.end();
    expect(counts).toMatchObject({ UNB: 1, UNH: 4, LOC: 4, QTY: 4 * 2980, UNT: 4, UNZ: 1 });
  });

  it.each(["suppliers", "balance-groups"])(
    "clears to the same amounts in another market from its %s",
    async (level) => {
      await using other = await testMarket(OCTOBER.dataArrives);
      const sent = [level, "interconnections"].flatMap((stem) => [`${stem}.points.csv`, `${stem}.edi`]);
      const files = await Promise.all(
        sent.map(async (name) => [name, await bytes(market, "AGENT", `${FOLDER}GRID-A/${name}`)]),
      );
      await other.upload({ ...MARKET, ...Object.fromEntries(files) });
      await other.at(OCTOBER.calculation).run("first-clearing", "2024-10");
      for (const name of ["summary.csv", "imbalance.csv", "residual.csv"])
        expect(await other.report(RUN, name)).toBe(await market.report(RUN, name));
    },
  );

  it("gives an id that MSCONS cannot carry a stand-in, and says so", async () => {
    const notice = (await bytes(market, "Ток", `${FOLDER}GRID-A/suppliers.notices.txt`)).toString();
    const [, standIn] = /"Ток" is written as (\w+)/.exec(notice);
    expect((await bytes(market, "Ток", `${FOLDER}GRID-A/suppliers.edi`)).toString()).toContain(`NAD+MR+${standIn}:`);
  });

  it("is the same bytes when sent again, and leaves a later execution nothing to do", async () => {
    const { folder } = (await getRun(market.platform.table, RUN)).versions[0];
    const before = await bytes(market, "BG-NORTH", `${FOLDER}GRID-A/suppliers.edi`);
    await market
      .at(OCTOBER.lastDayToObject)
      .embedded.invoke("send-results", { step: "send", run: RUN, folder, item: 0 });
    expect(before.equals(await bytes(market, "BG-NORTH", `${FOLDER}GRID-A/suppliers.edi`))).toBe(true);
    expect(await market.embedded.invoke("send-results", { step: "plan", run: RUN })).toEqual({
      folder,
      version: 1,
      items: [],
    });
  });

  it("is not sent from a report that has been altered", async () => {
    const { folder } = (await getRun(market.platform.table, RUN)).versions[0];
    const key = `${folder}reports/parties/GRID-A/grid-aggregates.csv`;
    const { reports } = market.platform;
    const original = await reports.get(key);
    onTestFinished(() => reports.put(key, original));
    await reports.put(key, original.toString().replace("1.250", "1.251"));
    const sending = market.embedded.invoke("send-results", { step: "send", run: RUN, folder, item: 0 });
    await expect(sending).rejects.toThrow("is not the file that was published");
  });
});

describe("an outbox", () => {
  it("is listed in pages", async () => {
    const first = await listOutbox(market.platform, "AGENT", { limit: 5 });
    const second = await listOutbox(market.platform, "AGENT", { limit: 7, after: first.next });
    expect([...first.files, ...second.files].map(({ name }) => name)).toEqual(await names(market, "AGENT"));
    expect([first.files.length, second.files.length, second.next]).toEqual([5, 7, undefined]);
  });

  it("is fetched by the command", async () => {
    const out = join(market.scratch, "fetched");
    const { json } = await market.cli("outbox", "--party", "GRID-B", "--out", out, "--json");
    expect(json.files).toHaveLength(4);
    expect(await readFile(join(out, json.files[0].name))).toEqual(await bytes(market, "GRID-B", json.files[0].name));
    expect((await market.cli("outbox", "--party", "GRID-Z")).code).toBe(1);
  });

  it("has no name that leads to another's", () => {
    expect(() => outboxKey("SUP-ONE", "../AGENT/runs")).toThrow("There is no");
    expect(() => outboxKey("AGENT/runs", "")).toThrow("There is no");
  });
});
