import { deflateSync, inflateSync } from "node:zlib";
import type { LocalDate } from "../domain/time/local-date.ts";
import type { Period } from "../domain/time/period.ts";
import { PARTITION } from "./partitions.ts";
import type { Item, Table } from "./platform/table.ts";

/** An issued document, as lists show it. Amounts are EUR, positive if the party pays. */
export interface IssuedInvoice {
  readonly number: string;
  readonly type: "invoice" | "credit note" | "cancellation";
  readonly cancels?: string;
  readonly run: string;
  readonly period: Period;
  readonly party: string;
  readonly name: string;
  readonly issuedOn: LocalDate;
  readonly dueOn: LocalDate;
  readonly netEur: string;
  readonly vatEur: string;
  readonly grossEur: string;
  /** Issued while the embedded clock was ahead of the real one. */
  readonly isSimulated?: boolean;
}

export interface Draft {
  readonly invoice: IssuedInvoice;
  readonly xml: string;
  /** The id of the request to cancel or reissue that led to this document, if any. */
  readonly amendment?: string;
}

export interface LedgerEntry extends Draft {
  /** From 1, without gaps. It is the running part of the invoice's number. */
  readonly place: number;
  /** What the document was issued for. No two entries have the same. */
  readonly claim: string;
}

type Stored = Omit<LedgerEntry, "xml">;

/**
 * Every invoice and cancellation, in the order of issue. One conditional write both draws a number and stores its
 * document, so a crash leaves no gap. A writer has read every place before the one it tries, so none issues twice.
 */
export class Ledger {
  readonly #table: Table;
  readonly #skipped: number;
  readonly #entries: LedgerEntry[];

  /** Leaves out the first `skipped` entries, which the caller does not need. */
  static async read(table: Table, skipped = 0): Promise<Ledger> {
    const items = await table.all<Stored>(PARTITION.invoices, { from: sortKeyOf(skipped + 1) });
    return new Ledger(table, skipped, items.map(entryOf));
  }

  private constructor(table: Table, skipped: number, entries: LedgerEntry[]) {
    this.#table = table;
    this.#skipped = skipped;
    this.#entries = entries;
  }

  get entries(): readonly LedgerEntry[] {
    return this.#entries;
  }

  find(claim: string): LedgerEntry | undefined {
    return this.#entries.find((entry) => entry.claim === claim);
  }

  /** Issues what `draft` makes at the next free place, unless the claim already has an entry. Returns that entry. */
  async issue(claim: string, draft: (place: number) => Draft): Promise<LedgerEntry> {
    for (;;) {
      const issued = this.find(claim);
      if (issued) return issued;
      const place = this.#skipped + this.#entries.length + 1;
      const { xml, ...drafted } = draft(place);
      const item = {
        pk: PARTITION.invoices,
        sk: sortKeyOf(place),
        data: { place, claim, ...drafted },
        bytes: deflateSync(xml),
      };
      this.#entries.push(entryOf(await this.#table.createOrGet<Stored>(item)));
    }
  }
}

export async function ledgerLength(table: Table): Promise<number> {
  const [last] = await table.all<Stored>(PARTITION.invoices, { descending: true, limit: 1 });
  return last?.data.place ?? 0;
}

export function invoiceNumberOf(prefix: string, issuedOn: LocalDate, place: number): string {
  return `${prefix}-${issuedOn.slice(0, 4)}-${String(place).padStart(6, "0")}`;
}

export async function findInvoice(table: Table, number: string): Promise<LedgerEntry | undefined> {
  const place = Number(/-(\d{6,9})$/.exec(number)?.[1] ?? 0);
  const item = await table.get<Stored>({ pk: PARTITION.invoices, sk: sortKeyOf(place) });
  return item?.data.invoice.number === number ? entryOf(item) : undefined;
}

function sortKeyOf(place: number): string {
  return String(place).padStart(9, "0");
}

/** Most readers want only the list, so the XML is unpacked when it is asked for. */
function entryOf({ data, bytes }: Item<Stored>): LedgerEntry {
  return {
    ...data,
    get xml(): string {
      return inflateSync(bytes ?? new Uint8Array()).toString();
    },
  };
}
