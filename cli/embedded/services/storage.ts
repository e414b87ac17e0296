import { join } from "node:path";
import { type BuildAppOptions, buildApp } from "fauxqs";
import { DAY_MS } from "../../../domain/time/local-date.ts";
import { FOLDERS, INGEST_QUEUE, receiptKeyOf, SENT_AT_METADATA } from "../../../storage/platform/resources.ts";
import { ACCOUNT, BUCKET_NAMES, LOOPBACK, QUEUES, queueUrlOf, REGION, VISIBILITY_SECONDS } from "../address.ts";
import { isSignedWith } from "../loopback.ts";
import { assembleInFiles, streamFromFiles } from "./large-objects.ts";
import { listInKeyOrder } from "./listing.ts";
import { ObjectFiles } from "./object-files.ts";
import type { ObjectIndex } from "./object-index.ts";

/* S3 and SQS. `startFauxqs` binds every interface, so fauxqs is put together here from its parts. */

type Stores = NonNullable<BuildAppOptions["stores"]>;
type S3Store = Stores["s3Store"];

interface EventRecord {
  eventTime: string;
  s3: { object: { sequencer: string } };
}

interface Dispatcher {
  buildRecord(event: { bucket: string; key: string }, configurationId?: string): EventRecord;
}

const MOST_RESTARTS = 20;
/** Longer than on AWS, since a laptop may stay off for some days after a command was cut short. */
const WORK_KEPT_MS = 7 * DAY_MS;

export interface Storage {
  readonly port: number;
  readonly files: ObjectFiles;
  close(): Promise<void>;
}

export async function startStorage(folder: string, index: ObjectIndex, accessKeyId: string): Promise<Storage> {
  const stores = await emptyStores();
  const { s3Store } = stores;
  for (const name of Object.values(BUCKET_NAMES)) s3Store.createBucket(name);
  const objects = index.all();
  for (const { bucket, head } of objects) {
    const stored = JSON.parse(head);
    s3Store.restoreObject(bucket, { ...stored, lastModified: new Date(stored.lastModified), body: Buffer.alloc(0) });
  }
  const app = buildApp({ logger: false, defaultRegion: REGION, stores });
  app.addHook("onRequest", async (request, reply) => {
    if (!isSignedWith(request.raw, accessKeyId)) await reply.code(403).send();
  });
  const files = new ObjectFiles(join(folder, "buckets"), index);
  listInKeyOrder(s3Store);
  assembleInFiles(app, s3Store, files);
  streamFromFiles(app, s3Store, files);
  const port = Number(new URL(await app.listen({ host: LOOPBACK, port: 0 })).port);
  createQueues(stores, port);
  stampArrivals(s3Store, index);

  // The queues live in memory, so they are refilled with every inbox file that has no receipt yet.
  const unanswered = objects.filter(
    ({ bucket, key }) => bucket === BUCKET_NAMES.inbox && !s3Store.peekObject(BUCKET_NAMES.reports, receiptKeyOf(key)),
  );
  for (const { bucket, key } of unanswered) {
    // A file that keeps killing the process must not do so for ever.
    const queue = index.countRestart(bucket, key) > MOST_RESTARTS ? QUEUES.deadLetters : QUEUES.ingest;
    s3Store.notificationDispatcher?.notify({ bucket, key, eventName: "ObjectCreated:Put" }, notifying(queue));
  }
  s3Store.putBucketNotificationConfiguration(BUCKET_NAMES.inbox, notifying(QUEUES.ingest));
  s3Store.persistence = files as unknown as S3Store["persistence"];
  expireWork(s3Store);
  setInterval(() => expireWork(s3Store), DAY_MS).unref();
  return { port, files, close: () => app.close() };
}

/** The package exports only its entry, so the stores are loaded by their place beside it. */
async function emptyStores(): Promise<Stores> {
  const load = (path: string) => import(new URL(path, import.meta.resolve("fauxqs")).href);
  const [{ S3Store }, { SqsStore }, { SnsStore }] = await Promise.all(
    ["s3/s3Store.js", "sqs/sqsStore.js", "sns/snsStore.js"].map(load),
  );
  return { s3Store: new S3Store(), sqsStore: new SqsStore(), snsStore: new SnsStore() };
}

function queueArnOf(queue: string): string {
  return `arn:aws:sqs:${REGION}:${ACCOUNT}:${queue}`;
}

function createQueues({ sqsStore }: Stores, port: number): void {
  const create = (queue: string, attributes: Record<string, string>): unknown =>
    sqsStore.createQueue(queue, queueUrlOf(port, queue), queueArnOf(queue), attributes);
  const redrive = { deadLetterTargetArn: queueArnOf(QUEUES.deadLetters), maxReceiveCount: INGEST_QUEUE.attempts };
  create(QUEUES.deadLetters, {});
  create(QUEUES.ingest, { VisibilityTimeout: String(VISIBILITY_SECONDS), RedrivePolicy: JSON.stringify(redrive) });
}

function notifying(queue: string): Parameters<S3Store["putBucketNotificationConfiguration"]>[1] {
  const filterRules = [{ name: "prefix" as const, value: FOLDERS.inbox }];
  const queueConfigurations = [{ arn: queueArnOf(queue), events: ["s3:ObjectCreated:*"], filterRules }];
  return { queueConfigurations, topicConfigurations: [] };
}

/** An event has the time of the sender's clock, which `--now` sets, and is the same when it is sent again. */
function stampArrivals(s3Store: S3Store, index: ObjectIndex): void {
  const dispatcher = s3Store.notificationDispatcher as unknown as Dispatcher;
  const buildRecord = dispatcher.buildRecord.bind(dispatcher);
  dispatcher.buildRecord = (event, configurationId) => {
    const record = buildRecord(event, configurationId);
    const { metadata, lastModified } = s3Store.headObject(event.bucket, event.key);
    record.eventTime = metadata[SENT_AT_METADATA] ?? lastModified.toISOString();
    record.s3.object.sequencer = index.sequenceOf(event.bucket, event.key).toString(16).toUpperCase();
    return record;
  };
}

/** What the bucket's lifecycle rule does on AWS. */
function expireWork(s3Store: S3Store): void {
  const { objects } = s3Store.listObjects(BUCKET_NAMES.reports, { prefix: FOLDERS.work, maxKeys: Infinity });
  const expired = objects.filter(({ lastModified }) => Date.now() - lastModified.getTime() > WORK_KEPT_MS);
  for (const { key } of expired) s3Store.deleteObject(BUCKET_NAMES.reports, key);
}
