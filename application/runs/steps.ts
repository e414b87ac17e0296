import { hash } from "node:crypto";
import pMap from "p-map";
import { sortedBy } from "../../domain/ordering.ts";
import { invariant } from "../../domain/refusal.ts";
import type { Written } from "../../storage/platform/bucket.ts";
import { readParties } from "../../storage/registers.ts";
import { type Files, MANIFEST_FILE, type Manifest } from "../../storage/versions.ts";
import type { Calculation } from "../calculation/calculation.ts";
import type { Review } from "../calculation/calculator.ts";
import { type Calculator, CONCURRENT_READS, type Job, nameOf, type Outcome } from "../calculation/calculator.ts";
import { handOnProfiles } from "../calculation/metering.ts";
import { PINS_FILE } from "../calculation/pins.ts";
import { heapForScan } from "../heap.ts";
import { processNamed } from "../processes/lookup.ts";

/* The steps of a calculation, in order. The state machines and `verify` both take them. */

export function calculatorOf({ pins }: Calculation): Promise<Calculator> {
  return processNamed(pins.process).steps.load();
}

async function mergingOf(calculation: Calculation): Promise<Required<Calculator>["merging"]> {
  const { merging } = await calculatorOf(calculation);
  invariant(merging, `${calculation.pins.process} has nothing to merge`);
  return merging;
}

export async function prepare(calculation: Calculation): Promise<{ first: Job[]; items: Job[] }> {
  await handOnProfiles(calculation);
  await calculation.finishStep("prepare", undefined);
  const calculator = await calculatorOf(calculation);
  return { first: calculator.firstJobs?.(calculation) ?? [], items: calculator.jobs(calculation) };
}

export async function work(calculation: Calculation, job: Job): Promise<void> {
  const calculator = await calculatorOf(calculation);
  using _ = heapForScan();
  await calculation.finishStep(nameOf(job), await calculator.work(calculation, job));
}

export async function review(calculation: Calculation): Promise<Outcome> {
  const reviewed = await (await mergingOf(calculation)).review(calculation);
  await calculation.finishStep("review", reviewed);
  return reviewed.outcome;
}

export async function merge(calculation: Calculation, item: number): Promise<void> {
  const merged = await (await mergingOf(calculation)).merge(calculation, item);
  await calculation.finishStep(`merge-${item}`, merged);
}

export async function settle(calculation: Calculation): Promise<Outcome> {
  const outcome = await (await calculatorOf(calculation)).settle(calculation);
  await calculation.finishStep("settle", undefined);
  return outcome;
}

/** The files that follow from the pins alone. */
export async function calculatedFiles(calculation: Calculation): Promise<Files> {
  const calculator = await calculatorOf(calculation);
  const jobs = [...(calculator.firstJobs?.(calculation) ?? []), ...calculator.jobs(calculation)];
  const steps = ["prepare", ...jobs.map(nameOf), "settle"];
  const outcome = calculator.merging && (await calculation.stepRecord<Review>("review")).summary.outcome;
  if (outcome?.status === "complete") steps.push("review", ...outcome.items.map((item) => `merge-${item}`));
  return filesOf(calculation, steps);
}

/** Writes the documents for people, then the manifest, which marks the folder as complete. */
export async function seal(calculation: Calculation): Promise<void> {
  const { platform, pins } = calculation;
  if (processNamed(pins.process).reports.series) {
    const { writeDocuments } = await import("./documents.ts");
    const parties = await readParties(platform.table, calculation.pinned);
    const order = { folder: calculation.keyOf(""), dates: pins.dates, parties, config: pins.config, invoices: [] };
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
