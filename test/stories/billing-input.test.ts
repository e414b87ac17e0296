import { writeFile } from "node:fs/promises";
import { join } from "node:path";
import { expect, test } from "vitest";
import { pinDeliveries } from "../../application/calculation/pin-deliveries.ts";
import { Pinned } from "../../application/calculation/pinned.ts";
import { readSchedule } from "../../application/schedule/schedule.ts";
import { tariffFaults } from "../../domain/billing/tariff-checks.ts";
import { readAddresses } from "../../storage/addresses.ts";
import { markBilled } from "../../storage/billed-contracts.ts";
import { ContractStore } from "../../storage/contracts.ts";
import { Accepted } from "../../storage/deliveries.ts";
import { IssuerStore } from "../../storage/issuers.ts";
import { PayerStore } from "../../storage/payers.ts";
import { readParties } from "../../storage/registers.ts";
import { contracts, customers, FEE, pngOf, said, tableOf, tariffs } from "../billing-input/files.ts";
import { testMarket } from "../support/market.ts";
import { energyCsv, pricesCsv, rowsFor } from "../support/small-market.ts";
import { step } from "../support/step.ts";

const SHARDS = 2;
const PARTIES = `party_id,name,role
MARKET,Market,operator
GRID-A,Grid A,grid_operator
SUP-ONE,Supplier One,supplier
VILLAGE,Village,community
`;
const points = tableOf({
  metering_point: "SHOP",
  direction: "consumption",
  valid_from: "2024-01-01",
  grid_operator: "GRID-A",
  metering: "quarter_hour",
});
const IBANS = ["AT611904300234573201", "AT483200000012345864"];

test("tariffs, contracts and customers, from their first files to their correction", async () => {
  await using market = await testMarket("2024-11-05T10:00:00Z");
  const { table } = market.platform;
  const send = async (content, sender = "GRID-A", name = "file.csv") => {
    const [receipt] = await market.drop({ [name]: content }, sender);
    return { ...receipt, errors: said(receipt.errors), warnings: said(receipt.warnings) };
  };
  const store = (filter = new Accepted(table)) => new ContractStore(table, SHARDS, filter);
  const payers = async () => new PayerStore(table, SHARDS, new Accepted(table), await readParties(table));
  const walk = async (filter?) => {
    const shards = await Promise.all([0, 1].map((shard) => Array.fromAsync(store(filter).ofShard(shard))));
    return shards
      .flat()
      .map(({ contract, meteringPoint }) => `${contract} ${meteringPoint}`)
      .sort();
  };
  const held = { supplier: "SUP-ONE", balance_group: "BG" };
  await market.upload({
    "parties.csv": PARTIES,
    "points.csv": points(held, { ...held, metering_point: "FARM" }, { ...held, metering_point: "BARN" }),
    "customers.csv": customers({ party_id: "C-900" }),
  });

  await step("come from their issuer or the operator", async () => {
    for (const content of [tariffs({}), contracts({}), customers({ issuer: "GRID-A" })]) {
      expect((await send(content, "SUP-ONE")).errors).toMatch(/line 2, issuer: SUP-ONE may not deliver this/);
    }
    expect((await send(customers({ role: "customer supplier" }))).errors).toMatch(/may not deliver/);
    expect(await send(tariffs({}, FEE, { ...FEE, tariff: "CLUB" }))).toMatchObject({ errors: "", warnings: "" });
    expect(await send(customers({ iban: IBANS[0] }))).toMatchObject({ errors: "", warnings: "" });
    const club = { contract: "K2", payer: "C-900", metering_point: "", tariff: "CLUB" };
    expect(await send(contracts({}, club))).toMatchObject({ errors: "", warnings: "", counts: { contract: 2 } });
    expect((await send(tariffs({}), "C-900")).errors).toMatch(/not a party of this market/);
  });

  await step("keep each issuer's customers apart, and out of the register", async () => {
    expect(await send(customers({ name: "Jan Maes", iban: IBANS[1] }), "SUP-ONE")).toMatchObject({ warnings: "" });
    const found = await payers();
    expect(await found.get("GRID-A", "C-100")).toMatchObject({ name: "Ida Berger", account: "GRID-A~C-100" });
    expect(await found.get("SUP-ONE", "C-100")).toMatchObject({ name: "Jan Maes", account: "SUP-ONE~C-100" });
    expect(await found.get("VILLAGE", "C-100")).toBeUndefined();
    expect(await found.get("VILLAGE", "C-900")).toMatchObject({ account: "C-900" });
    expect(await found.get("GRID-A", "SUP-ONE")).toMatchObject({ name: "Supplier One", account: "SUP-ONE" });
    expect([...(await readParties(table)).keys()].sort()).toEqual(["GRID-A", "MARKET", "SUP-ONE", "VILLAGE"]);
    expect((await send(customers({ party_id: "SUP-ONE" }))).errors).toMatch(/a party of the market has this id/);
  });

  await step("tell when and by whom an IBAN changed, and keep what a file has no column for", async () => {
    const { warnings } = await send(customers({ issuer: "GRID-A", iban: IBANS[1] }), "operator");
    expect(warnings).toContain(`the IBAN of C-100 changes from ${IBANS[0]} to ${IBANS[1]}`);
    await send(customers({ city: "Graz" }));
    expect(await (await payers()).get("GRID-A", "C-100")).toMatchObject({ city: "Graz", iban: IBANS[1] });
    expect(await (await payers()).ibanChanges("GRID-A~C-100")).toMatchObject([{ delivery: { sender: "operator" } }]);
  });

  await step("let an issuer take an id of the operator's for itself alone, which changes the IBAN", async () => {
    await send(customers({ party_id: "C-901", iban: IBANS[0] }), "operator");
    const { warnings } = await send(customers({ party_id: "C-901", iban: IBANS[1] }), "SUP-ONE");
    expect(warnings).toMatch(/the operator has a customer with this id too/);
    expect(await (await payers()).get("GRID-A", "C-901")).toMatchObject({ iban: IBANS[0] });
    expect(await (await payers()).ibanChanges("SUP-ONE~C-901")).toMatchObject([{ previous: IBANS[0] }]);
    expect(await (await payers()).ibanChanges("C-901")).toEqual([]);
  });

  await step("name mistyped ids with the nearest one that the sender may know", async () => {
    const slips = { contract: "K3", payer: "C-010", metering_point: "FRAM", tariff: "HOMF" };
    const { id, warnings } = await send(contracts(slips));
    for (const nearest of ["C-100", "FARM", "HOME"]) expect(warnings).toContain(`nearest registered id is ${nearest}`);
    const stranger = await send(contracts({ ...slips, issuer: "VILLAGE" }), "VILLAGE");
    expect(stranger.warnings).not.toMatch(/C-100|FARM|HOME/);
    for (const receipt of [id, stranger.id]) await market.cli("withdraw", receipt, "--reason", "slips");
    expect(await walk()).toEqual(["K1 SHOP", "K2 undefined"]);
  });

  await step("warn of a stranger's point, and of one that is billed twice", async () => {
    const stranger = await send(contracts({ issuer: "VILLAGE", contract: "V1" }), "VILLAGE");
    expect(stranger.warnings).toMatch(/VILLAGE is not the grid operator, the supplier or a community of SHOP/);
    expect(stranger.warnings).not.toMatch(/K1|SUP-ONE/);
    const twice = await send(contracts({ contract: "K4", payer: "C-900", valid_from: "2024-06-01" }));
    expect(twice.warnings).toMatch(/billed twice from 2024-06-01: contract K1/);
    for (const { id } of [stranger, twice]) await market.cli("withdraw", id, "--reason", "not meant");
  });

  await step("find a corrected contract at its new point alone, unless it was pinned before", async () => {
    const { pinned } = await pinDeliveries(table, "2024-10", market.platform.clock().toISOString());
    expect(pinned.deliveries.map(({ file }) => file)).toEqual(["parties.csv"]);
    expect((await send(contracts({ metering_point: "FARM", tariff: "CLUB" }))).errors).toMatch(
      /line 2, metering_point: contract K1 has SHOP here on line 2 .*tariff HOME from 2024-01-01/,
    );
    const { warnings } = await send(contracts({ metering_point: "FARM", payer: "C-900" }));
    expect(warnings).toContain("contract K1 has payer C-900, not C-100 and metering_point FARM, not SHOP");
    expect(await walk()).toEqual(["K1 FARM", "K2 undefined"]);
    expect(await store().ofPoint("SHOP")).toEqual([]);
    expect(await Array.fromAsync(store().ofPayer("GRID-A", "C-100"))).toEqual([]);
    expect(await Array.fromAsync(store().ofPayer("GRID-A", "C-900"))).toHaveLength(2);
    expect(await walk(new Pinned(market.platform, { ...pinned, edition: 2 }, ""))).toEqual(["K1 SHOP", "K2 undefined"]);
  });

  await step("let a billed contract end, but not change", async () => {
    const billed = { contract: "K1", point: { id: "FARM", direction: "consumption" }, cycle: "2024-10" };
    const bill = { issuer: "GRID-A", payer: "C-900", selfBilled: false, run: "billing-2024-10-1", contracts: [billed] };
    await markBilled(table, SHARDS, [bill]);
    const terms = { metering_point: "FARM", payer: "C-900" };
    for (const change of [{ payer: "C-100" }, { metering_point: "BARN" }, { cycle: "year" }, { self_billed: "yes" }]) {
      const { errors } = await send(contracts({ ...terms, ...change }));
      expect(errors).toContain(`${Object.keys(change)[0]}: contract K1 has been billed in billing-2024-10-1`);
    }
    const { warnings } = await send(contracts({ ...terms, valid_to: "2024-12-01" }));
    expect(warnings).toContain("from 2024-12-01 on, contract K1 no longer holds");
  });

  await step("check a file together with the earlier rows, also in inspect", async () => {
    const levy = tariffs({ charge: "levy", kind: "percent", price: "7", of: "use extra" });
    await writeFile(join(market.scratch, "levy.csv"), levy);
    const inspect = () => market.cli("inspect", join(market.scratch, "levy.csv"));
    expect(await inspect()).toMatchObject({ code: 1, out: expect.stringMatching(/percent of extra, which is not/) });
    const extra = await send(tariffs({ ...FEE, charge: "extra" }));
    expect(await inspect()).toMatchObject({ code: 0 });
    await send(levy);
    expect((await send(tariffs({ ...FEE, valid_to: "2024-01-01", charge: "extra" }))).errors).toMatch(
      /percent of extra/,
    );
    expect((await send(tariffs({ tariff: "CLUB" }))).errors).toMatch(
      /line 2, kind: contract K2 has this tariff but no point/,
    );
    expect((await send(contracts({ contract: "K5", metering_point: "" }))).errors).toMatch(/the contract has no point/);
    await market.cli("withdraw", extra.id, "--reason", "not agreed");
    expect(
      tariffFaults(await new IssuerStore(table, SHARDS, new Accepted(table)).tariff("GRID-A", "HOME")),
    ).toHaveLength(1);
  });

  await step("say how a price changes, and that the old file does not bring it back", async () => {
    const { warnings } = await send(tariffs({ price: "0.09", valid_from: "2024-07-01" }));
    expect(warnings).toContain(
      "from 2024-07-01 on, charge use of tariff HOME changes from 0.08 (VAT 20) to 0.09 (VAT 20)",
    );
    const again = await send(tariffs({}, FEE, { ...FEE, tariff: "CLUB" }));
    expect(again).toMatchObject({ status: "duplicate", warnings: expect.stringMatching(/HOME has been displaced/) });
  });

  await step("keep plans, addresses and logos with their issuer", async () => {
    const plans = tableOf({ issuer: "GRID-A", net_eur: "40", vat_percent: "20", valid_from: "2024-01-15" });
    expect((await send(plans({ contract: "K1" }, { contract: "K9" }))).warnings).toMatch(
      /line 3, contract: .*not registered/,
    );
    expect((await store().get({ issuer: "GRID-A", contract: "K1" })).instalments).toHaveLength(1);
    const addresses = tableOf({ metering_point: "FARM", zip: "8010", country: "at" });
    await send(addresses({ city: "Graz" }), "operator");
    await send(addresses({ city: "Gratkorn" }), "SUP-ONE");
    const cityFor = async (issuer) =>
      (await readAddresses(table, SHARDS, new Accepted(table), issuer, ["FARM"])).get("FARM").city;
    expect([await cityFor("GRID-A"), await cityFor("SUP-ONE")]).toEqual(["Graz", "Gratkorn"]);
    await send(pngOf({ width: 9 }), "operator", "logo.png");
    await send(pngOf({ width: 7 }), "VILLAGE", "logo.png");
    const issuers = new IssuerStore(table, SHARDS, new Accepted(table));
    const logos = await Promise.all(["MARKET", "VILLAGE", "GRID-A"].map(issuers.logo));
    expect(logos.map((logo) => logo?.width)).toEqual([9, 7, undefined]);
  });

  await step("stay out of the pins' lists however many they are", async () => {
    const ids = Array.from({ length: 700 }, (_, index) => `M-${index}`);
    await send(customers(...ids.map((id) => ({ party_id: id }))));
    const many = await send(
      contracts(...ids.map((id) => ({ contract: id, payer: id, metering_point: "", tariff: "CLUB" }))),
    );
    expect(many).toMatchObject({ errors: "", warnings: "" });
    const { pinned } = await pinDeliveries(table, "2024-10", market.platform.clock().toISOString());
    expect(pinned.deliveries).toHaveLength(1);
    expect(await walk(new Pinned(market.platform, { ...pinned, edition: 2 }, ""))).toHaveLength(702);
  });
});

test("a community that only shares and bills needs no balance group, supplier, prices or clearing", async () => {
  await using market = await testMarket("2024-11-26T10:00:00Z");
  const roof = { metering_point: "ROOF", direction: "generation" };
  const members = tableOf({ community: "VILLAGE", method: "relative", valid_from: "2024-10-01" });
  await market.upload({
    "parties.csv": PARTIES,
    "points.csv": points({}, roof),
    "members.csv": members({ metering_point: "SHOP", direction: "consumption", key_percent: "100" }, roof),
    "values.csv": energyCsv(
      rowsFor("2024-10", "SHOP,consumption", () => 2),
      rowsFor("2024-10", "ROOF,generation", () => 1),
    ),
  });
  const sun = { issuer: "VILLAGE", tariff: "SUN" };
  const contract = contracts({ ...sun, valid_from: "2024-10-01" });
  await market.upload(
    { "t.csv": tariffs({ ...sun, basis: "shared" }), "c.csv": customers({}), "k.csv": contract },
    "VILLAGE",
  );
  await market.tick();
  const { runs, planned } = await readSchedule(market.platform);
  expect(runs.map(({ id }) => id).sort()).toEqual(["billing-2024-10-1", "sharing-2024-10"]);
  expect(await market.rows("billing-2024-10-1", "totals.csv")).toMatchObject([{ net_eur: "238.40" }]);
  expect(new Set(planned.map(({ process }) => process))).toEqual(new Set(["sharing", "billing"]));
  expect(await market.rows("sharing-2024-10", "members.csv")).toMatchObject([{}, { shared_kwh: "2980.000" }]);
  const sent = await Array.fromAsync(market.platform.reports.list("outbox/"));
  expect(new Set(sent.map(({ key }) => key.split("/")[1]))).toEqual(new Set(["GRID-A", "VILLAGE"]));

  await step("a clearing beside it leaves its points out and names them", async () => {
    const mill = { metering_point: "MILL", balance_group: "BG" };
    await market.upload({
      "more.csv": points(mill),
      "mill.csv": energyCsv(rowsFor("2024-10", "MILL,consumption", () => 1)),
      "prices.csv": pricesCsv(rowsFor("2024-10", "imbalance", 100)),
    });
    const { run, parties } = await market.run("first-clearing", "2024-10");
    expect(parties.map(({ party }) => party)).toEqual(["BG"]);
    const findings = await market.rows(run, "completeness.csv");
    expect(findings.filter(({ finding }) => finding === "no_holder")).toHaveLength(2);
    const [{ errors }] = await market.drop({ "slip.csv": points({ metering_point: "MILL" }) });
    expect(said(errors)).toMatch(/would take it out of the clearing/);
  });
});

test("what billing makes of its input: a stranger's contract, a billed one, and a late price", async () => {
  await using market = await testMarket("2024-11-26T10:00:00Z");
  const address = { street: "Ring 1", zip: "8010", city: "Graz", country: "AT", iban: IBANS[0] };
  const parties = tableOf({ name: "A party", vat_number: "ATU10000001", ...address });
  const held = { supplier: "SUP-ONE", balance_group: "BG" };
  await market.upload({
    "parties.csv": parties({ party_id: "GRID-A", role: "grid_operator" }, { party_id: "SUP-TWO", role: "supplier" }),
    "points.csv": points(held, { ...held, supplier: "SUP-TWO", valid_from: "2024-10-01" }),
    "values.csv": energyCsv(rowsFor("2024-10", "SHOP,consumption", 1)),
    "prices.csv": pricesCsv(rowsFor("2024-10", "imbalance", 100)),
  });
  const clearing = await market.run("first-clearing", "2024-10");
  const [first] = await market.upload(
    { "t.csv": tariffs({}), "c.csv": customers(address), "k.csv": contracts({}) },
    "GRID-A",
  );
  const peak = { issuer: "SUP-TWO", kind: "peak", per: "year", price: "50", average_months: "12" };
  const backdated = contracts({ issuer: "SUP-TWO" });
  await market.upload({ "t.csv": tariffs(peak), "c.csv": customers(address), "k.csv": backdated }, "SUP-TWO");

  await step("does not make a clearing look outdated", async () => {
    expect((await market.cli("status", clearing.run, "--json")).json.warnings).toEqual(clearing.warnings);
  });

  await step("shows a new supplier no peak from before its time", async () => {
    const { run } = await market.run("billing", "2024-10");
    expect(await market.rows(run, "totals.csv")).toMatchObject([{ issuer: "GRID-A", net_eur: "238.40" }]);
    expect(await market.report(run, "left-out.csv")).toMatch(/SUP-TWO is not the grid operator, the supplier/);
  });

  await step("fixes the terms once the invoice is issued, and tells of a late price and its withdrawal", async () => {
    expect(await market.at("2024-12-20T10:00:00Z").run("billing", "2024-10")).toMatchObject({ status: "cleared" });
    const [{ errors }] = await market.drop({ "k.csv": contracts({ cycle: "year" }) }, "GRID-A");
    expect(said(errors)).toMatch(/contract K1 has been billed in billing-2024-10/);
    const [later] = await market.upload({ "t.csv": tariffs({ price: "0.1", valid_from: "2024-11-01" }) }, "GRID-A");
    expect(said(later.warnings)).not.toMatch(/was billed/);
    const [late] = await market.upload({ "t.csv": tariffs({ price: "0.09", valid_from: "2024-10-15" }) }, "GRID-A");
    expect(said(late.warnings)).toContain("what was billed for 2024-10; gridsettle run billing 2024-10");
    const { out } = await market.cli("withdraw", first.id, "--reason", "not agreed");
    expect(out).toMatch(/Version 1 of billing-2024-10\S* counts it/);
    expect(out).not.toMatch(/first-clearing/);
  });
});
