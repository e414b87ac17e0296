import { DynamoDBClient } from "@aws-sdk/client-dynamodb";
import { S3Client } from "@aws-sdk/client-s3";
import type { Clock } from "../../domain/time/instant.ts";
import { Bucket } from "./bucket.ts";
import type { Mailer } from "./mailer.ts";
import type { BucketName, SecretName, Settings } from "./resources.ts";
import { Table } from "./table.ts";
import { Workflows } from "./workflows.ts";

/** Fields are ids and counts. Meter values never go into a log. */
export type LogFields = Readonly<Record<string, string | number | boolean | undefined>>;

export type Metric = "FilesAccepted" | "FilesRejected" | "RejectionStreaks" | "RunsOverdue";

export interface Log {
  info(message: string, fields?: LogFields): void;
  warn(message: string, fields?: LogFields): void;
  error(message: string, fields?: LogFields): void;
  count(metric: Metric, value: number): void;
}

/** All that the functions reach outside themselves. */
export interface Platform extends Readonly<Record<BucketName, Bucket>> {
  readonly settings: Settings;
  readonly table: Table;
  readonly workflows: Workflows;
  readonly clock: Clock;
  /** True if the clock has been set ahead of the real one. */
  readonly isSimulated?: boolean;
  readonly log: Log;
  /** Absent in a market that sends no mail. */
  readonly mailer?: Mailer;
  /** Undefined if it is not configured. */
  readonly secret: (name: SecretName) => Promise<string | undefined>;
}

export type Service = "dynamodb" | "s3" | "sqs" | "sfn";

export interface ClientOptions {
  readonly endpoint?: string;
  readonly region?: string;
  readonly credentials?: { accessKeyId: string; secretAccessKey: string };
}

/** Called once with each SDK client, to add middleware that counts or disturbs its calls. */
export type ClientObserver = (service: Service, client: { middlewareStack: unknown }) => void;

export interface Connection extends Pick<Platform, "settings" | "clock" | "isSimulated" | "log" | "mailer" | "secret"> {
  /** Empty on AWS, where the SDK finds its own endpoints and credentials. */
  readonly optionsFor: (service: Service) => ClientOptions;
  readonly observe?: ClientObserver;
}

/** A throttled partition recovers within seconds, which the SDK's three attempts would not wait for. */
const MAX_ATTEMPTS = 8;

export function connect({ optionsFor, observe, ...given }: Connection): Platform {
  const { settings } = given;
  // Cached middleware shares its endpoint between calls, which suits one table but not three buckets.
  const dynamodb = new DynamoDBClient({ maxAttempts: MAX_ATTEMPTS, cacheMiddleware: true, ...optionsFor("dynamodb") });
  const s3 = new S3Client({ maxAttempts: MAX_ATTEMPTS, ...optionsFor("s3") });
  observe?.("dynamodb", dynamodb);
  observe?.("s3", s3);
  return {
    ...given,
    table: new Table(dynamodb, settings.table),
    inbox: new Bucket(s3, settings.buckets.inbox),
    reports: new Bucket(s3, settings.buckets.reports),
    invoices: new Bucket(s3, settings.buckets.invoices),
    workflows: new Workflows(settings.stateMachineArnPrefix, optionsFor("sfn"), observe),
  };
}
