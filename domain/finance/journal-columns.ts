import type { JournalLine } from "./journal.ts";

/** The journal as CSV: each column, with the field that fills it. */
export const JOURNAL_COLUMNS = {
  date: "date",
  document: "document",
  cancels: "cancels",
  run: "run",
  party: "party",
  name: "name",
  account: "account",
  description: "description",
  vat_percent: "vatPercent",
  debit_eur: "debitEur",
  credit_eur: "creditEur",
} as const satisfies Record<string, keyof JournalLine>;
