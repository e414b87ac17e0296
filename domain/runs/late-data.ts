import type { Topic } from "../market/topics.ts";
import type { Month } from "../time/local-date.ts";
import { FROZEN_TOPICS } from "./freezing.ts";
import type { ProcessRules } from "./process.ts";
import type { Run } from "./run.ts";
import { latestVersion } from "./run.ts";

/** What the sender of a month's data must know, given the `affected` processes and their runs. */
export function lateDataWarning(
  month: Month,
  given: readonly Topic[],
  affected: readonly ProcessRules[],
  runs: readonly Run[],
): string | undefined {
  const runsOf = ({ id }: ProcessRules): Run[] => runs.filter((run) => run.process === id);
  if (affected.some((process) => process.recurrence === "final" && runsOf(process).some(({ cleared }) => cleared)))
    return `${month} is closed: the data for it is kept, but will not be settled`;
  const frozenBy = affected.find(
    (process) =>
      process.freezes.some((what) => given.includes(FROZEN_TOPICS[what])) && runsOf(process).some(latestVersion),
  );
  return (
    frozenBy &&
    `the ${frozenBy.freezes.join(" and ")} of ${month} froze when its ${frozenBy.title.toLowerCase()} was published: ` +
      "these are kept, but left out unless an upheld objection reopens them"
  );
}
