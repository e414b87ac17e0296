import { writeFile } from "node:fs/promises";
import { join } from "node:path";
import { afterAll, afterEach, beforeAll, describe, expect, test } from "vitest";
import { writeR15 } from "../../domain/formats/r15/write-r15.ts";
import { describeProblem } from "../../domain/intake/problems.ts";
import { Zone } from "../../domain/time/zone.ts";
import { encrypted, zipOf } from "../formats/archive/packing.ts";
import { type TestMarket, testMarket } from "../support/market.ts";
import {
  energyCsv,
  FACTORY,
  OCTOBER,
  OCTOBER_FILES,
  POINTS_HEADER,
  pricesCsv,
  rowsFor,
  schedulesCsv,
} from "../support/small-market.ts";
import { step } from "../support/step.ts";

const AT = "2024-10-01T10:00:00Z";
const oneValue = (point, kwh = 1) => energyCsv(`${point},consumption,${AT},${kwh}\n`);
const pointRow = (id, grid, validFrom = "2024-01-01") =>
  `${POINTS_HEADER}\n${id},consumption,${validFrom},${grid},SUP-ONE,BG-NORTH,quarter_hour,,\n`;

const LAST_LINE_WRONG = energyCsv(
  rowsFor("2024-10", `${FACTORY},consumption`, (offset) => (offset === 2979 ? "seven" : 50)),
);

/** Sender, content, and why it is rejected. */
const NOT_THEIRS = [
  ["GRID-B", oneValue(FACTORY, 70), /belongs to another grid operator/],
  ["GRID-B", pointRow(FACTORY, "GRID-B", "2024-10-02"), /belongs to another grid operator/],
  ["GRID-B", pointRow("NEW-POINT", "GRID-A"), /registered by that grid operator/],
  ["SUP-ONE", oneValue(FACTORY, 70), /come from the point's grid operator/],
  ["BG-NORTH", schedulesCsv(`BG-SOUTH,BG-NORTH,sale,${AT},70\n`), /schedule of BG-SOUTH comes from that group/],
  ["AREA", schedulesCsv(`BG-SOUTH,BG-NORTH,sale,${AT},70\n`), /schedule of BG-SOUTH comes from that group/],
  ["BG-NORTH", pricesCsv(`imbalance,${AT},7000\n`), /prices come from the control area operator/],
  ["BG-NORTH", "party_id,name,role\nBG-NORTH,North,operator balance_group\n", /come from the market's operator/],
  ["BG-NORTH", '{"clearing": {"ramp": false}}', /come from the market's operator/],
  ["STRANGER", oneValue(FACTORY, 70), /not a party of this market/],
];

function r15(number, stamp = "20241105030000") {
  const header = {
    sender: "GRID-A",
    receiver: "AGENT",
    contract: "C1",
    createdAt: Date.parse("2024-11-05"),
    zone: Zone.named("Europe/Vienna"),
  };
  const readings = [
    {
      meteringPoint: "90000000000001",
      readingId: `R${number}`,
      from: "2024-08-01",
      to: "2024-09-01",
      kwh: 100 + number,
    },
  ];
  const flow = `GRID-A_R15_AGENT_C1_0000${number}`;
  return [`${flow}_${stamp}.zip`, zipOf({ [`${flow}_00001_00001.xml`]: writeR15(header, readings) })];
}

let market: TestMarket;
const dropOne = async (name, content, sender?, hints?) => (await market.drop({ [name]: content }, sender, hints))[0];
const errorsOf = ({ errors }) => errors.map(describeProblem).join("\n");
beforeAll(async () => {
  market = await testMarket(OCTOBER.dataArrives);
  await market.upload(OCTOBER_FILES);
});
// No log line holds a meter value.
afterEach(() => expect(JSON.stringify(market.logged)).not.toMatch(/seven|kwh/i));
afterAll(() => market[Symbol.asyncDispose]());

describe("a receipt", () => {
  test("counts what was accepted, and lies where the sender can fetch it", async () => {
    const receipt = await dropOne("März + April 100%.csv", oneValue(FACTORY, 2), "GRID-A");
    expect(receipt).toMatchObject({
      status: "accepted",
      sender: "GRID-A",
      file: "März + April 100%.csv",
      counts: { series: 1, values: 1 },
    });
    expect(receipt.receivedAt).toBe("2024-11-05T10:00:00.000Z");
    expect(await market.platform.reports.getJson(`${receipt.key.replace("inbox/", "receipts/")}.json`)).toEqual(
      receipt,
    );
  });

  test("calls the same content under another name a duplicate", async () => {
    expect(await dropOne("again.csv", OCTOBER_FILES["energy.csv"])).toMatchObject({
      status: "duplicate",
      duplicateOf: { file: "energy.csv" },
    });
  });

  test("names place and cause of a rejection, and the original is kept", async () => {
    const receipt = await dropOne("last-line-wrong.csv", LAST_LINE_WRONG);
    expect(receipt).toMatchObject({
      status: "rejected",
      errors: [{ file: "last-line-wrong.csv", line: 2981, field: "kwh", value: "seven" }],
    });
    expect((await market.platform.inbox.get(receipt.key)).toString()).toBe(LAST_LINE_WRONG);
  });

  test("is also given for an empty file, and for a name that no file system takes", async () => {
    expect(await dropOne("empty.csv", "")).toMatchObject({ status: "rejected" });
    expect(await dropOne(`${"ü".repeat(200)}:?.csv`, "nonsense")).toMatchObject({ status: "rejected" });
  });

  test("asks for the point of a file that names none", async () => {
    const content = `direction,start,kwh\nconsumption,${AT},2\n`;
    expect(errorsOf(await dropOne("values.csv", content))).toMatch(/metering.point/);
    expect(await dropOne("values.csv", content, "operator", { meteringPoint: FACTORY })).toMatchObject({
      status: "accepted",
    });
  });
});

describe("a partner", () => {
  test.each(NOT_THEIRS)("%s may not deliver what is another's (%#)", async (sender, content, reason) => {
    const receipt = await dropOne("file", content, sender);
    expect([receipt.status, errorsOf(receipt)]).toEqual(["rejected", expect.stringMatching(reason)]);
  });

  test("whose files keep being rejected raises the alarm", async () => {
    const alarms = () => market.logged.filter(({ message }) => message === "RejectionStreaks").length;
    const before = alarms();
    for (const attempt of [1, 2, 3, 4]) await dropOne("bad.csv", `attempt ${attempt}`, "SUP-TWO");
    expect(alarms()).toBe(before);
    await dropOne("bad.csv", "attempt 5", "SUP-TWO");
    expect(alarms()).toBe(before + 1);
  });
});

test("R15 archives", async () => {
  await step(
    "count once when they come again under another name, and status shows those that have not come",
    async () => {
      await market.upload(Object.fromEntries([r15(1), r15(4)]), "GRID-A");
      const [[name], [, content]] = [r15(1, "20241106030000"), r15(1)];
      expect(await dropOne(name, zipOf({ [name]: content }, 0), "GRID-A")).toMatchObject({ status: "duplicate" });
      expect((await market.cli("status")).out).toContain("numbers 2 to 3 from GRID-A to AGENT, contract C1");
    },
  );

  await step("that are encrypted open once their key is in the key ring", async () => {
    const key = { key: "a1".repeat(16), iv: "b2".repeat(16) };
    const [name, content] = r15(2);
    expect(errorsOf(await dropOne(name, encrypted(content, key), "GRID-A"))).toMatch(/key ring is empty/);
    await writeFile(join(market.folder, "archive-keys.json"), JSON.stringify({ keys: [key] }));
    expect(await dropOne(name, encrypted(content, key), "GRID-A")).toMatchObject({
      status: "accepted",
      counts: { reading: 1 },
    });
    expect((await market.cli("status", "--json")).json.flowGaps).toMatchObject([{ firstMissing: 3, lastMissing: 3 }]);
  });
});

test("a run beside rejected files and values for an unknown point", async () => {
  await using own = await testMarket(OCTOBER.dataArrives);
  await own.upload(OCTOBER_FILES);
  await own.drop({ "last-line-wrong.csv": LAST_LINE_WRONG });
  for (const [sender, file] of NOT_THEIRS) await own.drop({ file }, sender);

  await step("takes the values at first, which count only if the point turns out to be the sender's", async () => {
    const [{ warnings }] = await own.upload({ "early.csv": oneValue("LATER", 70) }, "GRID-B");
    expect(warnings[0].message).toMatch(/not registered yet/);
    await own.upload({ "later.csv": pointRow("LATER", "GRID-A") }, "GRID-A");
  });

  await step("counts nothing of the rejected files, and lists what was left out", async () => {
    const run = await own.at(OCTOBER.calculation).run("first-clearing", "2024-10");
    expect(run.parties.map(({ billedEur }) => billedEur)).toEqual(["149.00", "-298.00"]);
    expect(await own.report(run.run, "completeness.csv")).toMatch(/LATER.*GRID-B|GRID-B.*LATER/);
  });

  await step("logs no meter value", async () => {
    const fields = own.logged.flatMap(({ level, fields = {} }) => (level === "metric" ? [] : Object.keys(fields)));
    expect(fields).toEqual(expect.arrayContaining(["delivery", "run"]));
    expect(JSON.stringify(own.logged)).not.toMatch(/seven|kwh/i);
  });
});
