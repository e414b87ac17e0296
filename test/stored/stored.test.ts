import { readdirSync, readFileSync } from "node:fs";
import { mkdtemp, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { DynamoDBClient, PutItemCommand } from "@aws-sdk/client-dynamodb";
import { unzipSync } from "fflate";
import { expect, onTestFinished, test } from "vitest";
import { searchRecords } from "../../application/master-data/find-records.ts";
import { Records } from "../../application/master-data/records.ts";
import { sortDirectory } from "../../application/master-data/sort-directory.ts";
import { saveFile } from "../../cli/local-files.ts";
import { findInvoice, findInvoiceByReference, streamByParty, streamInvoices } from "../../storage/invoice-ledger.ts";
import { ITEM_FORMAT } from "../../storage/platform/table.ts";
import { unlistedEntries } from "../../storage/unlisted-entries.ts";
import { testMarket } from "../support/market.ts";
import { energyCsv, FACTORY, OCTOBER_FILES } from "../support/small-market.ts";

const SNAPSHOTS = readdirSync(import.meta.dirname).filter((name) => name.endsWith(".zip"));

async function unpacked(snapshot: string, alter = (_path: string, content: Uint8Array) => content): Promise<string> {
  const folder = await mkdtemp(join(tmpdir(), "gridsettle-test-"));
  onTestFinished(() => rm(folder, { recursive: true }));
  const files = unzipSync(readFileSync(join(import.meta.dirname, snapshot)));
  for (const [path, content] of Object.entries(files)) await saveFile(join(folder, path), alter(path, content));
  return folder;
}

test("a version with pins of format 1 is not recalculated without a shard's sound pins", async () => {
  const folder = await unpacked("format-1.zip", (path, content) =>
    path.endsWith("/pins/1.json") ? content.toReversed() : content,
  );
  await using market = await testMarket("2025-02-13T10:00:00Z", { folder });
  expect((await market.cli("verify", "first-clearing-2024-10", "--json")).json.problems).toMatchObject([
    { kind: "file-altered", file: "pins/1.json" },
    { kind: "not-recalculated" },
  ]);
});

test.each(SNAPSHOTS)("a market stored in %s is searched, before and after it has a directory", async (snapshot) => {
  await using market = await testMarket("2025-02-13T10:00:00Z", { folder: await unpacked(snapshot) });
  const found = async () => {
    const records = await Records.open(market.platform, { party: "BG-NORTH" });
    const search = (text: string) => searchRecords(records, { text, limit: 1 });
    const results = await Promise.all([FACTORY.slice(3), "ordstro", "2024-000001"].map(search));
    return results.map(({ items }) => items[0]?.id);
  };
  expect(await found()).toEqual([FACTORY, "BG-NORTH", "KEPT-2024-000001"]);
  await sortDirectory(market.platform);
  expect(await Array.fromAsync(unlistedEntries(market.platform.table))).toEqual([]);
  expect(await found()).toEqual([FACTORY, "BG-NORTH", "KEPT-2024-000001"]);
});

test.each(SNAPSHOTS)("a market stored in %s opens, verifies and goes on", async (snapshot) => {
  const folder = await unpacked(snapshot);
  await using market = await testMarket("2025-02-13T10:00:00Z", { folder, shards: 5 });

  for (const run of ["first-clearing-2024-10", "correction-2024-10-1"]) {
    expect((await market.cli("verify", run, "--json")).json).toMatchObject({ isVerified: true, problems: [] });
  }
  const { table } = market.platform;
  const kept = {
    ...{ number: "KEPT-2024-000001", issuer: "AGENT", party: "BG-NORTH", paymentReference: "2024-000001" },
    rates: [{ vatPercent: "20.00", netEur: "149.00", vatEur: "29.80" }],
  };
  const choices = [
    { party: "BG-NORTH" },
    { issuer: "AGENT", to: "2025-01-01" },
    { period: "2024-10" },
    { run: "first-clearing-2024-10" },
  ];
  const findsKept = async () => {
    expect(await findInvoice(table, kept.number)).toMatchObject(kept);
    expect(await findInvoiceByReference(table, "AGENT", kept.paymentReference)).toMatchObject(kept);
    expect(await Array.fromAsync(streamByParty(table, "AGENT"))).toContainEqual(expect.objectContaining(kept));
    for (const choice of choices) expect((await streamInvoices(table, choice).next()).value).toMatchObject(kept);
  };
  await findsKept();
  expect(await market.drop({ "again.csv": OCTOBER_FILES["energy.csv"] })).toMatchObject([{ status: "duplicate" }]);
  expect(await market.run("correction", "2024-10")).toMatchObject({
    next: "hold",
    objections: [{ reason: "Too high" }],
  });
  await market.cli("resolve", "correction-2024-10-1", "--party", "BG-NORTH", "--reject");
  await market.run("correction", "2024-10");
  expect((await market.cli("invoices", "--party", "BG-NORTH", "--json")).json).toMatchObject([
    { number: "KEPT-2024-000001", netEur: "149.00" },
    { number: "KEPT-2025-000003", netEur: "149.00" },
  ]);

  // Issuing has moved the stored documents into the present ledger, where they can be cancelled like any other.
  await findsKept();
  expect((await market.cli("cancel", "KEPT-2024-000002", "--reissue", "--json")).json).toMatchObject({
    cancellation: { number: "KEPT-2025-000005", grossEur: "357.60" },
    replacement: { number: "KEPT-2025-000006", grossEur: "-357.60" },
  });
  const journal = await market.rows("first-clearing-2024-10", "journal.csv");
  expect(new Set(journal.map(({ document }) => document)).size).toBe(4);
  expect(await market.report("first-clearing-2024-10", `parties/BG-NORTH/invoices/${kept.number}.pdf`)).toMatch(
    /^%PDF/,
  );

  // A new version counts the stored deliveries, and is explained against a stored one. The reading gave 2.5 kWh.
  await market.upload({ "later.csv": energyCsv(`${FACTORY},consumption,2024-10-10T10:00:00Z,12.5\n`) });
  const { run } = await market.run("correction", "2024-10");
  expect(await market.rows(run, "summary.csv")).toMatchObject([
    { balance_group: "BG-NORTH", difference_energy_eur: "1.00" },
    { balance_group: "BG-SOUTH", difference_energy_eur: "0.00" },
  ]);
  const { code, out } = await market.cli("explain", run, "--party", "BG-NORTH");
  expect([code, out]).toEqual([0, expect.stringContaining("later.csv")]);

  // Without the stored reading, the stored quarter-hours of 2 kWh count again.
  const stored = (await market.cli("status", "--json")).json.deliveries.find(({ file }) => file === "reading.csv");
  expect((await market.cli("withdraw", stored.id, "--reason", "Misread.")).out).toContain(`recalculate ${run}`);
  const { parties } = (await market.cli("recalculate", run, "--reason", "Withdrawn.", "--json")).json;
  expect(parties[0]).toMatchObject({ party: "BG-NORTH", totalEur: "150.05" });
  expect((await market.cli("verify", "correction-2024-10-1", "--json")).json.isVerified).toBe(true);
});

test("an item of a later format is refused", async () => {
  await using market = await testMarket("2025-02-13T10:00:00Z");
  const { table, settings } = market.platform;
  const Item = { pk: { S: "later" }, sk: { S: "-" }, format: { N: String(ITEM_FORMAT + 1) }, data: { S: "{}" } };
  await new DynamoDBClient(market.embedded.optionsFor("dynamodb")).send(
    new PutItemCommand({ TableName: settings.table, Item }),
  );
  await expect(table.all("later")).rejects.toThrow(`is in stored format ${ITEM_FORMAT + 1}`);
});
