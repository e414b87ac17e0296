import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { rowsOf, testMarket } from "../support/market.ts";
import { comparable } from "./comparable.ts";

const SCENARIOS = readdirSync(import.meta.dirname, { withFileTypes: true })
  .filter((entry) => entry.isDirectory())
  .map(({ name }) => name);

/** An empty file or folder would let a scenario pass without checking anything. */
function atLeastOne<Item>(items: Item[], place: string): Item[] {
  expect(items, `${place} is empty`).not.toEqual([]);
  return items;
}

const rowsIn = (path: string) => atLeastOne(rowsOf(readFileSync(path, "utf8")), path);
const namesIn = (path: string) => atLeastOne(readdirSync(path), path);

test.each(SCENARIOS)("%s", async (scenario) => {
  const pathOf = (...names: string[]) => join(import.meta.dirname, scenario, ...names);
  expect(namesIn(pathOf())).toContain("README.md");
  const steps = rowsIn(pathOf("steps.csv"));
  await using market = await testMarket(steps[0].at);

  for (const { at, command, status } of steps) {
    const [verb, ...words] = command.split(" ");
    const operands = verb === "upload" ? words.map((name) => pathOf(name)) : words;
    const { json, out } = await market.at(at).cli(verb, ...operands, "--json");
    const statuses = new Set([json].flat().map((outcome) => outcome.status));
    expect([...statuses], `${command} at ${at} gave ${out}`).toEqual([status]);
  }

  for (const run of namesIn(pathOf("expected"))) {
    for (const report of namesIn(pathOf("expected", run))) {
      const expected = rowsIn(pathOf("expected", run, report));
      const columns = Object.keys(expected[0]);
      const published = await market.rows(run, report);
      expect.soft(comparable(published, columns), `${run}/${report}`).toEqual(comparable(expected, columns));
    }
    expect((await market.cli("verify", run, "--json")).json).toMatchObject({ isVerified: true, problems: [] });
  }
});
