import { BUCKETS, type BucketName } from "../../storage/platform/resources.ts";

/* What the services' process and the commands that use it agree on. */

export const LOOPBACK = "127.0.0.1";
export const REGION = "eu-central-1";
export const ACCOUNT = "000000000000";

export const TABLE = "gridsettle";
export const BUCKET_NAMES = Object.fromEntries(BUCKETS.map((name) => [name, name])) as Record<BucketName, string>;
export const QUEUES = { ingest: "ingest", deadLetters: "dead-letters" } as const;

/** If a command dies, its file returns to the queue after this long. A running command keeps extending the time. */
export const VISIBILITY_SECONDS = 30;

/** In the market's folder while its services run. */
export const ADDRESS_FILE = "services.json";

/** In the market's folder until a restore is complete. */
export const RESTORING_FILE = "restoring";

export interface ServiceAddress {
  readonly pid: number;
  /** New with every start. The services refuse requests without it, such as those of a web page or another user. */
  readonly accessKeyId: string;
  readonly dynamodbPort: number;
  /** S3 and SQS. */
  readonly storagePort: number;
  readonly leasePort: number;
  readonly snapshotPort: number;
}

/** The one line that the services' process prints. */
export type StartReport =
  { readonly address: ServiceAddress } | { readonly isTaken: true } | { readonly error: string };

export function urlOf(port: number): string {
  return `http://${LOOPBACK}:${port}`;
}

export function queueUrlOf(port: number, queue: string): string {
  return `${urlOf(port)}/${ACCOUNT}/${queue}`;
}

export function credentialsOf(accessKeyId: string): { accessKeyId: string; secretAccessKey: string } {
  return { accessKeyId, secretAccessKey: "embedded" };
}
