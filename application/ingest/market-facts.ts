import type { Receipt } from "../../domain/intake/receipt.ts";
import type { MarketConfig } from "../../domain/market/config.ts";
import type { Party } from "../../domain/market/master-data.ts";
import type { Run } from "../../domain/runs/run.ts";
import type { Period } from "../../domain/time/period.ts";
import { Accepted } from "../../storage/deliveries.ts";
import type { Table } from "../../storage/platform/table.ts";
import { readConfig, readParties } from "../../storage/registers.ts";
import { listRuns } from "../../storage/runs.ts";

/**
 * The settings, parties and runs that files are checked against. They are read once per batch, so that a flood of files
 * does not throttle their partitions. The batch's files all arrived before that read, so none sees outdated facts.
 */
export class MarketFacts {
  readonly accepted: Accepted;
  readonly #table: Table;
  #config: MarketConfig | undefined;
  #parties: ReadonlyMap<string, Party> | undefined;
  readonly #runs = new Map<Period | undefined, Run[]>();

  constructor(table: Table) {
    this.#table = table;
    this.accepted = new Accepted(table);
  }

  async config(): Promise<MarketConfig> {
    this.#config ??= await readConfig(this.#table);
    return this.#config;
  }

  async parties(): Promise<ReadonlyMap<string, Party>> {
    this.#parties ??= await readParties(this.#table);
    return this.#parties;
  }

  async runs(period: Period | undefined): Promise<Run[]> {
    const runs = this.#runs.get(period) ?? (await listRuns(this.#table, period));
    this.#runs.set(period, runs);
    return runs;
  }
}

/** Whether the facts still hold after a file: it was refused, or it held nothing but series. */
export function leavesFactsAlone({ status, counts }: Receipt): boolean {
  const isOnlySeries = Object.keys(counts).every((counted) => counted === "series" || counted === "values");
  return status === "rejected" || (status === "accepted" && isOnlySeries);
}
