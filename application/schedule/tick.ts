import { Refusal } from "../../domain/refusal.ts";
import { Calendar } from "../../domain/runs/calendar.ts";
import { nextStep } from "../../domain/runs/lifecycle.ts";
import { latestVersion, needsCalculation, type Run } from "../../domain/runs/run.ts";
import type { LocalDate } from "../../domain/time/local-date.ts";
import type { Platform } from "../../storage/platform/platform.ts";
import { postStatementsInPassing } from "../finance/post-statements.ts";
import { passOnInvoices } from "../incoming-invoices/pass-on.ts";
import { releaseHeldUbl } from "../invoices/release-ubl.ts";
import { retryMails } from "../mail/failed-mails.ts";
import { sortDirectory } from "../master-data/sort-directory.ts";
import { processNamed } from "../processes/lookup.ts";
import { dataMarkFor } from "../runs/data-mark.ts";
import { continueRun } from "../runs/execution.ts";
import { requestRun } from "../runs/request-run.ts";
import { reviewRun } from "../runs/transitions.ts";
import { shardsWithInstalmentsDue } from "./due-instalments.ts";
import { readSchedule, type Schedule } from "./schedule.ts";
import { startDailyForwarding } from "./start-forwarding.ts";

export interface TickReport {
  readonly date: LocalDate;
  readonly started: readonly { readonly run: string; readonly execution: string }[];
  /** Due, but waiting for the run before it. */
  readonly waiting: readonly { readonly process: string; readonly period: string; readonly reason: string }[];
  /** Blocked, failed or held, and past their date. */
  readonly overdue: readonly string[];
  /** The execution that sends on new values and lists what is missing. */
  readonly forwarding: string;
}

/** What is due is worked out from the calendar and the runs alone, so a missed day is caught up by the next. */
export async function tick(platform: Platform): Promise<TickReport> {
  const schedule = await readSchedule(platform);
  const { today, runs, unstarted } = schedule;
  const started: TickReport["started"][number][] = [];
  const waiting: TickReport["waiting"][number][] = [];
  for (const run of runs) {
    const { execution } = hasNewData(run, schedule)
      ? await requestRun(platform, run)
      : await continueRun(platform, await reviewRun(platform, run));
    if (execution) started.push({ run: run.id, execution });
  }
  for (const { process, period } of unstarted.filter(({ date }) => date <= today)) {
    try {
      const { run, execution } = await requestRun(platform, { process, period });
      if (execution) started.push({ run: run.id, execution });
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      waiting.push({ process, period, reason: error.message });
    }
  }
  const overdue = runs.filter((run) => isOverdue(run, schedule, platform.clock())).map(({ id }) => id);
  platform.log.count("RunsOverdue", overdue.length);
  platform.log.info("ticked", { date: today, started: started.map(({ run }) => run).join(), overdue: overdue.join() });
  const isBilling = schedule.config.scheduled.includes("billing");
  const instalmentShards = isBilling ? await shardsWithInstalmentsDue(platform, schedule) : [];
  const forwarding = await startDailyForwarding(platform, today, instalmentShards);
  // These come last, so that none can hold up a run.
  await passOnInvoices(platform);
  await retryMails(platform);
  await postStatementsInPassing(platform);
  await releaseHeldUbl(platform);
  await sortDirectory(platform);
  return { date: today, started, waiting, overdue, forwarding };
}

function hasNewData(run: Run, { config, changes, today }: Schedule): boolean {
  const { revisedUntil = "" } = new Calendar(config).planned(processNamed(run.process), run.period) ?? {};
  return today <= revisedUntil && !run.dropped && !needsCalculation(run) && run.dataMark !== dataMarkFor(changes, run);
}

function isOverdue(run: Run, { planned, today }: Schedule, now: Date): boolean {
  if (nextStep(run, now).next === "hold") return today >= (run.versions.at(-1)?.dates.clearing ?? today);
  if (!run.blocked && !run.failure) return false;
  // Until it has published, nobody waits for a run that the schedule would not have started.
  const date = planned.find(({ process, period }) => process === run.process && period === run.period)?.date;
  return today > (date ?? latestVersion(run)?.dates.calculation ?? today);
}
