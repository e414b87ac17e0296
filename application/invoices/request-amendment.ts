import { randomUUID } from "node:crypto";
import type { Amendment, Run } from "../../domain/runs/run.ts";
import { recordRequests } from "../../storage/instalments.ts";
import type { LedgerEntry } from "../../storage/invoice-ledger.ts";
import type { Platform } from "../../storage/platform/platform.ts";
import type { Table } from "../../storage/platform/table.ts";
import { changeRun, getRun } from "../../storage/runs.ts";
import { continueRun } from "../runs/execution.ts";
import { alreadyAmended, checkAmendment } from "./amendment-rules.ts";

export type AmendmentOrder = { readonly by: string } & (
  | { readonly type: "cancellation"; readonly reason: string; readonly isToReplace?: boolean }
  | { readonly type: "replacement" }
);

export function amendmentOf({ clock }: Platform, number: string, order: AmendmentOrder): Amendment {
  return { id: randomUUID(), at: clock().toISOString(), number, ...order };
}

/** Once they are in the run's item, the daily schedule finishes them whatever happens to the caller. */
export async function recordAmendments(table: Table, run: string, added: readonly Amendment[]): Promise<Run> {
  return changeRun(table, await getRun(table, run), (current) => {
    const { amendments = [] } = current;
    const isRecorded = amendments.some(({ id }) => id === added[0]?.id);
    return isRecorded ? current : { ...current, amendments: [...amendments, ...added] };
  });
}

/** For a caller that may not issue: it leaves the work to an execution of the document's run, or else to the schedule. */
export async function requestAmendment(
  platform: Platform,
  original: LedgerEntry,
  order: AmendmentOrder,
): Promise<void> {
  const { number, run, cancelledBy, replacedBy } = original;
  const amendment = amendmentOf(platform, number, order);
  const doneBy = order.type === "cancellation" ? cancelledBy : replacedBy;
  if (doneBy) throw alreadyAmended(amendment, doneBy);
  await checkAmendment(platform, original, amendment);
  const isToReplace = order.type === "cancellation" && order.isToReplace;
  const all = [
    amendment,
    ...(isToReplace ? [amendmentOf(platform, number, { type: "replacement", by: order.by })] : []),
  ];
  const unattended = all.map((one) => ({ ...one, isUnattended: true }));
  if (run === undefined) return recordRequests(platform.table, unattended);
  await continueRun(platform, await recordAmendments(platform.table, run, unattended));
}
