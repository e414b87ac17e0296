import type { ProcessRules } from "./process.ts";
import type { Frozen, Run } from "./run.ts";
import { holdOf, needsCalculation } from "./run.ts";

/** What the operator should know of a run now, each with the command that deals with it. */
export function warningsOf(run: Run, process: ProcessRules, dataMark: string): string[] {
  if (run.cleared || run.dropped || run.previewOf || !run.isBilled) return [];
  const hold = holdOf(run);
  return [
    hold &&
      `${hold.by} holds ${run.id}: ${JSON.stringify(hold.reason)}. It clears only after "gridsettle release ${run.id}".`,
    run.provisionalUntil &&
      `${run.id} is provisional: on ${run.provisionalUntil}, its calculation date, it is calculated again from the data that is there then.`,
    ...(needsCalculation(run) || run.dataMark === dataMark ? [] : ofNewData(run, process, dataMark)),
  ].filter((warning) => warning !== undefined);
}

/** Whether data has come or gone since an open run's latest version, and no preview has shown that it alters nothing. */
export function isOutdated(run: Run, dataMark: string): boolean {
  if (run.cleared || run.dropped || run.previewOf || needsCalculation(run) || run.dataMark === dataMark) return false;
  return run.newData?.dataMark !== dataMark || run.newData.altersFigures;
}

/** For the last run of a family, once it has cleared. */
export function leftDataWarning({ id, period, cleared }: Run, { recurrence }: ProcessRules): string[] {
  if (!cleared?.leftData) return [];
  const remedy =
    recurrence === "final"
      ? `${period} is closed for good.`
      : `The next run of ${period} takes it in; "gridsettle preview" shows what it changes.`;
  return [`${id} cleared without data that came after its last version. ${remedy}`];
}

export function recalculateCommand({ id }: Run, reopens: readonly Frozen[] = []): string {
  return `"gridsettle recalculate ${id}${reopens.length > 0 ? ` --reopen ${reopens.join(" ")}` : ""} --reason TEXT"`;
}

function ofNewData(run: Run, { command }: ProcessRules, dataMark: string): (string | undefined)[] {
  const version = `version ${run.versions.length} of ${run.id}`;
  const preview = `"gridsettle preview ${command.name} ${run.period}${command.phase ? ` --phase ${command.phase}` : ""}"`;
  const remedy = `${preview} shows the change, and ${recalculateCommand(run)} publishes it.`;
  if (run.newData?.dataMark !== dataMark) return [`The data has changed since ${version}, and may alter it. ${remedy}`];
  const { altersFigures, frozen } = run.newData;
  return [
    altersFigures ? `New data would change ${version}. ${remedy}` : undefined,
    frozen.length > 0
      ? `The ${frozen.join(" and ")} have changed since they froze for ${version}. ${recalculateCommand(run, frozen)} lets that in.`
      : undefined,
  ];
}
