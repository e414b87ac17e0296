import { readdir, readFile } from "node:fs/promises";
import { join } from "node:path";
import { expect, test, vi } from "vitest";
import { statesOf, warningOnCancelling } from "../../application/finance/document-states.ts";
import { issuerOf, openFinance } from "../../application/finance/issuers.ts";
import { beginPayout, stepPayout } from "../../application/finance/payout.ts";
import { migrateLedger } from "../../application/invoices/migrate-ledger.ts";
import { describeProblem } from "../../domain/intake/problems.ts";
import { enterRange } from "../../storage/enter-in-ledger.ts";
import { streamInvoices } from "../../storage/invoice-ledger.ts";
import { serve, USERS } from "../api/served-market.ts";
import { documentOf, numberOf } from "../finance/books.ts";
import { CREDITOR_ID, entry, ibanOf, statement, transaction } from "../finance/statements.ts";
import { rowsOf, type TestMarket, testMarket } from "../support/market.ts";
import { OCTOBER, OCTOBER_FILES } from "../support/small-market.ts";

const [AGENT, NORTH, SOUTH, COOP] = [1, 2, 3, 4].map(ibanOf);
const ACCOUNTS = `party_id,name,role,iban,creditor_id,email,language
AGENT,Mühlbach Clearing GmbH,operator,${AGENT},${CREDITOR_ID},,
BG-NORTH,Nordstrom Bilanz GmbH,balance_group,${NORTH},,books@north.example,de
BG-SOUTH,Südkraft Bilanz GmbH,balance_group,${SOUTH},,,
COOP,Sonnenhang eGen,community,${COOP},${CREDITOR_ID},,
`;
const MANDATES = "issuer,mandate_id,payer,iban,signed_on\n";

function commandsOf(market: TestMarket, ...always: string[]) {
  return async (...words: string[]) => {
    const { code, json, err, out } = await market.cli(...words, ...always, "--json");
    expect([words[0], code], `${err}${out}`).toEqual([words[0], 0]);
    return json;
  };
}

async function refusalOf(market: TestMarket, content: string, sender?: string) {
  const [{ errors }] = await market.drop({ "file.txt": content }, sender);
  return errors.map(describeProblem).join();
}

const valuesOf = (xml: string, name: string) =>
  [...xml.matchAll(new RegExp(`<${name}>([^<]+)`, "g"))].map((match) => match[1]);

test("the operator's invoices are paid, collected, returned and reminded of", async () => {
  await using market = await testMarket(OCTOBER.dataArrives);
  const { table } = market.platform;
  const cli = commandsOf(market);
  const open = async () =>
    (await cli("open-items")).items.map(({ party, openEur, state }) => [party, openEur, state]).sort();
  await market.upload(OCTOBER_FILES);
  await market.upload({ "accounts.csv": ACCOUNTS });
  await market.at(OCTOBER.calculation).run("first-clearing", "2024-10");

  // A part payment comes before its invoice, and a second statement repeats it.
  const early = entry("78.80", { date: "2024-11-14", text: "GS-2024-000001", reference: "BANK-0001" });
  const [first] = await market.upload({ "day.xml": statement(AGENT, [early]) });
  expect((await cli("payments")).items).toMatchObject([
    { state: "unassigned", reason: expect.stringContaining("no document") },
  ]);
  await market.at(OCTOBER.clearing).run("first-clearing", "2024-10");
  const fee = entry("-2.00", { date: "2024-11-20", text: "=Fee" });
  const [second] = await market.upload({ "month.xml": statement(AGENT, [early, fee], { id: "2" }) });
  expect(await open()).toEqual([
    ["BG-NORTH", "100.00", "partly paid"],
    ["BG-SOUTH", "-357.60", "open"],
  ]);
  const documents = await Array.fromAsync(streamInvoices(table));

  await cli("withdraw", first.id, "--reason", "A trial.");
  expect((await open())[0][1]).toBe("100.00");
  await cli("withdraw", second.id, "--reason", "A trial.");
  expect((await statesOf(table, documents, "2024-11-27")).get("GS-2024-000001")).toEqual({
    state: "open",
    paidEur: "0.00",
    openEur: "178.80",
  });
  await cli("reinstate", second.id, "--reason", "It was right.");

  const [paid, charged] = (await cli("payments", "--period", "2024-11")).items;
  await cli("unassign", paid.id, "--by", "Vera");
  expect(await cli("match")).toMatchObject({ matched: 0 });
  expect(await cli("assign", paid.id, "2024-000001")).toMatchObject({ state: "matched", rule: "hand" });
  await cli("assign", charged.id, "--other");
  expect((await cli("payments", "--state", "unassigned")).items).toEqual([]);
  expect(await cli("log")).toContainEqual(
    expect.objectContaining({ action: "unassign", by: "Vera", subject: paid.id }),
  );

  const mandate = `${MANDATES}AGENT,M-1,BG-NORTH,${NORTH},2024-01-01\n`;
  expect(await refusalOf(market, mandate, "BG-NORTH")).toContain("mandates come from that issuer");
  expect(await refusalOf(market, statement(AGENT, [early]), "BG-NORTH")).toContain(
    "the account is not that of BG-NORTH",
  );
  expect(await refusalOf(market, statement(ibanOf(99), []))).toContain("not that of any party");
  await market.upload({ "mandates.csv": mandate });

  // BG-SOUTH's IBAN is not the one that was first registered.
  const payout = await cli("payout", "--out", market.scratch);
  expect(payout).toMatchObject({ files: [{ kind: "debit", totalEur: "100.00" }], held: [{ party: "BG-SOUTH" }] });
  const { files: transfers } = await cli("payout", "--confirm-iban", SOUTH);
  expect(transfers).toMatchObject([{ kind: "transfer", totalEur: "357.60" }]);
  expect((await cli("payout")).files).toEqual([]);
  await cli("withdraw-payment-file", transfers[0].id, "--reason", "The bank refused it.");
  expect((await market.cli("payment-files", transfers[0].id, "--out", market.scratch)).err).toContain("is withdrawn");
  expect((await cli("payout", "--confirm-iban", SOUTH)).files).toHaveLength(1);

  market.at("2024-12-10T10:00:00Z");
  expect(await cli("remind")).toMatchObject({ letters: 0 });
  const [endToEndId] = valuesOf(await readFile(payout.files[0].path, "utf8"), "EndToEndId");
  const december = [
    entry("100.00", { date: "2024-12-02", endToEndId }),
    entry("-357.60", { date: "2024-12-02", text: "GS-2024-000002" }),
    entry("-100.00", { date: "2024-12-05", endToEndId, returned: "AM04" }),
  ];
  await market.upload({ "december.xml": statement(AGENT, december, { id: "3" }) });
  expect(await open()).toEqual([["BG-NORTH", "100.00", "overdue"]]);
  expect(await cli("remind")).toMatchObject({ letters: 1, items: [{ party: "BG-NORTH", level: 1 }] });
  expect(await cli("remind")).toMatchObject({ letters: 0 });
  const [{ key }] = await Array.fromAsync(market.platform.reports.list("outbox/BG-NORTH/reminders/"));
  expect((await market.platform.reports.get(key)).toString()).toMatch(
    /Zahlungserinnerung[\s\S]*GS-2024-000001.*100,00/,
  );
  expect(
    (await readdir(join(market.folder, "buckets/reports/mail/BG-NORTH"))).filter((name) => name.startsWith("reminder")),
  ).toHaveLength(1);
  expect((await cli("payout", "--dry-run")).items).toMatchObject([{ kind: "held" }]);
  expect((await cli("payout", "--dry-run", "--date", "2024-12-24")).items).toMatchObject([
    { kind: "debit", eur: "100.00", note: expect.stringContaining("AM04 (insufficient funds)") },
  ]);
  expect((await market.cli("payments")).out).toContain("returned with AM04");

  expect(await cli("account", "BG-NORTH")).toMatchObject([{ issuer: "AGENT", balanceEur: "100.00" }]);
  expect((await cli("ageing")).total).toMatchObject({ upTo30Eur: "100.00", totalEur: "100.00" });
  expect(await cli("vat", "2024-Q4")).toMatchObject({
    rows: [{ side: "output", netEur: "-149.00", vatEur: "-29.80" }],
  });
  await cli("journal", "2024", "--out", join(market.scratch, "journal.csv"));
  const journal = rowsOf(await readFile(join(market.scratch, "journal.csv"), "utf8"));
  const balances = Object.entries(Object.groupBy(journal, ({ account }) => account)).map(([account, rows]) => [
    account,
    rows.reduce((sum, row) => sum + Number(row.debit_eur) - Number(row.credit_eur), 0).toFixed(2),
  ]);
  expect(Object.fromEntries(balances)).toEqual({
    PARTY: "100.00",
    SALES: "149.00",
    VAT: "29.80",
    BANK: "-280.80",
    OTHER: "2.00",
  });
  expect(journal.at(-7).description).toBe("'=Fee");
  expect((await cli("journal", "2024-12")).items).toHaveLength(6);
});

test("a community collects from many customers once, whatever crashes or runs at the same time", async () => {
  await using market = await testMarket("2024-11-04T10:00:00Z");
  const { platform } = market;
  const cli = commandsOf(market, "--issuer", "COOP");
  const places = Array.from({ length: 230 }, (_, index) => index + 1);
  const csvOf = (header: string, row: (place: number) => string) => `${header}${places.map(row).join("\n")}\n`;
  await market.upload({ "parties.csv": ACCOUNTS });
  const customers = csvOf(
    "party_id,name,role,iban\n",
    (place) => `C${place},Customer ${place},customer,${ibanOf(100 + place)}`,
  );
  await market.upload({ "customers.csv": customers }, "COOP");
  await market.upload(
    { "mandates.csv": csvOf(MANDATES, (place) => `COOP,M${place},C${place},${ibanOf(500 + place)},2024-01-01`) },
    "COOP",
  );
  // This mandate was first given to the wrong payer.
  await market.upload({ "mended.csv": `${MANDATES}COOP,M230,C229,${ibanOf(730)},2024-02-01\n` }, "COOP");
  const terms = (place: number) => ({
    party: `C${place}`,
    isCustomer: true,
    range: numberOf(1),
    forms: {},
    isSimulated: place === 2,
  });
  await migrateLedger(platform);
  await enterRange(
    platform.table,
    places.map((place) => documentOf(place, "10.00", terms(place))),
  );
  await market.upload({ "cash.csv": `date,amount_eur,reference,iban\n2024-11-02,10.00,,${ibanOf(101)}\n` }, "COOP");
  expect((await cli("payments")).items).toMatchObject([{ rule: "account and amount", parties: ["C1"] }]);

  // The first payout dies after it has taken its transaction, and before it has copied that out.
  const finance = await openFinance(platform);
  const issuer = issuerOf(finance, "COOP");
  const dying = await beginPayout(finance, issuer, { by: "Vera" });
  await stepPayout(finance, issuer, dying);
  vi.spyOn(platform.table, "putMany").mockRejectedValueOnce(new Error("killed"));
  await expect(stepPayout(finance, issuer, dying)).rejects.toThrow("killed");
  await Promise.all([1, 2].map(() => market.cli("payout", "--issuer", "COOP")));
  await expect(stepPayout(finance, issuer, dying)).rejects.toThrow("taken over");
  const { items: files } = await cli("payment-files");
  expect(files).toMatchObject([{ state: "written", count: 228, totalEur: "2280.00", simulated: 1 }]);
  const xml = await readFile((await cli("payment-files", files[0].id, "--out", market.scratch)).path, "utf8");
  expect(valuesOf(xml, "Ustrd").sort()).toEqual(places.slice(1, -1).map(numberOf));

  const partner = (party: string) => ({ sub: party, "cognito:groups": "[partner]", "custom:party": party });
  const users = { ...USERS, coop: partner("COOP"), namesake: partner("C2") };
  const served = await serve(market, users);
  await using _ = served.portal;
  const api = async (operation: string, fields: object, token = "coop") => {
    const { status, json } = await served.call(token, operation, fields);
    return { statusCode: status, ...json };
  };
  const parties = [];
  let after: string | undefined;
  do {
    const page = await api("GET /api/open-items", { limit: 90, ...(after && { after }) });
    parties.push(...page.items.map(({ party }) => party));
    after = page.next;
  } while (after);
  expect([parties.length, new Set(parties).size]).toEqual([229, 229]);
  expect(await api("GET /api/accounts", { payer: "C2" })).toMatchObject({ items: [{ balanceEur: "10.00" }] });
  expect(await api("GET /api/accounts", { payer: "C2" }, "north")).toMatchObject({ items: [] });
  expect(await api("GET /api/accounts", {}, "namesake")).toMatchObject({ items: [] });
  expect(await api("GET /api/payments", { issuer: "COOP" }, "north")).toMatchObject({
    statusCode: 403,
  });

  // The bank books the file as one sum. Finance may deliver that, and nothing else.
  market.at("2024-11-18T10:00:00Z");
  const deliver = async (content: string) => {
    const { url, upload } = await api(
      "POST /api/statements",
      { name: "a.txt", bytes: Buffer.byteLength(content) },
      "finance",
    );
    expect((await fetch(url, { method: "PUT", body: content })).status).toBe(200);
    await market.embedded.rest();
    return (await api("GET /api/uploads/receipt", { upload }, "finance")).receipt;
  };
  expect((await deliver(`${MANDATES}COOP,M1,C1,${AGENT},2024-01-01\n`)).errors).toMatchObject([
    { message: expect.stringContaining("only bank statements") },
  ]);
  const details = `<Btch><PmtInfId>${valuesOf(xml, "PmtInfId")[0]}</PmtInfId><NbOfTxs>228</NbOfTxs></Btch>`;
  const { id } = await deliver(statement(COOP, [entry("2280.00", { date: "2024-11-15", details })]));
  expect(await cli("open-items")).toMatchObject({ items: [{ party: "C230" }], receivableEur: "10.00" });
  await api("POST /api/statements/{id}/withdrawal", { id, reason: "A trial." }, "finance");
  expect(await cli("open-items", "--limit", "5")).toMatchObject({ receivableEur: "2290.00", next: expect.any(String) });
});

test("batches, reversals, odd dates and overtaken payment files leave the books right, and are pointed out", async () => {
  await using market = await testMarket("2024-11-08T10:00:00Z");
  const cli = commandsOf(market, "--issuer", "COOP");
  await market.upload({ "parties.csv": ACCOUNTS });
  await market.upload(
    { "customers.csv": "party_id,name,role\nC1,One,customer\nC2,Two,customer\nC3,Иван,customer\n" },
    "COOP",
  );
  await market.upload({ "mandates.csv": `${MANDATES}COOP,M3,C3,${ibanOf(503)},2024-01-01\n` }, "COOP");
  await migrateLedger(market.platform);
  const terms = (place: number) => ({ party: `C${place}`, isCustomer: true, range: numberOf(1), forms: {} });
  await enterRange(
    market.platform.table,
    [1, 2, 3].map((place) => documentOf(place, `${place}0.00`, terms(place))),
  );
  let count = 0;
  const deliver = async (content: string) => {
    const [{ id, warnings }] = await market.upload({ [`bank-${++count}.txt`]: content }, "COOP");
    return { id, said: warnings.map(describeProblem).join("\n") };
  };
  const book = (eur: string, given) =>
    deliver(statement(COOP, [entry(eur, { date: "2024-11-06", ...given })], { id: String(count) }));
  const payments = async () => (await cli("payments")).items.map(({ eur, state }) => `${eur} ${state}`).sort();
  const unpaid = async () => (await cli("open-items")).items.map(({ party }) => party);
  const withdraw = ({ id }) => commandsOf(market)("withdraw", id, "--reason", "A trial.");

  // One entry as a sum and with its transactions, in either order.
  const reference = "BATCH-0001";
  const details = [1, 2].map((place) => transaction({ eur: `${place}0.00`, text: numberOf(place) })).join("");
  const sum = await book("30.00", { reference, details: "" });
  expect((await cli("ageing")).unassigned).toEqual({ count: 1, eur: "30.00" });
  const itemised = await book("30.00", { reference, details });
  expect(itemised.said).toContain("has this entry as one sum");
  expect(await payments()).toEqual(["10.00 matched", "20.00 matched"]);
  await withdraw(itemised);
  expect(await payments()).toEqual(["30.00 unassigned"]);
  await book("30.00", { reference, details });
  await withdraw(sum);
  await book("30.00", { reference, details: "" });
  expect(await payments()).toEqual(["10.00 matched", "20.00 matched"]);

  // A reversal has nothing but the bank's reference, or the text of a payment that was assigned by hand.
  await book("-10.00", { reference, reversal: "true", details: "" });
  expect(await unpaid()).toEqual(["C1", "C3"]);
  await book("10.00", { reference: "BANK-0002", text: "Strom" });
  await cli("assign", (await cli("payments", "--state", "unassigned")).items[0].id, numberOf(1));
  expect(await unpaid()).toEqual(["C3"]);
  await book("-10.00", { reference: "BANK-0003", text: "Strom", reversal: "true" });
  expect(await unpaid()).toEqual(["C1", "C3"]);

  const csv = (...rows: string[]) => deliver(`date,amount_eur,reference,bank_reference\n${rows.join("\n")}\n`);
  const odd = await csv(...["2020-01-01", "2042-11-06", "2024-11-12"].map((date) => `${date},10.00,${numberOf(1)},`));
  expect(odd.said).toMatch(/line 3.*future.*line 4.*future.*line 2.*long before/s);
  expect(await unpaid()).toEqual(["C1", "C3"]);
  market.at("2024-11-12T10:00:00Z");
  expect(await cli("match")).toMatchObject({ matched: 1 });

  // The warning's advice makes an equal payment count.
  await csv("2024-11-11,1.00,Gift,");
  expect((await csv("2024-11-11,1.00,Gift,", "2024-11-11,2.00,Gift,")).said).toMatch(
    /counts once.*bank_reference of its own/,
  );
  await csv("2024-11-11,1.00,Gift,2");
  expect((await payments()).filter((one) => one.startsWith("1.00"))).toHaveLength(2);

  // The payer of a written debit makes a transfer.
  const payout = await cli("payout");
  expect(payout.warnings).toEqual([{ party: "C3", reason: expect.stringContaining("not Latin") }]);
  const [{ id: first }] = payout.files;
  const advice = `have the bank recall the order ${first}-00001`;
  const transfer = await book("30.00", { reference: "BANK-0004", date: "2024-11-12", text: numberOf(3) });
  expect(transfer.said).toContain(advice);
  for (const words of [["payments"], ["invoices"], ["payout"], ["payout", "--dry-run"]])
    expect(JSON.stringify(await cli(...words)), words.join(" ")).toContain(advice);
  expect((await cli("payment-files")).items[0].warning).toContain(numberOf(3));
  await withdraw(transfer);
  expect((await cli("payment-files")).items[0].warning).toBeUndefined();
  const cancellation = documentOf(4, "-30.00", { ...terms(3), cancels: numberOf(3) });
  expect(await warningOnCancelling(market.platform.table, cancellation)).toContain(advice);

  // The bank carries out a file that was withdrawn.
  await cli("withdraw-payment-file", first, "--reason", "A trial.");
  const [{ id: second }] = (await cli("payout")).files;
  const batch = `<Btch><MsgId>${first}</MsgId></Btch>`;
  const booked = await book("30.00", { reference: "BANK-0005", date: "2024-11-12", details: batch });
  expect(booked.said).toContain(`carried out the withdrawn ${first} for ${numberOf(3)}, but ${second} collects 30.00`);
  expect(Object.fromEntries((await cli("payment-files")).items.map(({ id, warning }) => [id, warning]))).toEqual({
    [first]: "the bank has carried it out",
    [second]: expect.stringContaining("recall"),
  });
});
