import { createServer, type IncomingMessage } from "node:http";
import { json } from "node:stream/consumers";
import { DEFINITIONS } from "../../statemachines/definitions.ts";
import type { ExecutionState } from "../../storage/platform/workflows.ts";
import { ACCOUNT, REGION } from "./address.ts";
import { type ExecutionContext, execute } from "./execution.ts";
import { isSignedWith, listenOnLoopback } from "./loopback.ts";

export const STATE_MACHINE_ARN_PREFIX = `arn:aws:states:${REGION}:${ACCOUNT}:stateMachine:`;

interface ApiRequest {
  readonly stateMachineArn?: string;
  readonly executionArn?: string;
  readonly name?: string;
  readonly input?: string;
}

type Answer = readonly [status: number, body: object];

/** The two calls of the Step Functions API that the product makes. Executions run in this process and end with it. */
export class StepFunctions {
  readonly #context: ExecutionContext;
  readonly #states = new Map<string, ExecutionState>();
  readonly #running = new Set<Promise<void>>();
  readonly #server = createServer({ keepAliveTimeout: 0 });

  constructor(context: ExecutionContext) {
    this.#context = context;
  }

  /** Returns the port. */
  listen(accessKeyId: string): Promise<number> {
    this.#server.on("request", async (request, response) => {
      const refused: Answer = [403, { __type: "AccessDeniedException" }];
      const malformed = (): Answer => [400, { __type: "ValidationException" }];
      const [status, body] = isSignedWith(request, accessKeyId)
        ? await this.#answer(request).catch(malformed)
        : refused;
      response.writeHead(status, { "content-type": "application/x-amz-json-1.0" }).end(JSON.stringify(body));
    });
    return listenOnLoopback(this.#server);
  }

  /** Until every execution has ended, or stopped at a `Wait`. */
  async idle(): Promise<void> {
    while (this.#running.size > 0) await Promise.all(this.#running);
  }

  close(): void {
    this.#server.close().closeAllConnections();
  }

  async #answer(request: IncomingMessage): Promise<Answer> {
    const body = (await json(request)) as ApiRequest;
    const action = request.headers["x-amz-target"];
    if (action === "AWSStepFunctions.StartExecution") return this.#start(body);
    if (action !== "AWSStepFunctions.DescribeExecution") return [400, { __type: "UnknownOperationException" }];
    const state = this.#states.get(body.executionArn ?? "");
    return state ? [200, state] : [400, { __type: "ExecutionDoesNotExist" }];
  }

  #start({ stateMachineArn, name = "", input = "{}" }: ApiRequest): Answer {
    const [machine, define] =
      Object.entries(DEFINITIONS).find(([one]) => `${STATE_MACHINE_ARN_PREFIX}${one}` === stateMachineArn) ?? [];
    if (!define) return [400, { __type: "StateMachineDoesNotExist" }];
    const executionArn = `arn:aws:states:${REGION}:${ACCOUNT}:execution:${machine}:${name}`;
    if (!this.#states.has(executionArn)) {
      const running = execute(define, name, JSON.parse(input), this.#context).then((state) => {
        this.#states.set(executionArn, state);
        this.#running.delete(running);
      });
      this.#states.set(executionArn, { status: "RUNNING" });
      this.#running.add(running);
    }
    return [200, { executionArn }];
  }
}
