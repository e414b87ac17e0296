import { randomUUID } from "node:crypto";
import { deserialize, serialize } from "node:v8";
import type { Parcel } from "../../domain/message-files/parcels.ts";
import { sendFiles } from "../../storage/outbox.ts";
import { ONLY } from "../../storage/partitions.ts";
import { MissingObject } from "../../storage/platform/bucket.ts";
import type { Platform } from "../../storage/platform/platform.ts";
import { STAGED_FOLDER } from "../../storage/platform/resources.ts";
import type { Item, Key } from "../../storage/platform/table.ts";

/** Where a sequence stands between two steps. */
export interface Position<State> {
  readonly step: number;
  readonly state: State;
}

/** All that one step does. The keys of its items and the names of its parcels must hold the step's number. */
export interface Step<State> {
  readonly state: State;
  readonly parcels: readonly Parcel[];
  readonly items: readonly Item<unknown>[];
  readonly obsolete: readonly Key[];
}

export interface Head<State> extends Position<State> {
  /** The object that holds the step which has been decided on and is not yet carried out. */
  readonly staged?: string;
  readonly obsolete?: readonly Key[];
}

export function headKeyOf(partition: string): Key {
  return { pk: partition, sk: ONLY };
}

/**
 * A shard's sending, as numbered steps that each happen once. Workers may work out the same step side by side. Each
 * stages its result, one conditional write decides whose counts, and whoever comes by carries that one out.
 */
export class StepSequence<State> {
  readonly #platform: Platform;
  readonly #key: Key;
  readonly #start: Head<State>;

  constructor(platform: Platform, partition: string, initial: State) {
    this.#platform = platform;
    this.#key = headKeyOf(partition);
    this.#start = { step: 1, state: initial };
  }

  /** Finishes first what an earlier worker has left. */
  async position(): Promise<Position<State>> {
    return this.#finish((await this.#platform.table.get<Head<State>>(this.#key))?.data ?? this.#start);
  }

  /** False if another worker has taken the step, in which case nothing of this one is sent. */
  async take(from: Position<State>, step: Step<State>): Promise<boolean> {
    const staged = `${STAGED_FOLDER}${randomUUID()}`;
    await this.#platform.reports.put(staged, serialize(step));
    const head = await this.#change((current) =>
      current.step === from.step && current.staged === undefined ? { ...current, staged } : current,
    );
    const hasWon = head.staged === staged;
    await this.#finish(head, hasWon ? step : undefined);
    return hasWon;
  }

  async #finish(found: Head<State>, atHand?: Step<State>): Promise<Position<State>> {
    let head = found;
    while (head.staged !== undefined || head.obsolete !== undefined) {
      const { step, state, staged, obsolete } = head;
      if (obsolete) await this.#platform.table.deleteMany(obsolete);
      const next = staged ? await this.#carryOut(head, staged, head === found ? atHand : undefined) : { step, state };
      head = await this.#change((current) => (current.step === step && current.staged === staged ? next : current));
    }
    return head;
  }

  async #carryOut(head: Head<State>, staged: string, atHand: Step<State> | undefined): Promise<Head<State>> {
    const { table, log } = this.#platform;
    const step = atHand ?? (await this.#read(staged));
    if (!step) {
      // Nothing of its input has been deleted, so it is worked out again: sent twice, at worst, rather than lost.
      log.warn("a staged step has expired", { sequence: this.#key.pk, step: head.step });
      return { step: head.step + 1, state: head.state };
    }
    await sendFiles(this.#platform, step.parcels);
    await table.putMany(step.items);
    return { step: head.step + 1, state: step.state, obsolete: step.obsolete };
  }

  async #read(staged: string): Promise<Step<State> | undefined> {
    try {
      return deserialize(await this.#platform.reports.get(staged));
    } catch (error) {
      if (error instanceof MissingObject) return undefined;
      throw error;
    }
  }

  #change(change: (current: Head<State>) => Head<State>): Promise<Head<State>> {
    return this.#platform.table.update<Head<State>>(this.#key, (current = this.#start) => change(current));
  }
}

/** In keys and names, so that they sort in the order of the steps. */
export function stepLabel({ step }: Position<unknown>): string {
  return String(step).padStart(6, "0");
}
