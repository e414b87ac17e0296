import { hash } from "node:crypto";
import { partyFor, recipientOf, senderOf } from "../../domain/invoicing/check-parties.ts";
import type { BilledPoint } from "../../domain/invoicing/earlier-bills.ts";
import { invoiceIdentity } from "../../domain/invoicing/identity.ts";
import type { Invoice } from "../../domain/invoicing/schema/document.ts";
import type { Party } from "../../domain/market/master-data.ts";
import { counted, type DeliveryFilter, type Tagged, taggedItem } from "../../storage/delivered-items.ts";
import { PARTITION } from "../../storage/partitions.ts";
import type { Item, Table } from "../../storage/platform/table.ts";

/** The issuer and the recipient of an invoice. Undefined if another partner delivers it, who may not learn theirs. */
export function sidesOf(
  invoice: Invoice,
  parties: ReadonlyMap<string, Party>,
  partner: string | undefined,
): string[] | undefined {
  const addressee = recipientOf(invoice);
  const issuer = partyFor(senderOf(invoice), parties)?.id;
  const recipient = partyFor(addressee, parties)?.id;
  if (![undefined, issuer, recipient].includes(partner)) return undefined;
  return [issuer ?? `VAT ${invoiceIdentity(invoice).issuer}`, recipient ?? addressee.address];
}

/** What incoming invoices have billed for each point between two sides, with those of the delivery at hand. */
export class BilledPoints {
  readonly #table: Table;
  readonly #filter: DeliveryFilter;
  readonly #added = new Map<string, BilledPoint[]>();

  constructor(table: Table, filter: DeliveryFilter) {
    this.#table = table;
    this.#filter = filter;
  }

  async of(sides: readonly string[], meteringPoint: string): Promise<BilledPoint[]> {
    const subject = subjectOf(sides, meteringPoint);
    const items = await this.#table.all<Tagged<BilledPoint>>(PARTITION.register("invoice"), { prefix: `${subject}#` });
    await this.#filter.prepare(items);
    return [...counted(items, this.#filter).map(({ content }) => content), ...(this.#added.get(subject) ?? [])];
  }

  add(sides: readonly string[], meteringPoint: string, billed: BilledPoint): void {
    const subject = subjectOf(sides, meteringPoint);
    this.#added.set(subject, [...(this.#added.get(subject) ?? []), billed]);
  }

  items(tag: string): Item<unknown>[] {
    return [...this.#added].flatMap(([subject, all]) =>
      all.map((content, position) => taggedItem(PARTITION.register("invoice"), subject, { tag, position, content })),
    );
  }
}

function subjectOf(sides: readonly string[], meteringPoint: string): string {
  return `point-${hash("sha256", JSON.stringify([...sides, meteringPoint]))}`;
}
