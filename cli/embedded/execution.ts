import type { RunOptions, StateMachineDefinition } from "aws-local-stepfunctions";
import type { Clock } from "../../domain/time/instant.ts";
import type { ArnOf, Definition, State } from "../../statemachines/language.ts";
import type { FunctionName } from "../../storage/platform/resources.ts";
import type { ExecutionState } from "../../storage/platform/workflows.ts";

export type Invoke = (name: FunctionName, event: unknown) => Promise<unknown>;

export interface ExecutionContext {
  readonly invoke: Invoke;
  readonly clock: Clock;
  readonly signal: AbortSignal;
}

/** The limit of Step Functions, which the local interpreter does not know. */
const LARGEST_PAYLOAD_BYTES = 256 * 1024;
/** Workers share this process, so more of them would only hold more memory. */
const WORKERS = 4;
const RETRY_PAUSE_MS = 20;

type Overrides = Required<NonNullable<RunOptions["overrides"]>>;
type TaskHandler = Overrides["taskResourceLocalHandlers"][string];

/** Runs a deployed definition here. It is `ABORTED` at a `Wait` whose time has not come; a later execution resumes it. */
export async function execute(
  define: (arnOf: ArnOf) => Definition,
  name: string,
  input: object,
  context: ExecutionContext,
): Promise<ExecutionState> {
  const { StateMachine, ExecutionAbortedError } = await import("aws-local-stepfunctions");
  const overrides: Overrides = { taskResourceLocalHandlers: {}, retryIntervalOverrides: {}, waitTimeOverrides: {} };
  const running = new Set<Promise<unknown>>();

  const bind = (stateName: string, state: State): State => {
    if (state.ItemProcessor) return { ...state, MaxConcurrency: WORKERS, ItemProcessor: bound(state.ItemProcessor) };
    if (state.Type === "Wait") {
      overrides.taskResourceLocalHandlers[stateName] = (until) => {
        if (Date.parse(until as string) > context.clock().getTime()) execution.abort();
        return null;
      };
      return { Type: "Task", Resource: "wait", InputPath: state.TimestampPath, ResultPath: null, Next: state.Next };
    }
    if (state.Type === "Task") {
      overrides.retryIntervalOverrides[stateName] = RETRY_PAUSE_MS;
      overrides.taskResourceLocalHandlers[stateName] = (event) => {
        const task = invokeTask(state.Resource as FunctionName, event, context);
        running.add(task);
        return task;
      };
    }
    return state;
  };
  const bound = (definition: Definition): Definition => {
    const states = Object.entries(definition.States).map(([stateName, state]) => [stateName, bind(stateName, state)]);
    return { ...definition, States: Object.fromEntries(states) };
  };

  const definition = bound(define((functionName) => functionName)) as unknown as StateMachineDefinition;
  const interpreter = new StateMachine(definition, { validationOptions: { noValidate: true } });
  const execution = interpreter.run({ ...input }, { overrides, context: { Execution: { Name: name } } });
  context.signal.addEventListener("abort", execution.abort);
  try {
    await execution.result;
    return { status: "SUCCEEDED" };
  } catch (error) {
    return error instanceof ExecutionAbortedError
      ? { status: "ABORTED" }
      : { status: "FAILED", cause: (error as Error).message };
  } finally {
    context.signal.removeEventListener("abort", execution.abort);
    // A failed Map leaves its other workers running.
    await Promise.allSettled(running);
  }
}

async function invokeTask(
  name: FunctionName,
  event: unknown,
  { invoke, signal }: ExecutionContext,
): Promise<Awaited<ReturnType<TaskHandler>>> {
  // The items of a Map go on retrying after their execution has been aborted.
  signal.throwIfAborted();
  return throughPayload(await invoke(name, throughPayload(event)));
}

function throughPayload(value: unknown): Awaited<ReturnType<TaskHandler>> {
  const json = JSON.stringify(value ?? null);
  if (Buffer.byteLength(json) <= LARGEST_PAYLOAD_BYTES) return JSON.parse(json);
  throw Object.assign(new Error("a state's payload exceeds 256 KiB"), {
    name: "States.DataLimitExceeded",
    isRetryable: false,
  });
}
