import { partyResultOf } from "../../domain/invoicing/draft-invoice.ts";
import { basisOf, withoutInvoice } from "../../domain/runs/basis.ts";
import type { PartyResult, RunResult } from "../../domain/runs/results.ts";
import type { Basis, Run } from "../../domain/runs/run.ts";
import type { RunRequest } from "../../domain/runs/succession.ts";
import { inSuccession, runsBefore } from "../../domain/runs/succession.ts";
import { type LedgerEntry, streamInvoices } from "../../storage/invoice-ledger.ts";
import type { Bucket } from "../../storage/platform/bucket.ts";
import type { Platform } from "../../storage/platform/platform.ts";
import type { Table } from "../../storage/platform/table.ts";
import { readConfig } from "../../storage/registers.ts";
import { listRuns } from "../../storage/runs.ts";
import { readResult, versionOf } from "../../storage/versions.ts";
import { closingProcessOf, processNamed } from "../processes/lookup.ts";

/** The runs of a family and period, in the order in which they bill. */
export async function readFamily(table: Table, { family, period }: Pick<Run, "family" | "period">): Promise<Run[]> {
  const runs = (await listRuns(table, period)).filter((run) => run.family === family);
  return inSuccession(runs, closingProcessOf(family));
}

export async function readEarlierRuns(table: Table, run: Run): Promise<Run[]> {
  return runsBefore(run.previewOf ?? run.id, await readFamily(table, run), closingProcessOf(run.family));
}

export async function readLaterRuns(table: Table, run: Run): Promise<Run[]> {
  const family = await readFamily(table, run);
  return family.slice(family.findIndex(({ id }) => id === run.id) + 1);
}

/** All at once, so not for runs that bill contracts. */
export async function readInvoicesOf(table: Table, runs: readonly Run[]): Promise<LedgerEntry[]> {
  return (await Promise.all(runs.map(({ id }) => Array.fromAsync(streamInvoices(table, { run: id }))))).flat();
}

export async function readBasis(table: Table, earlier: readonly Run[]): Promise<Basis> {
  return basisOf(earlier, await readInvoicesOf(table, earlier));
}

/** The totals billed so far to each party whose cancelled or unissued invoice this run takes over. */
export async function readStandingTotals(
  reports: Bucket,
  earlier: readonly Run[],
  { takesOver }: Basis,
): Promise<PartyResult[]> {
  if (takesOver.length === 0) return [];
  const results = await Promise.all(earlier.map((run) => readResult(reports, versionOf(run))));
  const standing = new Map<string, PartyResult>();
  for (const { run, party } of takesOver) {
    const totals = standing.get(party) ?? partyResultOf(results.at(-1) as RunResult, party);
    const invoiced = partyResultOf(results.find((result) => result.run === run) as RunResult, party);
    standing.set(party, withoutInvoice(totals, invoiced));
  }
  return [...standing.values()];
}

export async function requestOf(
  { table, clock }: Platform,
  { process: id, period }: Pick<Run, "process" | "period">,
): Promise<RunRequest> {
  const process = processNamed(id);
  return { process, closing: closingProcessOf(process.family), period, config: await readConfig(table), now: clock() };
}
