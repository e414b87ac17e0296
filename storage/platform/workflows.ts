import { randomUUID } from "node:crypto";
import type { ExecutionStatus, SFNClient } from "@aws-sdk/client-sfn";
import type { ClientObserver, ClientOptions } from "./platform.ts";

export interface ExecutionState {
  readonly status: ExecutionStatus | undefined;
  readonly cause?: string;
}

/** The market's state machines. Most functions never start one, so the client is loaded on first use. */
export class Workflows {
  readonly #arnPrefix: string;
  readonly #options: ClientOptions;
  readonly #observe: ClientObserver | undefined;
  #client: SFNClient | undefined;

  constructor(arnPrefix: string, options: ClientOptions, observe?: ClientObserver) {
    this.#arnPrefix = arnPrefix;
    this.#options = options;
    this.#observe = observe;
  }

  /** Returns the execution's ARN. Its name is only a label: the run's item guards against work being done twice. */
  async start(machine: string, label: string, input: object): Promise<string> {
    const { StartExecutionCommand } = await import("@aws-sdk/client-sfn");
    const name = `${label}-${randomUUID().slice(0, 8)}`;
    const request = { stateMachineArn: `${this.#arnPrefix}${machine}`, name, input: JSON.stringify(input) };
    const { executionArn } = await (await this.#connected()).send(new StartExecutionCommand(request));
    return executionArn as string;
  }

  async describe(executionArn: string): Promise<ExecutionState> {
    const { DescribeExecutionCommand } = await import("@aws-sdk/client-sfn");
    const { status, cause } = await (await this.#connected()).send(new DescribeExecutionCommand({ executionArn }));
    return { status, cause };
  }

  async #connected(): Promise<SFNClient> {
    const { SFNClient } = await import("@aws-sdk/client-sfn");
    if (!this.#client) {
      this.#client = new SFNClient(this.#options);
      this.#observe?.("sfn", this.#client);
    }
    return this.#client;
  }
}
