import type { Party } from "../../domain/market/master-data.ts";
import { Accepted } from "../../storage/deliveries.ts";
import {
  attemptKeyOf,
  beginAttempt,
  endAttempt,
  type MailAttempt,
  type MailOrder,
  unsentKeyOf,
} from "../../storage/mails.ts";
import { shardCount } from "../../storage/partitions.ts";
import { PayerStore } from "../../storage/payers.ts";
import type { Mailer } from "../../storage/platform/mailer.ts";
import type { Platform } from "../../storage/platform/platform.ts";
import { readParty } from "../../storage/registers.ts";

const LONGEST_ERROR = 300;

export type Reader = Party & { readonly email: string };

/**
 * Sends a mail, however often and from however many workers it is asked for. It does nothing for a party without an
 * address, or in a market without a sender. A mail that fails is kept for the daily schedule, and is no error here.
 */
export async function mailOnce(platform: Platform, order: MailOrder): Promise<void> {
  const { table, mailer } = platform;
  const reader = mailer && (await readerOf(platform, order));
  if (!mailer || !reader || (await table.get<MailAttempt>(attemptKeyOf(order)))?.data.status === "sent") return;
  // It is listed before it is tried, so that no crash loses it.
  await table.putMany([{ ...unsentKeyOf(order), data: order }]);
  await attemptMail(platform, mailer, order, reader);
}

/** With the address that the party has now. Undefined if it has none. */
export async function readerOf(platform: Platform, { party: id, issuer }: MailOrder): Promise<Reader | undefined> {
  const { table } = platform;
  const registered = await readParty(table, id);
  const parties = new Map(registered && [[id, registered]]);
  const party =
    issuer === undefined
      ? registered
      : await new PayerStore(table, await shardCount(platform), new Accepted(table), parties).get(issuer, id);
  return party?.email ? { ...party, email: party.email } : undefined;
}

/** Tries a listed mail, unless it has gone or another worker is sending it. */
export async function attemptMail(platform: Platform, mailer: Mailer, order: MailOrder, reader: Reader): Promise<void> {
  const { table, clock, log } = platform;
  const { attempt, isOwn } = await beginAttempt(table, order, { to: reader.email, now: clock() });
  if (isOwn) {
    try {
      const { composeMail } = await import("./compose.ts");
      await mailer.send(await composeMail(platform, order, mailer.from, reader));
    } catch (error) {
      log.warn("a mail failed and will be tried again", { party: order.party, key: order.key, error: String(error) });
      return endAttempt(table, order, attempt, String(error).slice(0, LONGEST_ERROR));
    }
    await endAttempt(table, order, attempt);
  }
  if (isOwn || attempt.status === "sent") await table.deleteMany([unsentKeyOf(order)]);
}
