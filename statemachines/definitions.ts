import type { StateMachineName } from "../storage/platform/resources.ts";
import { forwarding } from "./forwarding.ts";
import type { ArnOf, Definition } from "./language.ts";
import { RunStates } from "./run-states.ts";

function clearing(Comment: string): (arnOf: ArnOf) => Definition {
  return (arnOf) => {
    const run = new RunStates(arnOf);
    const States = {
      ...run.resuming(RunStates.SETTLING_PHASES),
      ...run.calculating("AggregateShards", "CheckCompleteness"),
      ...run.mergingGrids(),
      ...run.publishing(),
      ...run.settling(),
    };
    return { Comment, StartAt: "LoadRun", States };
  };
}

function sharing(arnOf: ArnOf): Definition {
  const run = new RunStates(arnOf);
  const States = { ...run.resuming({}), ...run.calculating("ShareCommunities", "Settle"), ...run.publishing() };
  return { Comment: "A month's energy sharing, community by community.", StartAt: "LoadRun", States };
}

function reconciliation(arnOf: ArnOf): Definition {
  const run = new RunStates(arnOf);
  const States = {
    ...run.resuming(RunStates.SETTLING_PHASES),
    ...run.calculating("ShareCommunities", "Settle"),
    ...run.publishing(),
    ...run.settling(),
  };
  return {
    Comment: "One phase of a quarter's reconciliation of energy sharing: calcul, comm, clearing.",
    StartAt: "LoadRun",
    States,
  };
}

export const DEFINITIONS: Readonly<Record<StateMachineName, (arnOf: ArnOf) => Definition>> = {
  "first-clearing": clearing("A month's first clearing, from meter data, schedules and prices to invoices."),
  correction: clearing("A month cleared again by the first clearing's method. It bills the difference."),
  "second-clearing": clearing(
    "A month's final clearing, with the meter readings. It bills the difference and closes the month.",
  ),
  sharing,
  reconciliation,
  forwarding,
};
