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

/** All that one step does. Its parcels' names must hold the step's number, and so must the keys of items that a repeat would harm. */
export interface Step<State> {
  readonly state: State;
  readonly parcels: readonly Parcel[];
  readonly items: readonly Item<unknown>[];
  readonly obsolete: readonly Key[];
}

export interface StoredPosition<State> extends Position<State> {
  /** The bucket key of a step that has been chosen but not yet carried out. */
  readonly staged?: string;
  readonly obsolete?: readonly Key[];
}

export function positionKeyOf(partition: string): Key {
  return { pk: partition, sk: ONLY };
}

/**
 * Sends a shard's values in numbered steps that each happen once. Several workers may prepare the same step: each
 * stores its result in the bucket, a conditional write picks one, and any worker can then carry that one out.
 */
export class StepSequence<State> {
  readonly #platform: Platform;
  readonly #key: Key;
  readonly #start: StoredPosition<State>;

  constructor(platform: Platform, partition: string, initial: State) {
    this.#platform = platform;
    this.#key = positionKeyOf(partition);
    this.#start = { step: 1, state: initial };
  }

  /** The current position, after finishing any step that an earlier worker left half done. */
  async position(): Promise<Position<State>> {
    return this.#finish((await this.#platform.table.get<StoredPosition<State>>(this.#key))?.data ?? this.#start);
  }

  /** False if another worker took this step first; then nothing of `step` is sent. */
  async take(from: Position<State>, step: Step<State>): Promise<boolean> {
    const staged = `${STAGED_FOLDER}${randomUUID()}`;
    await this.#platform.reports.put(staged, serialize(step));
    const stored = await this.#change((current) =>
      current.step === from.step && current.staged === undefined ? { ...current, staged } : current,
    );
    const hasWon = stored.staged === staged;
    await this.#finish(stored, hasWon ? step : undefined);
    return hasWon;
  }

  async #finish(found: StoredPosition<State>, atHand?: Step<State>): Promise<Position<State>> {
    let stored = found;
    while (stored.staged !== undefined || stored.obsolete !== undefined) {
      const { step, state, staged, obsolete } = stored;
      if (obsolete) await this.#platform.table.deleteMany(obsolete);
      const next = staged
        ? await this.#carryOut(stored, staged, stored === found ? atHand : undefined)
        : { step, state };
      stored = await this.#change((current) => (current.step === step && current.staged === staged ? next : current));
    }
    return stored;
  }

  async #carryOut(
    stored: StoredPosition<State>,
    staged: string,
    atHand: Step<State> | undefined,
  ): Promise<StoredPosition<State>> {
    const { table, log } = this.#platform;
    const step = atHand ?? (await this.#read(staged));
    if (!step) {
      // The step's input still exists, so it is prepared again: at worst sent twice, but never lost.
      log.warn("a staged step has expired", { sequence: this.#key.pk, step: stored.step });
      return { step: stored.step + 1, state: stored.state };
    }
    await sendFiles(this.#platform, step.parcels);
    await table.putMany(step.items);
    return { step: stored.step + 1, state: step.state, obsolete: step.obsolete };
  }

  async #read(staged: string): Promise<Step<State> | undefined> {
    try {
      return deserialize(await this.#platform.reports.get(staged));
    } catch (error) {
      if (error instanceof MissingObject) return undefined;
      throw error;
    }
  }

  #change(change: (current: StoredPosition<State>) => StoredPosition<State>): Promise<StoredPosition<State>> {
    return this.#platform.table.update<StoredPosition<State>>(this.#key, (current = this.#start) => change(current));
  }
}

/** The step's number, padded so that keys and file names sort in the order of the steps. */
export function stepLabel({ step }: Position<unknown>): string {
  return String(step).padStart(6, "0");
}
