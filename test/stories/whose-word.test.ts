import { expect, test } from "vitest";
import { Edition } from "../../domain/editions.ts";
import { writeMscons } from "../../domain/formats/mscons/write-mscons.ts";
import { Zone } from "../../domain/time/zone.ts";
import { listOutbox } from "../../storage/outbox.ts";
import { explained } from "../explain/adding-up.ts";
import { schedule, series } from "../formats/schedules/schedules.ts";
import { testMarket } from "../support/market.ts";
import { FACTORY, OCTOBER, OCTOBER_FILES, SOLAR_PARK, schedulesCsv } from "../support/small-market.ts";
import { step } from "../support/step.ts";

const RUN = "first-clearing-2024-10";
const AT = "2024-10-01T00:00:00Z";
const MEMBERS = "community,method,metering_point,direction,valid_from\n";
const zone = Zone.named("Europe/Vienna");

const messagesOf = ([receipt]) => receipt.warnings.map(({ message }) => message).join("\n");

/** The factory's energy in the quarter-hour `AT`. */
function mscons(created, kwh) {
  const start = Date.parse(AT) / 900_000;
  const values = { location: FACTORY, direction: "consumption", start, milliWh: Float64Array.of(kwh * 1e6) };
  const header = { sender: "GRID-A", receiver: "AGENT", reference: `R${kwh}`, createdAt: Date.parse(created), zone };
  return Buffer.concat([...writeMscons({ ...header, series: [values] })]);
}

/** An import in the hour from `AT`. Whoever sends it, the document has the same id. */
function importOf(megawatts, version) {
  const trade = { BusinessType: "A06", InArea: "HOME", OutArea: "ABROAD", InParty: "BG-NORTH", OutParty: "BG-NORTH" };
  const header = { SenderIdentification: "BG-NORTH", MessageVersion: version, Domain: "HOME" };
  return schedule([series(trade, new Array(4).fill(megawatts))], header);
}

async function inFirstEdition(work) {
  const { CURRENT } = Edition;
  Edition.CURRENT = new Edition(1);
  try {
    return await work();
  } finally {
    Edition.CURRENT = CURRENT;
  }
}

test("whose word counts, in each edition", async () => {
  await using market = await testMarket(OCTOBER.dataArrives);
  await market.upload({ ...OCTOBER_FILES, "club.csv": "party_id,name,role\nCLUB,Sonnenklub,community\n" });
  const reportsTo = async (party) => {
    const { files } = await listOutbox(market.platform, party, { prefix: "memberships/" });
    return Promise.all(files.map(async ({ key }) => (await market.platform.reports.get(key)).toString()));
  };
  const recalculate = async () => {
    await market.cli("object", RUN, "--party", "BG-NORTH", "--reason", "Please look again.");
    await market.cli("resolve", RUN, "--party", "BG-NORTH", "--uphold");
    await market.run("first-clearing", "2024-10");
  };
  const position = async () => {
    const { consumptionKwh, purchasesKwh } = (await explained(market, RUN, "BG-NORTH", { at: AT })).position;
    return [consumptionKwh, purchasesKwh].map(Number);
  };
  const listed = async (...kinds) =>
    (await market.rows(RUN, "completeness.csv"))
      .filter(({ finding }) => kinds.includes(finding))
      .map(({ finding, party, kwh }) => `${finding} ${party} ${kwh}`.trim())
      .sort();
  const NEW_KINDS = ["future_date", "schedule_mismatch", "unconfirmed_member"];

  await step("receipts warn of dates in the future", async () => {
    const ahead = await market.upload({ "ahead.edi": mscons("2034-11-02", 9) }, "GRID-A");
    expect(messagesOf(ahead)).toContain("is dated 2034-11-02T00:00:00.000Z, after its receipt");
    market.at("2024-11-06T10:00:00Z");
    const mended = await market.upload({ "mended.edi": mscons("2024-11-06", 5) }, "GRID-A");
    expect(messagesOf(mended)).not.toContain("after its receipt");
    const reading = `metering_point,direction,start,end,kwh\n${FACTORY},consumption,2033-09-01,2034-09-01,900\n`;
    expect(messagesOf(await market.upload({ "reading.csv": reading }, "GRID-A"))).toContain("ends in the future");
  });

  await step("a group is told that the control area operator's schedule stands", async () => {
    await market.upload({ "area.xml": importOf(1, 1) }, "AREA");
    expect(messagesOf(await market.upload({ "own.xml": importOf(3, 2) }, "BG-NORTH"))).toMatch(
      /2000.000 kWh is what BG-NORTH says it bought from ABROAD.*the operator's figure stands/,
    );
    expect(messagesOf(await market.upload({ "again.xml": importOf(1, 1) }, "AREA"))).toBe("");
    const renamed = schedulesCsv(`BG-NORTH,FOREIGN,purchase,${AT},7\nBG-NORTH,FOREIGN,purchase,2024-10-09T00:00Z,8\n`);
    expect(messagesOf(await market.upload({ "renamed.csv": renamed }, "BG-NORTH"))).toMatch(/ 7.000 kWh .*with ABROAD/);
  });

  await step("a community's claim is reported to the point's grid operator and supplier", async () => {
    const rows = `CLUB,dynamic,${FACTORY},consumption,2024-10-01\nCLUB,dynamic,${SOLAR_PARK},generation,2024-10-01\n`;
    expect(messagesOf(await market.upload({ "members.csv": MEMBERS + rows }, "CLUB"))).toContain("are reported");
    const named = async (party) => (await reportsTo(party)).join("").match(/AT\d+/g);
    expect(await Promise.all(["GRID-A", "SUP-ONE", "SUP-TWO", "GRID-B"].map(named))).toEqual([
      [FACTORY, SOLAR_PARK],
      [FACTORY],
      [SOLAR_PARK],
      null,
    ]);
    const [foreign] = await market.drop({ "members.csv": MEMBERS + rows }, "GRID-B");
    expect(foreign.errors[0].message).toBe("the point belongs to another grid operator");
  });

  market.at(OCTOBER.calculation);
  await step("edition 1 took the later date and the later schedule, and listed nothing", async () => {
    await inFirstEdition(() => market.run("first-clearing", "2024-10"));
    expect([await position(), await listed(...NEW_KINDS)]).toEqual([[9 - 2.5, 1.5 + 750 + 7], []]);
  });

  await step("edition 2 takes the correction and the operator's schedule, and lists the rest", async () => {
    await recalculate();
    expect(await position()).toEqual([5 - 2.5, 1.5 + 250]);
    expect(await listed(...NEW_KINDS)).toEqual([
      "future_date GRID-A",
      "future_date GRID-A 900.000",
      "schedule_mismatch BG-NORTH 2000.000",
      "schedule_mismatch BG-NORTH 7.000",
      "unconfirmed_member CLUB",
      "unconfirmed_member CLUB",
    ]);
    for (const version of ["1", "2"]) expect((await market.cli("verify", RUN, "--version", version)).code).toBe(0);
  });

  await step(
    "where confirmation is required, members share once the grid operator has returned the report",
    async () => {
      await market.upload({ "market.json": '{"sharing": {"requireConfirmation": true}}' });
      await recalculate();
      expect((await position())[0]).toBe(5);
      await market.upload({ "confirmed.csv": (await reportsTo("GRID-A"))[0] }, "GRID-A");
      await recalculate();
      expect([(await position())[0], await listed("unconfirmed_member")]).toEqual([5 - 2.5, []]);
    },
  );
});
