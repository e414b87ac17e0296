import type { ProcessDefinition } from "../application/processes/definition.ts";
import { PROCESSES } from "../application/processes/registry.ts";
import { EXPLANATION, FORWARDING } from "../storage/platform/resources.ts";
import { explanation } from "./explanation.ts";
import { forwarding } from "./forwarding.ts";
import type { ArnOf, Definition } from "./language.ts";
import { RunStates } from "./run-states.ts";

type Define = (arnOf: ArnOf) => Definition;

function machineOf({ command, period, steps, billing }: ProcessDefinition): Define {
  return (arnOf) => {
    const run = new RunStates(arnOf);
    const States = {
      ...run.resuming(billing ? RunStates.SETTLING_PHASES : {}),
      ...run.calculating(steps.work, steps.merge ? "CheckCompleteness" : "Settle", steps.first),
      ...(steps.merge && run.merging(steps.merge)),
      ...run.publishing(),
      ...(billing && run.settling()),
    };
    const Comment = `A ${period}'s ${command.name}, from its pinned inputs to its ${billing ? "invoices" : "reports"}.`;
    return { Comment, StartAt: "LoadRun", States };
  };
}

const OF_RUNS = Object.fromEntries(PROCESSES.map((process) => [process.command.name, machineOf(process)]));

export const DEFINITIONS: Readonly<Record<string, Define>> = {
  ...OF_RUNS,
  [FORWARDING]: forwarding,
  [EXPLANATION]: explanation,
};
export const RUN_MACHINES: readonly string[] = Object.keys(OF_RUNS);
export const STATE_MACHINES: readonly string[] = Object.keys(DEFINITIONS);
