import type { SQSClient } from "@aws-sdk/client-sqs";
import type { Platform } from "../storage/platform/platform.ts";

/** A market as a command sees it, whether it is embedded or deployed. */
export interface Market extends AsyncDisposable {
  readonly platform: Platform;
  queues(): Promise<SQSClient>;
  /** Processes the files that an interrupted command left in the inbox. A deployed market never leaves any. */
  catchUp(): Promise<void>;
  /** Lets the market work until `isDone`. False if it came to rest, or took too long, without that. */
  workUntil(isDone: () => Promise<boolean>): Promise<boolean>;
}
