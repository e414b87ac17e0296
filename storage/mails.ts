import { hash, randomUUID } from "node:crypto";
import type { LetterValues, MailKind } from "../domain/mail/letters.ts";
import { ONLY, PARTITION } from "./partitions.ts";
import type { BucketName } from "./platform/resources.ts";
import type { Key, Table } from "./platform/table.ts";

/** No function lives this long, so an attempt that has not ended by then has crashed. */
const LONGEST_ATTEMPT_MS = 20 * 60_000;

export type MailOrder = {
  /** Names the occasion, such as `invoice/<issuer>/<number>`. A party gets one mail for each key. */
  readonly key: string;
  readonly party: string;
  /** The party in whose name it is written, and among whose customers `party` is sought. By default the market's operator. */
  readonly issuer?: string;
  readonly attachments?: readonly { readonly bucket: BucketName; readonly key: string; readonly name: string }[];
} & { [Kind in MailKind]: { readonly kind: Kind; readonly values: LetterValues[Kind] } }[MailKind];

/** The latest attempt at a mail. */
export interface MailAttempt {
  readonly id: string;
  readonly number: number;
  readonly at: string;
  readonly to: string;
  readonly status: "sending" | "sent" | "failed";
  readonly error?: string;
}

export function mailIdOf({ key, party, issuer }: MailOrder): string {
  return hash("sha256", JSON.stringify([key, party, issuer])).slice(0, 20);
}

export function attemptKeyOf(order: MailOrder): Key {
  return { pk: PARTITION.mail(mailIdOf(order)), sk: ONLY };
}

/** Its place among the mails that have not gone yet, under the party that may see it there. */
export function unsentKeyOf(order: MailOrder): Key {
  return { pk: PARTITION.unsentMail, sk: `${order.issuer ?? order.party}#${mailIdOf(order)}` };
}

export function isUnderWay({ status, at }: MailAttempt, now: Date): boolean {
  return status === "sending" && now.getTime() - Date.parse(at) < LONGEST_ATTEMPT_MS;
}

/** One conditional write decides which worker sends. Returns the attempt that stands, and whether it is the caller's. */
export async function beginAttempt(
  table: Table,
  order: MailOrder,
  { to, now }: { to: string; now: Date },
): Promise<{ attempt: MailAttempt; isOwn: boolean }> {
  const id = randomUUID();
  const attempt = await table.update<MailAttempt>(attemptKeyOf(order), (last) =>
    last && (last.status === "sent" || isUnderWay(last, now))
      ? last
      : { id, number: (last?.number ?? 0) + 1, at: now.toISOString(), to, status: "sending" },
  );
  return { attempt, isOwn: attempt.id === id };
}

export async function endAttempt(table: Table, order: MailOrder, attempt: MailAttempt, error?: string): Promise<void> {
  const ended: MailAttempt = { ...attempt, status: error === undefined ? "sent" : "failed", error };
  await table.update<MailAttempt>(attemptKeyOf(order), (last = attempt) =>
    last.id === attempt.id || ended.status === "sent" ? ended : last,
  );
}
