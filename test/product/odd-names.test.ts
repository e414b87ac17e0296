import { readdir, readFile } from "node:fs/promises";
import { join } from "node:path";
import { afterAll, beforeAll, expect, test } from "vitest";
import { portablePaths } from "../../cli/portable-names.ts";
import { type TestMarket, testMarket } from "../support/market.ts";
import { OCTOBER, OCTOBER_FILES } from "../support/small-market.ts";

const RUN = "first-clearing-2024-10";
const withoutDigest = (path) => path.replace(/~[\da-f]{8}/g, "~");

let market: TestMarket;
beforeAll(async () => {
  market = await testMarket(OCTOBER.dataArrives);
  const renamed = (text) =>
    text.replace(/^(BG-NORTH,)[^,]*/m, (row, id) => (text.startsWith("party_id") ? `${id}北 Power` : row));
  const files = Object.entries(OCTOBER_FILES).map(([name, text]) => [
    name,
    renamed(text).replaceAll("BG-NORTH", "BG:1").replaceAll("BG-SOUTH", "CON"),
  ]);
  await market.upload(Object.fromEntries(files));
  await market.at(OCTOBER.calculation).run("first-clearing", "2024-10");
  await market.at(OCTOBER.clearing).run("first-clearing", "2024-10");
});
afterAll(() => market[Symbol.asyncDispose]());

test.each([
  [["parties/BG 1/a.b.csv", "parties/Süd & Co/a.csv", "CONSUMER/com10.xml", "x/A", "y/a"], undefined],
  [
    ["BG:1/a.csv", "BG_1/a.csv"],
    ["BG_1~/a.csv", "BG_1/a.csv"],
  ],
  [
    ["con/a.csv", "NUL.xml", "Lpt1 .a.b", "COM²"],
    ["con~/a.csv", "NUL~.xml", "Lpt1 ~.a.b", "COM²~"],
  ],
  [
    ["AG./a.csv", "AG /a.csv", "AG/a.csv", "../a"],
    ["AG_~/a.csv", "AG_~/a.csv", "AG/a.csv", "~._/a"],
  ],
  [
    ["Nord/a.csv", "NORD/a.csv", "p1.xml", "P1.xml"],
    ["Nord~/a.csv", "NORD~/a.csv", "p1~.xml", "P1~.xml"],
  ],
  [
    ["한/a", "한/a".normalize("NFD")],
    ["한~/a", "한~/a".normalize("NFD")],
  ],
])("%j are kept apart on any system", (paths, expected = paths) => {
  const saved = paths.map(portablePaths(paths));
  expect(saved.map(withoutDigest)).toEqual(expected);
  expect(new Set(saved.map((path) => path.toUpperCase().normalize())).size).toBe(paths.length);
});

test("reports are saved in folders that Windows takes, and listed as they were saved", async () => {
  const out = join(market.folder, "saved-reports");
  const { files } = (await market.cli("reports", RUN, "--out", out, "--json")).json;
  expect((await readdir(join(out, "parties"))).map(withoutDigest)).toEqual(expect.arrayContaining(["BG_1~", "CON~"]));
  const statement = files.find((name) => /BG_1~.*statement/.test(name));
  expect(await readFile(join(out, statement), "utf8")).toContain("BG:1");
});

test("the outbox says under which name it saved a file", async () => {
  await market.platform.reports.put("outbox/CON/values/AT:1.csv", "content");
  const out = join(market.folder, "saved-outbox");
  const { files } = (await market.cli("outbox", "--party", "CON", "--prefix", "values/", "--out", out, "--json")).json;
  expect(files).toMatchObject([{ name: "values/AT:1.csv", savedAs: expect.stringMatching(/^values\/AT_1~\w+\.csv$/) }]);
  expect(await readFile(join(out, files[0].savedAs), "utf8")).toBe("content");
});

test("a character that the PDF's font lacks is reported with its invoice", async () => {
  expect(await market.rows(RUN, "invoices-unprintable.csv")).toEqual([
    { number: "GS-2024-000001", party: "BG:1", characters: "北", code_points: "U+5317" },
  ]);
});
