/*
 * What one market consists of. CDK deploys these declarations and the embedded runtime starts them, so the two cannot
 * drift apart.
 */

export const TABLE_KEYS = { partition: "pk", sort: "sk" } as const;

export const BUCKETS = ["inbox", "reports", "invoices"] as const;
export type BucketName = (typeof BUCKETS)[number];

/** The folders within a party's outbox that ingestion writes to. */
export const MEMBERSHIP_REPORTS = "memberships/";
export const INCOMING_INVOICES = "incoming-invoices/";

/** Top-level folders. Partners write under `inbox/<partner>/`; the rest is in the reports bucket. */
export const FOLDERS = {
  inbox: "inbox/",
  receipts: "receipts/",
  outbox: "outbox/",
  runs: "runs/",
  payments: "payments/",
  /** The invoices that partners have delivered, one file each. */
  incoming: "incoming/",
  /** What the steps of a calculation hand each other. It expires. */
  work: "work/",
} as const;

/** Begins the id of a preview, and so the name of its folder under `work/`. */
export const PREVIEW_PREFIX = "preview-";

/** Prepared forwarding steps. Unlike other working files, a later execution may still need them. */
export const STAGED_FOLDER = `${FOLDERS.work}forwarding/`;

/** The answers to explanations that were asked for through the API. */
export const EXPLANATIONS_FOLDER = `${FOLDERS.work}explanations/`;

/** `inbox/<partner>/<path>` has its receipt at `receipts/<partner>/<path>.json`. */
export function receiptKeyOf(inboxKey: string): string {
  return `${FOLDERS.receipts}${inboxKey.slice(FOLDERS.inbox.length)}.json`;
}

/** Metadata of a dropped file. Only the embedded S3 reads it, to time the arrival by the sender's clock. */
export const SENT_AT_METADATA = "sent-at";

/** Metadata of a file from the role `finance`, which may deliver payments in the operator's name and nothing else. */
export const PAYMENTS_ONLY_METADATA = "payments-only";

/** Metadata of a file that a form wrote. Its value is part of the delivery's id, so going back to earlier values is no duplicate. */
export const EDIT_METADATA = "edit";

/** The inbox of the market's operator, whatever its party id. */
export const OPERATOR = "operator";

export const INGEST_QUEUE = { batchSize: 10, attempts: 5 } as const;

export interface FunctionDeclaration {
  readonly purpose: string;
  readonly memoryMb: number;
  readonly timeoutSeconds: number;
  readonly diskMb?: number;
}

/** Each has its entry in `functions/<name>/handler.ts`. */
export const FUNCTIONS = {
  ingest: {
    purpose: "Validates and stores a dropped file, and writes its receipt",
    memoryMb: 1769,
    timeoutSeconds: 900,
    // Room for the largest archive and the blocks that it may unpack to.
    diskMb: 5120,
  },
  tick: { purpose: "Starts and continues the runs that are due", memoryMb: 1024, timeoutSeconds: 900 },
  lifecycle: { purpose: "Moves a run from phase to phase", memoryMb: 512, timeoutSeconds: 120 },
  calculate: {
    purpose: "Pins a run's inputs and works out its figures, reports and explanations",
    memoryMb: 1769,
    timeoutSeconds: 900,
  },
  "send-results": {
    purpose: "Sends a published version's series to the partners' outboxes",
    memoryMb: 1769,
    timeoutSeconds: 900,
  },
  invoice: {
    purpose: "Issues a cleared run's invoices, and those for instalments",
    memoryMb: 1769,
    timeoutSeconds: 900,
  },
  "send-values": {
    purpose: "Sends newly arrived values to those who are owed them",
    memoryMb: 1769,
    timeoutSeconds: 900,
  },
  api: { purpose: "Answers the portal", memoryMb: 1769, timeoutSeconds: 29 },
} as const satisfies Record<string, FunctionDeclaration>;
export type FunctionName = keyof typeof FUNCTIONS;

/** The daily state machine that sends on new values. A run's machine has the name of its command of `run`. */
export const FORWARDING = "forwarding";
/** The state machine that works out an explanation for the API. */
export const EXPLANATION = "explanation";

export const SECRETS = ["archiveKeys", "signingKey"] as const;
export type SecretName = (typeof SECRETS)[number];

/** Where a market's resources are. Functions get it as JSON in `SETTINGS_VARIABLE`, the CLI from the stack's outputs. */
export interface Settings {
  readonly table: string;
  readonly buckets: Readonly<Record<BucketName, string>>;
  /** A state machine's ARN is this and its name. The prefix is known before they exist, which avoids a cycle in CDK. */
  readonly stateMachineArnPrefix: string;
  readonly ingestQueueUrl: string;
  readonly deadLetterQueueUrl: string;
  /** Secrets Manager ids. */
  readonly secrets: Readonly<Partial<Record<SecretName, string>>>;
  /** How many partitions the points are spread over. The first use fixes it for the market. */
  readonly shards: number;
  /** The address from which SES sends mail. Without it none is sent. */
  readonly mailFrom?: string;
}

export const SETTINGS_VARIABLE = "GRIDSETTLE_SETTINGS";
export const SETTINGS_OUTPUT = "GridsettleSettings";
export const METRICS_NAMESPACE = "Gridsettle";
