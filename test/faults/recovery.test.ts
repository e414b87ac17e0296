import { afterAll, describe, expect, test } from "vitest";
import { STATE_MACHINES } from "../../statemachines/definitions.ts";
import { type Chance, FAULTS } from "./chance.ts";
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

const undisturbed = new Undisturbed();
afterAll(() => undisturbed.close());

const named = (seeds: number[]) => seeds.map((seed) => [seed, STORY[seed % STORY.length].name] as const);

describe("injected faults change nothing", () => {
  const [seeds, chances] = [seedsOf(FAULT_SEEDS ?? USUAL_FAULT_SEEDS), [] as Chance[]];
  test.each(named(seeds))("seed %i: %s", async (seed) => {
    chances.push(await surviveFaults(undisturbed, seed));
  });

  test.runIf(!FAULT_SEEDS || seeds.length >= STORY.length)(
    "every kind of fault struck, and every function and state machine was reached",
    () => {
      expect(new Set(chances.flatMap(({ struck }) => [...struck.keys()]))).toEqual(new Set(FAULTS));
      const functions = ["ingest", "lifecycle", "calculate", "send-results", "invoice", "send-values"];
      expect(new Set(chances.flatMap(({ reached }) => [...reached]))).toEqual(
        new Set([...functions, ...STATE_MACHINES]),
      );
    },
  );
});

describe("killed processes lose nothing", () => {
  const [seeds, kills] = [seedsOf(KILL_SEEDS ?? USUAL_KILL_SEEDS), [] as string[]];
  test.each(named(seeds))("seed %i: %s", async (seed) => {
    kills.push(...(await surviveKills(undisturbed, seed)));
  });

  test.runIf(!KILL_SEEDS || seeds.length >= STORY.length)("commands and services were killed at work", () => {
    expect(kills.some((victim) => victim !== "services")).toBe(true);
    expect(kills.some((victim) => victim !== "command")).toBe(true);
  });
});

describe("races", () => testRaces(undisturbed));
