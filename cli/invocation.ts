import { existsSync } from "node:fs";
import { join } from "node:path";
import type { Clock } from "../domain/time/instant.ts";
import type { Log } from "../storage/platform/platform.ts";
import type { Work } from "./embedded/handlers.ts";
import type { Market } from "./market.ts";
import type { Terminal } from "./terminal.ts";

export const DEFAULT_FOLDER = ".gridsettle";
/** Two machines' clocks differ a little. */
const CLOCK_TOLERANCE_MS = 60_000;

export interface GlobalOptions {
  readonly data?: string;
  readonly stack?: string;
  /** Epoch milliseconds. */
  readonly now?: number;
  readonly json?: boolean;
  readonly verbose?: boolean;
}

/** What a command has to say, for programs and for people. */
export interface Outcome {
  readonly json: unknown;
  readonly text: string;
  /** Exit code 1. */
  readonly isRefused?: boolean;
  /** For a command that keeps working after it has printed. */
  readonly goOn?: () => Promise<Pick<Outcome, "isRefused">>;
}

/** Exit code 2. */
export class WrongUsage extends Error {
  override readonly name = "WrongUsage";
}

export function holdsMarket(folder: string): boolean {
  return existsSync(join(folder, "table"));
}

/** One call of the command line. */
export class Invocation implements AsyncDisposable {
  readonly options: GlobalOptions;
  readonly terminal: Terminal;
  readonly clock: Clock;
  readonly log: Log;
  /** Whether `--now` lies ahead of the real clock. */
  readonly isSimulated: boolean;
  #market: Promise<Market> | undefined;

  constructor(options: GlobalOptions, terminal: Terminal) {
    const { now, verbose = false } = options;
    this.options = options;
    this.terminal = terminal;
    this.clock = () => (now === undefined ? new Date() : new Date(now));
    this.log = terminal.log(verbose);
    this.isSimulated = now !== undefined && now > Date.now() + CLOCK_TOLERANCE_MS;
  }

  get folder(): string {
    return this.options.data ?? DEFAULT_FOLDER;
  }

  market(work?: Work): Promise<Market> {
    this.#market ??= this.#open(work);
    return this.#market;
  }

  /** For a command that can do without a market, and must not create one. */
  async existingMarket(work?: Work): Promise<Market | undefined> {
    return this.options.stack !== undefined || holdsMarket(this.folder) ? this.market(work) : undefined;
  }

  async #open(work: Work | undefined): Promise<Market> {
    const { folder, clock, log, options } = this;
    if (options.stack !== undefined) return (await import("./deployed.ts")).openDeployed(options.stack, log);
    return (await import("./embedded/market.ts")).openEmbedded({
      folder,
      clock,
      isSimulated: this.isSimulated || undefined,
      log,
      work,
    });
  }

  async [Symbol.asyncDispose](): Promise<void> {
    // The command has already reported a market that did not open.
    const market = await this.#market?.catch(() => undefined);
    await market?.[Symbol.asyncDispose]();
  }
}
