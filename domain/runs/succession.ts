import { Refusal } from "../refusal.ts";
import type { Period } from "../time/period.ts";
import { daysOfPeriod } from "../time/period.ts";
import { nextStep, todayOf } from "./lifecycle.ts";
import type { ProcessRules } from "./process.ts";
import type { Run } from "./run.ts";
import { runId } from "./run.ts";

/* How the runs of one family and period follow each other. */

export interface RunRequest {
  readonly process: ProcessRules;
  /** The family's final process, if it has one. */
  readonly closing: ProcessRules | undefined;
  readonly period: Period;
  readonly timeZone: string;
  readonly now: Date;
}

/** The run that must clear before `process` can start, if its date has come and nothing holds it. */
export function predecessorToClear({ process, closing, now }: RunRequest, earlier: readonly Run[]): Run | undefined {
  const last = earlier.at(-1);
  if (!last || !process.predecessor || last.process === process.id || last.process === closing?.id) return undefined;
  return nextStep(last, now).next === "clear" ? last : undefined;
}

/** A new run that may follow `earlier`. Throws a `Refusal` that says why not. */
export function newRun({ process, closing, period, timeZone, now }: RunRequest, earlier: readonly Run[]): Run {
  const lastDay = daysOfPeriod(period).last;
  if (todayOf({ timeZone }, now) <= lastDay)
    throw new Refusal(`${period} has not ended yet: its last day is ${lastDay}.`);
  const last = earlier.at(-1);
  if (closing && last?.process === closing.id) {
    const name = closing.title.toLowerCase();
    const state = last.cleared
      ? `is closed for good: its ${name} has cleared`
      : `is in its ${name}, which takes corrected data through an objection`;
    throw new Refusal(`${period} ${state}.`);
  }
  if (process.predecessor && !last?.cleared) {
    const awaited = last?.id ?? `${process.predecessor}-${period}`;
    throw new Refusal(`${process.id} ${period} bills the difference to ${awaited}, which has not cleared yet.`);
  }
  return {
    id: runId(process, period, earlier.filter((run) => run.process === process.id).length + 1),
    process: process.id,
    family: process.family,
    isBilled: process.billing !== undefined,
    period,
    position: earlier.length,
    timeZone,
    startedAt: now.toISOString(),
    versions: [],
    distributed: 0,
    objections: [],
  };
}
