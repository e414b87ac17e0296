import type { Month } from "../time/local-date.ts";
import { type Dating, holdsFor } from "./dating.ts";
import { type Delivered, inReceiptOrder } from "./delivered.ts";
import type { Party } from "./master-data.ts";

/** The fields that a parties file need not have, with their columns. */
export const OPTIONAL_PARTY_COLUMNS = {
  vatNumber: "vat_number",
  vatTreatment: "vat_treatment",
  street: "street",
  zip: "zip",
  city: "city",
  country: "country",
  iban: "iban",
  bic: "bic",
  creditorId: "creditor_id",
  peppolId: "peppol_id",
  email: "email",
  language: "language",
  phone: "phone",
  website: "website",
  contact: "contact",
  jurisdiction: "jurisdiction",
  registerNumber: "register_number",
  invoicePrefix: "invoice_prefix",
  footer: "footer",
  aggregationSender: "aggregation_sender",
  residualBalanceGroup: "residual_balance_group",
} as const satisfies Partial<Record<keyof Party, string>>;

export type OptionalPartyField = keyof typeof OPTIONAL_PARTY_COLUMNS;

export const OPTIONAL_PARTY_FIELDS = Object.keys(OPTIONAL_PARTY_COLUMNS) as OptionalPartyField[];

/** What a row of a parties file says besides the party's data. */
export interface PartyRowTerms {
  /** The fields for which the file has no column. A row that was stored without this list replaces all of them. */
  readonly omitted?: readonly OptionalPartyField[];
  readonly localPlayerFrom?: Month;
}

export type PartyRow = Party & PartyRowTerms;

/** Each field as the last row with that column gave it. With a `dating`, the local players are that month's. */
export function partiesOf(rows: readonly Delivered<PartyRow>[], dating?: Dating): Map<string, Party> {
  const parties = new Map<string, Party>();
  for (const row of inReceiptOrder(rows)) {
    const { omitted = [], localPlayerFrom: _, ...stated } = row.content;
    const earlier = parties.get(stated.id);
    const staying = decidesLocalPlayer(row, dating) ? omitted : [...omitted, "residualBalanceGroup" as const];
    parties.set(stated.id, { ...stated, ...Object.fromEntries(staying.map((field) => [field, earlier?.[field]])) });
  }
  return parties;
}

export function decidesLocalPlayer({ delivery, content }: Delivered<PartyRow>, dating?: Dating): boolean {
  if (content.omitted?.includes("residualBalanceGroup")) return false;
  return dating === undefined || holdsFor(dating, delivery, content.localPlayerFrom);
}
