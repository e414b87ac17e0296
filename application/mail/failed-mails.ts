import pMap from "p-map";
import type { MailKind } from "../../domain/mail/letters.ts";
import { attemptKeyOf, isUnderWay, type MailAttempt, type MailOrder, unsentKeyOf } from "../../storage/mails.ts";
import { PARTITION } from "../../storage/partitions.ts";
import type { Platform } from "../../storage/platform/platform.ts";
import { attemptMail, readerOf } from "./mail-once.ts";

const CONCURRENT_MAILS = 8;
/** Leaves the schedule's function time to end. The other mails follow with the next tick. */
const LONGEST_RETRYING_MS = 10 * 60_000;

export interface FailedMail {
  readonly party: string;
  readonly issuer?: string;
  readonly kind: MailKind;
  readonly key: string;
  readonly to: string;
  readonly attempts: number;
  readonly lastTriedAt: string;
  readonly error: string;
}

export interface FailedMailPage {
  readonly items: readonly FailedMail[];
  /** Give it as `after` for the next page. Absent on the last. */
  readonly next?: string;
}

/** A party's list has the mails written in its name, and the market's own to it. */
export async function listFailedMails(
  { table, clock }: Platform,
  { party, limit, after }: { party?: string; limit: number; after?: string },
): Promise<FailedMailPage> {
  const prefix = party && `${party}#`;
  // DynamoDB refuses a cursor from outside the range.
  if (prefix && after && !after.startsWith(prefix)) return { items: [] };
  const unsent = await table.all<MailOrder>(PARTITION.unsentMail, { prefix, after, limit: limit + 1 });
  const page = unsent.slice(0, limit);
  const attempts = await table.getMany<MailAttempt>(page.map(({ data }) => attemptKeyOf(data)));
  const attemptsByKey = new Map(attempts.map(({ pk, data }) => [pk, data]));
  const items = page.flatMap(({ data: order }): FailedMail[] => {
    const attempt = attemptsByKey.get(attemptKeyOf(order).pk);
    if (!attempt || attempt.status === "sent" || isUnderWay(attempt, clock())) return [];
    const { to, number, at, error = "the attempt was interrupted" } = attempt;
    const { issuer, kind, key } = order;
    return [{ party: order.party, issuer, kind, key, to, attempts: number, lastTriedAt: at, error }];
  });
  return { items, next: unsent.length > limit ? page.at(-1)?.sk : undefined };
}

/** Tries each mail that has not gone, at its party's present address. One whose party no longer has any is given up. */
export async function retryMails(platform: Platform): Promise<void> {
  const { table, mailer, clock, log } = platform;
  if (!mailer) return;
  const end = clock().getTime() + LONGEST_RETRYING_MS;
  const retry = async (order: MailOrder): Promise<void> => {
    if (clock().getTime() > end) return;
    const reader = await readerOf(platform, order);
    if (reader) return attemptMail(platform, mailer, order, reader);
    log.warn("a mail is given up, since its party has no address any more", { party: order.party, key: order.key });
    await table.deleteMany([unsentKeyOf(order)]);
  };
  for await (const page of table.pages<MailOrder>(PARTITION.unsentMail)) {
    await pMap(page, ({ data }) => retry(data), { concurrency: CONCURRENT_MAILS });
    if (clock().getTime() > end) return;
  }
}
