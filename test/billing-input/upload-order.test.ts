import { mkdtemp, rm, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import { basename, join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { inUploadOrder } from "../../cli/upload-order.ts";
import { contracts, tariffs } from "./files.ts";

test("contracts are uploaded after what they name, unless a workbook may hold some too", async () => {
  const folder = await mkdtemp(join(tmpdir(), "upload-order-"));
  onTestFinished(() => rm(folder, { recursive: true }));
  const files = {
    "plans.csv": "issuer;contract;net_eur\n",
    "contracts.csv": contracts({}),
    "tariffs.csv": tariffs({}),
  };
  for (const [name, content] of Object.entries(files)) await writeFile(join(folder, name), content);
  const orderOf = async (...names) =>
    (await inUploadOrder(names.map((name) => ({ path: join(folder, name) })))).map(({ path }) => basename(path));
  expect(await orderOf(...Object.keys(files))).toEqual(["tariffs.csv", "contracts.csv", "plans.csv"]);
  expect(await orderOf("contracts.csv", "more.xlsx")).toEqual(["contracts.csv", "more.xlsx"]);
});
