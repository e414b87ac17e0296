import { needsCalculation, PRODUCT } from "../../domain/runs/run.ts";
import { recordRequests } from "../../storage/instalments.ts";
import type { ListedInvoice } from "../../storage/invoice-ledger.ts";
import type { Platform } from "../../storage/platform/platform.ts";
import { listRuns } from "../../storage/runs.ts";
import { carryOut, carryOutRequest } from "./amend.ts";
import { getInvoice } from "./amendment-rules.ts";
import { billRun } from "./bill-run.ts";
import { reasonOfReissue } from "./contract-bills.ts";
import { Issuers } from "./issuers.ts";
import { listed } from "./list-invoices.ts";
import { type AmendmentOrder, amendmentOf, recordAmendments } from "./request-amendment.ts";
import { issuingOf } from "./run-issuing.ts";

/** An issued invoice never changes. This issues its mirror image. */
export function cancelInvoice(
  platform: Platform,
  number: string,
  reason: string,
  { by = PRODUCT, isToReplace = false } = {},
): Promise<ListedInvoice> {
  return amend(platform, number, { type: "cancellation", reason, isToReplace, by });
}

/** The same amounts under a new number, with the party's data and VAT treatment as they are now. */
export function reissueInvoice(platform: Platform, number: string, by = PRODUCT): Promise<ListedInvoice> {
  return amend(platform, number, { type: "replacement", by });
}

/** Names the runs whose drafts billed the same as a document that has been issued anew. */
export async function warningOnReissuing({ table }: Platform, number: string): Promise<string | undefined> {
  const reset = (await listRuns(table)).filter(
    (run) => needsCalculation(run) && run.decisions?.some(({ reason }) => reason === reasonOfReissue(number)),
  );
  const warnings = reset.map(
    ({ id, period }) =>
      `The drafts of ${id} billed the same; "gridsettle run billing ${period}" calculates them again.`,
  );
  return warnings.join(" ") || undefined;
}

async function amend(platform: Platform, number: string, order: AmendmentOrder): Promise<ListedInvoice> {
  const original = await getInvoice(platform.table, number);
  const amendment = amendmentOf(platform, number, order);
  if (original.run === undefined) {
    await recordRequests(platform.table, [amendment]);
    return listed(await carryOutRequest(await Issuers.of(platform), amendment));
  }
  const run = await recordAmendments(platform.table, original.run, [amendment]);
  try {
    return listed(await carryOut(await issuingOf(platform, run), amendment));
  } finally {
    await billRun(platform, run);
  }
}
