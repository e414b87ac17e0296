import { globSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { describeProblem } from "../../domain/intake/problems.ts";
import { testMarket } from "../support/market.ts";
import { step } from "../support/step.ts";

const QUARTER = "2025-Q1";
const DETAILS = "BE0999000001,Kaai 1,9000,Gent,BE,BE68539007547034";
const PARTIES = `party_id,name,role,vat_number,street,zip,city,country,iban\n${[
  ["AGENT", "operator"],
  ...["EAST", "WEST", "NORTH", "HUB"].map((id) => [id, "grid_operator"]),
  ["BRP", "balance_group"],
  ...["ASH", "BIRCH"].map((id) => [id, "supplier"]),
]
  .map(([id, role]) => `${id},${id} NV,${role},${DETAILS}\n`)
  .join("")}`;
const naming = (...rows: string[]) => `party_id,name,role,aggregation_sender,email\n${rows.join("\n")}\n`;
const prices = (from, to) => `kind,start,end,eur_per_mwh\nreference,${from},${to},100\n`;
const volumes = (...rows: string[]) =>
  `Grid Access Provider,Balance Responsible Party,Balance Supplier,Direction,Meter Type,DCP Type,Value,Unit,Timestamp\n${rows.join("")}`;
/** ASH's customers inject in the east, and BIRCH's take it in the west. */
const injected = (month, kwh, types = "AMR,T010000") => `EAST,BRP,ASH,BR3,${types},${kwh},KWH,${month}-15T11:00:00\n`;
const taken = (month, kwh) => `WEST,BRP,BIRCH,BR4,SMR3,T010000,${kwh},KWH,${month}-15T11:00:00\n`;
const shared = (month, kwh) => ({ [`${month}-${kwh}.csv`]: volumes(injected(month, kwh), taken(month, kwh)) });

test("a Flemish quarter, from one sender's files through rectifications to phase 2", async () => {
  await using market = await testMarket("2025-02-20T09:00:00Z");
  const json = async (...words) => (await market.cli(...words, "--json")).json;
  const findings = async (content, sender?) => {
    const [{ status, errors, warnings }] = await market.drop({ "file.csv": content }, sender);
    return [status, ...[...errors, ...warnings].map(describeProblem)].join("\n");
  };
  const missing = async (...flags) =>
    (await json("missing", QUARTER, ...flags)).rows.map(
      ({ party, kind, subject, from, to }) => `${party} ${kind} ${subject} ${from} ${to}`,
    );
  const billed = ({ parties }) => parties.map(({ billedEur }) => billedEur);
  await market.upload({ "market.json": '{"timeZone": "Europe/Brussels", "holidays": "BE"}', "parties.csv": PARTIES });

  await step("a sender delivers for the grid operators that have named it, and for no other", async () => {
    const january = volumes(injected("2025-01", 300), taken("2025-01", 300));
    await market.upload({ "east.csv": naming("EAST,East,grid_operator,HUB,") });
    expect(await findings(january, "HUB")).toMatch(/^rejected\n.*shared volumes of WEST come from that grid operator/);
    expect(await findings(naming("ASH,Ash,supplier,HUB,"))).toMatch(/^rejected\n.*only a grid operator can name/);
    expect(await findings(naming("NORTH,North,grid_operator,HUP,"))).toMatch(/not registered yet.*nearest .* HUB/);
    await market.upload({
      "west.csv": naming("WEST,West,grid_operator,HUB,desk@west.example", "NORTH,North,grid_operator,,"),
    });
    expect(await findings(january, "NORTH")).toMatch(/^rejected/);
    expect(await findings(january, "HUB")).toBe("accepted");
  });

  await step("unknown types draw a warning, unless the market has a factor for them", async () => {
    const [{ id, warnings }] = await market.upload(
      { "odd.csv": volumes(injected("2025-02", 1, "SMR2,T10000")) },
      "EAST",
    );
    expect(warnings).toMatchObject([{ value: "SMR2", expected: "AMR or SMR3" }, { value: "T10000" }]);
    await market.cli("withdraw", id, "--reason", "Wrong types");
    await market.upload({
      "market.json": '{"timeZone": "Europe/Brussels", "holidays": "BE", "sharing": {"dcpFactors": {"CHP": "0.9"}}}',
    });
    expect(await findings(volumes(injected("2025-02", 0, "AMR,CHP")), "EAST")).toBe("accepted");
  });

  await step("missing names absent files, sums that do not balance and prices, each by its month's date", async () => {
    await market.at("2025-04-10T09:00:00Z").upload({
      "prices.csv": prices("2025-01-01T00:00+01:00", "2025-03-01T00:00+01:00"),
      "march.csv": volumes(injected("2025-03", 100), taken("2025-03", 60)),
    });
    expect(await missing()).toEqual([
      "HUB shared_volumes WEST 2025-02-01 2025-03-01",
      "WEST shared_volumes WEST 2025-02-01 2025-03-01",
      "EAST shared_volumes EAST 2025-03-15 2025-03-16",
      "HUB shared_volumes EAST 2025-03-15 2025-03-16",
      "HUB shared_volumes WEST 2025-03-15 2025-03-16",
      "WEST shared_volumes WEST 2025-03-15 2025-03-16",
      "AGENT price reference 2025-03-15 2025-03-16",
    ]);
    expect((await json("tick")).missing.filter(({ party }) => party === "WEST")).toMatchObject([
      { process: "reconciliation-1", month: "2025-02", due: "2025-03-30" },
      { process: "reconciliation-1", month: "2025-03", due: "2025-04-30" },
    ]);
    expect(globSync(join(market.folder, "buckets/reports/mail/WEST/missing-*"))).toHaveLength(2);
    await market.upload({ ...shared("2025-02", 200), ...shared("2025-03", 100) }, "HUB");
    await market.upload({ "more.csv": prices("2025-03-01T00:00+01:00", "2025-04-01T00:00+02:00") });
    expect([await missing(), (await json("tick")).missing]).toEqual([[], []]);
  });

  await step("and members' values, but only of a grid operator without rows", async () => {
    const points = `metering_point,direction,valid_from,valid_to,grid_operator,supplier,balance_group,metering
P-EAST,consumption,2025-03-30,,EAST,ASH,BRP,quarter_hour
P-NORTH,consumption,2025-03-30,,NORTH,ASH,BRP,quarter_hour
P-ALONE,consumption,2025-03-30,,NORTH,ASH,BRP,quarter_hour\n`;
    const members = `community,method,metering_point,direction,key_percent,valid_from
SUN,fixed,P-EAST,consumption,50,2025-03-30
SUN,fixed,P-NORTH,consumption,50,2025-03-30\n`;
    const receipts = await market.upload({ "points.csv": points, "members.csv": members });
    expect((await missing()).filter((row) => row.includes(" values "))).toEqual([
      "NORTH values P-NORTH 2025-03-30 2025-04-01",
    ]);
    for (const { id } of receipts) await market.cli("withdraw", id, "--reason", "A trial");
  });

  await step("a rectification follows the cleared phase 1, and bills the difference", async () => {
    expect(billed(await market.at("2025-06-25T09:00:00Z").run("reconciliation-1", QUARTER))).toEqual([
      "60.00",
      "-60.00",
    ]);
    expect((await market.cli("run", "rectification", QUARTER)).err).toContain("has not cleared yet");
    await market.at("2025-08-01T09:00:00Z").tick();
    expect(await json("run", "rectification", QUARTER)).toMatchObject({
      version: 0,
      reasons: ["no amount has changed since reconciliation-1-2025-Q1"],
    });
    await market.at("2025-09-01T09:00:00Z").upload(shared("2025-01", 350), "HUB");
    const run = await json("run", "rectification", QUARTER);
    expect(run).toMatchObject({ run: "rectification-2025-Q1-1", dates: { objectionsEnd: "2025-09-15" } });
    expect(billed(run)).toEqual(["5.00", "-5.00"]);
    expect((await market.cli("explain", run.run, "--party", "ASH")).out).toContain("2025-01-350.csv");
    expect(await market.at("2025-09-16T09:00:00Z").run("rectification", QUARTER)).toMatchObject({ status: "cleared" });
    expect(await market.run("rectification", QUARTER)).toMatchObject({ run: run.run });
  });

  await step("phase 2 waits for an open one, bills only the rest, and closes the quarter", async () => {
    await market.at("2026-06-20T09:00:00Z").upload(shared("2025-02", 180), "HUB");
    expect(billed(await market.run("rectification", QUARTER))).toEqual(["-2.00", "2.00"]);
    await market.at("2026-06-25T09:00:00Z").upload(shared("2025-03", 110), "HUB");
    await expect(market.run("reconciliation-2", QUARTER)).rejects.toThrow(
      "rectification-2025-Q1-2, which has not cleared",
    );
    expect(billed(await market.at("2026-07-10T09:00:00Z").run("reconciliation-2", QUARTER))).toEqual(["1.00", "-1.00"]);
    await market.at("2026-08-03T09:00:00Z").run("reconciliation-2", QUARTER);
    const invoices = await json("invoices", "--party", "ASH");
    expect(invoices.map(({ netEur }) => netEur)).toEqual(["60.00", "5.00", "-2.00", "1.00"]);
    for (const { run } of invoices) expect(await json("verify", run)).toMatchObject({ isVerified: true });
    await market.upload(shared("2025-03", 120), "HUB");
    expect((await market.cli("run", "rectification", QUARTER)).err).toContain("closed for good");
  });

  await step("no aggregates have gone out, since no point is in a balance group", async () => {
    await market.upload({
      "market.json": '{"timeZone": "Europe/Brussels", "holidays": "BE", "firstMonth": "2026-06"}',
    });
    expect((await json("tick")).warnings.join()).not.toContain("aggregates");
    expect(globSync(join(market.folder, "buckets/reports/outbox/*/aggregates"))).toEqual([]);
  });

  await step("a sender that is no longer named is refused", async () => {
    await market.upload({ "east.csv": naming("EAST,East,grid_operator,,") });
    expect(await findings(volumes(injected("2025-04", 1)), "HUB")).toMatch(/^rejected/);
  });
});
