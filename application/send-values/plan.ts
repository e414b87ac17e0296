import { randomUUID } from "node:crypto";
import pMap from "p-map";
import { hasDue } from "../../domain/messages/backlog.ts";
import { RESERVE } from "../../domain/messages/missing.ts";
import { partiesWithRole } from "../../domain/messages/outbox-file.ts";
import { isLastDayOfNotice } from "../../domain/metering/annual-value.ts";
import type { LocalDate } from "../../domain/time/local-date.ts";
import { WorkingDays } from "../../domain/time/working-days.ts";
import { dataMarkOf } from "../../storage/changes.ts";
import { PARTITION, shardCount, shardNumbers } from "../../storage/partitions.ts";
import type { Platform } from "../../storage/platform/platform.ts";
import type { Key, Table } from "../../storage/platform/table.ts";
import { readParties } from "../../storage/registers.ts";
import { listSentAggregates, type SentAggregates } from "../../storage/sent-aggregates.ts";
import type { CheckJob } from "../completeness/check.ts";
import { hasDeadlineToday, openChecks } from "../completeness/due-checks.ts";
import { checkKeyOf, listChecks } from "../completeness/stored-checks.ts";
import { type AggregatesJob, outdatedAggregates } from "../schedule/due-aggregates.ts";
import { readSchedule, type Schedule } from "../schedule/schedule.ts";
import { type AnnualValuesState, isUpToDate, type Round } from "./round.ts";
import { positionKeyOf, type StoredPosition } from "./step-sequence.ts";
import type { PointsState } from "./stored-backlog.ts";

const CONCURRENT_READS = 16;
/** Keeps the state machine's payload small. Further checks and aggregates are made on the following days. */
const MOST_CHECKS = 40;

export interface Plan {
  readonly round: Round;
  /** The shards that have something to send. */
  readonly shards: readonly number[];
  readonly hasCommunities: boolean;
  /** The shards whose annual values may have changed. */
  readonly annualShards: readonly number[];
  readonly aggregates: readonly AggregatesJob[];
  readonly checks: readonly { readonly job: CheckJob; readonly shards: readonly number[] }[];
}

/**
 * Finds what an execution must send and check. With nothing new, it costs a few small reads and no write.
 * Between ticks (`isPrompt`) it takes only the daily values, and whatever has its deadline today.
 */
export async function plan(platform: Platform, today: LocalDate, isPrompt = false): Promise<Plan> {
  const { table } = platform;
  const [found, sent] = await Promise.all([readSchedule(platform), listSentAggregates(table)]);
  const schedule = { ...found, today };
  const masterDataMark = dataMarkOf(schedule.changes, []);
  const round = { today, asOf: platform.clock().toISOString(), masterDataMark, isPrompt };
  const wantsAnnualValues =
    schedule.changes.length > 0 && (!isPrompt || isLastDayOfNotice(today, WorkingDays.of(schedule.config.holidays)));
  const all = shardNumbers(await shardCount(platform));
  const [shards, annualShards, jobs] = await Promise.all([
    shardsWithWork(table, round, all),
    wantsAnnualValues ? shardsWithNewMasterData(table, round, all) : [],
    outdatedChecks(table, schedule, sent, isPrompt),
  ]);
  return {
    round,
    shards,
    hasCommunities: schedule.changes.some(({ topic }) => topic === "members") && (!isPrompt || shards.length > 0),
    annualShards,
    aggregates: outdatedAggregates(schedule, sent, ({ dataDue }) => !isPrompt || dataDue === today).slice(
      0,
      MOST_CHECKS,
    ),
    checks: jobs.map((job) => ({ job, shards: job.process === RESERVE ? [] : all })),
  };
}

/** Call it after the points have been sent, since sending them marks their communities as changed. */
export async function communityShards(platform: Platform): Promise<number[]> {
  return shardsWithItems(platform.table, shardNumbers(await shardCount(platform)), PARTITION.unshared);
}

async function shardsWithWork(table: Table, round: Round, all: readonly number[]): Promise<number[]> {
  const partitionOf = (shard: number): string => PARTITION.sending("points", shard);
  // Notices are read first: a worker deletes one only after recording it in the stored position, so none is missed.
  const withNewValues = new Set(await shardsWithItems(table, all, PARTITION.unsent));
  const positions = await table.getMany<StoredPosition<PointsState>>(
    all.map((shard) => positionKeyOf(partitionOf(shard))),
  );
  const isBusy = ({ staged, obsolete, state }: StoredPosition<PointsState>): boolean =>
    staged !== undefined || obsolete !== undefined || state.parts.some((part) => hasDue(part, round));
  const busy = new Set(positions.filter(({ data }) => isBusy(data)).map(({ pk }) => pk));
  return all.filter((shard) => withNewValues.has(shard) || busy.has(partitionOf(shard)));
}

async function shardsWithNewMasterData(table: Table, round: Round, all: readonly number[]): Promise<number[]> {
  const keyOf = (shard: number): Key => positionKeyOf(PARTITION.sending("annual-values", shard));
  const positions = await table.getMany<StoredPosition<AnnualValuesState>>(all.map(keyOf));
  const upToDate = new Set(
    positions.filter(({ data }) => !data.staged && isUpToDate(data.state, round)).map(({ pk }) => pk),
  );
  return all.filter((shard) => !upToDate.has(keyOf(shard).pk));
}

async function shardsWithItems(
  table: Table,
  all: readonly number[],
  partitionOf: (shard: number) => string,
): Promise<number[]> {
  const firsts = await pMap(all, (shard) => table.all(partitionOf(shard), { limit: 1 }), {
    concurrency: CONCURRENT_READS,
  });
  return all.filter((_, index) => firsts[index]?.length);
}

/** The open checks whose stored result is out of date. The results of closed checks are deleted on the way. */
async function outdatedChecks(
  table: Table,
  schedule: Schedule,
  sent: readonly SentAggregates[],
  isPrompt: boolean,
): Promise<CheckJob[]> {
  const [stored, parties] = await Promise.all([listChecks(table), readParties(table)]);
  const open = openChecks(schedule, sent, partiesWithRole(parties, "reserve_provider").length > 0);
  const marks = new Map(stored.map((check) => [checkKeyOf(check).sk, check.mark]));
  const isOpen = new Set(open.map((check) => checkKeyOf(check).sk));
  if (!isPrompt) await table.deleteMany(stored.map(checkKeyOf).filter(({ sk }) => !isOpen.has(sk)));
  return open
    .filter((check) => marks.get(checkKeyOf(check).sk) !== check.mark)
    .filter((check) => !isPrompt || hasDeadlineToday(schedule, check))
    .slice(0, MOST_CHECKS)
    .map((check) => ({ ...check, today: schedule.today, id: randomUUID() }));
}
