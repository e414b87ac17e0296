import { expect, test } from "vitest";
import { issueInstalments } from "../../application/invoices/issue-instalments.ts";
import { shardsWithInstalmentsDue } from "../../application/schedule/due-instalments.ts";
import { readSchedule } from "../../application/schedule/schedule.ts";
import { parseInvoice } from "../../domain/formats/invoice/read.ts";
import { doubtsOf } from "../../domain/invoicing/check-doubts.ts";
import { checkInvoice } from "../../domain/invoicing/check-invoice.ts";
import { ROUTES } from "../../functions/api/routes.ts";
import { ContractStore } from "../../storage/contracts.ts";
import { Accepted } from "../../storage/deliveries.ts";
import { readInvoiceXml } from "../../storage/invoice-files.ts";
import { streamInvoices } from "../../storage/invoice-ledger.ts";
import { contracts, customers, tariffs } from "../billing-input/files.ts";
import { Gates } from "../faults/gates.ts";
import { testMarket } from "../support/market.ts";
import { PARTIES } from "../support/small-market.ts";
import { step } from "../support/step.ts";

const ADDRESS = { street: "Weg 1", zip: "4644", city: "Scharnstein", country: "AT", iban: "AT483200000012345864" };
const MONTHLY = { tariff: "FEE", kind: "time", per: "month", proration: "months" };
const person = (id, more = {}) => ({ party_id: id, name: id, ...ADDRESS, ...more });
const contractOf = (id, more = {}) => ({
  ...{ contract: id, payer: id, metering_point: "", tariff: "FEE", cycle: "quarter", valid_from: "2024-10-01" },
  ...more,
});
const plans = (...rows) =>
  ["issuer,contract,net_eur,vat_percent,valid_from", ...rows.map((row) => `GRID-A,${row}`)].join("\n");

test("a quarter's instalments, from their plans to the books", async () => {
  const gates = new Gates();
  await using market = await testMarket("2024-09-20T10:00:00Z", { observe: gates.observe });
  const { platform } = market;
  // A quarter costs 1,200.00 at 20 % and 50.00 at 0 %.
  await market.upload({
    "parties.csv": PARTIES,
    "market.json": JSON.stringify({ scheduled: ["billing"], firstMonth: "2024-12" }),
    "customers.csv": customers(person("ANNA"), person("BEN"), person("CARL", { street: "" }), person("DORA")),
    "tariffs.csv": tariffs(
      { ...MONTHLY, charge: "fee", price: "400" },
      { tariff: "FEE", charge: "entry", kind: "once", price: "50", vat_percent: "0" },
    ),
    "contracts.csv": contracts(...["ANNA", "BEN", "CARL", "DORA"].map((id) => contractOf(id))),
    "plans.csv": plans("ANNA,100,20,2024-10-01", "BEN,500,20,2024-10-01"),
  });
  const json = async (...words) => {
    const { json, err } = await market.cli(...words, "--json");
    expect(json.error, err).toBeUndefined();
    return json;
  };
  const finance = (...words) => json(...words, "--issuer", "GRID-A");
  const documentsOf = (party) => Array.fromAsync(streamInvoices(platform.table, { issuer: "GRID-A", party }));
  const grossOf = async (party) => (await documentsOf(party)).map(({ grossEur }) => grossEur);
  const openOf = async (party) =>
    (await finance("open-items")).items.filter((item) => item.party === party).map(({ openEur }) => openEur);
  const dueShards = async () => shardsWithInstalmentsDue(platform, await readSchedule(platform));
  const pay = (date, eur, { number }) =>
    market.upload({ "payments.csv": `date,amount_eur,reference\n${date},${eur},${number}\n` }, "GRID-A");
  const positionsOf = async (entry) => {
    const document = parseInvoice(await readInvoiceXml(platform, entry));
    expect([...checkInvoice(document), ...doubtsOf(document)]).toEqual([]);
    return [...document.PaymentPosition, ...document.PaymentInfoPosition].map(
      (one) => `${one.PaymentPositionQualifier ?? one.PaymentInfoPositionQualifier} ${one.NetAmount} ${one.VATAmount}`,
    );
  };
  const on = (date) => market.at(`${date}T10:00:00Z`);

  await step("the schedule issues on the date, and reads no plan on other days", async () => {
    await market.tick();
    expect([await grossOf("ANNA"), await dueShards()]).toEqual([[], []]);
    expect((await on("2024-10-01").tick()).forwardingFailure).toBeUndefined();
    const [first, ...others] = await documentsOf("ANNA");
    expect([first, others]).toMatchObject([{ dueOn: "2024-10-15", instalment: { to: "2024-11-01" } }, []]);
    expect(await positionsOf(first)).toEqual(["TZBA 100.00 20.00"]);
    expect(await dueShards()).toEqual([]);
    await pay("2024-10-01", "120.00", first);
  });

  await step("a producer is paid its instalment, and a withdrawn contract gets no further one", async () => {
    const [, { id }] = await on("2024-10-02").upload({
      "eva.csv": customers(person("EVA")),
      "sale.csv": contracts(contractOf("EVA", { self_billed: "yes" })),
      "advance.csv": plans("EVA,100,20,2024-10-01"),
    });
    await json("instalments");
    expect(await grossOf("EVA")).toEqual(["-120.00"]);
    const store = new ContractStore(platform.table, 2, new Accepted(platform.table));
    for (const shard of [0, 1]) {
      const [first, ...rest] = await Array.fromAsync(store.withPlan(shard));
      expect(await Array.fromAsync(store.withPlan(shard, first))).toEqual(rest);
    }
    await on("2024-10-03").cli("withdraw", id, "--reason", "It was never signed.");
  });

  await step("a crash and racing workers leave one invoice for each date", async () => {
    on("2024-11-03");
    const shards = await dueShards();
    const gate = gates.before(/BatchWriteItem instalments#postings/);
    const crashing = (async () => {
      for (const shard of shards) await issueInstalments(platform, shard);
    })();
    await gate.reached;
    gate.cutOff();
    await expect(crashing).rejects.toThrow("cut off");
    await Promise.all([...shards, ...shards].map((shard) => issueInstalments(platform, shard)));
    expect(await json("instalments")).toMatchObject({ issued: 0 });
    expect(await grossOf("ANNA")).toEqual(["120.00", "120.00"]);
    expect(await grossOf("BEN")).toEqual(["600.00", "600.00"]);
  });

  await step("a late plan starts with the running instalment, which waits for an address", async () => {
    await on("2024-11-10").upload({ "late.csv": plans("CARL,100,20,2024-10-01") });
    const waiting = [{ contract: "CARL", due: "2024-11-01", reason: expect.stringContaining("street") }];
    expect(await json("instalments")).toMatchObject({ issued: 0, waiting });
    await on("2024-11-11").upload({ "carl.csv": customers(person("CARL")) });
    expect(await json("instalments")).toMatchObject({ issued: 1, waiting: [] });
  });

  await step("its issuer has it issued anew through the API", async () => {
    const [{ number }] = await documentsOf("CARL");
    const caller = { platform, user: { name: "desk@grid.example", role: "partner", party: "GRID-A" } };
    const order = { number, party: "GRID-A", reason: "Misspelt.", reissue: true };
    await ROUTES["POST /api/invoices/{number}/cancellation"].answer(caller, order);
    await json("instalments");
    expect(await grossOf("CARL")).toEqual(["120.00", "-120.00", "120.00"]);
  });

  await step("a contract that ends early is credited, but not paid what it never paid", async () => {
    await on("2024-11-20").upload({ "end.csv": contracts(contractOf("BEN", { valid_to: "2024-12-01" })) });
    await on("2024-12-02").tick();
    await on("2024-12-27").run("billing", "2024-11");
    await json("approve", "billing-2024-11-1");
    expect(await grossOf("BEN")).toEqual(["600.00", "600.00", "-190.00"]);
    expect(JSON.stringify(await finance("payout", "--dry-run"))).toMatch(/its instalment \S+ is not paid/);
  });

  const RUN = "billing-2024-12-1";
  await step("the drafts show the set-off, and follow a cancellation", async () => {
    await pay("2024-12-27", "60.00", (await documentsOf("ANNA"))[1]);
    await on("2025-01-27").tick();
    const totals = async () =>
      (await market.rows(RUN, "totals.csv")).map((row) => `${row.payer} ${row.instalments_eur} ${row.due_eur}`).sort();
    expect(await totals()).toEqual([
      "ANNA 360.00 1130.00",
      "CARL 240.00 1250.00",
      "DORA 0.00 1490.00",
      "EVA -120.00 120.00",
    ]);
    await json("cancel", (await documentsOf("CARL"))[3].number, "--reason", "Waived.");
    expect((await market.cli("approve", RUN)).err).toContain("An instalment has been issued or cancelled");
    await market.run("billing", "2024-12");
    expect(await totals()).toContain("CARL 120.00 1370.00");
    await on("2025-01-28").upload({ "billed.csv": plans("DORA,100,20,2024-10-01") });
    expect(await json("instalments")).toMatchObject({ issued: 1 });
    await json("approve", RUN, "--version", "2");
  });

  await step("the periodic invoice takes off what is paid, and what stays open under its own number", async () => {
    const [, second, , , periodic] = await documentsOf("ANNA");
    expect(await positionsOf(periodic)).toEqual([
      ...["FAKT 1200.00 240.00", "FAKT 50.00 0.00", "TZBG -100.00 -20.00", "TZBG -50.00 -10.00"],
      ...["SOFG -50.00 -10.00", "SOFG -100.00 -20.00", "TZBV 300.00 60.00", "TZBK 100.00 20.00"],
    ]);
    expect(await grossOf("EVA")).toEqual(["-120.00", "120.00"]);
    await pay("2025-01-28", "60.00", second);
    expect(await openOf("ANNA")).toEqual(["120.00", "120.00", "1130.00"]);
    // With the next quarter's first instalment, that is the specification's 1,610.00.
    expect(await openOf("DORA")).toEqual(["120.00", "1490.00"]);
    await json("cancel", periodic.number, "--reason", "Moved.", "--reissue");
    expect(await positionsOf((await documentsOf("ANNA")).at(-1))).not.toContain("SOFG -50.00 -10.00");
  });

  await step("billing again claims a cancelled instalment, and sets off anew for a cancelled invoice", async () => {
    const { number } = (await documentsOf("CARL"))[2];
    expect((await market.cli("cancel", number, "--reason", "No.", "--reissue")).err).toContain("has a run");
    await json("cancel", number, "--reason", "Waived.");
    await json("cancel", (await documentsOf("ANNA")).at(-1).number, "--reason", "Wrong.");
    await on("2025-01-29").run("billing", "2024-12");
    await json("approve", "billing-2024-12-2");
    expect(await positionsOf((await documentsOf("CARL")).at(-1))).toContain("SOFG 100.00 20.00");
    expect(await openOf("CARL")).toEqual(["120.00", "1370.00", "120.00"]);
    expect(await openOf("ANNA")).toEqual(["120.00", "120.00", "1130.00"]);
  });

  await step("every version verifies, and the books count each euro once", async () => {
    for (const run of ["billing-2024-11-1", RUN, "billing-2024-12-2"])
      expect((await market.cli("verify", run)).code, run).toBe(0);
    const rows = [...(await finance("vat", "2024")).rows, ...(await finance("vat", "2025")).rows];
    const taxed = rows.filter(({ side, vatPercent }) => side === "output" && vatPercent === "20.00");
    const sum = (field) => taxed.reduce((total, row) => total + Number(row[field]), 0);
    // Three quarters, two months, and January's three instalments.
    expect([sum("netEur"), sum("vatEur")]).toEqual([4_700, 940]);
  });
});
