import { deserialize, serialize } from "node:v8";
import pMap, { pMapIterable } from "p-map";
import {
  MISSING_HEADER,
  type Missing,
  MissingTally,
  missingLine,
  type PartyCounts,
  RESERVE,
} from "../../domain/messages/missing.ts";
import { addNeed } from "../../domain/messages/missing-of-point.ts";
import { Calendar } from "../../domain/runs/calendar.ts";
import type { LocalDate } from "../../domain/time/local-date.ts";
import { outboxKey } from "../../storage/outbox.ts";
import { shardNumbers } from "../../storage/partitions.ts";
import type { Platform } from "../../storage/platform/platform.ts";
import { FOLDERS } from "../../storage/platform/resources.ts";
import { mailOnce } from "../mail/mail-once.ts";
import { LiveMarket } from "../market/live-market.ts";
import { sendInterconnections } from "../send-sums/interconnections.ts";
import { missingReserve, readReserve, sendReserve } from "../send-sums/reserve.ts";
import type { CompletenessCheck } from "./due-checks.ts";
import { deadlinesOf } from "./due-checks.ts";
import { missingOfMarket, missingOfShard, noFacts, type PointFacts } from "./find-missing.ts";
import { addParties } from "./missing-parties.ts";
import { findCheck, listNameOf, type PartySummary, saveCheck, summariesOf } from "./stored-checks.ts";

const CONCURRENT_OBJECTS = 16;
const CONCURRENT_LISTS = 4;
const FOR_BILLING: readonly Missing["kind"][] = ["schedule", "price", "invoice_data"];

/** A check as one execution runs it. `id` names the folder in which its workers leave their results. */
export interface CheckJob extends CompletenessCheck {
  readonly today: LocalDate;
  readonly id: string;
}

interface ShardCheck {
  readonly facts: PointFacts;
  readonly parties: readonly PartyCounts[];
}

function workKey({ id }: CheckJob, name: string): string {
  return `${FOLDERS.work}completeness/${id}/${name}`;
}

export async function checkShard(platform: Platform, job: CheckJob, shard: number): Promise<void> {
  const facts = noFacts();
  const tally = new MissingTally();
  const lines = new Map<string, string[]>();
  for await (const missing of missingOfShard(await LiveMarket.open(platform), job, shard, facts)) {
    tally.add(missing);
    if (!lines.get(missing.party)?.push(missingLine(missing))) lines.set(missing.party, [missingLine(missing)]);
  }
  await pMap(lines, ([party, own]) => platform.reports.put(workKey(job, `${shard}/${party}.csv`), own.join("")), {
    concurrency: CONCURRENT_OBJECTS,
  });
  await platform.reports.put(workKey(job, `${shard}.done`), serialize({ facts, parties: tally.all() }));
}

/**
 * Sends the reserve or interconnection sums that are ready, then each partner's list of missing data. The result is
 * stored last, and marks the check as done.
 */
export async function concludeCheck(platform: Platform, job: CheckJob): Promise<void> {
  const market = await LiveMarket.open(platform);
  const { shards, rest } =
    job.process === RESERVE ? await concludeReserve(market, job) : await concludeClearing(market, job);
  const tally = new MissingTally();
  for (const { parties } of shards) for (const counts of parties) tally.merge(counts);
  for (const missing of rest) tally.add(missing);
  const parties = job.isListed ? tally.all() : [];

  async function* listOf(party: string): AsyncGenerator<string | Uint8Array> {
    const holding = [...shards.keys()].filter((shard) => shards[shard]?.parties.some((one) => one.party === party));
    yield MISSING_HEADER;
    yield* pMapIterable(holding, (shard) => platform.reports.get(workKey(job, `${shard}/${party}.csv`)), {
      concurrency: CONCURRENT_OBJECTS,
    });
    yield* rest.filter((missing) => missing.party === party).map(missingLine);
  }
  // A partner that was told of something gets an empty list once it has delivered all.
  const told = job.isListed ? ((await findCheck(platform.table, job))?.parties ?? []) : [];
  const name = listNameOf(job, job.today);
  await pMap(
    new Set([...parties, ...told].map(({ party }) => party)),
    (party) => platform.reports.put(outboxKey(party, name), listOf(party)),
    { concurrency: CONCURRENT_LISTS },
  );
  const summaries = summariesOf(market, job, parties);
  await pMap(summaries, (summary) => mailList(platform, job, summary), { concurrency: CONCURRENT_LISTS });
  await saveCheck(platform.table, job, summaries);
}

/** A party is told of its first list for a deadline. The later ones only reach its outbox. */
function mailList(platform: Platform, job: CheckJob, { party, due, counts }: PartySummary): Promise<void> {
  const { process, month: period, today } = job;
  const gaps = Object.values(counts).reduce((sum, count) => sum + count, 0);
  const values = { process, period, due, gaps, file: listNameOf(job, today) };
  return mailOnce(platform, { key: `missing/${process}-${period}`, party, kind: "missing", values });
}

interface Findings {
  readonly shards: readonly ShardCheck[];
  /** What is missing apart from the points' data, which the shards list. */
  readonly rest: readonly Missing[];
}

async function concludeReserve(market: LiveMarket, { month, today }: CheckJob): Promise<Findings> {
  const providers = await readReserve(market, month);
  await sendReserve(market, providers, month, today);
  return { shards: [], rest: missingReserve(market, providers) };
}

async function concludeClearing(market: LiveMarket, job: CheckJob): Promise<Findings> {
  const read = async (shard: number): Promise<ShardCheck> =>
    deserialize(await market.platform.reports.get(workKey(job, `${shard}.done`)));
  const shards = await pMap(shardNumbers(market.shards), read, { concurrency: CONCURRENT_OBJECTS });
  const facts = noFacts();
  for (const shard of shards) {
    for (const need of shard.facts.profiles.values()) addNeed(facts.profiles, need);
    addParties(facts.parties, shard.facts.parties.values());
    facts.interconnections.push(...shard.facts.interconnections);
  }
  const { month, today } = job;
  const profiles = await market.readProfiles(month);
  const { interconnections_due: due } = deadlinesOf(new Calendar(market.config), job);
  if (due) {
    const isDue = today >= due;
    await sendInterconnections(market, { month, meteringPoints: facts.interconnections, profiles, isDue });
  }
  const rest = await missingOfMarket(market, job, facts, profiles);
  return { shards, rest: job.isMeteringOnly ? rest.filter(({ kind }) => !FOR_BILLING.includes(kind)) : rest };
}
