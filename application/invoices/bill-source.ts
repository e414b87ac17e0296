import type { Draft } from "../../domain/invoicing/draft.ts";
import type { InvoiceSubject, IssuedInvoice } from "../../domain/invoicing/issued-invoice.ts";
import { InvariantBroken, Refusal } from "../../domain/refusal.ts";
import type { WaitingInvoice } from "../../domain/runs/run.ts";
import type { LocalDate } from "../../domain/time/local-date.ts";
import { streamInvoices } from "../../storage/invoice-ledger.ts";
import type { Table } from "../../storage/platform/table.ts";

const LONGEST_CAUSE = 300;

/** Some bills of one issuer, which are read together. */
export interface BillGroup {
  /** Its place among the run's groups, which never changes. */
  readonly index: number;
  /** Absent for the operator. */
  readonly issuer?: string;
  /** Where its bills are stored, if they have a file of their own. */
  readonly key?: string;
}

/** A bill that gets no document now. A void one never gets any. */
export interface Held {
  readonly bill: string;
  readonly waiting: WaitingInvoice;
  readonly isVoid?: boolean;
}

/** What a run bills, and how that becomes documents. Everything else about issuing is the same for all processes. */
export interface BillSource {
  /** Those that are final. The list grows only at its end. */
  groups(): Promise<BillGroup[]>;
  /** The bills that are still owed a document, but for those that are `done`. */
  draft(group: BillGroup, done: ReadonlySet<string>): Promise<(Draft | Held)[]>;
  /** The same amounts with today's party data. Throws a `Refusal` if they may not be billed again. */
  redraft(cancelled: IssuedInvoice): Promise<Draft>;
  paymentDue(issuedOn: LocalDate): LocalDate;
}

/** The payer's invoices of these runs that have not been cancelled. A later run's invoice cites them. */
export async function standingInvoices(
  table: Table,
  { issuer, party, isSelfBilled }: Pick<InvoiceSubject, "issuer" | "party" | "isSelfBilled">,
  runs: ReadonlySet<string>,
): Promise<{ run: string; number: string; issuedOn: LocalDate }[]> {
  if (runs.size === 0) return [];
  const all = await Array.fromAsync(streamInvoices(table, { issuer, party }));
  const standing = all.filter((one) => !one.cancels && !one.cancelledBy && one.isSelfBilled === isSelfBilled);
  return standing.flatMap(({ run = "", number, issuedOn }) => (runs.has(run) ? [{ run, number, issuedOn }] : []));
}

/** Whether trying again would only fail again. */
export function isFinal(error: unknown): error is Error {
  return error instanceof Refusal || error instanceof InvariantBroken;
}

/** A document that cannot be made valid holds only itself. Any other failure is thrown, for a retry. */
export function impossible(error: unknown): Pick<WaitingInvoice, "missing" | "isImpossible"> {
  if (!isFinal(error)) throw error;
  const reason = `no valid invoice can be made (${error.message.slice(0, LONGEST_CAUSE)}); the period's next run bills the amount`;
  return { missing: [reason], isImpossible: true };
}
