import { setMaxListeners } from "node:events";
import { resolve } from "node:path";
import type { SQSClient } from "@aws-sdk/client-sqs";
import type { Context } from "aws-lambda";
import type { Clock } from "../../domain/time/instant.ts";
import type { Handler } from "../../functions/lambda.ts";
import type { Mailer } from "../../storage/platform/mailer.ts";
import type { ClientObserver, ClientOptions, Log, Platform, Service } from "../../storage/platform/platform.ts";
import type { FunctionName, Settings } from "../../storage/platform/resources.ts";
import type { Market } from "../market.ts";
import {
  BUCKET_NAMES,
  credentialsOf,
  QUEUES,
  queueUrlOf,
  REGION,
  type ServiceAddress,
  TABLE,
  urlOf,
} from "./address.ts";
import { attach } from "./attach.ts";
import type { Invoke } from "./execution.ts";
import { HANDLERS, loadAhead, type Work } from "./handlers.ts";
import { fileMailer } from "./mailer.ts";
import { readSecretFile } from "./secrets.ts";
import { STATE_MACHINE_ARN_PREFIX, StepFunctions } from "./step-functions.ts";

/** Enough to keep a worker's share small, and few enough for a small market to be quick. */
const DEFAULT_SHARDS = 8;

export interface EmbeddedOptions {
  readonly folder: string;
  readonly clock: Clock;
  readonly isSimulated?: boolean;
  readonly log: Log;
  /** Counts only for a new market. */
  readonly shards?: number;
  /** What is about to be done, if that is known. */
  readonly work?: Work;
  /** Gives the observer of a function's SDK clients, or of the command's own. */
  readonly observe?: (caller: FunctionName | "cli") => ClientObserver | undefined;
  /** Wraps every invocation of a function. */
  readonly around?: (invoke: Invoke) => Invoke;
  /** Wraps or replaces the mailer, which writes files. */
  readonly aroundMailer?: (mailer: Mailer) => Mailer;
}

export interface EmbeddedMarket extends Market {
  readonly address: ServiceAddress;
  readonly invoke: Invoke;
  readonly optionsFor: (service: Service) => Required<ClientOptions>;
  /** Until the inbox has been worked off, and every execution has ended or stopped at a `Wait`. */
  rest(): Promise<void>;
}

/** The deployed handlers and state machines, on DynamoDB, S3 and SQS servers that keep their data in `folder`. */
export async function openEmbedded(options: EmbeddedOptions): Promise<EmbeddedMarket> {
  const { clock, log, shards = DEFAULT_SHARDS, around = (plain) => plain } = options;
  const folder = resolve(options.folder);
  // The SDK loads while the services start.
  const [lease, { connect }] = await Promise.all([
    attach(folder),
    import("../../storage/platform/platform.ts"),
    options.work && loadAhead(options.work),
  ]);
  const { accessKeyId, dynamodbPort, storagePort } = lease.address;
  const closing = new AbortController();
  const signal = AbortSignal.any([lease.lost, closing.signal]);
  setMaxListeners(0, signal);

  const handlers = new Map<FunctionName, Promise<Handler>>();
  const invoke = around(async (name, event) => {
    const handler = handlers.get(name) ?? HANDLERS[name]().then(({ handlerFor }) => handlerFor(platformFor(name)));
    handlers.set(name, handler);
    return (await handler)(event, { functionName: name } as Context);
  });
  const stepFunctions = new StepFunctions({ invoke, clock, signal });
  const ports = {
    dynamodb: dynamodbPort,
    s3: storagePort,
    sqs: storagePort,
    sfn: await stepFunctions.listen(accessKeyId),
  };
  const optionsFor = (service: Service): Required<ClientOptions> => ({
    endpoint: urlOf(ports[service]),
    region: REGION,
    credentials: credentialsOf(accessKeyId),
  });
  const settings: Settings = {
    table: TABLE,
    buckets: BUCKET_NAMES,
    stateMachineArnPrefix: STATE_MACHINE_ARN_PREFIX,
    ingestQueueUrl: queueUrlOf(storagePort, QUEUES.ingest),
    deadLetterQueueUrl: queueUrlOf(storagePort, QUEUES.deadLetters),
    secrets: {},
    shards,
  };
  const secret: Platform["secret"] = (name) => readSecretFile(folder, name);
  // It stands in for SES, so its calls are no function's own.
  const files = fileMailer(connect({ settings, clock, log, secret, optionsFor }).reports);
  const mailer = options.aroundMailer?.(files) ?? files;
  const platformFor = (caller: FunctionName | "cli"): Platform =>
    connect({
      settings,
      clock,
      isSimulated: options.isSimulated,
      log,
      mailer,
      secret,
      optionsFor,
      observe: options.observe?.(caller),
    });

  let sqs: Promise<SQSClient> | undefined;
  const queues = (): Promise<SQSClient> => {
    sqs ??= import("@aws-sdk/client-sqs").then(({ SQSClient }) => new SQSClient(optionsFor("sqs")));
    return sqs;
  };
  const rest = async (): Promise<void> => {
    const { IngestQueue } = await import("./ingest-queue.ts");
    await new IngestQueue(await queues(), settings.ingestQueueUrl, invoke).drain();
    await stepFunctions.idle();
    lease.lost.throwIfAborted();
  };
  return {
    platform: platformFor("cli"),
    address: lease.address,
    invoke,
    optionsFor,
    queues,
    rest,
    catchUp: rest,
    workUntil: (isDone) => rest().then(isDone),
    async [Symbol.asyncDispose]() {
      closing.abort();
      await stepFunctions.idle();
      stepFunctions.close();
      await lease.release();
    },
  };
}
