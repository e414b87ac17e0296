import type { Missing, PartyCounts } from "../../domain/messages/missing.ts";
import { MissingTally, RESERVE } from "../../domain/messages/missing.ts";
import { takesPeriod } from "../../domain/runs/process.ts";
import type { LocalDate, Month } from "../../domain/time/local-date.ts";
import { isMonth, monthsOfPeriod, type Period } from "../../domain/time/period.ts";
import { shardNumbers } from "../../storage/partitions.ts";
import type { Platform } from "../../storage/platform/platform.ts";
import { listRuns } from "../../storage/runs.ts";
import { LiveMarket } from "../market/live-market.ts";
import { PROCESSES } from "../processes/registry.ts";
import { missingReserve, readReserve } from "../send-sums/reserve.ts";
import { monthsToCheck } from "./due-checks.ts";
import { missingOfMarket, missingOfShard, noFacts, type Subject } from "./find-missing.ts";
import { listChecks, listNameOf, summariesOf } from "./stored-checks.ts";

/** How much one partner has still to deliver for one process. */
export interface MissingSummary extends PartyCounts {
  readonly process: string;
  readonly month: Month;
  readonly due: LocalDate;
}

export interface ListedSummary extends MissingSummary {
  /** The day of the check. Its result still holds if nothing has arrived since. */
  readonly date: LocalDate;
  /** The full list, by its name in the partner's outbox. */
  readonly file: string;
}

export interface MissingPage {
  readonly missing: readonly ListedSummary[];
  /** Give it as `after` for the next page. Absent on the last. */
  readonly next?: string;
}

/** What the last daily run found, by month, process and party. It is one read, however large the market. */
export async function listMissing(
  { table }: Platform,
  choice: { party?: string; month?: Month; period?: Period; after?: string; limit?: number } = {},
): Promise<MissingPage> {
  const { party, month, period, after = "", limit = Infinity } = choice;
  const cursorOf = (summary: MissingSummary): string => `${summary.month}#${summary.process}#${summary.party}`;
  const all = (await listChecks(table))
    .filter((check) => period === undefined || monthsOfPeriod(period).includes(check.month))
    .flatMap(({ parties, mark: _, ...check }) =>
      parties.map((summary) => ({ ...check, ...summary, file: listNameOf(check, check.date) })),
    )
    .filter((one) => one.party === (party ?? one.party) && one.month === (month ?? one.month) && cursorOf(one) > after);
  const missing = all.slice(0, limit);
  const last = missing.at(-1);
  return last && all.length > missing.length ? { missing, next: cursorOf(last) } : { missing };
}

/**
 * Works out now what a month lacks for its next clearing and for the reserve, or a quarter for its next reconciliation.
 * It yields the rows and returns their summaries. It reads every point of the market, so it is not for the API.
 */
export async function* findMissing(
  platform: Platform,
  period: Period,
  party?: string,
): AsyncGenerator<Missing & Subject, MissingSummary[]> {
  const [market, runs] = await Promise.all([LiveMarket.open(platform), listRuns(platform.table, period)]);
  const isCleared = (process: string): boolean => runs.some((run) => run.process === process && run.cleared);
  const next = PROCESSES.find((one) => takesPeriod(one, period) && one.schedule?.reminderDays && !isCleared(one.id));
  const processes = [...(next ? [next.id] : []), ...(isMonth(period) ? [RESERVE] : [])];
  const months = monthsToCheck(period, market.config);
  const summaries: MissingSummary[] = [];
  for (const subject of processes.flatMap((process) => months.map((month) => ({ process, month })))) {
    const tally = new MissingTally();
    for await (const missing of missingOf(market, subject)) {
      if (missing.party !== (party ?? missing.party)) continue;
      tally.add(missing);
      yield { ...subject, ...missing };
    }
    summaries.push(...summariesOf(market, subject, tally.all()).map((summary) => ({ ...subject, ...summary })));
  }
  return summaries;
}

async function* missingOf(market: LiveMarket, subject: Subject): AsyncGenerator<Missing> {
  if (subject.process === RESERVE) {
    yield* missingReserve(market, await readReserve(market, subject.month));
    return;
  }
  const facts = noFacts();
  // Opened anew for each shard, so that its cache of deliveries does not keep growing.
  for (const shard of shardNumbers(market.shards))
    yield* missingOfShard(await LiveMarket.open(market.platform), subject, shard, facts);
  yield* await missingOfMarket(market, subject, facts, await market.readProfiles());
}
