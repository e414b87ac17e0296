import pMap from "p-map";
import type { DeliveryDecision } from "../../domain/intake/withdrawal.ts";
import { partyFor } from "../../domain/invoicing/check-parties.ts";
import { Accepted, findCommit } from "../../storage/deliveries.ts";
import {
  type IncomingInvoice,
  isCopyNow,
  listItemsOf,
  shownTo,
  waitingKeyOf,
  xmlKeyOf,
} from "../../storage/incoming-invoices.ts";
import { outboxKey } from "../../storage/outbox.ts";
import { PARTITION } from "../../storage/partitions.ts";
import type { Platform } from "../../storage/platform/platform.ts";
import { INCOMING_INVOICES } from "../../storage/platform/resources.ts";
import { readParties } from "../../storage/registers.ts";
import { mailOnce } from "../mail/mail-once.ts";

const CONCURRENT_DOCUMENTS = 8;
const TITLES = {
  invoice: "invoice",
  instalment: "instalment",
  "credit note": "creditNote",
  cancellation: "cancellation",
} as const;

/** Within the recipient's outbox, without an ending. Issuers choose their numbers, so a number alone is not unique. */
export function outboxNameOf({ receivedAt, number, tag, position, isCopy }: IncomingInvoice): string {
  const name = `${number.replace(/[^A-Za-z\d-]/g, "_")}_${tag.slice(0, 12)}-${position}${isCopy ? "_copy" : ""}`;
  return `${INCOMING_INVOICES}${receivedAt.slice(0, 10)}/${name}`;
}

/**
 * Passes on the waiting documents whose recipient is known: those of one delivery, or all. Doing it again writes the
 * same files.
 */
export async function passOnInvoices(platform: Platform, tag?: string): Promise<void> {
  const { table } = platform;
  for await (const page of table.pages<IncomingInvoice>(PARTITION.incomingWaiting, { prefix: tag })) {
    const waiting = page.map(({ data }) => data);
    const accepted = new Accepted(table);
    await accepted.lookUp(waiting.map((invoice) => invoice.tag));
    const parties = await readParties(table, accepted);
    const addressed = waiting.flatMap((invoice) => {
      const recipient = accepted.known.get(invoice.tag) && partyFor(invoice.addressee, parties);
      return recipient ? [{ ...invoice, recipient: recipient.id }] : [];
    });
    await pMap(addressed, (invoice) => passOn(platform, invoice), { concurrency: CONCURRENT_DOCUMENTS });
    await settleCopies(platform, addressed);
    await table.deleteMany(addressed.map(waitingKeyOf));
  }
}

async function passOn(platform: Platform, invoice: IncomingInvoice & { recipient: string }): Promise<void> {
  const { table, reports } = platform;
  const { tag, recipient } = invoice;
  const key = outboxKey(recipient, outboxNameOf(invoice));
  // The findings come first, so that nobody fetches the document without them.
  await reports.putJson(`${key}.findings.json`, shownTo(recipient, invoice));
  await reports.put(`${key}.xml`, await reports.get(xmlKeyOf(invoice)));
  await table.putMany(listItemsOf(invoice));
  // A withdrawal in the meantime has not seen a recipient to tell.
  await tellOfDecisions(platform, invoice, (await findCommit(table, tag))?.decisions ?? []);
  await mailRecipient(platform, invoice);
}

async function mailRecipient(platform: Platform, invoice: IncomingInvoice): Promise<void> {
  const { recipient: party, issuer, number, grossEur, dueOn, type, recipientFindings: findings } = invoice;
  if (party === undefined || isCopyNow(invoice) || invoice.isSimulation) return;
  const file = `${outboxNameOf(invoice)}.xml`;
  const values = { issuer, number, grossEur, dueOn, title: TITLES[type], findings: findings.length, file };
  await mailOnce(platform, { key: file, party, kind: "incomingInvoice", values });
}

/** Tells those who got a delivery's documents that it was withdrawn or reinstated. */
export async function recallInvoices(
  platform: Platform,
  { tag, receivedAt }: Pick<IncomingInvoice, "tag" | "receivedAt">,
  decisions: readonly DeliveryDecision[],
): Promise<void> {
  const items = platform.table.query<IncomingInvoice>(PARTITION.incoming(), { prefix: `${receivedAt}#${tag}#` });
  const invoices = await Array.fromAsync(items, ({ data }) => data);
  await pMap(invoices, (one) => tellOfDecisions(platform, one, decisions), { concurrency: CONCURRENT_DOCUMENTS });
  await settleCopies(platform, invoices);
}

/** Of a document and its copies, exactly one of those that stand is the original. The recipient is told of a change. */
async function settleCopies(platform: Platform, invoices: readonly IncomingInvoice[]): Promise<void> {
  const { table, reports } = platform;
  const settle = async (claim: string): Promise<void> => {
    const items = await table.all<IncomingInvoice>(PARTITION.incomingClaims, { prefix: `${claim}#` });
    const passedOn = items.map(({ data }) => data).filter(({ recipient }) => recipient !== undefined);
    if (passedOn.length < 2 && !passedOn.some(isCopyNow)) return;
    const accepted = new Accepted(table);
    await accepted.lookUp(passedOn.map(({ tag }) => tag));
    const standing = passedOn.filter(({ tag }) => accepted.known.get(tag));
    const [original] = standing.toSorted(byRank);
    for (const invoice of standing.filter((one) => isCopyNow(one) === (one === original))) {
      const turned = { ...invoice, turns: (invoice.turns ?? 0) + 1 };
      const { recipient, number, issuer, issuerVatNumber } = invoice;
      const status = invoice === original ? "original" : "copy";
      const toBook = `${outboxNameOf(original as IncomingInvoice)}.xml`;
      const key = outboxKey(recipient as string, `${outboxNameOf(invoice)}.now-${turned.turns}-${status}.json`);
      await reports.putJson(key, { number, issuer, issuerVatNumber, status, original: toBook });
      await mailRecipient(platform, turned);
      await table.putMany(listItemsOf(turned));
    }
  };
  await pMap(new Set(invoices.map(({ claim }) => claim)), settle, { concurrency: CONCURRENT_DOCUMENTS });
}

/** The issuer's or the operator's first, and then the one that came as the original. */
function byRank(left: IncomingInvoice, right: IncomingInvoice): number {
  return Number(left.isForeign) - Number(right.isForeign) || Number(left.isCopy) - Number(right.isCopy);
}

/** Each decision is a new file, since a partner fetches what is new and nothing is taken out of an outbox. */
async function tellOfDecisions(
  { reports }: Platform,
  invoice: IncomingInvoice,
  decisions: readonly DeliveryDecision[],
): Promise<void> {
  const { recipient, number, issuer, issuerVatNumber } = invoice;
  if (recipient === undefined) return;
  for (const [index, { action, at, reason }] of decisions.entries()) {
    const status = action === "withdraw" ? "withdrawn" : "reinstated";
    const key = outboxKey(recipient, `${outboxNameOf(invoice)}.${index + 1}-${status}.json`);
    await reports.putJson(key, { number, issuer, issuerVatNumber, status, at, reason });
  }
}
