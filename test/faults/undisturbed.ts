import { subscribe, unsubscribe } from "node:diagnostics_channel";
import { cp, mkdtemp, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { expect } from "vitest";
import type { EmbeddedOptions } from "../../cli/embedded/market.ts";
import { fixShardCount } from "../../storage/partitions.ts";
import { type TestMarket, testMarket } from "../support/market.ts";
import { type Outcome, outcomeOf } from "./outcome.ts";
import type { Step } from "./steps.ts";
import { STORY } from "./story.ts";

/** The story without faults, told as far as it is asked for, with a copy of the market's folder before each stretch. */
export class Undisturbed {
  /** How many requests each step has sent to the services. */
  readonly requests = new Map<Step, number>();
  readonly #outcomes: Outcome[] = [];
  #market: TestMarket | undefined;

  async outcomeAfter(stretch: number): Promise<Outcome> {
    while (this.#outcomes.length <= stretch) await this.#goOn();
    return this.#outcomes[stretch];
  }

  /** A folder of the caller's own. It is removed when it is disposed of. */
  async folderBefore(stretch: number) {
    await this.outcomeAfter(stretch);
    const path = await mkdtemp(join(tmpdir(), "gridsettle-faults-"));
    await cp(this.#snapshot(stretch), path, { recursive: true });
    return { path, [Symbol.asyncDispose]: () => rm(path, { recursive: true, force: true }) };
  }

  /** With its clock at the stretch. */
  async marketBefore(stretch: number, options: Partial<EmbeddedOptions> = {}): Promise<TestMarket> {
    const folder = await this.folderBefore(stretch);
    const market = await testMarket(STORY[stretch].at, { ...options, folder: folder.path });
    const close = market[Symbol.asyncDispose];
    return Object.assign(market, { [Symbol.asyncDispose]: () => close().then(folder[Symbol.asyncDispose]) });
  }

  async close(): Promise<void> {
    await this.#market?.[Symbol.asyncDispose]();
  }

  async #goOn(): Promise<void> {
    const index = this.#outcomes.length;
    const { at, steps, reaches } = STORY[index];
    this.#market ??= await emptyMarket();
    const market = this.#market.at(at);
    await market.copyTo(this.#snapshot(index));
    for (const step of steps) this.requests.set(step, await requestsDuring(() => step.perform(market)));
    const outcome = await outcomeOf(market);
    expect(outcome.statuses).toEqual({ ...this.#outcomes.at(-1)?.statuses, ...reaches });
    this.#outcomes.push(outcome);
  }

  #snapshot(stretch: number): string {
    return join(this.#market.scratch, `before-${stretch}`);
  }
}

async function requestsDuring(work: () => Promise<unknown>): Promise<number> {
  let requests = 0;
  const count = () => requests++;
  subscribe("http.client.request.start", count);
  await work().finally(() => unsubscribe("http.client.request.start", count));
  return requests;
}

/** Its shard count is fixed, or a command would choose its own. */
async function emptyMarket(): Promise<TestMarket> {
  const market = await testMarket(STORY[0].at);
  await fixShardCount(market.platform);
  return market;
}
