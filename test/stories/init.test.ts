import { existsSync, globSync } from "node:fs";
import { mkdir, mkdtemp, readdir, readFile, rm, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { afterEach, beforeEach, expect, test, vi } from "vitest";
import { gridsettle } from "../support/market.ts";

const ROOT = resolve(".");
let scratch: string;

beforeEach(async () => {
  scratch = await mkdtemp(join(tmpdir(), "gridsettle-init-"));
  process.chdir(scratch);
  vi.stubEnv("npm_lifecycle_event", undefined);
});
afterEach(async () => {
  process.chdir(ROOT);
  vi.unstubAllEnvs();
  await rm(scratch, { recursive: true, force: true });
});

async function succeeding(...words: string[]) {
  const result = await gridsettle(...words);
  expect(result.code, `${words.join(" ")}\n${result.err}${result.out}`).toBe(0);
  expect(`${result.err}${result.out}`).not.toMatch(/provisional|marked as simulated/);
  return result;
}

/** Returns the invoices, each of which must be real and lie in the folder in all its forms. */
async function issuedInto(folder: string, ...flags: string[]) {
  const { json: invoices } = await succeeding("invoices", "--json", ...flags);
  for (const { number, isSimulated } of invoices) {
    expect(isSimulated).toBeUndefined();
    const forms = globSync(`**/${number}.*`, { cwd: folder }).map((path) => path.split(number)[1]);
    expect(forms.sort()).toEqual([".pdf", ".ubl.xml", ".xml"]);
  }
  return invoices;
}

/** Does what a page says: runs its commands, and saves the tables that it names. Returns what each command printed. */
async function follow(page: string): Promise<string[]> {
  const printed: string[] = [];
  const placeholders: Record<string, () => Promise<string>> = {
    RECEIPT: async () => (await succeeding("status", "--json")).json.deliveries[0].id,
    NUMBER: async () => (await succeeding("invoices", "--json")).json[0].number,
  };
  for (const [, file, language, block] of page.matchAll(/(?:as `(\S+)`:\n\n)?```(sh|csv)\n(.*?)```/gs)) {
    if (language === "csv") await writeFile(file, block);
    for (const line of language === "sh" ? block.trim().split("\n") : []) {
      const [program, ...typed] = line.replace(/ +#.*/, "").match(/"[^"]*"|\S+/g);
      expect(program).toBe("gridsettle");
      const words = await Promise.all(typed.map((word) => placeholders[word]?.() ?? word.replaceAll('"', "")));
      printed.push((await succeeding(...words)).out);
    }
  }
  return printed;
}

/** The first part of a page has exactly the commands that `init` prints. */
async function followFirstPart(part: string, reports: string) {
  const [byInit] = await follow(part);
  const commands = byInit.match(/(?<=^ {2})gridsettle .*/gm);
  expect(commands).toHaveLength(4);
  expect(part).toContain(commands.join("\n"));
  return issuedInto(reports);
}

const payersOf = (invoices) =>
  invoices.map(({ party, netEur }) => `${party} ${netEur.startsWith("-") ? "gets" : "pays"}`);

test.each([
  ["community", "village", ["BAKERY pays", "ERIKA pays", "FARM gets"], ["BAKERY gets", "ERIKA gets"]],
  ["grid", "town", ["EXAMPLE-SUPPLIER pays", "WORKSHOP pays"], ["EXAMPLE-SUPPLIER gets"]],
  ["clearing", "zone", ["EXAMPLE-HYDRO gets", "EXAMPLE-RETAIL pays"], []],
])("the %s tutorial works as it is written", async (template, folder, first, corrected) => {
  const page = await readFile(join(ROOT, `docs/tutorial-${template}.md`), "utf8");
  const [, start, undoing, ownData] = page.split(/^## /m);
  const invoices = await followFirstPart(start, `${folder}/reports`);
  expect(payersOf(invoices).sort()).toEqual(first);

  await follow(undoing);
  const { json: all } = await succeeding("invoices", "--json");
  expect(payersOf(all.filter(({ run }) => run !== invoices[0].run)).sort()).toEqual(corrected);
  expect(all.filter(({ cancels }) => cancels)).toHaveLength(1);
  expect(all).toHaveLength(first.length + corrected.length + 2);

  await follow(ownData);
  for (const [, name] of ownData.matchAll(/`(\d-\S+\.csv)`/g)) expect(await readdir("ours/input")).toContain(name);
  expect(existsSync("ours/market")).toBe(false);
});

test("the README's first invoice works as it is written", async () => {
  const parts = (await readFile(join(ROOT, "README.md"), "utf8")).split(/^## /m);
  const part = parts.find((one) => one.startsWith("A first invoice"));
  expect(await followFirstPart(part, "village/reports")).toHaveLength(3);
});

test.each([
  ["community", "my village", "2025-03", 3, ["--now", "2025-05-01", "--data", "our market"]],
  ["grid", "-town's", "2024-11", 2, ["--now", "2024-12-31T23:00:00Z"]],
  ["clearing", ".", "2025-03", 2, ["--now", "2025-05-01", "--data", "market"]],
  ["clearing", "zone", expect.any(String), 2, ["--now", "2090-01-01"]],
])("the commands for %s in %j lead to real invoices for %s", async (template, folder, month, count, flags) => {
  const { json } = await gridsettle("init", "--template", template, "--json", ...flags, "--", folder);
  expect(json.month).toEqual(month);
  expect(existsSync(json.data)).toBe(false);
  for (const words of json.commands) await succeeding(...words);
  expect(await issuedInto(json.reports, "--data", json.data)).toHaveLength(count);
});

test("init writes over nothing, and keeps its example out of a market that exists", async () => {
  const init = (...words: string[]) => gridsettle("init", "--template", "grid", "--json", ...words);
  const refusal = (code: number, text: string) => ({ code, json: { error: expect.stringContaining(text) } });
  const [settings, parties] = (await init("town")).json.files;
  await writeFile(parties, "edited");
  await rm(settings);
  expect(await init("town")).toMatchObject(refusal(1, "already holds files"));
  expect(await readFile(parties, "utf8")).toBe("edited");
  expect(existsSync(settings)).toBe(false);
  expect(await init(parties)).toMatchObject(refusal(1, "a file is where a folder is needed"));

  await mkdir(".gridsettle/table", { recursive: true });
  expect(await init("new", "--data", ".gridsettle")).toMatchObject(refusal(1, "already holds a market"));
  expect(await init("new", "--data", "new/input/market")).toMatchObject(refusal(2, "must lie outside"));
  expect(await init("new", "--month", "2090-01")).toMatchObject(refusal(1, "not due to be invoiced"));
  expect(await init("new", "--stack", "east")).toMatchObject(refusal(2, "only for an embedded market"));
  expect(existsSync("new")).toBe(false);
  for (const words of (await init("new")).json.commands)
    expect(words.slice(-2)).toEqual(["--data", join("new", "market")]);
});
