import { Parcels } from "../../domain/message-files/parcels.ts";
import { hasDue } from "../../domain/messages/backlog.ts";
import type { Platform } from "../../storage/platform/platform.ts";
import type { Item, Key } from "../../storage/platform/table.ts";
import { LiveMarket } from "../market/live-market.ts";
import { gatherNewValues } from "./gather-new-values.ts";
import { PointBatch } from "./point-batch.ts";
import { type Progress, proceed, type Round } from "./round.ts";
import { unsharedItems } from "./send-communities.ts";
import { type Position, type Step, stepLabel } from "./step-sequence.ts";
import { keyOf, Overtaken, type Part, type PointsState, partsOf, pointsSequence, readPart } from "./stored-backlog.ts";

/** About 25,000 points, whose few values a day go into one zip for each supplier. */
const PARTS_PER_STEP = 25;

/** Sends the due values of a shard's points, once per execution and in order. The cursor is the next point. */
export function sendPoints(platform: Platform, round: Round, shard: number, from: string): Promise<Progress> {
  const sequence = pointsSequence(platform, shard);
  const takeStep = async (cursor: string, position: Position<PointsState>): Promise<Progress> => {
    const gathered = cursor === "" ? await gatherNewValues(platform, round, shard, position) : undefined;
    if (gathered) {
      await sequence.take(position, gathered);
      return { isDone: false, cursor };
    }
    const due = position.state.parts.filter((part) => part.lastPoint >= cursor && hasDue(part, round));
    if (due.length === 0) return { isDone: true, cursor };
    const { step, next } = await sendParts(platform, round, { shard, position, due, cursor });
    if (!(await sequence.take(position, step))) return { isDone: false, cursor };
    platform.log.info("sent values", { shard, step: position.step, zips: step.parcels.length });
    return { isDone: next === undefined, cursor: next ?? cursor };
  };
  return proceed(from, async (cursor) => {
    const position = await sequence.position();
    try {
      return await takeStep(cursor, position);
    } catch (error) {
      if (!(error instanceof Overtaken) || (await sequence.position()).step === position.step) throw error;
      return { isDone: false, cursor };
    }
  });
}

interface Work {
  readonly shard: number;
  readonly position: Position<PointsState>;
  readonly due: readonly Part[];
  readonly cursor: string;
}

async function sendParts(
  platform: Platform,
  round: Round,
  { shard, position, due, cursor }: Work,
): Promise<{ step: Step<PointsState>; next?: string }> {
  const market = await LiveMarket.open(platform);
  const asOf = [position.state.asOf, round.asOf].sort().at(-1) as string;
  const label = `${shard}-${stepLabel(position)}`;
  const postmark = { batch: `points-${label}`, date: round.today, createdAt: Date.parse(asOf), zone: market.zone };
  const parcels = new Parcels(postmark);
  const batch = new PointBatch(market, { ...round, asOf: position.state.asOf }, parcels);
  const replaced = new Map<Part, Part[]>();
  const items: Item<unknown>[] = [];
  const obsolete: Key[] = [];
  let next: string | undefined;
  for (const part of due) {
    const entries = await readPart(platform, part);
    if (replaced.size === PARTS_PER_STEP) next = entries[0]?.meteringPoint;
    if (next !== undefined) break;
    const left = partsOf(await batch.send(entries, cursor), shard, position, items.length);
    replaced.set(part, left.parts);
    items.push(...left.items);
    obsolete.push(keyOf(part));
    next = batch.stoppedAt;
  }
  const parts = position.state.parts.flatMap((part) => replaced.get(part) ?? [part]);
  const all = [...items, ...unsharedItems(batch.shared, label, market.shards)];
  return { step: { state: { ...position.state, parts }, parcels: parcels.close(), items: all, obsolete }, next };
}
