import type { FunctionName } from "../storage/platform/resources.ts";

/* The part of the Amazon States Language that the definitions use, and the habits that they share. */

export interface State {
  readonly Type: "Task" | "Map" | "Choice" | "Wait" | "Succeed" | "Fail";
  readonly Resource?: string;
  readonly ItemProcessor?: Definition;
  readonly [field: string]: unknown;
}

export type States = Readonly<Record<string, State>>;

export interface Definition {
  readonly Comment?: string;
  readonly StartAt: string;
  readonly States: States;
  readonly ProcessorConfig?: { readonly Mode: "DISTRIBUTED"; readonly ExecutionType: "STANDARD" };
}

/** CDK gives a function's ARN; the embedded runtime a name that it binds to the handler. */
export type ArnOf = (name: FunctionName) => string;

/** The default would be 10,000 workers, which is more than an account's Lambda concurrency. */
export const MAP_CONCURRENCY = 64;

/** Longer than any function may run, so that Lambda's own time-out is the one that is reported. */
const TASK_TIMEOUT_SECONDS = 960;

/** Every task is idempotent, so anything may be tried again. A broken invariant or a refusal would only happen again. */
const RETRY = [
  { ErrorEquals: ["InvariantBroken", "Refusal", "NotFound"], MaxAttempts: 0 },
  { ErrorEquals: ["States.ALL"], IntervalSeconds: 2, BackoffRate: 2, MaxAttempts: 5, JitterStrategy: "FULL" },
];

export function task(
  resource: string,
  parameters: Readonly<Record<string, unknown>>,
  fields: Readonly<Record<string, unknown>>,
): State {
  return {
    Type: "Task",
    Resource: resource,
    Parameters: parameters,
    TimeoutSeconds: TASK_TIMEOUT_SECONDS,
    Retry: RETRY,
    ...fields,
  };
}

/** One child execution per item. A single failed item fails the whole: no figure is published from part of the data. */
export function fanOut(
  itemsPath: string,
  itemSelector: Readonly<Record<string, string>>,
  states: States,
  fields: Readonly<Record<string, unknown>>,
): State {
  return {
    Type: "Map",
    ItemsPath: itemsPath,
    ItemSelector: { ...itemSelector, "item.$": "$$.Map.Item.Value" },
    MaxConcurrency: MAP_CONCURRENCY,
    ToleratedFailurePercentage: 0,
    ItemProcessor: {
      ProcessorConfig: { Mode: "DISTRIBUTED", ExecutionType: "STANDARD" },
      StartAt: Object.keys(states)[0] as string,
      States: states,
    },
    ResultPath: null,
    ...fields,
  };
}

export function choice(variable: string, targets: Readonly<Record<string, string>>, otherwise: string): State {
  const Choices = Object.entries(targets).map(([StringEquals, Next]) => ({ Variable: variable, StringEquals, Next }));
  return { Type: "Choice", Choices, Default: otherwise };
}
