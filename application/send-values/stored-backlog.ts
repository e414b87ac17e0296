import { type Backlog, type Owed, type PartSummary, summaryOf } from "../../domain/messages/backlog.ts";
import type { LocalDate } from "../../domain/time/local-date.ts";
import { PARTITION } from "../../storage/partitions.ts";
import type { Platform } from "../../storage/platform/platform.ts";
import type { Item, Key } from "../../storage/platform/table.ts";
import { type Position, StepSequence, stepLabel } from "./step-sequence.ts";

export interface Part extends PartSummary, Key {}

/** A shard's backlog: the values that its points have still to send. */
export interface PointsState {
  /** In the order of their points. */
  readonly parts: readonly Part[];
  /** Values that arrived after this instant are not sent yet, since the backlog does not list them yet. */
  readonly asOf: string;
  /** Strays are notices whose ingestion attempt is not committed. By attempt, the day when they were first seen. */
  readonly strays: Readonly<Record<string, LocalDate>>;
}

/** Another worker has taken a step, and deleted what this one was about to read. */
export class Overtaken extends Error {
  override readonly name = "Overtaken";
}

export function pointsSequence(platform: Platform, shard: number): StepSequence<PointsState> {
  return new StepSequence(platform, PARTITION.sending("points", shard), { parts: [], asOf: "", strays: {} });
}

export async function readPart({ table }: Platform, part: Part): Promise<Owed[]> {
  const item = await table.get<Owed[]>(part);
  if (!item) throw new Overtaken(`${part.pk} ${part.sk} is gone`);
  return item.data;
}

/** `earlier` is how many parts the step has already made. */
export function partsOf(
  backlog: Backlog,
  shard: number,
  position: Position<PointsState>,
  earlier = 0,
): { parts: Part[]; items: Item<Owed[]>[] } {
  const pk = PARTITION.sending("points", shard);
  const items = backlog.parts().map((data, index) => ({ pk, sk: `${stepLabel(position)}#${earlier + index}`, data }));
  return { items, parts: items.map(({ sk, data }) => ({ pk, sk, ...summaryOf(data) })) };
}

export function keyOf({ pk, sk }: Key): Key {
  return { pk, sk };
}
