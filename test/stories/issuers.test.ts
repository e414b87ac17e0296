import { writeFile } from "node:fs/promises";
import { join } from "node:path";
import { expect, test } from "vitest";
import { parseInvoice } from "../../domain/formats/invoice/read.ts";
import { verifySignature } from "../../domain/formats/invoice/signature.ts";
import { parseEur } from "../../domain/numbers/money.ts";
import { apiEvent } from "../cdk/api-event.ts";
import { checkedLedger } from "../faults/outcome.ts";
import { newSigningKey } from "../invoicing/signing-key.ts";
import { rowsOf, testMarket } from "../support/market.ts";
import { PARTIES } from "../support/small-market.ts";
import { step } from "../support/step.ts";

const RUN = "billing-2024-10-1";
const CUSTOMERS = "party_id,name,role,issuer,street,zip,city,country,iban,email";
const HOUSEHOLDS = Array.from({ length: 52 }, (_, index) => `K${index + 1}`);

const csv = (...lines: string[]) => `${lines.join("\n")}\n`;
const customer = (issuer, id, { street = "Feldweg 1", iban = "", email = "" } = {}) =>
  `${id},Customer ${id} of ${issuer},customer,${issuer},${street},4644,Scharnstein,AT,${iban},${email}`;
const contract = (issuer, id, payer, tariff, more = ",,") => `${issuer},${id},${payer},${tariff},2024-10-01,${more}`;

const FILES = {
  "market.json": '{"scheduled": []}',
  "parties.csv": PARTIES,
  "customers.csv": csv(
    CUSTOMERS,
    ...HOUSEHOLDS.map((id) => customer("GRID-A", id, id === "K7" ? { street: "" } : {})),
    customer("SUP-TWO", "K1", { email: "k1@home.example" }),
    customer("SUP-TWO", "PRODUCER", { iban: "AT611904300234573201" }),
    customer("SUP-TWO", "TENANT"),
    customer("SUP-TWO", "VAST"),
  ),
  "tariffs.csv": csv(
    "issuer,tariff,charge,description,kind,valid_from,price,vat_percent,per,proration",
    "GRID-A,METER,meter,Metering,time,2024-01-01,10,20,month,months",
    "SUP-TWO,BASE,base,Standing charge,time,2024-01-01,5,20,month,months",
    "SUP-TWO,PLANT,base,Standing charge,time,2024-01-01,50,20,month,months",
    "SUP-TWO,ROOF,roof,Rent of the roof,time,2024-01-01,-30,n,month,months",
  ),
  "contracts.csv": csv(
    "issuer,contract,payer,tariff,valid_from,self_billed,recipient,quantity",
    ...HOUSEHOLDS.map((id) => contract("GRID-A", `C-${id}`, id, "METER")),
    ...Array.from({ length: 2_001 }, (_, index) => contract("GRID-A", `S-${index}`, "SUP-ONE", "METER")),
    contract("SUP-TWO", "1", "K1", "BASE"),
    contract("SUP-TWO", "2", "PRODUCER", "ROOF", "yes,,"),
    contract("SUP-TWO", "3", "TENANT", "BASE", ",BG-SOUTH,"),
    contract("SUP-TWO", "4", "VAST", "PLANT", ",,900000000"),
  ),
};

test("two issuers bill their customers, each under its own numbers and key", async () => {
  await using market = await testMarket("2024-11-05T10:00:00Z");
  for (const [name, content] of Object.entries(FILES)) await market.upload({ [name]: content });
  const key = newSigningKey();
  await writeFile(join(market.folder, "signing-key.pem"), `Party: GRID-A\n${key.privateKeyPem}${key.certificatePem}`);
  const json = async (...words) => (await market.cli(...words, "--json")).json;
  const ask = async (party: string, operation: string, fields = {}) => {
    const event = apiEvent(operation, fields);
    event.requestContext.authorizer.jwt.claims = {
      email: "desk@example.com",
      "cognito:groups": "[partner]",
      "custom:party": party,
    };
    const { statusCode, body } = await market.embedded.invoke("api", event);
    await market.embedded.rest();
    return { status: statusCode, ...JSON.parse(body) };
  };
  const pagedThrough = async (party: string, operation: string, fields = {}) => {
    const all = [];
    let after = {};
    for (;;) {
      const { items, next } = await ask(party, operation, { limit: 25, ...fields, ...after });
      all.push(...items);
      if (!next) return all;
      after = { after: next };
    }
  };
  const sent = async (party, prefix) =>
    (await Array.fromAsync(market.platform.reports.list(`outbox/${party}/${prefix}`))).map(({ key }) =>
      key.split("/").at(-1),
    );
  const only = async (issuer, party) => (await json("invoices", "--issuer", issuer, "--party", party))[0];

  await step("an approval issues that issuer's documents, but for one that lacks a street", async () => {
    expect(await market.at("2024-11-20T10:00:00Z").run("billing", "2024-10")).toMatchObject({
      run: RUN,
      status: "communicated",
    });
    expect(await json("approve", RUN, "--issuer", "GRID-A")).toMatchObject({
      status: "communicated",
      waitingInvoices: [{ issuer: "GRID-A", party: "K7", missing: ["street of K7 is missing"] }],
    });
    expect(await market.rows(RUN, "invoices-waiting.csv", { party: "GRID-A" })).toMatchObject([{ party: "K7" }]);
    expect(await json("invoices", "--totals")).toMatchObject([{ issuer: "GRID-A", documents: 52, netEur: "20520.00" }]);
    expect(await only("GRID-A", "K1")).toMatchObject({
      issuedOn: "2024-11-20",
      dueOn: "2024-12-04",
      grossEur: "12.00",
    });
  });

  await step("the clearing issues the rest, and an impossible amount holds only itself", async () => {
    await market.at("2024-12-16T10:00:00Z").upload({ "street.csv": csv(CUSTOMERS, customer("GRID-A", "K7")) });
    await market.tick();
    expect(await json("status", RUN)).toMatchObject({
      status: "cleared",
      waitingInvoices: [{ party: "VAST", isImpossible: true }],
    });
    expect(await only("GRID-A", "K7")).toMatchObject({ number: "GRIDA-2024-000053", dueOn: "2024-12-30" });
    expect(await only("SUP-TWO", "PRODUCER")).toMatchObject({
      isSelfBilled: true,
      grossEur: "-30.00",
      rates: [{ vatPercent: "n", netEur: "-30.00" }],
    });
    expect(await checkedLedger(market)).toHaveLength(56);
  });

  await step("each document is where its recipient and its issuer find it, signed by that issuer alone", async () => {
    const formsOf = (number: string) => ["pdf", "ubl.xml", "xml"].map((extension) => `${number}.${extension}`);
    const ofGrid = await only("GRID-A", "K1");
    const ofSupplier = await only("SUP-TWO", "K1");
    expect(await sent("GRID-A", "customers/K1/")).toEqual(formsOf(ofGrid.number));
    expect(await sent("SUP-TWO", "customers/K1/")).toEqual(formsOf(ofSupplier.number));
    const { number } = await only("SUP-TWO", "TENANT");
    expect([await sent("BG-SOUTH", "invoices/"), await sent("SUP-TWO", "issued/")]).toEqual(
      Array(2).fill(formsOf(number)),
    );
    const xmlOf = ({ issuer, number }) => market.report(RUN, `customers/K1/invoices/${number}.xml`, { party: issuer });
    expect(verifySignature(await xmlOf(ofGrid), key.certificatePem).valid).toBe(true);
    expect(parseInvoice(await xmlOf(ofSupplier)).LegalInvoiceType).toBe("PAP");
    const mails = await Array.fromAsync(market.platform.reports.list("mail/"));
    expect(mails).toHaveLength(1);
    expect((await market.platform.reports.get(mails[0].key)).toString()).toContain(`${ofSupplier.number}.pdf`);
  });

  await step("the supplier's 2,001 contracts are in an annex", async () => {
    const { number, netEur } = await only("GRID-A", "SUP-ONE");
    const annex = rowsOf(await market.report(RUN, `invoices/${number}.csv`, { party: "SUP-ONE" }));
    expect([netEur, annex.length]).toEqual(["20010.00", 2_001]);
  });

  await step("a partner sees what it has issued or has to pay, and no customer's with its id", async () => {
    await market.upload({ "namesake.csv": csv("party_id,name,role", "K1,Namesake,supplier") });
    const counts = [];
    for (const party of ["GRID-A", "SUP-ONE", "SUP-TWO", "K1"])
      counts.push((await pagedThrough(party, "GET /api/invoices")).length);
    expect(counts).toEqual([53, 1, 3, 0]);
    const { number } = await only("GRID-A", "K1");
    for (const party of ["K1", "SUP-TWO"])
      expect((await ask(party, "GET /api/invoices/link", { number, format: "pdf" })).status).toBe(404);
    expect((await ask("SUP-ONE", "GET /api/invoices", { issuer: "GRID-A", payer: "K1" })).items).toEqual([]);
    const reports = await pagedThrough("GRID-A", "GET /api/runs/{run}/reports", { run: RUN });
    expect(reports.map(({ name }) => name).sort()).toEqual(
      (await market.files(RUN, { party: "GRID-A" })).map(({ name }) => name),
    );
  });

  await step("an issuer has its own document cancelled and issued anew, and a payer cannot", async () => {
    const { number } = await only("GRID-A", "SUP-ONE");
    const order = { number, reason: "New address", reissue: true };
    const cancellation = "POST /api/invoices/{number}/cancellation";
    expect((await ask("SUP-ONE", cancellation, order)).status).toBe(403);
    expect(await ask("GRID-A", cancellation, order)).toEqual({ status: 200, run: RUN });
    expect((await ask("GRID-A", cancellation, order)).status).toBe(409);
    expect(await json("invoices", "--party", "SUP-ONE")).toMatchObject([
      { number, cancelledBy: "GRIDA-2024-000054", replacedBy: "GRIDA-2024-000055" },
      { cancels: number, grossEur: "-24012.00" },
      { replaces: number, grossEur: "24012.00" },
    ]);
    const { items } = await ask("GRID-A", "GET /api/log");
    expect(
      items
        .filter(({ subject }) => subject === number)
        .map(({ action }) => action)
        .sort(),
    ).toEqual(["cancel", "reissue"]);
  });

  await step("a cancelled bill is billed by the next run, and can then not be issued anew", async () => {
    const { number } = await only("SUP-TWO", "PRODUCER");
    expect((await json("cancel", number)).cancellation).toMatchObject({
      number: "SUPTWO-2024-000004",
      grossEur: "30.00",
    });
    await market
      .at("2024-12-17T10:00:00Z")
      .upload({ "less.csv": csv("issuer,contract,payer,tariff,valid_from", "SUP-TWO,4,VAST,PLANT,2024-10-01") });
    const { number: reissued } = await only("SUP-TWO", "K1");
    const { cancellation } = await json("cancel", reissued);
    const mirror = await market.report(RUN, `customers/K1/invoices/${cancellation.number}.xml`, { party: "SUP-TWO" });
    expect(await market.drop({ "mirror.xml": mirror })).toMatchObject([{ status: "accepted", warnings: [] }]);
    const { run } = await market.run("billing", "2024-10");
    // Its drafts bill K1 again, so they are withdrawn before K1's document is issued anew.
    await json("reissue", reissued);
    expect((await market.cli("approve", run)).code).toBe(1);
    expect(await market.run("billing", "2024-10")).toMatchObject({ run, version: 2 });
    await json("approve", run);
    expect(await json("invoices", "--run", run)).toMatchObject([
      { party: "PRODUCER", grossEur: "-30.00" },
      { party: "VAST", grossEur: "60.00" },
    ]);
    expect(await market.cli("reissue", number)).toMatchObject({
      code: 1,
      err: expect.stringContaining(`${run} has billed`),
    });
    await market.tick();
    expect(await json("status", RUN)).toMatchObject({ next: "done", waitingInvoices: [] });
  });

  await step("the run's books balance and verify, until a customer's document is altered", async () => {
    const journal = await market.rows(RUN, "journal.csv");
    expect(journal.reduce((sum, row) => sum + parseEur(row.debit_eur) - parseEur(row.credit_eur), 0n)).toBe(0n);
    expect([
      new Set(journal.map(({ document }) => document)).size,
      (await market.rows(RUN, "invoices.csv")).length,
    ]).toEqual([61, 61]);
    const altered = `SUP-TWO/customers/K1/invoices/${(await only("SUP-TWO", "K1")).number}.pdf`;
    await market.platform.invoices.put(altered, "%PDF");
    expect((await json("verify", RUN)).problems).toMatchObject([{ kind: "file-altered", file: `invoices/${altered}` }]);
  });
});
