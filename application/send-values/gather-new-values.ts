import { Backlog } from "../../domain/messages/backlog.ts";
import { daysBetween, type LocalDate } from "../../domain/time/local-date.ts";
import { type Commit, findCommits } from "../../storage/deliveries.ts";
import { PARTITION } from "../../storage/partitions.ts";
import type { Platform } from "../../storage/platform/platform.ts";
import type { Key } from "../../storage/platform/table.ts";
import type { Notice } from "../../storage/unsent.ts";
import { recalledMasterData } from "./recalled-master-data.ts";
import { recalledValues } from "./recalled-values.ts";
import type { Round } from "./round.ts";
import type { Position, Step } from "./step-sequence.ts";
import { keyOf, type PointsState, partsOf, readPart } from "./stored-backlog.ts";

/** Bounded, because one table item lists the keys of a step's notices until they are deleted. */
const NOTICES_PER_STEP = 2_000;
/** A notice still uncommitted after this long is deleted: the queue retries a file for 14 days at most. */
const UNCOMMITTED_KEPT_DAYS = 30;
const MOST_STRAYS = 500;

/**
 * Moves the notices of new values that ingestion has left into the shard's backlog, so that each point is sent once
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
  platform: Platform,
  { today, asOf }: Round,
  shard: number,
  state: PointsState,
  backlog: Backlog,
): Promise<{ taken: Key[]; rejected: Key[]; strays: PointsState["strays"] }> {
  const { table } = platform;
  const taken: Key[] = [];
  const rejected: Key[] = [];
  const strays = new Map<string, LocalDate>();
  const isFull = (): boolean => taken.length + rejected.length === NOTICES_PER_STEP;
  for await (const page of table.pages<Notice>(PARTITION.unsent(shard))) {
    const found = await findCommits(
      table,
      page.map(({ data }) => data.tag),
    );
    const commits = new Map(found.map((commit) => [commit.tag, commit]));
    for (const item of page) {
      if (isFull()) break;
      const { tag, attempt, content } = item.data;
      const commit = commits.get(tag);
      const delivery = commit && namesAttempt(commit, attempt) ? commit : undefined;
      const isSecondCopy = commit !== undefined && Array.isArray(content);
      const firstSeen = state.strays[attempt ?? tag] ?? today;
      if (!delivery && (isSecondCopy || daysBetween(firstSeen, today) >= UNCOMMITTED_KEPT_DAYS))
        rejected.push(keyOf(item));
      else if (!delivery && strays.size < MOST_STRAYS) strays.set(attempt ?? tag, firstSeen);
      if (!delivery || delivery.receivedAt > asOf) continue;
      if (Array.isArray(content))
        for (const days of content) backlog.add(days.of === "reading" ? { ...days, tag } : days);
      else {
        for await (const owed of recalledValues(table, shard, delivery, content)) backlog.add(owed);
        if (content.hasMasterData)
          for await (const owed of recalledMasterData(platform, shard, delivery, { ...content, today }))
            backlog.add(owed);
      }
      taken.push(keyOf(item));
    }
    // Not all notices were read, so the recorded dates of the uncommitted ones stay as they are.
    if (isFull()) return { taken, rejected, strays: state.strays };
  }
  return { taken, rejected, strays: Object.fromEntries(strays) };
}

function namesAttempt({ attempt: own, decisions = [] }: Commit, attempt: string | undefined): boolean {
  return attempt === own || decisions.some(({ id }) => id === attempt);
}
