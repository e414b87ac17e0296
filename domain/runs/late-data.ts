import type { Topic } from "../market/topics.ts";
import { sortedUnique } from "../ordering.ts";
import type { Month } from "../time/local-date.ts";
import { FROZEN_TOPICS } from "./freezing.ts";
import { isProvisional } from "./lifecycle.ts";
import type { ProcessRules } from "./process.ts";
import type { Run } from "./run.ts";
import { latestVersion, needsCalculation } from "./run.ts";
import { recalculateCommand } from "./warnings.ts";

/** What a delivery holds for one month. */
export interface MonthsData {
  readonly month: Month;
  readonly topics: readonly Topic[];
  readonly hasReadings: boolean;
}

/** The processes whose figures for the month may follow from the data. Readings count as its meter values. */
export function processesUsing<Rules extends ProcessRules>(processes: readonly Rules[], data: MonthsData): Rules[] {
  return processes.filter(
    ({ inputs, usesReadings }) =>
      inputs.some((topic) => data.topics.includes(topic)) || (data.hasReadings && usesReadings),
  );
}

/** What the sender of a month's data must know, given the `affected` processes and the runs of their periods. */
export function lateDataWarnings(
  data: MonthsData,
  affected: readonly ProcessRules[],
  runs: readonly Run[],
  now: Date,
): string[] {
  const { month, topics } = data;
  const runsOf = ({ id }: ProcessRules): Run[] => runs.filter((run) => run.process === id);
  if (affected.some((process) => process.recurrence === "final" && runsOf(process).some(({ cleared }) => cleared)))
    return [`${month} is closed: the data for it is kept, but will not be settled`];

  const warnings: string[] = [];
  const opener = affected.find((process) =>
    runsOf(process).some((run) => latestVersion(run) && !isProvisional(run, now)),
  );
  const frozen = opener?.freezes.filter((what) => topics.includes(FROZEN_TOPICS[what])) ?? [];
  if (opener && frozen.length > 0) {
    const open = affected.flatMap(runsOf).find((run) => run.family === opener.family && isOpen(run));
    const command = open ? recalculateCommand(open, frozen) : `a correction with --reopen ${frozen.join(" ")}`;
    warnings.push(
      `the ${opener.freezes.join(" and ")} of ${month} froze when its ${opener.title.toLowerCase()} was published: ` +
        `these are kept, but left out unless an upheld objection reopens them, or the operator does by ${command}`,
    );
  }
  const unfrozen = { ...data, topics: topics.filter((topic) => !frozen.some((what) => FROZEN_TOPICS[what] === topic)) };
  return [...warnings, ...outdatedVersionWarnings(processesUsing(affected, unfrozen).flatMap(runsOf), now)];
}

/** For those of the runs that would clear without the new data. */
export function outdatedVersionWarnings(runs: readonly Run[], now: Date): string[] {
  return runs.filter(isOpen).map((run) => {
    const when = isProvisional(run, now)
      ? `it counts when the run is calculated again on ${run.provisionalUntil}, or earlier by`
      : "it counts there only after an upheld objection, or the operator's";
    return `this may change version ${run.versions.length} of ${run.id}, which has not cleared: ${when} ${recalculateCommand(run)}`;
  });
}

/** `runs` are those of billing whose amounts the data may change. */
export function billedMonthsWarnings(runs: readonly Run[]): string[] {
  const months = sortedUnique(runs.filter(({ cleared }) => cleared).map(({ period }) => period));
  if (months.length === 0) return [];
  const again = `gridsettle run billing ${months.length === 1 ? months[0] : "MONTH"}`;
  return [`this may change what was billed for ${months.join(", ")}; ${again} bills the difference`];
}

function isOpen(run: Run): boolean {
  return run.isBilled && !run.cleared && !run.dropped && !needsCalculation(run);
}
