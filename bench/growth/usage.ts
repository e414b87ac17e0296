import type { AttributeValue } from "@aws-sdk/client-dynamodb";
import type { S3Client } from "@aws-sdk/client-s3";
import type { EmbeddedOptions } from "../../cli/embedded/market.ts";
import type { FunctionName } from "../../storage/platform/resources.ts";
import { timed } from "../contest.ts";
import { rounded } from "../report.ts";

const WRITE_UNIT_BYTES = 1_024;
const READ_UNIT_BYTES = 4_096;
const S3_WRITES = /^(Put|Create|Upload|Complete|List)/;

type Item = Record<string, AttributeValue>;

/** The fields of the SDK's inputs and outputs that are billed. */
interface Billed {
  readonly Item?: Item;
  readonly Items?: Item[];
  readonly Responses?: Record<string, Item[]>;
  readonly RequestItems?: Record<string, { PutRequest?: { Item: Item } }[]>;
  readonly Body?: { length: number };
  readonly ContentLength?: number;
}

function nothingUsed() {
  return { dynamodbCalls: 0, writeUnits: 0, readUnits: 0, writtenMb: 0, s3Writes: 0, s3Reads: 0, putMb: 0, gotMb: 0 };
}

export type Used = ReturnType<typeof nothingUsed> & { seconds: number; cpuSeconds: number; invocations: number };

export interface Task {
  readonly name: FunctionName;
  readonly event: unknown;
}

/** Counts what AWS would bill, from the calls that the product makes. Pass it to `openMarket`. */
export class Usage implements Pick<EmbeddedOptions, "observe" | "around"> {
  /** Those of the last phase. */
  tasks: Task[] = [];
  #used = nothingUsed();

  readonly around: EmbeddedOptions["around"] = (invoke) => (name, event) => {
    this.tasks.push({ name, event });
    return invoke(name, event);
  };

  readonly observe: EmbeddedOptions["observe"] = () => (service, client) => {
    (client as S3Client).middlewareStack.add(
      (next, { commandName = "" }) =>
        async (call) => {
          const answer = await next(call);
          const input = call.input as Billed;
          const output = answer.output as Billed;
          if (service === "dynamodb") this.#countTable(commandName, input, output);
          if (service === "s3") this.#countBucket(commandName, input, output);
          return answer;
        },
      { step: "initialize" },
    );
  };

  /** The processor time is that of the functions, without the embedded services'. */
  async of(phase: () => Promise<unknown>): Promise<Used> {
    this.#used = nothingUsed();
    this.tasks = [];
    const before = process.cpuUsage();
    const { seconds } = await timed(phase);
    const { user, system } = process.cpuUsage(before);
    const used = { seconds, cpuSeconds: (user + system) / 1e6, invocations: this.tasks.length, ...this.#used };
    return Object.fromEntries(Object.entries(used).map(([name, figure]) => [name, rounded(figure)])) as Used;
  }

  #countTable(command: string, input: Billed, output: Billed): void {
    const used = this.#used;
    used.dynamodbCalls++;
    const batch = command === "BatchWriteItemCommand" ? Object.values(input.RequestItems ?? {}).flat() : [];
    for (const item of input.Item ? [input.Item] : batch.map(({ PutRequest }) => PutRequest?.Item)) {
      used.writeUnits += unitsOf([item], WRITE_UNIT_BYTES);
      used.writtenMb += bytesOf(item) / 1e6;
    }
    if (command === "GetItemCommand") used.readUnits += unitsOf([output.Item], READ_UNIT_BYTES);
    if (command === "QueryCommand") used.readUnits += unitsOf(output.Items ?? [], READ_UNIT_BYTES);
    for (const item of Object.values(output.Responses ?? {}).flat()) used.readUnits += unitsOf([item], READ_UNIT_BYTES);
  }

  #countBucket(command: string, input: Billed, output: Billed): void {
    this.#used[S3_WRITES.test(command) ? "s3Writes" : "s3Reads"]++;
    this.#used.putMb += (input.Body?.length ?? 0) / 1e6;
    this.#used.gotMb += (output.ContentLength ?? 0) / 1e6;
  }
}

function unitsOf(items: readonly (Item | undefined)[], unitBytes: number): number {
  return Math.max(1, Math.ceil(items.reduce((sum, item) => sum + bytesOf(item), 0) / unitBytes));
}

function bytesOf(item: Item = {}): number {
  return Object.entries(item).reduce((sum, [name, { S, N, B }]) => sum + name.length + (S ?? N ?? B ?? "").length, 0);
}
