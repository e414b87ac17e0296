import { hash } from "node:crypto";
import pMap from "p-map";
import { sortedBy } from "../../domain/ordering.ts";
import { familyOf } from "../../domain/runs/run.ts";
import type { Written } from "../../storage/platform/bucket.ts";
import { readParties } from "../../storage/registers.ts";
import { type Files, MANIFEST_FILE, type Manifest } from "../../storage/versions.ts";
import type { Calculation } from "../calculation/calculation.ts";
import { type Calculator, CONCURRENT_READS, type Job, nameOf, type Outcome } from "../calculation/calculator.ts";
import { handOnProfiles } from "../calculation/metering.ts";
import { PINS_FILE } from "../calculation/pins.ts";
import { heapForScan } from "../heap.ts";
import { aggregateShard } from "../processes/clearing/aggregate-shard.ts";
import { clearingJobs, mergeGrid, readPlan, review as reviewClearing } from "../processes/clearing/grids.ts";
import { settleClearing } from "../processes/clearing/settle.ts";
import { reconciliation } from "../processes/reconciliation/calculate.ts";
import { sharing } from "../processes/sharing/calculate.ts";

/* The steps of a calculation, in order. The state machines and `verify` both take them. */

const CALCULATORS = {
  clearing: { jobs: clearingJobs, work: aggregateShard, settle: settleClearing },
  sharing,
  reconciliation,
} satisfies Record<string, Calculator>;

function calculatorOf({ pins }: Calculation): Calculator {
  return CALCULATORS[familyOf(pins.process)];
}

export function hasGrids({ pins }: Calculation): boolean {
  return familyOf(pins.process) === "clearing";
}

export async function prepare(calculation: Calculation): Promise<Job[]> {
  await handOnProfiles(calculation);
  await calculation.finishStep("prepare", undefined);
  return calculatorOf(calculation).jobs(calculation);
}

export async function work(calculation: Calculation, job: Job): Promise<void> {
  using _ = heapForScan();
  await calculation.finishStep(nameOf(job), await calculatorOf(calculation).work(calculation, job));
}

export async function review(calculation: Calculation): Promise<Outcome> {
  const { outcome, plan } = await reviewClearing(calculation);
  await calculation.finishStep("review", plan);
  return outcome;
}

export async function merge(calculation: Calculation, grid: number): Promise<void> {
  await mergeGrid(calculation, grid);
  await calculation.finishStep(`merge-${grid}`, undefined);
}

export async function settle(calculation: Calculation): Promise<Outcome> {
  const outcome = await calculatorOf(calculation).settle(calculation);
  await calculation.finishStep("settle", undefined);
  return outcome;
}

/** The files that follow from the pins alone. */
export async function calculatedFiles(calculation: Calculation): Promise<Files> {
  const grids = hasGrids(calculation)
    ? ["review", ...(await readPlan(calculation)).grids.map((_, index) => `merge-${index}`)]
    : [];
  return filesOf(calculation, [
    "prepare",
    ...calculatorOf(calculation).jobs(calculation).map(nameOf),
    ...grids,
    "settle",
  ]);
}

/** Writes the documents for people, then the manifest, which marks the folder as complete. */
export async function seal(calculation: Calculation): Promise<void> {
  const { platform, pins } = calculation;
  if (pins.process !== "sharing") {
    const { writeDocuments } = await import("./documents.ts");
    const parties = await readParties(platform.table, calculation.pinned);
    const order = { folder: calculation.keyOf(""), dates: pins.dates, parties, invoices: [] };
    await writeDocuments(platform.reports, order, (name, content) => calculation.writeReport(name, content));
  }
  const pinsFile = await platform.reports.get(calculation.keyOf(PINS_FILE));
  const files: Record<string, Written> = {
    [PINS_FILE]: { sha256: hash("sha256", pinsFile), bytes: pinsFile.length },
    ...(await calculatedFiles(calculation)),
    ...calculation.files,
  };
  const manifest: Manifest = {
    format: 1,
    files: Object.fromEntries(sortedBy(Object.entries(files), ([name]) => name)),
  };
  await platform.reports.putJson(calculation.keyOf(MANIFEST_FILE), manifest);
}

async function filesOf(calculation: Calculation, steps: readonly string[]): Promise<Files> {
  const records = await pMap(steps, (step) => calculation.stepRecord(step), { concurrency: CONCURRENT_READS });
  return Object.fromEntries(records.flatMap(({ files }) => Object.entries(files)));
}
