import { readdir, readFile, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { expect, test } from "vitest";
import { parseInvoice } from "../../domain/formats/invoice/read.ts";
import { verifySignature } from "../../domain/formats/invoice/signature.ts";
import { parseEur } from "../../domain/numbers/money.ts";
import { newSigningKey } from "../invoicing/signing-key.ts";
import { rowsOf, testMarket } from "../support/market.ts";
import { OCTOBER, OCTOBER_FILES, PARTIES } from "../support/small-market.ts";
import { step } from "../support/step.ts";

const RUN = "first-clearing-2024-10";

test("issued invoices, from waiting to reissued", async () => {
  await using market = await testMarket(OCTOBER.dataArrives);
  const fees = '{"clearing": {"feeConsumptionEurPerMwh": "1", "feeTurnoverEurPerMwh": "0.1"}}';
  await market.upload({
    ...OCTOBER_FILES,
    "market.json": fees,
    "parties.csv": PARTIES.replace("ATU10000005,Kai 5", "ATU10000005,"),
  });
  await market.at(OCTOBER.calculation).run("first-clearing", "2024-10");
  const listed = async (...filter) => (await market.cli("invoices", ...filter, "--json")).json;
  const xmlOf = (party, number) => market.report(RUN, `invoices/${number}.xml`, { party });

  await step("wait only where party data is missing, and say which field", async () => {
    const run = await market.at(OCTOBER.clearing).run("first-clearing", "2024-10");
    expect(run).toMatchObject({
      status: "cleared",
      waitingInvoices: [{ party: "BG-NORTH", missing: ["street of BG-NORTH is missing"] }],
    });
    expect(await market.rows(RUN, "invoices-waiting.csv")).toEqual([
      { party: "BG-NORTH", missing: "street of BG-NORTH is missing" },
    ]);
    // 298.00 for energy, less 0.75 on 7,450 kWh sold and delivered.
    expect(await listed()).toMatchObject([
      {
        number: "GS-2024-000001",
        party: "BG-SOUTH",
        type: "credit note",
        netEur: "-297.25",
        vatEur: "-59.45",
        dueOn: "2024-12-02",
      },
    ]);
    expect(parseInvoice(await xmlOf("BG-SOUTH", "GS-2024-000001")).LegalInvoiceType).toBe("PAP");
  });

  await step("draw no number while the signing key is unusable", async () => {
    await market.at("2024-12-05T05:00:00Z").upload({ "parties.csv": PARTIES });
    await writeFile(join(market.folder, "signing-key.pem"), "not a key");
    expect((await market.run("first-clearing", "2024-10")).waitingInvoices[0].missing[0]).toMatch(
      /signing key must be/,
    );
    expect(await listed()).toHaveLength(1);
  });

  await step("follow with the next tick, signed, with the full time to pay", async () => {
    const { privateKeyPem, certificatePem } = newSigningKey();
    await writeFile(join(market.folder, "signing-key.pem"), `${privateKeyPem}${certificatePem}`);
    await market.tick();
    expect(await listed("--party", "BG-NORTH")).toMatchObject([
      { number: "GS-2024-000002", netEur: "154.96", grossEur: "185.95", dueOn: "2024-12-10" },
    ]);
    const xml = await xmlOf("BG-NORTH", "GS-2024-000002");
    expect([parseInvoice(xml).LegalInvoiceType, verifySignature(xml, certificatePem).valid]).toEqual(["DSIG", true]);
    expect(xml.replace(/\s/g, "")).not.toContain(privateKeyPem.split("\n")[10]);
    expect((await market.files(RUN)).map(({ name }) => name)).not.toContain("invoices-waiting.csv");
  });

  await step("equal the summary to the cent, and pass the product's own checker", async () => {
    const summary = await market.rows(RUN, "summary.csv");
    const invoices = await listed("--period", "2024-10");
    expect(invoices.map(({ netEur }) => parseEur(netEur))).toEqual(
      summary.map((row) => parseEur(row.energy_eur) + parseEur(row.fee_eur)),
    );
    for (const { party, number } of invoices) {
      expect(await market.drop({ "own.xml": await xmlOf(party, number) })).toMatchObject([
        { status: "accepted", warnings: [] },
      ]);
    }
  });

  await step("never change: one is cancelled once, and issued anew once", async () => {
    const original = await xmlOf("BG-SOUTH", "GS-2024-000001");
    const refusalOf = async (...words) => {
      const { code, err } = await market.cli(...words);
      return `${code} ${err}`;
    };
    expect(await refusalOf("reissue", "GS-2024-000001")).toMatch(/^1 .*has not been cancelled/);
    expect(await refusalOf("cancel", "GS-2023-000001")).toMatch(/^1 There is no invoice/);
    await market
      .at("2025-01-07T10:00:00Z")
      .upload({ "renamed.csv": PARTIES.replace("Südkraft Bilanz GmbH", "=Süd & <Söhne>") });
    expect((await market.cli("cancel", "GS-2024-000001", "--reason", "New name", "--reissue")).code).toBe(0);
    expect(await listed("--party", "BG-SOUTH")).toMatchObject([
      { number: "GS-2024-000001", cancelledBy: "GS-2025-000003" },
      { number: "GS-2025-000003", type: "cancellation", grossEur: "356.70", name: "Südkraft Bilanz GmbH" },
      { number: "GS-2025-000004", grossEur: "-356.70", name: "=Süd & <Söhne>" },
    ]);
    expect(await refusalOf("cancel", "GS-2024-000001")).toMatch(/^1 .*already been cancelled by GS-2025-000003/);
    expect(await refusalOf("cancel", "GS-2025-000003")).toMatch(/^1 .*itself a cancellation/);
    expect(await refusalOf("reissue", "GS-2024-000001")).toMatch(/^1 .*already been issued anew/);
    expect(await xmlOf("BG-SOUTH", "GS-2024-000001")).toBe(original);
    expect(await market.run("first-clearing", "2024-10")).toMatchObject({ next: "done" });
  });

  await step("are in a balanced journal and in a list across runs", async () => {
    const journal = await market.rows(RUN, "journal.csv");
    const total = (column) => journal.reduce((sum, row) => sum + parseEur(row[column]), 0n);
    expect([new Set(journal.map(({ document }) => document)).size, total("debit_eur")]).toEqual([
      4,
      total("credit_eur"),
    ]);
    const out = join(market.scratch, "list.csv");
    await market.cli("invoices", "--out", out);
    expect(rowsOf(await readFile(out, "utf8")).at(-1)).toMatchObject({
      number: "GS-2025-000004",
      name: "'=Süd & <Söhne>",
    });
  });

  await step("come with a party's set, which holds nothing of another", async () => {
    const out = join(market.scratch, "north");
    expect((await market.cli("reports", RUN, "--party", "BG-NORTH", "--out", out)).code).toBe(0);
    const names = (await readdir(out, { recursive: true })).filter((name) => name.includes("."));
    expect(names.sort()).toEqual([
      "imbalance.csv",
      "invoices/GS-2024-000002.pdf",
      "invoices/GS-2024-000002.ubl.xml",
      "invoices/GS-2024-000002.xml",
      "statement.html",
      "summary.csv",
    ]);
    for (const name of names) expect(await readFile(join(out, name), "utf8")).not.toMatch(/BG-SOUTH|Süd/);
    expect(await readFile(join(out, "statement.html"), "utf8")).toContain("GS-2024-000002");
  });
});
