import { accountOf, parseAccount } from "../billing/payers.ts";
import type { BillingRecord } from "../billing/records.ts";
import { type IssuedInvoice, payersAccountOf } from "../invoicing/issued-invoice.ts";
import type { MarketRecord } from "../market/records.ts";

export const RECORD_KINDS = ["party", "customer", "community", "point", "tariff", "contract"] as const;
export type RecordKind = (typeof RECORD_KINDS)[number];

export const FOUND_KINDS = [...RECORD_KINDS, "invoice"] as const;
export type FoundKind = (typeof FOUND_KINDS)[number];

/** The id of a customer is its account. That of a tariff or contract is `<issuer>~<id>` too. */
export interface Reference {
  readonly kind: FoundKind;
  readonly id: string;
}

/** What a file adds to the directory. It only says where to look, so one that is outdated does no harm. */
export interface Entry extends Reference {
  readonly name?: string;
  /** The parties, customers and tariffs in whose lists it may belong. */
  readonly lists: readonly string[];
}

export function issuersId(issuer: string, id: string): string {
  return accountOf({ issuer, id });
}

export function listOfTariff(id: string): string {
  return `tariff#${id}`;
}

export function entriesOfRecord(record: MarketRecord): Entry[] {
  switch (record.type) {
    case "party": {
      const { id, name, roles } = record.party;
      // A community has its page before it has members.
      const kinds: RecordKind[] = roles.includes("community") ? ["party", "community"] : ["party"];
      return kinds.map((kind) => entry(kind, id, [id], name));
    }
    case "meteringPoint": {
      const { meteringPoint, gridOperator, supplier, balanceGroup, neighbourGrid } = record.row;
      return [entry("point", meteringPoint, [gridOperator, supplier, balanceGroup, neighbourGrid])];
    }
    case "membership": {
      const { community, meteringPoint } = record.row;
      return [entry("community", community, [community]), entry("point", meteringPoint, [community])];
    }
    default:
      return [];
  }
}

export function entriesOfBilling({ type, row }: BillingRecord): Entry[] {
  switch (type) {
    case "customer":
      return [entry("customer", accountOf(row), [row.issuer, accountOf(row)], row.name)];
    case "tariff":
      return [entry("tariff", issuersId(row.issuer, row.tariff), [row.issuer])];
    case "contract": {
      // Whether the payer is the issuer's own customer can change with a later file.
      const parties = [row.issuer, row.payer, issuersId(row.issuer, row.payer)];
      const lists = [...parties, listOfTariff(issuersId(row.issuer, row.tariff))];
      const ofPoint = row.meteringPoint === undefined ? [] : [entry("point", row.meteringPoint, parties)];
      return [entry("contract", issuersId(row.issuer, row.contract), lists), ...ofPoint];
    }
    case "address":
      return [entry("point", row.meteringPoint, [], addressLine(row))];
    default:
      return [];
  }
}

export function entryOfInvoice(invoice: IssuedInvoice): Entry {
  return entry("invoice", invoice.number, [invoice.issuer, payersAccountOf(invoice)]);
}

export function addressLine(address: { location?: string; street?: string; zip?: string; city?: string }): string {
  const { location, street, zip, city } = address;
  return [location, street, [zip, city].filter(Boolean).join(" ")].filter(Boolean).join(", ");
}

/** What a search looks at. An issuer's id is left out, or it would find all that the issuer has. */
export function searchedTexts({ id, name }: Pick<Entry, "id" | "name">): string[] {
  return [parseAccount(id).id, ...(name === undefined ? [] : [name])];
}

function entry(kind: FoundKind, id: string, lists: readonly (string | undefined)[], name?: string): Entry {
  return { kind, id, name, lists: [...new Set(lists)].filter((list) => list !== undefined) };
}
