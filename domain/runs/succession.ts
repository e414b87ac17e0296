import type { MarketConfig } from "../market/config.ts";
import { Refusal } from "../refusal.ts";
import type { Period } from "../time/period.ts";
import { daysOfPeriod } from "../time/period.ts";
import { Calendar } from "./calendar.ts";
import { isProvisional, nextStep, todayOf } from "./lifecycle.ts";
import type { ProcessRules } from "./process.ts";
import type { Run } from "./run.ts";
import { holdOf, runId } from "./run.ts";

/* How the runs of one family and period follow each other. */

export interface RunRequest {
  readonly process: ProcessRules;
  /** The family's final process, if it has one. */
  readonly closing: ProcessRules | undefined;
  readonly period: Period;
  readonly config: MarketConfig;
  readonly now: Date;
}

/** Without those that were dropped. A provisional final run lets later ones in before it. */
export function inSuccession(runs: readonly Run[], closing: ProcessRules | undefined): Run[] {
  const live = runs.filter(({ dropped }) => !dropped);
  return live.toSorted((left, right) => Number(left.process === closing?.id) - Number(right.process === closing?.id));
}

/** Of a family's runs in succession, those that come before a run, which need not be among them. */
export function runsBefore(id: string, runs: readonly Run[], closing: ProcessRules | undefined): Run[] {
  const index = runs.findIndex((run) => run.id === id);
  return index >= 0 ? runs.slice(0, index) : runs.filter(({ process }) => process !== closing?.id);
}

/** The run that must clear before `process` can go on, if its date has come and nothing holds it. */
export function predecessorToClear({ process, closing, now }: RunRequest, runs: readonly Run[]): Run | undefined {
  const last = runs.findLast((run) => run.process !== closing?.id);
  if (!last || !process.predecessor || last.process === process.id) return undefined;
  return nextStep(last, now).next === "clear" ? last : undefined;
}

/** A new run that may follow the family's `runs`. Throws a `Refusal` that says why not. */
export function newRun(request: RunRequest, runs: readonly Run[]): Run {
  const { process, closing, period, config, now } = request;
  const lastDay = daysOfPeriod(period).last;
  if (todayOf(config, now) <= lastDay) throw new Refusal(`${period} has not ended yet: its last day is ${lastDay}.`);
  const final = runs.find((run) => run.process === closing?.id);
  if (closing && final && !isProvisional(final, now)) {
    const name = closing.title.toLowerCase();
    const state = final.cleared
      ? `is closed for good: its ${name} has cleared`
      : `is in its ${name}, which takes corrected data through an objection or "gridsettle recalculate"`;
    throw new Refusal(`${period} ${state}.`);
  }
  const last = runs.findLast((run) => run !== final);
  if (process.predecessor && !last?.cleared)
    throw new Refusal(awaiting(`${process.id} ${period}`, last ?? `${process.predecessor}-${period}`));
  return blankRun(request, runs);
}

export function awaiting(later: string, earlier: Run | string): string {
  const id = typeof earlier === "string" ? earlier : earlier.id;
  const hold = typeof earlier !== "string" && holdOf(earlier) ? ` It is held until "gridsettle release ${id}".` : "";
  return `${later} bills the difference to ${id}, which has not cleared yet.${hold}`;
}

/** The run that would follow the family's `runs`, whether or not it may start. */
export function blankRun({ process, period, config, now }: RunRequest, runs: readonly Run[]): Run {
  const date = process.billing && new Calendar(config).planned(process, period)?.calculation;
  return {
    id: runId(process, period, runs.filter((run) => run.process === process.id).length + 1),
    process: process.id,
    family: process.family,
    isBilled: process.billing !== undefined,
    period,
    position: Math.max(-1, ...runs.map(({ position }) => position)) + 1,
    timeZone: config.timeZone,
    startedAt: now.toISOString(),
    provisionalUntil: date && todayOf(config, now) < date ? date : undefined,
    versions: [],
    distributed: 0,
    objections: [],
  };
}
