import { randomUUID } from "node:crypto";
import pMap from "p-map";
import type { Draft } from "../../domain/invoicing/draft.ts";
import type { Run, WaitingInvoice } from "../../domain/runs/run.ts";
import { type Batch, batchesIn, findBatch } from "../../storage/invoice-batches.ts";
import { MOST_RESERVED_AT_ONCE, reserveNumbers } from "../../storage/invoice-numbers.ts";
import { FOLDERS } from "../../storage/platform/resources.ts";
import { CONCURRENT_READS } from "../calculation/calculator.ts";
import { finishBatch, fixBatch } from "./batch.ts";
import type { BillGroup, Held } from "./bill-source.ts";
import { BATCH_KINDS, type RunIssuing } from "./run-issuing.ts";

/* The steps that issue a run's documents, in order. `closeBooks` follows them. */

/** A Map's items travel in a payload. Beyond this many, each gets more to do. */
const MOST_ITEMS = 2_000;
const FEWEST_BATCHES_PER_ITEM = 4;

/** The items of the next Map, and the working folder that says what each is to do. */
export interface Tasks {
  readonly folder: string;
  readonly items: readonly number[];
}

export interface Plan {
  /** What had made bills final when the plan was made. */
  readonly approvals: number;
  readonly isCleared: boolean;
  readonly items: readonly number[];
}

/** Lists the groups of bills that may still be owed a document. */
export async function planIssuing({ platform, run, source }: RunIssuing): Promise<Tasks> {
  const complete = new Set<string>();
  for await (const { id, isLast } of batchesIn(platform.table, run.id, BATCH_KINDS.bills))
    if (isLast) complete.add(id.slice(0, id.lastIndexOf("#") + 1));
  const open = (await source.groups()).filter((group) => !complete.has(idPrefixOf(group)));
  const tasks = await writeTasks(platform, `${FOLDERS.work}issuing/${run.id}/${randomUUID()}/`, "draft", open);
  await platform.reports.putJson(`${tasks.folder}plan.json`, { ...coverageOf(run), items: tasks.items } satisfies Plan);
  return tasks;
}

export function coverageOf({ approvals = [], cleared }: Run): Omit<Plan, "items"> {
  return { approvals: approvals.length, isCleared: cleared !== undefined };
}

/** Fixes the content of every document that can be made, and notes what the others lack. */
export async function draftBatches(issuing: RunIssuing, folder: string, item: number): Promise<void> {
  const { reports } = issuing.platform;
  const waiting: [BillGroup, Held[]][] = [];
  for (const group of await reports.getJson<BillGroup[]>(`${folder}draft-${item}.json`))
    waiting.push([group, await draftGroup(issuing, group)]);
  await reports.put(`${folder}waiting-${item}.json`, JSON.stringify(waiting.filter(([, held]) => held.length > 0)));
}

/** One step draws all numbers, so that they follow the order of the bills whichever worker was first. */
export async function reserveBatches({ platform, run, issuers, dating }: RunIssuing, folder: string): Promise<Tasks> {
  const unissued: Pick<Batch, "scope" | "id" | "sequence">[] = [];
  for await (const { scope, id, sequence, issued } of batchesIn(platform.table, run.id, BATCH_KINDS.bills))
    if (!issued) unissued.push({ scope, id, sequence });
  const bySequence = [...Map.groupBy(unissued, ({ sequence }) => sequence)];
  const able = bySequence.filter(([sequence]) => issuers.keyFaultOf(sequence) === undefined);
  const reserve = async ([sequence, batches]: (typeof able)[number]): Promise<void> => {
    for (const some of inChunks(batches, MOST_RESERVED_AT_ONCE))
      await reserveNumbers(platform.table, sequence, some, dating);
  };
  await pMap(able, reserve, { concurrency: CONCURRENT_READS });
  // A second invocation of this step may find less to do, and must not overwrite the first one's tasks.
  const ids = able.flatMap(([, batches]) => batches.map(({ id }) => id));
  return writeTasks(platform, `${folder}${randomUUID()}/`, "issue", ids);
}

export async function issueBatches(
  { platform, run, issuers, dating }: RunIssuing,
  folder: string,
  item: number,
): Promise<void> {
  for (const id of await platform.reports.getJson<string[]>(`${folder}issue-${item}.json`)) {
    const batch = (await findBatch(platform.table, { scope: run.id, id })) as Batch;
    if (!issuers.keyFaultOf(batch.sequence)) await finishBatch(issuers, batch, dating);
  }
}

export function readPlan({ platform }: RunIssuing, folder: string): Promise<Plan> {
  return platform.reports.getJson(`${folder}plan.json`);
}

/** What the workers found to be waiting, less what another execution has drafted since. */
export async function* stillWaiting(
  issuing: RunIssuing,
  folder: string,
  { items }: Plan,
): AsyncGenerator<WaitingInvoice> {
  for (const item of items) {
    for (const [group, held] of await issuing.platform.reports.getJson<[BillGroup, Held[]][]>(
      `${folder}waiting-${item}.json`,
    )) {
      const done = billsOf(await batchesOfGroup(issuing, group));
      yield* held.filter(({ bill }) => !done.has(bill)).map(({ waiting }) => waiting);
    }
  }
}

/** A group's batches are numbered. Each holds what could be drafted of the bills that those before it left. */
async function draftGroup(issuing: RunIssuing, group: BillGroup): Promise<Held[]> {
  const { platform, run, issuers, source } = issuing;
  for (;;) {
    const before = await batchesOfGroup(issuing, group);
    if (before.at(-1)?.isLast) return [];
    const outcomes = await source.draft(group, billsOf(before));
    const drafts = outcomes.filter((one): one is Draft => "document" in one);
    const held = outcomes.filter((one): one is Held => "waiting" in one);
    const waiting = held.filter(({ isVoid }) => !isVoid);
    const issuer = await issuers.find(group.issuer);
    if ("obstacle" in issuer || waiting.length === outcomes.length) return waiting;
    const voided = held.filter(({ isVoid }) => isVoid).map(({ bill, waiting }) => ({ ...waiting, bill }));
    const id = `${idPrefixOf(group)}${String(before.length).padStart(3, "0")}`;
    const { sequence, prefix } = issuer;
    const batch = await fixBatch(
      platform,
      { scope: run.id, id, sequence, prefix, voided, isLast: waiting.length === 0 },
      drafts,
    );
    const fixed = billsOf([batch]);
    if ([...drafts, ...voided].every(({ bill }) => fixed.has(bill))) return waiting;
  }
}

function idPrefixOf({ index }: BillGroup): string {
  return `${BATCH_KINDS.bills}${String(index).padStart(7, "0")}#`;
}

function batchesOfGroup({ platform, run }: RunIssuing, group: BillGroup): Promise<Batch[]> {
  return Array.fromAsync(batchesIn(platform.table, run.id, idPrefixOf(group)));
}

function billsOf(batches: readonly Batch[]): Set<string> {
  return new Set(batches.flatMap(({ bills, voided = [] }) => [...bills, ...voided.map(({ bill }) => bill)]));
}

async function writeTasks(
  { reports }: RunIssuing["platform"],
  folder: string,
  step: string,
  work: readonly unknown[],
): Promise<Tasks> {
  const shares = inChunks(work, Math.max(FEWEST_BATCHES_PER_ITEM, Math.ceil(work.length / MOST_ITEMS)));
  await pMap(shares, (share, item) => reports.putJson(`${folder}${step}-${item}.json`, share), {
    concurrency: CONCURRENT_READS,
  });
  return { folder, items: [...shares.keys()] };
}

function inChunks<Item>(items: readonly Item[], size: number): Item[][] {
  return Array.from({ length: Math.ceil(items.length / size) }, (_, index) =>
    items.slice(index * size, (index + 1) * size),
  );
}
