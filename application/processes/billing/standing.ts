import pMap from "p-map";
import type { BillKey } from "../../../domain/billing/bill.ts";
import { finalPartsOf, isFinalising, isIn } from "../../../domain/runs/approvals.ts";
import { latestVersion, type Run, type Version } from "../../../domain/runs/run.ts";
import { addMonths, type Month, yearOf } from "../../../domain/time/local-date.ts";
import { lateInstalments } from "../../../storage/instalments.ts";
import type { Bucket } from "../../../storage/platform/bucket.ts";
import type { Platform } from "../../../storage/platform/platform.ts";
import type { Table } from "../../../storage/platform/table.ts";
import { listRuns } from "../../../storage/runs.ts";
import { voidBills } from "../../../storage/void-bills.ts";
import { CONCURRENT_READS } from "../../calculation/calculator.ts";
import { readPins, type Standing, type StandingPart, type VoidBill } from "../../calculation/pins.ts";
import { billIdOf, OUT_OF_TURN_FILE, type OutOfTurn } from "./postings.ts";

/* What other runs have issued. Every cycle lies within a year, so only the runs of one year can bill the same. */

const MONTHS_OF_HISTORY = 12;

/** A published version of some month. */
interface Billed {
  readonly month: Month;
  readonly folder: string;
}

export async function readStanding(table: Table, run: Run): Promise<Standing> {
  return standingAmong(table, run, await readOtherRuns(table, run));
}

/** Why the run's latest version would bill wrongly if it were issued now. Undefined if it would not. */
export async function whyOutdated({ table, reports, clock }: Platform, run: Run): Promise<string | undefined> {
  const own = { month: run.period as Month, folder: (latestVersion(run) as Version).folder };
  const [late] = await instalmentsSince(
    { table, reports },
    run,
    (issuer) => !run.approvals?.some((one) => one.issuer === issuer),
  );
  if (late) return `An instalment has been issued or cancelled by ${late}.`;
  const others = (await readOtherRuns(table, run)).filter(({ period }) => yearOf(period) === yearOf(run.period));
  if (others.length === 0) return undefined;
  const then = (await readPins(reports, own.folder)).standing as Standing;
  const now = await standingAmong(table, run, others);
  const isOpen = (issuer: string): boolean => !run.approvals?.some((one) => one.issuer === issuer);

  const imminent = others.filter((other) => isFinalising(other, clock())).map(openPartOf);
  const known = new Set(then.parts.map((part) => JSON.stringify(part)));
  for (const part of [...now.parts, ...imminent].filter((one) => !known.has(JSON.stringify(one)))) {
    if (await meet(reports, own, part, (issuer) => isOpen(issuer) && isIn(part, issuer))) {
      return `${part.run} has issued bills for some of the same contracts and cycles.`;
    }
  }
  // The request is recorded before the document is issued, so the two cannot pass each other.
  const isReplacing = ({ id, amendments = [] }: Run): boolean =>
    amendments.some(({ type }) => type === "replacement") &&
    then.voided.some((bill) => bill.run === id && isOpen(bill.issuer));
  const replacing = others.find(isReplacing);
  if (replacing) return `A cancelled bill of ${replacing.id} is being issued anew.`;
  for (const bill of changedBetween(then.voided, now.voided).filter(({ issuer }) => isOpen(issuer))) {
    const part = now.parts.find((one) => one.run === bill.run && isIn(one, bill.issuer));
    if (part && (await meet(reports, own, part, (issuer) => issuer === bill.issuer))) {
      return `A bill of ${bill.run} has been cancelled or issued anew.`;
    }
  }
  return undefined;
}

/** Whether a bill or instalment of the month has been cancelled since the cleared run was calculated, so that another run is owed. */
export async function hasVoidBillsSince({ table, reports }: Platform, run: Run): Promise<boolean> {
  if ((await instalmentsSince({ table, reports }, run, () => true)).length > 0) return true;
  const ofMonth = (await listRuns(table, run.period)).filter(({ process }) => process === run.process);
  const voided = await voidBillsOf(table, ofMonth);
  if (voided.length === 0) return false;
  const then = (await readPins(reports, (latestVersion(run) as Version).folder)).standing as Standing;
  return changedBetween(then.voided, voided).some((bill) => voided.includes(bill));
}

/** The run that has billed what a cancelled bill of `run` did, if there is one. */
export async function billedInstead(
  { table, reports, clock }: Platform,
  run: Run,
  key: BillKey,
): Promise<string | undefined> {
  const own = partsOf(run).find((part) => isIn(part, key.issuer));
  const others = (await readOtherRuns(table, run)).filter(({ period }) => yearOf(period) === yearOf(run.period));
  const imminent = others.filter((other) => isFinalising(other, clock())).map(openPartOf);
  for (const part of [...others.flatMap(partsOf), ...imminent].filter((one) => isIn(one, key.issuer))) {
    if (own && (await takesOver(reports, part, own, key))) return part.run;
  }
  return undefined;
}

/** The runs whose drafts bill what a cancelled bill of `run` did, and which its issuer could still approve. */
export async function draftedInstead({ table, reports }: Platform, run: Run, key: BillKey): Promise<Run[]> {
  const own = partsOf(run).find((part) => isIn(part, key.issuer));
  const open = (await readOtherRuns(table, run)).filter((other) => !other.cleared && latestVersion(other));
  const drafting: Run[] = [];
  for (const other of open) {
    const part = openPartOf(other);
    if (own && isIn(part, key.issuer) && (await takesOver(reports, part, own, key))) drafting.push(other);
  }
  return drafting;
}

async function takesOver(reports: Bucket, part: StandingPart, own: StandingPart, key: BillKey): Promise<boolean> {
  const { voided } = (await readPins(reports, part.folder)).standing as Standing;
  const knewOfIt = voided.some((bill) => bill.run === own.run && billIdOf(bill) === billIdOf(key));
  return knewOfIt && meet(reports, own, part, (issuer) => issuer === key.issuer);
}

/** The documents of the `chosen` issuers' instalments that their bills in this run do not know of. */
async function instalmentsSince(
  { table, reports }: Pick<Platform, "table" | "reports">,
  run: Run,
  chosen: (issuer: string) => boolean,
): Promise<string[]> {
  const late = (await lateInstalments(table, run.period as Month)).filter(({ issuer }) => chosen(issuer));
  const unknown: string[] = [];
  for (const [issuer, own] of Map.groupBy(late, ({ issuer }) => issuer)) {
    const { folder } = partsOf(run).find((part) => isIn(part, issuer)) ?? (latestVersion(run) as Version);
    const known = new Set((await readPins(reports, folder)).standing?.lateInstalments);
    unknown.push(...own.map(({ number }) => number).filter((number) => !known.has(number)));
  }
  return unknown;
}

async function readOtherRuns(table: Table, run: Run): Promise<Run[]> {
  const first = addMonths(run.period as Month, -MONTHS_OF_HISTORY);
  return (await listRuns(table)).filter(
    ({ id, process, period, dropped }) =>
      process === run.process &&
      id !== (run.previewOf ?? run.id) &&
      !dropped &&
      period >= first &&
      yearOf(period) <= yearOf(run.period),
  );
}

async function standingAmong(table: Table, run: Run, others: readonly Run[]): Promise<Standing> {
  const ofYear = others.filter(({ period }) => yearOf(period) === yearOf(run.period));
  return {
    parts: others.flatMap(partsOf),
    voided: await voidBillsOf(table, ofYear),
    lateInstalments: (await lateInstalments(table, run.period as Month)).map(({ number }) => number),
    approved: finalPartsOf(run).flatMap((part) =>
      "issuer" in part ? [{ issuer: part.issuer, folder: part.folder }] : [],
    ),
  };
}

function partsOf(run: Run): StandingPart[] {
  return finalPartsOf(run).map((part) => ({ ...part, month: run.period as Month }));
}

function openPartOf(run: Run): StandingPart {
  const except = run.approvals?.map(({ issuer }) => issuer) ?? [];
  return { run: run.id, folder: (latestVersion(run) as Version).folder, except, month: run.period as Month };
}

async function voidBillsOf(table: Table, runs: readonly Run[]): Promise<VoidBill[]> {
  const read = async ({ id }: Run): Promise<VoidBill[]> =>
    (await voidBills(table, id)).map((key) => ({ ...key, run: id }));
  const issuing = runs.filter((run) => finalPartsOf(run).length > 0);
  return (await pMap(issuing, read, { concurrency: CONCURRENT_READS })).flat();
}

/** Those that are in only one of the lists. */
function changedBetween(then: readonly VoidBill[], now: readonly VoidBill[]): VoidBill[] {
  const byBill = Map.groupBy([...then, ...now], (bill) => `${bill.run}#${billIdOf(bill)}`);
  return [...byBill.values()].filter((found) => found.length === 1).flat();
}

/** Whether two versions may bill the same contract for the same cycle, of the issuers that are `chosen`. */
async function meet(
  reports: Bucket,
  one: Billed,
  other: Billed,
  chosen: (issuer: string) => boolean,
): Promise<boolean> {
  if (one.month === other.month) return true;
  const read = async ({ folder }: Billed): Promise<OutOfTurn[]> =>
    (await reports.getJson<OutOfTurn[]>(`${folder}${OUT_OF_TURN_FILE}`)).filter(({ issuer }) => chosen(issuer));
  const [left, right] = await Promise.all([read(one), read(other)]);
  const ofLeft = new Set(left.map((posting) => JSON.stringify(posting)));
  return (
    left.some(({ lastMonth }) => lastMonth === other.month) ||
    right.some((posting) => posting.lastMonth === one.month || ofLeft.has(JSON.stringify(posting)))
  );
}
