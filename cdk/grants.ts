import { RUN_MACHINES } from "../statemachines/definitions.ts";
import { PARTITION } from "../storage/partitions.ts";
import {
  type BucketName,
  EXPLANATION,
  EXPLANATIONS_FOLDER,
  FOLDERS,
  FORWARDING,
  type FunctionName,
  INCOMING_INVOICES,
  MEMBERSHIP_REPORTS,
  PREVIEW_PREFIX,
  type SecretName,
} from "../storage/platform/resources.ts";

/* Who may do what. Everyone here may also read the table. */

/** Each is a list of folders. Nobody may delete an object. */
export interface BucketAccess {
  readonly get?: readonly string[];
  readonly getVersion?: readonly string[];
  readonly put?: readonly string[];
}

export interface Grant extends Readonly<Partial<Record<BucketName, BucketAccess>>> {
  /** Patterns of the table's partition keys. */
  readonly writes?: readonly string[];
  readonly starts?: readonly string[];
  /** Whose executions it may ask about. */
  readonly follows?: readonly string[];
  readonly secrets?: readonly SecretName[];
  /** Whether it sends mail, and records that. */
  readonly mails?: boolean;
}

const { inbox, incoming, receipts, outbox, payments, runs, work } = FOLDERS;
const WHOLE_BUCKET = [""];
const SCHEDULED_MACHINES = [...RUN_MACHINES, FORWARDING];

function partitions(...names: (keyof typeof PARTITION)[]): string[] {
  return names.map((name) => {
    const key = PARTITION[name] as string | ((...parts: string[]) => string);
    return typeof key === "string" ? key : key("*", "*");
  });
}

const DELIVERED = partitions("points", "series", "communities", "market", "replacements", "register", "unsent");
const BILLING_INPUT = partitions("issuers", "contracts", "contractsByPoint", "contractLists", "customers", "addresses");
const BOOKKEEPING = partitions("layout", "delivery", "fingerprint", "log", "pending", "changes", "arrival", "receipts");
const INCOMING_LISTS = [...partitions("incoming", "incomingClaims"), PARTITION.incoming()];
const PASSING_ON = [...INCOMING_LISTS, PARTITION.incomingWaiting];
const WITHDRAWING = partitions("delivery", "pending", "changes", "unsent", "decisions");
const PASSED_ON = `${outbox}*/${INCOMING_INVOICES}`;
const NEW_ENTRIES = PARTITION.directory("new");
const SORTING = partitions("directory", "layout");
const ISSUING = [
  ...partitions("ledger", "sequence", "prefix", "batches", "billed", "heldUbl", "instalments", "instalmentRequests"),
  NEW_ENTRIES,
];
export const MAILING = partitions("mail", "unsentMail");
const UBL_FORMS = "*.ubl.xml";
const REMINDERS = `${outbox}*/reminders/`;
const BOOKS = partitions("bookHeads", "books", "decisions");
const PAYMENTS = partitions("statements", "payments", "mandates", "iban");

export const GRANTS: Readonly<Record<FunctionName, Grant>> = {
  ingest: {
    writes: [
      ...DELIVERED,
      ...BILLING_INPUT,
      ...BOOKKEEPING,
      ...PASSING_ON,
      ...PAYMENTS,
      ...BOOKS,
      PARTITION.receipts(),
      NEW_ENTRIES,
    ],
    inbox: { get: [inbox], getVersion: [inbox] },
    reports: { get: [receipts, incoming], put: [receipts, incoming, PASSED_ON, `${outbox}*/${MEMBERSHIP_REPORTS}`] },
    // To compare a cancellation with an invoice that was issued here.
    invoices: { get: WHOLE_BUCKET },
    secrets: ["archiveKeys"],
    mails: true,
  },
  tick: {
    writes: [...partitions("runs", "ledger", "heldUbl"), ...PASSING_ON, ...BOOKS, ...SORTING],
    reports: { get: [incoming, runs], put: [PASSED_ON, `${outbox}${UBL_FORMS}`] },
    // To make a held UBL form, and for the attachments of a mail that is tried again.
    invoices: { get: WHOLE_BUCKET, put: [UBL_FORMS] },
    starts: SCHEDULED_MACHINES,
    mails: true,
  },
  lifecycle: { writes: partitions("runs", "previews"), reports: { get: [runs, work] } },
  calculate: { writes: partitions("epoch"), reports: { get: [runs, work], put: [runs, work] } },
  "send-results": { reports: { get: [runs], put: [outbox] }, mails: true },
  invoice: {
    writes: [...partitions("runs", "decisions"), ...ISSUING, ...BOOKS],
    reports: { get: [runs, work], put: [runs, outbox, work] },
    invoices: { get: WHOLE_BUCKET, put: WHOLE_BUCKET },
    secrets: ["signingKey"],
    mails: true,
  },
  "send-values": {
    writes: partitions(
      "unsent",
      "unshared",
      "sending",
      "revisions",
      "checks",
      "annualValues",
      "aggregates",
      "sentGrids",
      "epoch",
    ),
    reports: { get: [runs, work], put: [outbox, work] },
    mails: true,
  },
  api: {
    writes: [
      ...partitions("runs", "previews", "instalmentRequests", "explanations"),
      ...WITHDRAWING,
      ...INCOMING_LISTS,
      ...BOOKS,
    ],
    // A presigned link has the rights of whoever signed it.
    inbox: { get: [inbox], getVersion: [inbox], put: [inbox] },
    reports: {
      get: [runs, receipts, outbox, `${work}${PREVIEW_PREFIX}`, EXPLANATIONS_FOLDER, payments],
      put: [PASSED_ON, payments, REMINDERS],
    },
    invoices: { get: WHOLE_BUCKET },
    starts: [...RUN_MACHINES, EXPLANATION],
    follows: [...RUN_MACHINES, EXPLANATION],
    mails: true,
  },
};

/** `tick`, `instalments`, `verify`, `cancel`, `withdraw`, `reread` and `inspect` do their work in the command's own process. */
export const COMMAND_LINE_GRANT: Grant = {
  writes: [
    ...partitions("runs", "previews", "points"),
    ...ISSUING,
    ...WITHDRAWING,
    ...PASSING_ON,
    ...BOOKS,
    ...SORTING,
  ],
  inbox: { get: [inbox], getVersion: [inbox], put: [inbox] },
  reports: { get: [runs, receipts, outbox, incoming, work, payments], put: [runs, outbox, work, payments] },
  invoices: { get: WHOLE_BUCKET, put: WHOLE_BUCKET },
  starts: SCHEDULED_MACHINES,
  follows: SCHEDULED_MACHINES,
  secrets: ["archiveKeys", "signingKey"],
  mails: true,
};
