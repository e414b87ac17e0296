import { Backlog } from "../../domain/messages/backlog.ts";
import { daysBetween, type LocalDate } from "../../domain/time/local-date.ts";
import type { Tagged } from "../../storage/delivered-items.ts";
import { Accepted } from "../../storage/deliveries.ts";
import { PARTITION } from "../../storage/partitions.ts";
import type { Platform } from "../../storage/platform/platform.ts";
import type { Key } from "../../storage/platform/table.ts";
import type { NewValues } from "../../storage/unsent.ts";
import type { Round } from "./round.ts";
import type { Position, Step } from "./step-sequence.ts";
import { keyOf, type PointsState, partsOf, readPart } from "./stored-backlog.ts";

/** The head of the sequence lists their keys until they are deleted. */
const NOTICES_PER_STEP = 2_000;
/** A queue keeps a file's event for 14 days at most, so by then no attempt to ingest it is under way. */
const STRAY_DAYS = 30;
const MOST_STRAYS = 500;

/**
 * Moves the notices that accepted deliveries have left into the shard's backlog, so that each point is sent once
 * however many files it came in. Undefined if there is nothing to do.
 */
export async function gatherNewValues(
  platform: Platform,
  round: Round,
  shard: number,
  position: Position<PointsState>,
): Promise<Step<PointsState> | undefined> {
  const { state } = position;
  const asOf = [state.asOf, round.asOf].sort().at(-1) as string;
  const backlog = new Backlog();
  const { taken, rejected, strays } = await readNotices(platform, { ...round, asOf }, shard, state, backlog);
  const hasNewStrays = Object.keys(strays).some((tag) => !state.strays[tag]);
  if (taken.length === 0) {
    const isNeeded = rejected.length > 0 || hasNewStrays;
    return isNeeded ? { state: { ...state, strays }, parcels: [], items: [], obsolete: rejected } : undefined;
  }
  for (const part of state.parts) for (const owed of await readPart(platform, part)) backlog.add(owed);
  const { parts, items } = partsOf(backlog, shard, position);
  const obsolete = [...taken, ...rejected, ...state.parts.map(keyOf)];
  return { state: { parts, asOf, strays }, parcels: [], items, obsolete };
}

async function readNotices(
  { table }: Platform,
  { today, asOf }: Round,
  shard: number,
  state: PointsState,
  backlog: Backlog,
): Promise<{ taken: Key[]; rejected: Key[]; strays: PointsState["strays"] }> {
  const accepted = new Accepted(table);
  const [taken, rejected, strays] = [[] as Key[], [] as Key[], new Map<string, LocalDate>()];
  const isFull = (): boolean => taken.length + rejected.length === NOTICES_PER_STEP;
  for await (const page of table.pages<Tagged<NewValues[]>>(PARTITION.unsent(shard))) {
    await accepted.prepare(page);
    for (const item of page) {
      if (isFull()) break;
      const { tag, content } = item.data;
      const delivery = accepted.deliveryOf(item);
      const firstSeen = state.strays[tag] ?? today;
      if (!delivery && daysBetween(firstSeen, today) >= STRAY_DAYS) rejected.push(keyOf(item));
      else if (!delivery && strays.size < MOST_STRAYS) strays.set(tag, firstSeen);
      if (!delivery || delivery.receivedAt > asOf) continue;
      for (const newValues of content) backlog.add(newValues.of === "reading" ? { ...newValues, tag } : newValues);
      taken.push(keyOf(item));
    }
    // The strays beyond this page keep their dates until a step has seen them all.
    if (isFull()) return { taken, rejected, strays: state.strays };
  }
  return { taken, rejected, strays: Object.fromEntries(strays) };
}
