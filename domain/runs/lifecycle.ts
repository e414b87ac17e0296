import { addDays, type LocalDate } from "../time/local-date.ts";
import { formatQuarterHour } from "../time/quarter-hour.ts";
import { Zone } from "../time/zone.ts";
import { holdOf, latestVersion, needsCalculation, openObjections, type Run, type Version } from "./run.ts";

/** What a run's state machine does next. Waits give the instant to wait for. */
export type NextStep =
  | { readonly next: "calculate" | "distribute" | "hold" | "clear" | "invoice" | "done" }
  | { readonly next: "await-objections" | "await-clearing"; readonly until: string };

export function todayOf(run: Pick<Run, "timeZone">, now: Date): LocalDate {
  return Zone.named(run.timeZone).dateAt(now.getTime());
}

export function nextStep(run: Run, now: Date): NextStep {
  if (run.previewOf || run.dropped) return { next: needsCalculation(run) ? "calculate" : "done" };
  if (run.distributed < run.versions.length) return { next: "distribute" };
  if (run.amendments?.length) return { next: "invoice" };
  if (run.cleared) return { next: run.billing?.waiting.length === 0 && !run.billing.isPartial ? "done" : "invoice" };
  if ((run.approvals?.length ?? 0) > (run.approvalsIssued ?? 0)) return { next: "invoice" };
  if (needsCalculation(run) || isDueForReview(run, now)) return { next: "calculate" };
  if (!run.isBilled) return { next: "done" };

  const { objectionsEnd, clearing } = (latestVersion(run) as Version).dates;
  const today = todayOf(run, now);
  const startOf = (date: LocalDate): string => formatQuarterHour(Zone.named(run.timeZone).startOf(date));
  if (run.provisionalUntil) return { next: "await-objections", until: startOf(run.provisionalUntil) };
  if (today <= objectionsEnd) return { next: "await-objections", until: startOf(addDays(objectionsEnd, 1)) };
  if (openObjections(run).length > 0 || holdOf(run)) return { next: "hold" };
  return today < clearing ? { next: "await-clearing", until: startOf(clearing) } : { next: "clear" };
}

export function isProvisional(run: Run, now: Date): boolean {
  return todayOf(run, now) < (run.provisionalUntil ?? "");
}

function isDueForReview(run: Run, now: Date): boolean {
  return run.provisionalUntil !== undefined && !isProvisional(run, now);
}

/** Whether an execution started now would do more than wait. */
export function hasWorkDue(run: Run, now: Date): boolean {
  return ["calculate", "distribute", "clear", "invoice"].includes(nextStep(run, now).next);
}

/*
 * Each transition returns the run unchanged if it no longer applies, so that a retried task, or a second execution
 * that is behind, does no harm.
 */

export function awaitsVersion(run: Run, number: number): boolean {
  return needsCalculation(run) && run.versions.length === number - 1;
}

/** On its calculation date, a provisional run is tried again with the data that has come since. */
export function reviewProvisional(run: Run, now: Date): Run {
  return isDueForReview(run, now) && !run.dropped && !needsCalculation(run) ? { ...run, recalculate: "trial" } : run;
}

/** Ends a run that has never published. */
export function drop(run: Run, dropped: NonNullable<Run["dropped"]>, dataMark?: string): Run {
  if (run.dropped || !awaitsVersion(run, run.previewOf ? run.versions.length + 1 : 1)) return run;
  return { ...run, blocked: undefined, failure: undefined, provisionalUntil: undefined, dropped, dataMark };
}

export function block(run: Run, version: number, reasons: readonly string[], now: Date): Run {
  if (!awaitsVersion(run, version)) return run;
  return { ...run, failure: undefined, blocked: { since: run.blocked?.since ?? now.toISOString(), reasons } };
}

export function publish(run: Run, version: Version, dataMark: string): Run {
  if (!awaitsVersion(run, version.number)) return run;
  // An objection that is still open stays so, and now stands against the new version.
  const objections = run.objections.map((one) => (one.resolution ? one : { ...one, version: version.number }));
  return {
    ...keepLatestVersion(run, version.number, { dataMark, on: version.dates.calculation }),
    versions: [...run.versions, version],
    objections,
  };
}

/** A recalculation  gave the figures that are already published. */
export function keepLatestVersion(
  run: Run,
  version: number,
  { dataMark, on }: { dataMark: string; on: LocalDate },
): Run {
  if (!awaitsVersion(run, version)) return run;
  const provisionalUntil = on < (run.provisionalUntil ?? "") ? run.provisionalUntil : undefined;
  return { ...run, blocked: undefined, failure: undefined, recalculate: undefined, provisionalUntil, dataMark };
}

export function clear(run: Run, now: Date, dataMark = run.dataMark): Run {
  return nextStep(run, now).next === "clear" ? clearNow(run, now, dataMark) : run;
}

/** Whatever its dates. */
export function clearNow(run: Run, now: Date, dataMark: string | undefined): Run {
  const isHarmless = run.newData !== undefined && run.newData.dataMark === dataMark && !run.newData.altersFigures;
  const leftData = run.dataMark !== dataMark && !isHarmless;
  return {
    ...run,
    failure: undefined,
    cleared: { at: now.toISOString(), on: todayOf(run, now), leftData },
  };
}
