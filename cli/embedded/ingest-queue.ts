import { setTimeout as sleep } from "node:timers/promises";
import {
  ChangeMessageVisibilityBatchCommand,
  DeleteMessageBatchCommand,
  GetQueueAttributesCommand,
  type Message,
  ReceiveMessageCommand,
  type SQSClient,
} from "@aws-sdk/client-sqs";
import type { SQSBatchResponse } from "aws-lambda";
import { INGEST_QUEUE } from "../../storage/platform/resources.ts";
import { VISIBILITY_SECONDS } from "./address.ts";
import type { Invoke } from "./execution.ts";

const POLLERS = 4;
const PAUSE_MS = 50;

/** What Lambda's event source mapping does on AWS: hands the queue's messages to the ingest function. */
export class IngestQueue {
  readonly #client: SQSClient;
  readonly #url: string;
  readonly #invoke: Invoke;

  constructor(client: SQSClient, url: string, invoke: Invoke) {
    this.#client = client;
    this.#url = url;
    this.#invoke = invoke;
  }

  /** Until every message has been handled or is a dead letter, by this process or another. */
  async drain(): Promise<void> {
    while (!(await this.#isEmpty())) {
      const handled = await Promise.all(Array.from({ length: POLLERS }, () => this.#poll()));
      if (!handled.includes(true)) await sleep(PAUSE_MS);
    }
  }

  async #isEmpty(): Promise<boolean> {
    const AttributeNames = ["ApproximateNumberOfMessages" as const, "ApproximateNumberOfMessagesNotVisible" as const];
    const { Attributes = {} } = await this.#client.send(
      new GetQueueAttributesCommand({ QueueUrl: this.#url, AttributeNames }),
    );
    return Object.values(Attributes).every((count) => count === "0");
  }

  /** Returns whether any message was handled. */
  async #poll(): Promise<boolean> {
    for (let hasHandled = false; ; hasHandled = true) {
      const request = { QueueUrl: this.#url, MaxNumberOfMessages: INGEST_QUEUE.batchSize };
      const { Messages = [] } = await this.#client.send(new ReceiveMessageCommand(request));
      if (Messages.length === 0) return hasHandled;
      await this.#handle(Messages);
    }
  }

  async #handle(messages: readonly Message[]): Promise<void> {
    // A missed extension only means that a file is handled twice, which does no harm.
    const extend = (): Promise<void> => this.#hide(messages, VISIBILITY_SECONDS).catch(() => {});
    const extending = setInterval(extend, (VISIBILITY_SECONDS / 3) * 1000);
    const Records = messages.map(({ MessageId, Body }) => ({ messageId: MessageId, body: Body }));
    // The function has logged its failure. As on AWS, the whole batch is then tried again.
    const answer = (await this.#invoke("ingest", { Records }).catch(() => undefined)) as SQSBatchResponse | undefined;
    clearInterval(extending);
    const hasFailed = ({ MessageId }: Message): boolean =>
      answer?.batchItemFailures.some(({ itemIdentifier }) => itemIdentifier === MessageId) ?? true;
    const done = entriesOf(messages.filter((message) => !hasFailed(message)));
    if (done.length > 0) await this.#client.send(new DeleteMessageBatchCommand({ QueueUrl: this.#url, Entries: done }));
    await this.#hide(messages.filter(hasFailed), 0);
  }

  async #hide(messages: readonly Message[], VisibilityTimeout: number): Promise<void> {
    if (messages.length === 0) return;
    const Entries = entriesOf(messages).map((entry) => ({ ...entry, VisibilityTimeout }));
    await this.#client.send(new ChangeMessageVisibilityBatchCommand({ QueueUrl: this.#url, Entries }));
  }
}

function entriesOf(messages: readonly Message[]): { Id: string; ReceiptHandle: string | undefined }[] {
  return messages.map(({ ReceiptHandle }, index) => ({ Id: String(index), ReceiptHandle }));
}
