import { afterAll, describe, expect, test } from "vitest";
import { memoize } from "../../domain/memoize.ts";
import { RUN_MACHINES } from "../../statemachines/definitions.ts";
import { FAULTS } from "./chance.ts";
import { seedsOf } from "./dice.ts";
import { surviveFaults } from "./injected.ts";
import { surviveKills } from "./killed.ts";
import { testRaces } from "./races.ts";
import { STORY } from "./story.ts";
import { Undisturbed } from "./undisturbed.ts";

const { FAULT_SEEDS, KILL_SEEDS } = process.env;

/** Between them they reach every state machine. Seed 2 once gave a file two receipts. */
const USUAL_FAULT_SEEDS = "2-2,6-6,8-8";
const USUAL_KILL_SEEDS = "133-133";

const MOST_MS_PER_SEED = 300_000;

const undisturbed = new Undisturbed();
afterAll(() => undisturbed.close());

/** A test for each seed, and one of all their results together. A seed runs once, for the test that first needs it. */
function testSeeds(chosen: string | undefined, usual: string, survive, together: string, check) {
  const seeds = seedsOf(chosen ?? usual);
  const resultOf = memoize((seed: number) => survive(undisturbed, seed), Infinity);
  test.each(seeds.map((seed) => [seed, STORY[seed % STORY.length].name] as const))("seed %i: %s", async (seed) => {
    await resultOf(seed);
  });

  test.runIf(!chosen || seeds.length >= STORY.length)(
    together,
    { timeout: seeds.length * MOST_MS_PER_SEED },
    async () => {
      const results = [];
      for (const seed of seeds) results.push(await resultOf(seed));
      check(results);
    },
  );
}

describe("injected faults change nothing", () => {
  const together = "every kind of fault struck, and every function and state machine of the story was reached";
  testSeeds(FAULT_SEEDS, USUAL_FAULT_SEEDS, surviveFaults, together, (chances) => {
    expect(new Set(chances.flatMap(({ struck }) => [...struck.keys()]))).toEqual(new Set(FAULTS));
    const functions = ["ingest", "lifecycle", "calculate", "send-results", "invoice", "send-values"];
    // A rectification has the steps of a reconciliation.
    const machines = [...RUN_MACHINES.filter((name) => name !== "rectification"), "forwarding"];
    expect(new Set(chances.flatMap(({ reached }) => [...reached]))).toEqual(new Set([...functions, ...machines]));
  });
});

describe("killed processes lose nothing", () => {
  testSeeds(KILL_SEEDS, USUAL_KILL_SEEDS, surviveKills, "commands and services were killed at work", (kills) => {
    expect(kills.flat().some((victim) => victim !== "services")).toBe(true);
    expect(kills.flat().some((victim) => victim !== "command")).toBe(true);
  });
});

describe("races", () => testRaces(undisturbed));
