import { randomUUID } from "node:crypto";
import { NotFound } from "../../domain/refusal.ts";
import type { Amendment } from "../../domain/runs/run.ts";
import { PRODUCT } from "../../domain/runs/run.ts";
import { recordDecision } from "../../storage/decisions.ts";
import type { Platform } from "../../storage/platform/platform.ts";
import { changeRun, getRun } from "../../storage/runs.ts";
import { findInvoice, type IssuedInvoice } from "../../storage/single-ledger.ts";
import { billRun } from "./bill-run.ts";
import { Issuer } from "./issuer.ts";

/** An issued invoice never changes. This issues its mirror image. */
export function cancelInvoice(
  platform: Platform,
  number: string,
  reason: string,
  { by = PRODUCT, isToReplace = false } = {},
): Promise<IssuedInvoice> {
  return amend(platform, { id: randomUUID(), type: "cancellation", number, reason, isToReplace }, by);
}

/** The same amounts under a new number, with the party's data and VAT treatment as they are now. */
export function reissueInvoice(platform: Platform, number: string, by = PRODUCT): Promise<IssuedInvoice> {
  return amend(platform, { id: randomUUID(), type: "replacement", number }, by);
}

async function amend(platform: Platform, amendment: Amendment, by: string): Promise<IssuedInvoice> {
  const { table } = platform;
  const original = await findInvoice(table, amendment.number);
  if (!original) throw new NotFound(`There is no invoice "${amendment.number}". "gridsettle invoices" lists them.`);
  // Recorded first, so that the daily schedule finishes it if this is cut short.
  const run = await changeRun(table, await getRun(table, original.invoice.run), (current) => {
    const { amendments = [] } = current;
    const isRecorded = amendments.some(({ id }) => id === amendment.id);
    return isRecorded ? current : { ...current, amendments: [...amendments, amendment] };
  });
  try {
    const { invoice } = await (await Issuer.of(platform, run)).amend(amendment);
    const { id, number: subject } = amendment;
    const what =
      amendment.type === "cancellation" ? { action: "cancel", reason: amendment.reason } : { action: "reissue" };
    const at = platform.clock().toISOString();
    await recordDecision(table, { id, at, by, ...what, subject, party: invoice.party, detail: `by ${invoice.number}` });
    return invoice;
  } finally {
    await billRun(platform, run);
  }
}
