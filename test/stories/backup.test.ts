import { existsSync } from "node:fs";
import { readdir, readFile, stat, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { expect, test } from "vitest";
import { dropFile, receiptOfDrop } from "../../application/ingest/drop-file.ts";
import { listDecisions } from "../../storage/decisions.ts";
import { listReceipts } from "../../storage/receipts.ts";
import { Gates } from "../faults/gates.ts";
import { gridsettle, testMarket } from "../support/market.ts";
import { energyCsv, FACTORY, OCTOBER, OCTOBER_FILES } from "../support/small-market.ts";
import { step } from "../support/step.ts";

const FIRST = "first-clearing-2024-10";
const KEYS = '{"keys": []}';

test("a market in use is backed up, and restored without loss of the one that was there", async () => {
  const gates = new Gates();
  await using market = await testMarket(OCTOBER.dataArrives, { observe: gates.observe });
  const file = join(market.scratch, "market.backup");
  const folder = join(market.scratch, "restored");
  const restore = (from: string, ...more: string[]) => gridsettle("restore", from, "--data", folder, "--json", ...more);
  await market.upload(OCTOBER_FILES);
  await market.at(OCTOBER.calculation).run("first-clearing", "2024-10");
  await writeFile(join(market.folder, "archive-keys.json"), KEYS);
  const late = energyCsv(`${FACTORY},consumption,2024-11-01T00:00:00Z,1\n`);
  const key = await dropFile(market.platform, { sender: "GRID-A", name: "late.csv" }, late);

  await step("while a file is stored and not yet committed", async () => {
    const gate = gates.before(/ingest PutItem delivery#/);
    const ingesting = market.embedded.rest();
    await gate.reached;
    expect((await market.cli("backup", file, "--json")).json).toMatchObject({ secrets: ["archiveKeys"] });
    gate.open();
    await ingesting;
    expect((await stat(file)).mode & 0o777).toBe(0o600);
    expect((await market.cli("backup", file)).err).toContain("exists");
    expect((await market.cli("backup", join(file, "below"))).err).toContain("cannot be written");
  });

  await step("a damaged backup and a market in use are refused", async () => {
    const whole = await readFile(file);
    const middle = whole.length >> 1;
    for (const damaged of [whole.subarray(0, -4), whole.with(middle, whole[middle] ^ 1), "", "text"]) {
      await writeFile(`${file}.bad`, damaged);
      expect(await restore(`${file}.bad`)).toMatchObject({ code: 1, err: expect.stringContaining("damaged") });
    }
    expect(existsSync(folder)).toBe(false);
    expect((await market.cli("restore", file)).err).toContain("already holds a market");
    expect((await market.cli("restore", file, "--replace")).err).toContain("is in use");
  });

  await step("the restored market finishes the file, verifies and goes on", async () => {
    const { json } = await restore(file, "--by", "desk", "--reason", "Disk lost.");
    expect(json.warnings[1]).toContain("would be drawn again");
    expect(await readFile(join(folder, "archive-keys.json"), "utf8")).toBe(KEYS);
    expect((await stat(join(folder, "archive-keys.json"))).mode & 0o777).toBe(0o600);
    await using restored = await testMarket(OCTOBER.clearing, { folder });
    await restored.embedded.rest();
    expect(await receiptOfDrop(restored.platform, key)).toEqual(await receiptOfDrop(market.platform, key));
    const all = ({ platform }) => listReceipts(platform.table, { limit: 20 });
    expect(await all(restored)).toEqual(await all(market));
    expect((await restored.cli("verify", FIRST, "--json")).json.isVerified).toBe(true);
    expect(await listDecisions(restored.platform.table)).toMatchObject([
      { action: "restore", by: "desk", reason: "Disk lost." },
    ]);
    expect(await restored.run("first-clearing", "2024-10")).toMatchObject({ status: "cleared" });
  });

  await step("replacing it names the invoices issued since, and keeps them", async () => {
    await writeFile(join(folder, "restoring"), "");
    expect((await gridsettle("status", "--data", folder)).err).toContain("a restore");
    const { json } = await restore(file, "--replace");
    expect(json.invoicesIssuedSince).toEqual(["GS-2024-000001", "GS-2024-000002"]);
    expect(await readdir(json.replaced)).toContain("table");
    expect((await gridsettle("invoices", "--data", folder, "--json")).json).toEqual([]);
  });
});
