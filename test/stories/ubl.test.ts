import { expect, test } from "vitest";
import { apiEvent } from "../cdk/api-event.ts";
import { testMarket } from "../support/market.ts";
import { MASTER_DATA, monthFiles, OCTOBER, PARTIES } from "../support/small-market.ts";
import { step } from "../support/step.ts";

const RUN = "first-clearing-2024-10";
const NORTH = "GS-2024-000001";
const SOUTH = "GS-2024-000002";
const NO_PREFIX = "vat_number of BG-NORTH does not start with a country code, which UBL needs";
const NO_COUNTRY = "country of BG-NORTH is no code of ISO 3166, which UBL needs";

const withoutPrefix = (parties: string) => parties.replace("ATU10000005", "U10000005");
const withoutCountry = (parties: string) => parties.replace("Linz,AT", "Linz,OE");
const ON_PEPPOL = PARTIES.replace("iban\n", "iban,peppol_id\n").replace(/(ATU\d+).*/g, "$&,9914:$1");

test("a UBL form that waits for party data", async () => {
  await using market = await testMarket(OCTOBER.dataArrives);
  const { platform } = market;
  const parties = withoutCountry(withoutPrefix(PARTIES));
  await market.upload({ ...MASTER_DATA, "parties.csv": parties, ...monthFiles("2024-10") });
  const ask = async (operation: string, fields = {}) =>
    (await market.embedded.invoke("api", apiEvent(operation, fields))).body;
  const link = (number: string) => ask("GET /api/invoices/link", { number, format: "ubl" });
  const lacks = async () => (await market.cli("invoices", "--json")).json.map(({ ublMissing }) => ublMissing);
  const formsOf = async (party: string) =>
    (await market.files(RUN, { party })).filter(({ name }) => name.startsWith("invoices/"));
  const sent = async (party: string, number: string) =>
    (await platform.reports.get(`outbox/${party}/invoices/${number}.ubl.xml`)).toString();

  await step("is foreseen", async () => {
    expect((await market.cli("missing", "2024-10")).out).toContain(NO_PREFIX);
  });

  await step("holds neither the other forms nor another document, and is named", async () => {
    await market.at(OCTOBER.calculation).run("first-clearing", "2024-10");
    await market.at(OCTOBER.clearing).tick();
    expect((await formsOf("BG-NORTH")).map(({ name }) => name)).toEqual([
      `invoices/${NORTH}.pdf`,
      `invoices/${NORTH}.xml`,
    ]);
    expect(await sent("BG-SOUTH", SOUTH)).toMatch(/<CreditNote .*PayableAmount currencyID="EUR">357\.60</s);
    expect(await link(SOUTH)).toContain(`${SOUTH}.ubl.xml`);
    expect(await link(NORTH)).toContain(`has no UBL form yet: ${NO_PREFIX}`);
    expect(await ask("GET /api/invoices")).toContain(`"ublMissing":["${NO_PREFIX}"`);
    expect((await market.cli("invoices")).out).toContain(`no UBL yet: ${NO_PREFIX}`);
    expect(await market.rows(RUN, "invoices-ubl-held.csv")).toEqual(
      [NO_PREFIX, NO_COUNTRY].map((missing) => ({ number: NORTH, issuer: "AGENT", party: "BG-NORTH", missing })),
    );
  });
  const issued = await formsOf("BG-NORTH");

  await step("names what is left when a part has come", async () => {
    await market.upload({ "parties.csv": withoutCountry(PARTIES) });
    await market.tick();
    expect(await lacks()).toEqual([[NO_COUNTRY], undefined]);
  });

  await step("comes with the next tick, and leaves the rest as it was issued", async () => {
    await market.upload({ "parties.csv": ON_PEPPOL.replace("Nordstrom", "Renamed") });
    await market.tick();
    expect(await lacks()).toEqual([undefined, undefined]);
    const { items } = JSON.parse(await ask("GET /api/invoices"));
    expect(items.map(({ ublMissing }) => ublMissing)).toEqual([undefined, undefined]);
    const ubl = await market.report(RUN, `invoices/${NORTH}.ubl.xml`, { party: "BG-NORTH" });
    expect(ubl).toMatch(/poacc:billing.*>ATU10000005<.*Nordstrom.*PayableAmount currencyID="EUR">178\.80</s);
    expect(await sent("BG-NORTH", NORTH)).toBe(ubl);
    expect(await link(NORTH)).toContain(`${NORTH}.ubl.xml`);
    expect(await formsOf("BG-NORTH")).toEqual([issued[0], expect.anything(), issued[1]]);
    expect((await market.cli("verify", RUN)).code).toBe(0);
  });

  await step("does not wait again when the document is cancelled", async () => {
    expect((await market.cli("cancel", NORTH, "--reason", "Wrong name")).code).toBe(0);
    expect(await sent("BG-NORTH", "GS-2024-000003")).toMatch(/<CreditNote .*poacc:billing.*>ATU10000005</s);
    expect(await formsOf("BG-NORTH")).toHaveLength(6);
    expect((await market.cli("verify", RUN)).code).toBe(0);
  });

  await step("is verified like every other form", async () => {
    await platform.invoices.put(`BG-NORTH/invoices/${NORTH}.ubl.xml`, "<Invoice/>");
    expect((await market.cli("verify", RUN)).out).toContain(`${NORTH}.ubl.xml was altered`);
  });
});
