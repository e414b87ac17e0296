import {
  DeleteMessageCommand,
  GetQueueAttributesCommand,
  ReceiveMessageCommand,
  SendMessageCommand,
} from "@aws-sdk/client-sqs";
import { arrivalsOf } from "../../application/ingest/arrival.ts";
import { findReceipt } from "../../storage/receipts.ts";
import type { Invocation, Outcome } from "../invocation.ts";
import type { Market } from "../market.ts";
import { counted, list, paragraphs } from "../text/layout.ts";
import { describeReceipt } from "../text/receipts.ts";

export async function action(cli: Invocation): Promise<Outcome> {
  const market = await cli.market();
  await market.catchUp();
  const arrivals = (await returnDeadLetters(market)).flatMap(filesOf);
  const read = () => Promise.all(arrivals.map(({ id }) => findReceipt(market.platform.table, id)));
  await market.workUntil(async () => !(await read()).includes(undefined));
  const found = await read();
  const receipts = found.filter((receipt) => receipt !== undefined);
  const unanswered = arrivals.filter((_, index) => !found[index]).map(({ key }) => key);
  return {
    json: { replayed: arrivals.length, receipts, unanswered },
    text: paragraphs(
      `Replayed ${counted(arrivals.length, "file")}.`,
      receipts.map((receipt) => describeReceipt(receipt)).join("\n"),
      list("Still without a receipt; the log says why:", unanswered),
    ),
    isRefused: unanswered.length > 0,
  };
}

/** Moves back as many as there were at the start, so that a file that fails again does not go round for ever. */
async function returnDeadLetters(market: Market): Promise<string[]> {
  const sqs = await market.queues();
  const { deadLetterQueueUrl: QueueUrl, ingestQueueUrl } = market.platform.settings;
  const { Attributes } = await sqs.send(
    new GetQueueAttributesCommand({ QueueUrl, AttributeNames: ["ApproximateNumberOfMessages"] }),
  );
  const bodies: string[] = [];
  while (bodies.length < Number(Attributes?.ApproximateNumberOfMessages)) {
    const { Messages = [] } = await sqs.send(
      new ReceiveMessageCommand({ QueueUrl, MaxNumberOfMessages: 10, WaitTimeSeconds: 2 }),
    );
    if (Messages.length === 0) break;
    for (const { Body = "", ReceiptHandle } of Messages) {
      await sqs.send(new SendMessageCommand({ QueueUrl: ingestQueueUrl, MessageBody: Body }));
      await sqs.send(new DeleteMessageCommand({ QueueUrl, ReceiptHandle }));
      bodies.push(Body);
    }
  }
  return bodies;
}

/** A message that is no S3 event names no file. It will be a dead letter again, and the alarm stays on. */
function filesOf(body: string): ReturnType<typeof arrivalsOf> {
  try {
    return arrivalsOf(body);
  } catch {
    return [];
  }
}
