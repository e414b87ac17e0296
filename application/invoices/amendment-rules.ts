import { NotFound, Refusal } from "../../domain/refusal.ts";
import type { Amendment } from "../../domain/runs/run.ts";
import { findInvoice, type LedgerEntry } from "../../storage/invoice-ledger.ts";
import { shardCount } from "../../storage/partitions.ts";
import type { Platform } from "../../storage/platform/platform.ts";
import type { Table } from "../../storage/platform/table.ts";
import { getRun } from "../../storage/runs.ts";
import { processNamed } from "../processes/lookup.ts";
import { readLaterRuns } from "../runs/family.ts";
import { alreadyBilled, isInstalment } from "./instalment-postings.ts";

export async function getInvoice(table: Table, number: string): Promise<LedgerEntry> {
  const invoice = await findInvoice(table, number);
  if (!invoice) throw new NotFound(`There is no invoice "${number}". "gridsettle invoices" lists them.`);
  return invoice;
}

export function alreadyAmended({ number, type }: Amendment, by: string): Refusal {
  return new Refusal(
    `${number} has already been ${type === "cancellation" ? "cancelled by" : "issued anew as"} ${by}.`,
  );
}

/** Throws a `Refusal` for what the ledger and the runs alone rule out. */
export async function checkAmendment(platform: Platform, original: LedgerEntry, amendment: Amendment): Promise<void> {
  const { table } = platform;
  const { number, type, cancelledBy, period } = original;
  if (isInstalment(original) && (amendment.type === "replacement" || amendment.isToReplace)) {
    const [late] = await alreadyBilled(table, await shardCount(platform), [original]);
    if (late)
      throw new Refusal(`${number} cannot be issued anew: its period is billed with ${late.month}, which has a run.`);
  }
  if (amendment.type === "replacement") {
    if (!cancelledBy) throw new Refusal(`${number} has not been cancelled, so it cannot be issued anew.`);
    return;
  }
  if (type === "cancellation") throw new Refusal(`${number} is itself a cancellation.`);
  if (amendment.isToReplace || original.run === undefined) return;
  const run = await getRun(table, original.run);
  // A contract is always billed less what stands, so its next run makes up for any cancellation.
  if (processNamed(run.process).billing?.byIssuers) return;
  const builtOn = (await readLaterRuns(table, run)).findLast(({ cleared }) => cleared);
  if (!builtOn) return;
  throw new Refusal(
    `${builtOn.id} has billed only the difference to ${number}, so without it the documents of ${period} ` +
      "would not add up. To change its address or VAT treatment, cancel it with --reissue.",
  );
}
