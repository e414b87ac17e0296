import pMap from "p-map";
import { withdrawalIn } from "../../domain/intake/withdrawal.ts";
import { Accepted, findCommits } from "../../storage/deliveries.ts";
import { type IncomingInvoice, listKeyOf, type ShownInvoice, shownTo } from "../../storage/incoming-invoices.ts";
import { PARTITION } from "../../storage/partitions.ts";
import type { Platform } from "../../storage/platform/platform.ts";
import type { Table } from "../../storage/platform/table.ts";
import { outboxNameOf } from "./pass-on.ts";
import { registeredUnder, subjectOf } from "./register.ts";

const CONCURRENT_READS = 8;

export interface ListedIncoming extends ShownInvoice {
  /** The recipient's address, as the document gives it. */
  readonly addressedTo: string;
  /** It is `waiting` while its recipient is no party. */
  readonly status: "passed on" | "waiting" | "withdrawn";
  readonly cancelledBy?: string;
  /** The document, by its name in the recipient's outbox. */
  readonly outboxFile?: string;
}

export interface IncomingPage {
  readonly items: readonly ListedIncoming[];
  /** Give it as `after` for the next page. Absent on the last. */
  readonly next?: string;
}

/** Latest first. A party's list has what it delivered and what was passed on to it. */
export async function listIncoming(
  { table }: Platform,
  { party, limit, after }: { party?: string; limit: number; after?: string },
): Promise<IncomingPage> {
  const range = { descending: true, limit: limit + 1, after };
  const read = (await table.all<IncomingInvoice>(PARTITION.incoming(party), range)).map(({ data }) => data);
  const page = read.slice(0, limit);
  const commits = await findCommits(
    table,
    page.map(({ tag }) => tag),
  );
  const decisionsByTag = new Map(commits.map(({ tag, decisions = [] }) => [tag, decisions]));
  const accepted = new Accepted(table);
  const describe = async (invoice: IncomingInvoice): Promise<ListedIncoming> => {
    const { tag, addressee } = invoice;
    const isPassedOn = invoice.recipient !== undefined;
    const standing = isPassedOn ? "passed on" : "waiting";
    return {
      ...shownTo(party, invoice),
      addressedTo: addressee.address,
      status: withdrawalIn(decisionsByTag.get(tag) ?? []) ? "withdrawn" : standing,
      cancelledBy: await cancellationOf(table, accepted, invoice),
      outboxFile: isPassedOn ? `${outboxNameOf(invoice)}.xml` : undefined,
    };
  };
  const committed = page.filter(({ tag }) => decisionsByTag.has(tag));
  return {
    items: await pMap(committed, describe, { concurrency: CONCURRENT_READS }),
    next: read.length > limit ? listKeyOf(page.at(-1) as IncomingInvoice) : undefined,
  };
}

/** Only the invoice's own sender, its issuer and the market's operator can cancel it. */
async function cancellationOf(table: Table, accepted: Accepted, invoice: IncomingInvoice): Promise<string | undefined> {
  const found = await registeredUnder(table, accepted, subjectOf("cancelled", invoice.issuerVatNumber, invoice.number));
  const cancellation = found.find(({ delivery, content }) => !content.isForeign || delivery.sender === invoice.sender);
  return cancellation?.content.document.InvoiceNumber.trim();
}
