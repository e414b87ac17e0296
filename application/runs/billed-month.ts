import { NO_AMOUNT_CHANGES } from "../../domain/runs/approvals.ts";
import type { Run } from "../../domain/runs/run.ts";
import { type Change, listChanges } from "../../storage/changes.ts";
import type { Platform } from "../../storage/platform/platform.ts";
import { listRuns } from "../../storage/runs.ts";
import { readResult, versionOf } from "../../storage/versions.ts";
import { hasVoidBillsSince, readStanding } from "../processes/billing/standing.ts";
import { processNamed } from "../processes/lookup.ts";
import { dataMarkFor } from "./data-mark.ts";

/** Whether data has come since a cleared run calculated some of its bills. */
export function hasDataSince({ dataMark, approvals = [] }: Run, currentMark: string): boolean {
  return dataMark !== currentMark || approvals.some((one) => one.dataMark !== currentMark);
}

/** Whether no data has come since the run, or a later attempt has found that it changes no amount. */
export async function isBilledAsItStands({ table }: Platform, run: Run): Promise<boolean> {
  const mark = dataMarkFor(await listChanges(table), run);
  const foundNoChange = ({ process, dataMark, dropped }: Run): boolean =>
    process === run.process && dataMark === mark && Boolean(dropped?.reason.startsWith(NO_AMOUNT_CHANGES));
  return !hasDataSince(run, mark) || (await listRuns(table, run.period)).some(foundNoChange);
}

/** What a billed month lacks. It is said of the month's last run that cleared; `runs` include the dropped ones. */
export async function billedMonthWarnings(
  platform: Platform,
  run: Run,
  runs: readonly Run[],
  changes: readonly Change[],
): Promise<string[]> {
  const { id, period } = run;
  const later = runs.filter(
    (one) => one.process === run.process && one.period === period && one.position > run.position,
  );
  if (!run.cleared || later.some(({ dropped }) => !dropped)) return [];
  const again = `"gridsettle run ${processNamed(run.process).command.name} ${period}"`;
  const mark = dataMarkFor(changes, run);
  const warnings: string[] = [];
  // A later attempt that found no amount to change knows better than the version does.
  const tried = later.find(({ dropped }) => !dropped?.isAbandoned);
  if (tried) {
    const leftOut = tried.dropped?.reason.replace(NO_AMOUNT_CHANGES, "").trim();
    if (leftOut) warnings.push(`${period} is not billed in full. ${leftOut}`);
  } else {
    const { parties } = await readResult(platform.reports, versionOf(run));
    const count = parties.reduce((sum, { drafts }) => sum + (drafts?.leftOut ?? 0), 0);
    const contracts = count === 1 ? "1 contract" : `${count} contracts`;
    if (count > 0)
      warnings.push(`${period} is not billed in full: ${id} left out ${contracts}. Mend them, then ${again}.`);
  }
  if (tried ? tried.dataMark !== mark : hasDataSince(run, mark)) {
    warnings.push(
      `Contracts, tariffs or other data have changed since ${id} billed ${period}. ${again} bills any difference.`,
    );
  }
  const isSettled = async (attempt: Run): Promise<boolean> =>
    attempt.dropped?.voidBills === (await readStanding(platform.table, attempt)).voided.length;
  if ((await hasVoidBillsSince(platform, run)) && !(tried && (await isSettled(tried)))) {
    warnings.push(`A bill of ${period} has been cancelled or could not be issued. ${again} bills it again.`);
  }
  return warnings;
}
