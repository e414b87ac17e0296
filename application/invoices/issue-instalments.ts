import type { Contract } from "../../domain/billing/contracts.ts";
import {
  instalmentAfter,
  instalmentsOwedBy,
  netOfInstalment,
  type PlanReview,
  yearAfter,
} from "../../domain/billing/instalments.ts";
import { sortedBy } from "../../domain/ordering.ts";
import { todayOf } from "../../domain/runs/lifecycle.ts";
import { earlierOf, type LocalDate, monthOf } from "../../domain/time/local-date.ts";
import { billingMarkOf, listChanges } from "../../storage/changes.ts";
import { ContractStore } from "../../storage/contracts.ts";
import {
  notedIssuers,
  type PlanProgress,
  readPlanProgress,
  readRequests,
  uninvoiced,
  type WaitingInstalment,
  writePlanProgress,
} from "../../storage/instalments.ts";
import type { Platform } from "../../storage/platform/platform.ts";
import { carryOutRequest, recordRefusal } from "./amend.ts";
import { isFinal } from "./bill-source.ts";
import { type DueInstalment, finishLastBatch, issueOnce } from "./instalment-batches.ts";
import { readBilledMonths } from "./instalment-postings.ts";
import { Issuers } from "./issuers.ts";
import { migrateLedger } from "./migrate-ledger.ts";

const CONTRACTS_PER_PAGE = 100;
/** A step ends after the page that takes it past one of these, long before a function's time is up. */
const MOST_CONTRACTS_PER_STEP = 20_000;
const MOST_ISSUED_PER_STEP = 1_000;
const MOST_WAITING_NAMED = 20;

/** How far a walk through one shard's plans has got. */
export interface Walk extends PlanProgress {
  /** Earlier instalments have been dealt with by an earlier walk. */
  readonly since?: LocalDate;
  readonly after?: { readonly issuer: string; readonly contract: string };
  readonly issued: number;
  readonly isDone: boolean;
}

/** One step of the walk that gives a shard's instalments their invoices. Call it with its result until that is done. */
export async function issueInstalments(platform: Platform, shard: number, before?: Walk): Promise<Walk> {
  const { table } = platform;
  await migrateLedger(platform);
  // Read before any contract, so that a delivery which slips in between is noticed by the next walk.
  const mark = billingMarkOf(await listChanges(table));
  const issuers = await Issuers.of(platform);
  const review: PlanReview = {
    today: issuers.today,
    billedMonths: await readBilledMonths(table),
    dayOfArrival: ({ receivedAt }) => todayOf(issuers.config, new Date(receivedAt)),
  };
  const start = before ?? (await begin(issuers, shard, mark));
  const page: Contract[] = [];
  let walk = start;
  let count = 0;
  for await (const contract of new ContractStore(table, issuers.shards, issuers.accepted).withPlan(shard, walk.after)) {
    count++;
    if (page.push(contract) < CONTRACTS_PER_PAGE) continue;
    walk = await walkPage(issuers, shard, page.splice(0), walk, review);
    if (count >= MOST_CONTRACTS_PER_STEP || walk.issued - start.issued >= MOST_ISSUED_PER_STEP) return walk;
  }
  walk = await walkPage(issuers, shard, page, walk, review);
  const { nextDue, waiting, waitingCount, issued } = walk;
  await writePlanProgress(table, shard, { mark: walk.mark, nextDue, waiting, waitingCount });
  platform.log.info("instalments", { shard, issued, waiting: waitingCount });
  return { ...walk, isDone: true };
}

/** Finishes what was left undone. The first shard's walk also carries out the requests to cancel or reissue. */
async function begin(issuers: Issuers, shard: number, mark: string): Promise<Walk> {
  const { platform, today } = issuers;
  const last = await readPlanProgress(platform.table, shard);
  let nextDue = yearAfter(today);
  for (const issuer of await notedIssuers(platform.table, shard)) {
    const batch = await finishLastBatch(issuers, shard, issuer);
    if (batch && !batch.issued) nextDue = today;
  }
  for (const request of shard === 0 ? await readRequests(platform.table) : []) {
    await carryOutRequest(issuers, request).catch((error: unknown) => {
      if (!isFinal(error)) throw error;
      return recordRefusal(platform, request, error);
    });
  }
  const since = last?.mark === mark ? last.nextDue : undefined;
  return { mark, since, nextDue, waiting: [], waitingCount: 0, issued: 0, isDone: false };
}

async function walkPage(
  issuers: Issuers,
  shard: number,
  contracts: readonly Contract[],
  walk: Walk,
  review: PlanReview,
): Promise<Walk> {
  const owed = contracts.flatMap((terms) =>
    instalmentsOwedBy(terms, review)
      .filter(({ due }) => due >= (walk.since ?? due))
      .map(({ due, days, row }): DueInstalment => {
        const { issuer, contract, vatRate } = row.content;
        return { issuer, contract, due, terms, days, net: netOfInstalment(terms, { due, row }), vatRate };
      }),
  );
  const open = await uninvoiced(issuers.platform.table, issuers.shards, owed);
  const waiting: WaitingInstalment[] = [];
  let { issued } = walk;
  const groups = Map.groupBy(open, ({ issuer, due }) => `${issuer}#${monthOf(due)}`);
  for (const [, group] of sortedBy(groups, ([name]) => name)) {
    const outcome = await issueOnce(issuers, shard, group);
    issued += outcome.issued;
    waiting.push(...outcome.waiting);
  }
  const coming = contracts.flatMap((contract) => instalmentAfter(contract, review.today) ?? []);
  const last = contracts.at(-1);
  return {
    ...walk,
    issued,
    after: last && { issuer: last.issuer, contract: last.contract },
    nextDue: [...waiting, ...coming].map(({ due }) => due).reduce(earlierOf, walk.nextDue),
    waiting: [...walk.waiting, ...waiting].slice(0, MOST_WAITING_NAMED),
    waitingCount: walk.waitingCount + waiting.length,
  };
}
