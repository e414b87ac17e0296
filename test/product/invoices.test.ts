import { readdir, readFile, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { expect, test } from "vitest";
import { parseInvoice } from "../../domain/formats/invoice/read.ts";
import { verifySignature } from "../../domain/formats/invoice/signature.ts";
import { writeInvoice } from "../../domain/formats/invoice/write.ts";
import { describeProblem } from "../../domain/intake/problems.ts";
import { draftCancellation } from "../../domain/invoicing/draft-cancellation.ts";
import { parseEur } from "../../domain/numbers/money.ts";
import { changed, HOUSEHOLD_INVOICE, POINT } from "../invoicing/household-invoice.ts";
import { newSigningKey } from "../invoicing/signing-key.ts";
import { rowsOf, testMarket } from "../support/market.ts";
import { MASTER_DATA, OCTOBER, OCTOBER_FILES, PARTIES } from "../support/small-market.ts";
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
      "invoices/GS-2024-000002.xml",
      "statement.html",
      "summary.csv",
    ]);
    for (const name of names) expect(await readFile(join(out, name), "utf8")).not.toMatch(/BG-SOUTH|Süd/);
    expect(await readFile(join(out, "statement.html"), "utf8")).toContain("GS-2024-000002");
  });
});

test("an incoming invoice, from checked to cancelled", async () => {
  await using market = await testMarket(OCTOBER.dataArrives);
  await market.upload(MASTER_DATA);
  const findings = async (xml, sender?) => {
    const [{ status, errors, warnings }] = await market.drop({ "invoice.xml": xml }, sender);
    return [status, ...[...errors, ...warnings].map(describeProblem)].join("\n");
  };
  const numbered = (number) => changed(["N-0042", number]);
  const read = (kwh) => ({
    [`read-${kwh}.csv`]: `metering_point,direction,start,end,kwh\n${POINT},consumption,2007-01-01T00:00:00+01:00,2007-11-06T00:00:00+01:00,${kwh}\n`,
  });
  const cancellationOf = (xml, number) =>
    draftCancellation(parseInvoice(xml), { number, issuedOn: "2007-12-01", signed: false, reason: "Wrong tariff" });

  await step("is compared with the stored readings, on the receipt and by inspect", async () => {
    expect(await findings(HOUSEHOLD_INVOICE)).toMatch(
      /^accepted\n.*1093.800 kWh are billed .* cover 0 of these 309 days/,
    );
    await market.upload(read(900));
    const path = join(market.scratch, "invoice.xml");
    await writeFile(path, numbered("N-0043"));
    expect((await market.cli("inspect", path)).out).toMatch(
      /1093.800 kWh are billed .* the stored readings give 900.000 kWh/,
    );
    await market.upload(read(1094));
    expect(await findings(numbered("N-0043"))).toBe("accepted");
  });

  await step("shows a partner no readings of a point that is not its own", async () => {
    expect(await findings(HOUSEHOLD_INVOICE, "SUP-ONE")).toMatch(
      /^accepted\n.*not compared: the point is not SUP-ONE's[^\n]*$/,
    );
  });

  await step("may not repeat a number, unless it says that it is a copy", async () => {
    expect(await findings(changed(["N-0042", "n-00 42"]))).toMatch(/^rejected\n.*has used this number before/);
    expect(await findings(changed(['"ORIG"', '"DUPL"']))).toMatch(/^accepted\n.*a copy of the document/);
  });

  await step("is cancelled only by its mirror image, and only once", async () => {
    const mirror = cancellationOf(HOUSEHOLD_INVOICE, "S-1");
    expect(await findings(writeInvoice({ ...mirror, ReferenceNumber: "0008" }))).toMatch(
      /^rejected\n.*ReferenceNumber: does not match/,
    );
    expect(await findings(writeInvoice(mirror))).toBe("accepted");
    expect(await findings(writeInvoice(cancellationOf(HOUSEHOLD_INVOICE, "S-2")))).toMatch(
      /^rejected\n.*already been cancelled/,
    );
    expect(await findings(writeInvoice(cancellationOf(numbered("N-9"), "S-3")))).toMatch(
      /^accepted\n.*no such invoice has been received/,
    );
  });
});
