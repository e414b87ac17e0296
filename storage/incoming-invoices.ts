import type { Problem } from "../domain/intake/problems.ts";
import type { Addressee } from "../domain/invoicing/check-parties.ts";
import type { TariffCheck } from "../domain/invoicing/compare-tariff.ts";
import type { LocalDate } from "../domain/time/local-date.ts";
import { PARTITION } from "./partitions.ts";
import { FOLDERS } from "./platform/resources.ts";
import type { Item, Key } from "./platform/table.ts";

/** An invoice or cancellation that was delivered to the market. It counts once its delivery is committed. */
export interface IncomingInvoice {
  readonly tag: string;
  readonly position: number;
  readonly receipt: string;
  readonly receivedAt: string;
  /** Who delivered it. */
  readonly sender: string;
  readonly file: string;
  readonly type: "invoice" | "instalment" | "credit note" | "cancellation";
  readonly number: string;
  readonly cancels?: string;
  readonly issuer: string;
  readonly issuerVatNumber: string;
  readonly addressee: Addressee;
  readonly issuedOn: LocalDate;
  readonly dueOn: LocalDate;
  readonly grossEur: string;
  /** When it came, the recipient had had the same document before. */
  readonly isCopy: boolean;
  /** The same for a document and its copies. */
  readonly claim: string;
  /** It came from neither its issuer nor the market's operator. */
  readonly isForeign: boolean;
  /** How often it has since changed between copy and original. */
  readonly turns?: number;
  readonly isSimulation: boolean;
  readonly findings: readonly Problem[];
  /** Each side is told only what it may know. `findings` are the sender's. */
  readonly recipientFindings: readonly Problem[];
  /** Absent if none of its points could be recomputed from a contract. */
  readonly tariffCheck?: TariffCheck;
  /** The party to which it has been passed on. */
  readonly recipient?: string;
}

/** In the order of arrival. */
export function listKeyOf({ receivedAt, tag, position }: IncomingInvoice): string {
  return `${receivedAt}#${tag}#${String(position).padStart(6, "0")}`;
}

/** The document in the market's list, in those of its sender and its recipient, and beside its copies. */
export function listItemsOf(data: IncomingInvoice): Item<IncomingInvoice>[] {
  const lists = new Set([undefined, data.sender, data.recipient]);
  return [
    ...[...lists].map((party) => ({ pk: PARTITION.incoming(party), sk: listKeyOf(data), data })),
    { pk: PARTITION.incomingClaims, sk: `${data.claim}#${listKeyOf(data)}`, data },
  ];
}

export function isCopyNow({ isCopy, turns = 0 }: IncomingInvoice): boolean {
  return turns % 2 === 0 ? isCopy : !isCopy;
}

export type ShownInvoice = Omit<
  IncomingInvoice,
  "tag" | "position" | "addressee" | "claim" | "isForeign" | "turns" | "recipientFindings"
>;

/** What a party is shown of the document. The market's operator sees what its sender does. */
export function shownTo(party: string | undefined, invoice: IncomingInvoice): ShownInvoice {
  const { tag, position, addressee, claim, isForeign, turns, recipientFindings, ...shown } = invoice;
  const isRecipient = party !== undefined && party === invoice.recipient;
  return { ...shown, isCopy: isCopyNow(invoice), findings: isRecipient ? recipientFindings : shown.findings };
}

/** Its place among the documents that have still to be passed on. */
export function waitingKeyOf({ tag, position }: IncomingInvoice): Key {
  return { pk: PARTITION.incomingWaiting, sk: `${tag}#${position}` };
}

/** In the reports bucket. The inbox has the original, but perhaps inside an archive. */
export function xmlKeyOf({ tag, position }: IncomingInvoice): string {
  return `${FOLDERS.incoming}${tag}/${position}.xml`;
}
