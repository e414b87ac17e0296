import { type ArnOf, type Definition, task } from "./language.ts";

/** Somebody is waiting for it, and can ask again, so it is tried only twice. */
const RETRY = [
  { ErrorEquals: ["InvariantBroken", "NotFound"], MaxAttempts: 0 },
  { ErrorEquals: ["States.ALL"], IntervalSeconds: 1, MaxAttempts: 1 },
];

/** Its input is an `ExplanationOrder`. */
export function explanation(arnOf: ArnOf): Definition {
  const parameters = { step: "explain", "id.$": "$.id", "attempt.$": "$.attempt", "run.$": "$.run" };
  const fields = { Retry: RETRY, OutputPath: null, End: true };
  return {
    Comment: "Works out an explanation that was asked for through the API, which may take longer than a request.",
    StartAt: "Explain",
    States: { Explain: task(arnOf("calculate"), { ...parameters, "request.$": "$.request" }, fields) },
  };
}
