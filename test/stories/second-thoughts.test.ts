import { expect, test } from "vitest";
import { serve } from "../api/served-market.ts";
import { contracts, customers, tariffs } from "../billing-input/files.ts";
import { testMarket } from "../support/market.ts";
import { FACTORY, MASTER_DATA } from "../support/small-market.ts";
import { step } from "../support/step.ts";

const RUN = "billing-2024-10-1";
const ADDRESS = { street: "Weg 1", zip: "4644", city: "Scharnstein", country: "AT", iban: "AT483200000012345864" };
const DAILY = { tariff: "FEE", charge: "fee", kind: "time", per: "year", price: "365" };
const ANNA = { payer: "ANNA", tariff: "FEE", metering_point: FACTORY };

test("an issuer takes back edits, drafts and invoices, and is told what follows", async () => {
  const market = await testMarket("2024-11-26T10:00:00Z");
  await using served = await serve(market);
  const cli = (...words) => market.cli(...words, "--json");
  const json = async (...words) => (await cli(...words)).json;
  const ask = async (user, operation, fields = {}) => (await served.call(user, operation, fields)).json;
  const withdraw = ({ id }) => json("withdraw", id, "--reason", "Wrong.");
  const runFor = (user, run = RUN) => ask(user, "GET /api/runs/{run}", { run });
  const numberOf = async (party) => (await json("invoices", "--party", party)).at(-1).number;
  await market.upload({
    ...MASTER_DATA,
    "customers.csv": customers(...["ANNA", "BEN"].map((id) => ({ party_id: id, name: id, ...ADDRESS }))),
    "tariffs.csv": tariffs(DAILY, { ...DAILY, tariff: "RENT", price: "-730" }),
    "contracts.csv": contracts(ANNA, { contract: "K2", payer: "BEN", tariff: "RENT", metering_point: "" }),
  });

  await step("a withdrawal names the later file that keeps its price in force", async () => {
    const [first] = await market.upload({ "price.csv": tariffs({ ...DAILY, price: "3650" }) });
    const [second] = await market.upload({ "text.csv": tariffs({ ...DAILY, price: "3650", description: "Fee" }) });
    expect((await withdraw(first)).notices[0]).toMatch(new RegExp(`^text.csv .* FEE.* stays in force.*${second.id}`));
    expect((await withdraw(second)).notices.join()).not.toContain("came later");
  });

  const [twice] = await market.upload({ "twice.csv": contracts({ ...ANNA, contract: "DUP" }) });
  await step("a point that is billed twice is a notice and a remark, and credits are summed apart", async () => {
    expect((await market.run("billing", "2024-10")).notices.join()).toMatch(/DUP of GRID-A: the point is billed twice/);
    const { items } = await ask("grid", "GET /api/runs/{run}/drafts", { run: RUN });
    expect(Object.fromEntries(items.map(({ payer, warnings }) => [payer, warnings.length]))).toEqual({
      ANNA: 2,
      BEN: 0,
    });
    expect(await runFor("operator")).toMatchObject({ payableEur: "62.00", receivableEur: "62.00" });
    expect((await runFor("grid")).hasOutdatedDrafts).toBe(false);
  });

  await step("outdated drafts are marked for their issuer, and not approved unasked", async () => {
    await withdraw(twice);
    expect((await ask("grid", "GET /api/overview")).latest).toMatchObject([{ hasOutdatedDrafts: true }]);
    expect((await runFor("north")).hasOutdatedDrafts).toBe(false);
    expect((await market.cli("approve", RUN)).err).toContain("out of date");
    expect(await json("invoices")).toEqual([]);
    await json("recalculate", RUN, "--reason", "One contract.");
    expect(await runFor("operator")).toMatchObject({ payableEur: "31.00", receivableEur: "62.00" });
    expect(await runFor("grid")).toMatchObject({ payableEur: "62.00", receivableEur: "31.00" });
    await market.upload({ "moved.csv": customers({ party_id: "ANNA", name: "ANNA", street: "Weg 2" }) });
    const approved = await json("approve", RUN);
    expect([approved.status, approved.warning]).toEqual(["cleared", undefined]);
  });

  await step("a payment follows its invoice through two replacements", async () => {
    let number = await numberOf("ANNA");
    await market.upload({ "bank.csv": `date,amount_eur,reference,issuer\n2024-11-26,37.20,${number},GRID-A\n` });
    await json("match", "--issuer", "GRID-A");
    for (const reason of ["Street.", "Number."]) {
      ({ number } = (await json("cancel", number, "--reason", reason, "--reissue")).replacement);
      expect(await ask("grid", "GET /api/invoices/{number}", { number })).toMatchObject({ state: "paid" });
    }
  });

  const number = await numberOf("BEN");
  await step("cancelling names and marks the payment file", async () => {
    const [{ id }] = (await json("payout", "--issuer", "GRID-A")).files;
    const answer = await ask("grid", "POST /api/invoices/{number}/cancellation", { number, reason: "Wrong." });
    expect(answer.warning).toContain(id);
    await market.embedded.rest();
    expect(JSON.stringify(await json("payment-files", "--issuer", "GRID-A"))).toContain(
      `recall the orders for ${number}`,
    );
  });

  await step(
    "issuing anew names the run that it resets, and outdated drafts are issued only with a warning",
    async () => {
      const { run } = await market.run("billing", "2024-10");
      expect((await json("reissue", number)).warning).toContain(run);
      expect(await runFor("grid", run)).toMatchObject({ next: "calculate" });
      await market.upload({ "dearer.csv": tariffs({ ...DAILY, price: "730" }) });
      await market.run("billing", "2024-10");
      await market.upload({ "cheaper.csv": tariffs({ ...DAILY, price: "500" }) });
      expect((await json("approve", run, "--version", "2")).warning).toContain("the data has changed");
    },
  );
}, 300_000);
