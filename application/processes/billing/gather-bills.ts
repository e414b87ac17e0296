import pMap from "p-map";
import type { Bill } from "../../../domain/billing/bill.ts";
import { billOf } from "../../../domain/billing/differences.ts";
import { REPORT_HEADERS, type ReportName, type ReportRows, rowsOfBill } from "../../../domain/billing/reports.ts";
import { parseEur } from "../../../domain/numbers/money.ts";
import { sortedBy } from "../../../domain/ordering.ts";
import { BILLS_PER_BATCH, type BillBatch, batchName } from "../../../storage/bills.ts";
import type { Calculation } from "../../calculation/calculation.ts";
import { CONCURRENT_READS, type Review, summariesOf } from "../../calculation/calculator.ts";
import { ratingJobs } from "./rate-shard.ts";
import { entriesName, type RatedEntry, type RatingSummary } from "./shard-output.ts";

/** A batch also ends once it has this many, since a supplier's bill can hold thousands. */
const CONTRACTS_PER_BATCH = 2_000;
const NEWLINE = 0x0a;
const TAB = 0x09;

export const REPORT_NAMES = Object.keys(REPORT_HEADERS) as ReportName[];

/** For each shard of payers, the shards of points that have entries for it. */
type Plan = ReadonlyMap<number, readonly number[]>;

export interface Gathered {
  readonly batches: BillBatch[];
  /** The reports of which each issuer has rows in this shard. */
  readonly reports: Map<string, ReportName[]>;
  /** By issuer, the cents of the bills in their payers' favour. */
  readonly credited: Map<string, bigint>;
}

export function rowsKey(calculation: Calculation, item: number, issuer: string, report: ReportName): string {
  return calculation.workKey(`rows/${issuer}/${item}-${report}`);
}

export async function planGathering(calculation: Calculation): Promise<Review<Plan>> {
  const summaries = await summariesOf<RatingSummary>(calculation, ratingJobs(calculation));
  const plan = new Map<number, number[]>();
  for (const [shard, { payerShards }] of summaries.entries()) {
    for (const payerShard of payerShards) plan.set(payerShard, [...(plan.get(payerShard) ?? []), shard]);
  }
  return { plan, outcome: { status: "complete", items: [...plan.keys()].sort((left, right) => left - right) } };
}

/** Makes the bills of one shard of payers, and their rows of the issuers' reports. */
export async function gatherBills(calculation: Calculation, item: number): Promise<Gathered> {
  const byBill = sortedBy(await readEntries(calculation, item), ([id]) => id);
  const gathered: Gathered = { batches: [], reports: new Map(), credited: new Map() };
  for (const [issuer, bills] of Map.groupBy(byBill, ([id]) => id.slice(0, id.indexOf("#")))) {
    const rows: Partial<Record<ReportName, Buffer[]>> = {};
    const addRows = (added: ReportRows): void => {
      for (const name of REPORT_NAMES) {
        if (!added[name]) continue;
        rows[name] ??= [];
        rows[name].push(Buffer.from(added[name]));
      }
    };
    const batch: Bill[] = [];
    const writeBatch = async (): Promise<void> => {
      const key = batchName(item, gathered.batches.length);
      gathered.batches.push({ issuer, key, count: batch.length });
      await calculation.write(key, JSON.stringify(batch.splice(0)));
    };
    for (const [, texts] of bills) {
      const entries = sortedBy(
        texts.map((text): RatedEntry => JSON.parse(text.toString())),
        ({ contract }) => contract,
      );
      for (const entry of entries) addRows(entry.rows);
      const contracts = entries.flatMap(({ billed }) => billed ?? []);
      if (contracts.length === 0) continue;
      const bill = billOf(calculation.pins.run, entries[0] as RatedEntry, contracts);
      addRows(rowsOfBill(bill));
      batch.push(bill);
      const net = parseEur(bill.net);
      if (net < 0n) gathered.credited.set(issuer, (gathered.credited.get(issuer) ?? 0n) - net);
      const size = batch.reduce((sum, one) => sum + one.contracts.length, 0);
      if (batch.length >= BILLS_PER_BATCH || size >= CONTRACTS_PER_BATCH) await writeBatch();
    }
    if (batch.length > 0) await writeBatch();
    const names = REPORT_NAMES.filter((name) => rows[name]);
    const { reports } = calculation.platform;
    await Promise.all(names.map((name) => reports.put(rowsKey(calculation, item, issuer, name), rows[name] ?? [])));
    gathered.reports.set(issuer, names);
  }
  return gathered;
}

/** By the ids of their bills, and not yet parsed. */
async function readEntries(calculation: Calculation, item: number): Promise<Map<string, Buffer[]>> {
  const { plan } = (await calculation.stepRecord<Review<Plan>>("review")).summary;
  const read = (shard: number): Promise<Buffer> =>
    calculation.platform.reports.get(calculation.workKey(entriesName(shard, item)));
  const byBill = new Map<string, Buffer[]>();
  for (const file of await pMap(plan.get(item) ?? [], read, { concurrency: CONCURRENT_READS })) {
    for (let start = 0; start < file.length; ) {
      const tab = file.indexOf(TAB, start);
      const end = file.indexOf(NEWLINE, tab);
      const id = file.toString("utf8", start, tab);
      const texts = byBill.get(id) ?? [];
      texts.push(file.subarray(tab + 1, end));
      byBill.set(id, texts);
      start = end + 1;
    }
  }
  return byBill;
}
