import { expect, test } from "vitest";
import { ROUTES } from "../../functions/api/routes.ts";
import { contracts, customers, said, tariffs } from "../billing-input/files.ts";
import { testMarket } from "../support/market.ts";
import { energyCsv, FACTORY, MASTER_DATA, rowsFor, SOLAR_PARK } from "../support/small-market.ts";
import { step } from "../support/step.ts";

const ADDRESS = {
  street: "Lindenweg 1",
  zip: "4644",
  city: "Scharnstein",
  country: "AT",
  iban: "AT483200000012345864",
};
const OF_SUPPLIER = { issuer: "SUP-ONE", contract: "S1", payer: "ANNA", metering_point: FACTORY, tariff: "POWER" };
const DAILY_EURO = { tariff: "FEE", charge: "fee", kind: "time", per: "year", price: "365" };
const FEE_CONTRACT = { metering_point: "", tariff: "FEE" };
const factoryUses = (kwh) => ({ "energy.csv": energyCsv(rowsFor("2024-10", `${FACTORY},consumption`, kwh)) });

async function billingMarket(start, files) {
  const market = await testMarket(start);
  const people = ["ANNA", "BEN"].map((id) => ({ party_id: id, name: id, ...ADDRESS }));
  await market.upload({ ...MASTER_DATA, "customers.csv": customers(...people), ...files });
  const json = async (...words) => (await market.cli(...words, "--json")).json;
  const issued = async () =>
    (await json("invoices")).map(({ issuer, party, netEur }) => `${issuer} ${party} ${netEur}`).sort();
  const drafts = async (run, choice = {}) =>
    (await market.rows(run, "totals.csv", choice))
      .map(({ issuer, payer, net_eur }) => `${issuer} ${payer} ${net_eur}`)
      .sort();
  const warnings = async () =>
    (await json("status")).warnings.filter((one) => /billing/.test(one) || /billed/.test(one)).join("\n");
  return Object.assign(market, { json, issued, drafts, warnings });
}

test("a month of two issuers, from their drafts to billing it again", async () => {
  const [FIRST, SECOND, THIRD] = [1, 2, 3].map((number) => `billing-2024-10-${number}`);
  // In October the factory takes 2,980 kWh: 238.40 for the grid and 596.00 for the power.
  await using market = await billingMarket("2024-11-05T10:00:00Z", {
    "tariffs.csv": tariffs({}, { issuer: "SUP-ONE", tariff: "POWER", price: "0.2" }),
    "contracts.csv": contracts({ payer: "SUP-ONE", metering_point: FACTORY }, OF_SUPPLIER, {
      ...{ contract: "K2", payer: "BEN", metering_point: SOLAR_PARK, direction: "generation" },
    }),
    ...factoryUses(1),
  });
  const { json, issued, drafts, warnings } = market;
  const refusal = async (...words) => (await market.cli(...words)).err;

  await step("the schedule publishes drafts, and names what it leaves out", async () => {
    expect((await json("preview", "billing", "2024-10")).parties.map(({ billedEur }) => billedEur)).toEqual([
      "238.40",
      "596.00",
    ]);
    await market.at("2024-11-25T10:00:00Z").tick();
    const run = await json("status", FIRST);
    expect(run).toMatchObject({
      status: "communicated",
      participants: ["GRID-A", "SUP-ONE"],
      dates: { clearing: "2024-12-02" },
    });
    expect(run.notices).toContain("Contract K2 of GRID-A is left out: energy is missing on 2024-10-01.");
    expect(await drafts(FIRST, { party: "SUP-ONE" })).toEqual(["SUP-ONE ANNA 596.00"]);
    expect((await market.cli("outbox", "--party", "GRID-A")).out).toContain(`runs/${FIRST}/v1/left-out.csv`);
    expect(await issued()).toEqual([]);
  });

  await step("a line is explained to its issuer and its payer, and to nobody else", async () => {
    const { billing } = await json("explain", FIRST, "--party", "ANNA", "--limit", "2");
    expect(billing.contracts).toMatchObject([{ contract: "S1", billedEur: "596.00" }]);
    expect(billing.contracts[0].lines).toMatchObject([
      {
        quantity: "2980",
        tariffRow: { file: "tariffs.csv", line: 3 },
        sources: [{ file: "energy.csv" }],
        quarterHours: { rest: { kwh: "2978.000" } },
      },
    ]);
    const at = ["--contract", "K1", "--charge", "use", "--at", "2024-10-27T02:15:00+01:00"];
    expect((await market.cli("explain", FIRST, "--party", "SUP-ONE", ...at)).out).toMatch(
      /2980 kWh x 0.08 .*02:15 \+01:00 +1.000.*energy.csv/s,
    );
    expect(await refusal("explain", FIRST, "--party", "ANNA", "--contract", "K1")).toContain("has no contract K1");
    expect(await refusal("explain", FIRST, "--party", "SUP-TWO")).toContain("has no part");
    expect((await market.cli("explain", FIRST, "--party", "BEN")).out).toContain("left out: energy is missing");
  });

  await step("an issuer approves its own drafts, and a later version leaves them as they are", async () => {
    const route = ROUTES["POST /api/runs/{run}/approvals"];
    const caller = { platform: market.platform, user: { name: "desk@grid.example", role: "partner", party: "GRID-A" } };
    const approved = await route.answer(caller, { run: FIRST, party: "GRID-A", version: 1 });
    expect(route.output.parse(approved).approvals).toMatchObject([{ issuer: "GRID-A", version: 1 }]);
    await market.embedded.rest();
    expect(await json("approve", FIRST, "--issuer", "GRID-A")).toMatchObject({ status: "communicated" });
    expect(await issued()).toEqual(["GRID-A SUP-ONE 238.40"]);
    expect(await refusal("approve", FIRST, "--issuer", "SUP-TWO")).toContain("has no drafts");
    expect(await refusal("object", FIRST, "--party", "GRID-A", "--reason", "Late.")).toContain("are final");

    await market.at("2024-11-26T10:00:00Z").upload(factoryUses(2));
    await json("recalculate", FIRST, "--reason", "The meter counted half.");
    expect(await drafts(FIRST)).toEqual(["GRID-A SUP-ONE 238.40", "SUP-ONE ANNA 1192.00"]);
    const { billing } = await json("explain", FIRST, "--party", "SUP-ONE");
    expect(billing.contracts.map(({ lines }) => lines[0].quantity)).toEqual(["5960", "2980"]);
    expect(await refusal("approve", FIRST, "--version", "1")).toContain("review version 2 first");
    await json("hold", FIRST, "--reason", "Wait.");
    expect(await refusal("approve", FIRST)).toContain("holds");
    await json("release", FIRST, "--reason", "Go on.");
    expect(await json("approve", FIRST, "--version", "2", "--by", "Eva")).toMatchObject({
      status: "cleared",
      next: "done",
    });
    expect(await issued()).toEqual(["GRID-A SUP-ONE 238.40", "SUP-ONE ANNA 1192.00"]);
    expect(await json("log", "--party", "SUP-ONE")).toMatchObject([{ action: "approve", by: "Eva" }]);
    expect(await warnings()).toMatch(/left out 1 contract.*have changed since billing-2024-10-1/s);
  });

  await step("the next run bills the differences, and one issuer's objection holds no other", async () => {
    const dearer = tariffs({ issuer: "SUP-ONE", tariff: "POWER", price: "0.21" });
    await market.at("2024-12-02T10:00:00Z").upload({ "dearer.csv": dearer });
    expect(await market.run("billing", "2024-10")).toMatchObject({ run: SECOND, status: "communicated" });
    expect(await drafts(SECOND)).toEqual(["GRID-A SUP-ONE 238.40", "SUP-ONE ANNA 59.60"]);
    await json("object", SECOND, "--party", "SUP-ONE", "--reason", "Which price?");
    expect(await refusal("approve", SECOND, "--issuer", "SUP-ONE")).toContain("open objection");
    await market.at("2024-12-09T10:00:00Z").tick();
    expect(await issued()).toEqual(["GRID-A SUP-ONE 238.40", "GRID-A SUP-ONE 238.40", "SUP-ONE ANNA 1192.00"]);
    await json("resolve", SECOND, "--party", "SUP-ONE", "--reject");
    expect(await market.run("billing", "2024-10")).toMatchObject({ run: SECOND, status: "cleared" });
    expect(await issued()).toContain("SUP-ONE ANNA 59.60");
  });

  await step("data that changes no amount starts no run", async () => {
    expect(await market.upload({ "other.csv": tariffs({ tariff: "UNUSED" }) })).toMatchObject([{ warnings: [] }]);
    expect(await warnings()).toContain("have changed");
    expect(await json("run", "billing", "2024-10")).toMatchObject({
      run: SECOND,
      status: "cleared",
      isUnchanged: true,
    });
    expect(await warnings()).toMatch(/^2024-10 is not billed in full. Contract K2[^\n]*$/);
  });

  await step("a cancelled bill is billed again, and then cannot be issued anew", async () => {
    const { number } = (await json("invoices")).find(({ netEur }) => netEur === "1192.00");
    await json("cancel", number);
    expect(await warnings()).toContain("has been cancelled");
    expect(await market.run("billing", "2024-10")).toMatchObject({ run: THIRD });
    expect(await drafts(THIRD)).toEqual(["SUP-ONE ANNA 1192.00"]);
    await json("approve", THIRD);
    expect(await refusal("reissue", number)).toContain(THIRD);
  });

  await step("every version verifies", async () => {
    for (const which of [[FIRST, "--version", "1"], [FIRST], [SECOND], [THIRD]]) {
      expect(await json("verify", ...which)).toMatchObject({ isVerified: true, problems: [] });
    }
  });

  await step(
    "receipts tell what changes a bill, and the run counts the kWh that are left without a price",
    async () => {
      const receipts = await market.upload({
        ...factoryUses(3),
        "vat.csv": customers({ party_id: "ANNA", name: "ANNA", vat_treatment: "not_taxable" }),
        "night.csv": tariffs({ valid_from: "2024-10-31", hours: "00:00-06:00" }),
        "ended.csv": tariffs(
          { issuer: "SUP-ONE", tariff: "POWER", valid_to: "2024-09-01" },
          { ...DAILY_EURO, issuer: "SUP-ONE", tariff: "POWER" },
        ),
      });
      for (const receipt of receipts) expect(said(receipt.warnings)).toContain("what was billed for 2024-10");
      expect(said(receipts[2].warnings)).toContain("these kWh are not billed");
      const { run, notices } = await market.run("billing", "2024-10");
      expect(notices.join()).toContain(
        "Contract K1 of GRID-A: 216.000 kWh from 2024-10-31 until 2024-11-01 are not billed",
      );
      expect(await market.rows(run, "warnings.csv", { party: "SUP-ONE" })).toMatchObject([
        { contract: "S1", unbilled_kwh: "8940.000" },
      ]);
    },
  );
});

test("a quarter at one euro a day, with a move, months out of order and contracts that are taken back", async () => {
  const quarterly = { ...FEE_CONTRACT, cycle: "quarter" };
  await using market = await billingMarket("2025-02-03T10:00:00Z", {
    "tariffs.csv": tariffs(DAILY_EURO),
    "old.csv": contracts({ ...quarterly, contract: "OLD", payer: "ANNA", valid_to: "2024-11-15" }),
  });
  const { json, issued, drafts } = market;
  const newcomer = { ...quarterly, contract: "NEW", payer: "CARL", valid_from: "2024-11-15" };
  const [{ id: receipt }] = await market.upload({
    "new.csv": contracts(newcomer),
    "carl.csv": customers({ party_id: "CARL", name: "Carl" }),
  });

  await step("of two open runs with the same final bill, the first to be issued has it", async () => {
    expect(await market.run("billing", "2024-10")).toMatchObject({
      reasons: ["no contract is to be billed for 2024-10"],
    });
    for (const month of ["2024-12", "2024-11"]) await market.run("billing", month);
    expect(await drafts("billing-2024-12-1")).toEqual(["GRID-A ANNA 45.00", "GRID-A CARL 47.00"]);
    await json("approve", "billing-2024-11-1");
    expect((await market.cli("approve", "billing-2024-12-1")).err).toContain("billing-2024-11-1 has issued bills");
    expect(await market.run("billing", "2024-12")).toMatchObject({ version: 2 });
    expect(await drafts("billing-2024-12-1")).toEqual(["GRID-A CARL 47.00"]);
  });

  await step("a bill that waits for an address stands, and goes out when that comes", async () => {
    expect(await json("approve", "billing-2024-12-1")).toMatchObject({ waitingInvoices: [{ party: "CARL" }] });
    await market.upload({ "address.csv": customers({ party_id: "CARL", name: "Carl", ...ADDRESS }) });
    expect(await market.run("billing", "2024-12")).toMatchObject({ run: "billing-2024-12-1", waitingInvoices: [] });
    expect(await issued()).toEqual(["GRID-A ANNA 45.00", "GRID-A CARL 47.00"]);
  });

  await step("a shortened contract and a withdrawn one are credited once", async () => {
    await market.upload({
      "shorter.csv": contracts({ ...quarterly, contract: "OLD", payer: "ANNA", valid_to: "2024-10-21" }),
    });
    await json("withdraw", receipt, "--reason", "Nobody moved in.");
    for (const month of ["2024-11", "2024-12"]) await json("approve", (await market.run("billing", month)).run);
    expect(await drafts("billing-2024-11-2")).toEqual(["GRID-A ANNA -25.00"]);
    expect(await drafts("billing-2024-12-2")).toEqual(["GRID-A CARL -47.00"]);
    expect((await json("explain", "billing-2024-12-2", "--party", "CARL")).billing.contracts).toMatchObject([
      { reason: "reversal" },
    ]);
    expect(await market.run("billing", "2024-10")).toMatchObject({
      status: "communicated",
      parties: [{ billedEur: "0.00" }],
    });
    expect(await issued()).toEqual([
      "GRID-A ANNA -25.00",
      "GRID-A ANNA 45.00",
      "GRID-A CARL -47.00",
      "GRID-A CARL 47.00",
    ]);
  });

  await step(
    "a provisional run takes in what has come by its date, and both of two racing runs cannot bill it",
    async () => {
      const brief = { ...FEE_CONTRACT, contract: "BRIEF", payer: "BEN", cycle: "quarter", valid_from: "2025-01-01" };
      await market.upload({ "brief.csv": contracts({ ...brief, valid_to: "2025-01-11" }) });
      expect(await market.run("billing", "2025-01")).toMatchObject({ provisionalUntil: "2025-02-25" });
      await market.upload({ "longer.csv": contracts({ ...brief, valid_to: "2025-01-21" }) });
      expect(await market.at("2025-02-25T10:00:00Z").run("billing", "2025-01")).toMatchObject({ version: 2 });
      await market.at("2025-04-28T10:00:00Z").run("billing", "2025-03");
      await Promise.all(["01", "03"].map((month) => market.cli("approve", `billing-2025-${month}-1`)));
      expect((await issued()).filter((one) => one.includes("BEN")).length).toBeLessThan(2);
      for (const month of ["2025-01", "2025-03"]) await json("approve", (await market.run("billing", month)).run);
      expect((await issued()).filter((one) => one.includes("BEN"))).toEqual(["GRID-A BEN 20.00"]);
    },
  );

  await step("a bill that is cancelled together with its contract leaves nothing to bill or to warn of", async () => {
    const [{ id }] = await market.upload({
      "wrong.csv": contracts({
        ...FEE_CONTRACT,
        contract: "WRONG",
        payer: "BEN",
        valid_from: "2025-02-01",
        valid_to: "2025-02-04",
      }),
    });
    await json("approve", (await market.run("billing", "2025-02")).run);
    await json("cancel", (await json("invoices", "--period", "2025-02"))[0].number);
    await json("withdraw", id, "--reason", "There is no such contract.");
    const noticesOf = async () => (await json("status", "billing-2025-02-1")).notices.join();
    expect(await noticesOf()).toContain("has been cancelled");
    expect(await market.run("billing", "2025-02")).toMatchObject({ run: "billing-2025-02-1", status: "cleared" });
    expect(await noticesOf()).toBe("");
  });
});
