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
  /** The recipient has had the same document before. */
  readonly isCopy: boolean;
  readonly isSimulation: boolean;
  readonly findings: readonly Problem[];
  /** Absent if none of its points could be recomputed from a contract. */
  readonly tariffCheck?: TariffCheck;
  /** The party to which it has been passed on. */
  readonly recipient?: string;
}

/** In the order of arrival. */
export function listKeyOf({ receivedAt, tag, position }: IncomingInvoice): string {
  return `${receivedAt}#${tag}#${String(position).padStart(6, "0")}`;
}

/** The document in the market's list, and in those of its sender and its recipient. */
export function listItemsOf(data: IncomingInvoice): Item<IncomingInvoice>[] {
  const lists = new Set([undefined, data.sender, data.recipient]);
  return [...lists].map((party) => ({ pk: PARTITION.incoming(party), sk: listKeyOf(data), data }));
}

/** Its place among the documents that have still to be passed on. */
export function waitingKeyOf({ tag, position }: IncomingInvoice): Key {
  return { pk: PARTITION.incomingWaiting, sk: `${tag}#${position}` };
}

/** In the reports bucket. The inbox has the original, but perhaps inside an archive. */
export function xmlKeyOf({ tag, position }: IncomingInvoice): string {
  return `${FOLDERS.incoming}${tag}/${position}.xml`;
}
