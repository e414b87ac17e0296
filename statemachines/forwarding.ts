import { type ArnOf, type Definition, fanOut, type State, type States, task } from "./language.ts";

/**
 * Its input is `{ "date": day, "isPrompt": boolean, "instalmentShards": numbers }`.
 * Each of its parts keeps its own record of what is done, so one that fails does
 * not hold up the others, and the next day's execution makes up for it.
 */
export function forwarding(arnOf: ArnOf): Definition {
  const forward = arnOf("send-values");
  const States: States = {
    Plan: task(
      forward,
      { step: "plan", "date.$": "$.date", "isPrompt.$": "$.isPrompt" },
      { ResultPath: "$.plan", Next: "SendPoints" },
    ),
    SendPoints: sending(forward, "SendPoints", "send-points", "$.plan.shards", "HasCommunities"),
    HasCommunities: when("$.plan.hasCommunities", { BooleanEquals: true }, "ListCommunities", "SendAnnualValues"),
    ListCommunities: task(
      forward,
      { step: "list-communities" },
      { ResultPath: "$.communityShards", Catch: noting("SendAnnualValues"), Next: "SendCommunities" },
    ),
    SendCommunities: sending(forward, "SendCommunities", "send-communities", "$.communityShards", "SendAnnualValues"),
    SendAnnualValues: sending(
      forward,
      "SendAnnualValues",
      "send-annual-values",
      "$.plan.annualShards",
      "SendAggregates",
    ),
    SendAggregates: fanOut("$.plan.aggregates", {}, aggregating(forward), {
      // One month may have to follow the variants of the one before.
      MaxConcurrency: 1,
      Catch: noting("CheckCompleteness"),
      Next: "CheckCompleteness",
    }),
    CheckCompleteness: fanOut("$.plan.checks", {}, checking(forward), {
      // Each has a worker for every shard.
      MaxConcurrency: 1,
      Catch: noting("IssueInstalments"),
      Next: "IssueInstalments",
    }),
    IssueInstalments: sending(arnOf("invoice"), "IssueInstalments", "instalments", "$.instalmentShards", "HasFailed"),
    HasFailed: when("$.error", { IsPresent: true }, "Failed", "Done"),
    Failed: { Type: "Fail", ErrorPath: "$.error.Error", CausePath: "$.error.Cause" },
    Done: { Type: "Succeed" },
  };
  const Comment =
    "What partners are owed daily: new values, communities' series, annual values, aggregates, lists of what is missing, and instalment invoices.";
  return { Comment, StartAt: "Plan", States };
}

/** A shard's worker is called until it is done, so no backlog is too long for a Lambda. */
function sending(forward: string, name: string, step: string, itemsPath: string, next: string): State {
  const parameters = { step, "round.$": "$.round", "item.$": "$.item" };
  const fields = { ResultPath: "$.progress", Next: `${name}IsDone` };
  const states: States = {
    [`${name}Begin`]: task(forward, { ...parameters, cursor: "" }, fields),
    [`${name}IsDone`]: when("$.progress.isDone", { BooleanEquals: true }, `${name}Done`, `${name}GoOn`),
    [`${name}GoOn`]: task(forward, { ...parameters, "cursor.$": "$.progress.cursor" }, fields),
    [`${name}Done`]: { Type: "Succeed", OutputPath: null },
  };
  return fanOut(itemsPath, { "round.$": "$.plan.round" }, states, { Catch: noting(next), Next: next });
}

/** The first half of a clearing: from the pins to each grid's aggregates. */
function aggregating(forward: string): States {
  const folder = { "folder.$": "$.calculation.folder" };
  const worker = (step: string): State =>
    task(forward, { step, "folder.$": "$.folder", "item.$": "$.item" }, { OutputPath: null, End: true });
  return {
    BeginAggregates: task(
      forward,
      { step: "begin-aggregates", "job.$": "$.item" },
      { ResultPath: "$.calculation", Next: "SumShards" },
    ),
    SumShards: fanOut("$.calculation.items", folder, { SumShard: worker("sum-shard") }, { Next: "ListGrids" }),
    ListGrids: task(forward, { step: "list-grids", ...folder }, { ResultPath: "$.grids", Next: "SendGrids" }),
    SendGrids: fanOut("$.grids", folder, { SendGrid: worker("send-grid") }, { Next: "ConcludeAggregates" }),
    ConcludeAggregates: task(
      forward,
      { step: "conclude-aggregates", ...folder, "job.$": "$.item" },
      { OutputPath: null, End: true },
    ),
  };
}

function checking(forward: string): States {
  const shard = { step: "check-shard", "job.$": "$.job", "item.$": "$.item" };
  const states = { CheckShard: task(forward, shard, { OutputPath: null, End: true }) };
  return {
    CheckShards: fanOut("$.item.shards", { "job.$": "$.item.job" }, states, { Next: "ConcludeCheck" }),
    ConcludeCheck: task(forward, { step: "conclude-check", "job.$": "$.item.job" }, { OutputPath: null, End: true }),
  };
}

function when(Variable: string, test: object, Next: string, Default: string): State {
  return { Type: "Choice", Choices: [{ Variable, ...test, Next }], Default };
}

function noting(Next: string): object[] {
  return [{ ErrorEquals: ["States.ALL"], ResultPath: "$.error", Next }];
}
