import type { Run } from "../../domain/runs/run.ts";
import { laterOf } from "../../domain/time/local-date.ts";
import type { Dating } from "../../storage/invoice-numbers.ts";
import type { Platform } from "../../storage/platform/platform.ts";
import { processNamed } from "../processes/lookup.ts";
import type { BillSource } from "./bill-source.ts";
import { ContractBills } from "./contract-bills.ts";
import { Issuers } from "./issuers.ts";
import { migrateLedger } from "./migrate-ledger.ts";
import { SettlementBills } from "./settlement-bills.ts";

/** What the id of a batch begins with. */
export const BATCH_KINDS = { bills: "bills#", cancellation: "cancellation#", replacement: "replacement#" } as const;

/** All that one step needs to issue documents of a run. */
export interface RunIssuing {
  readonly platform: Platform;
  readonly run: Run;
  readonly issuers: Issuers;
  readonly source: BillSource;
  readonly dating: Dating;
}

export async function issuingOf(platform: Platform, run: Run): Promise<RunIssuing> {
  await migrateLedger(platform);
  const issuers = await Issuers.of(platform);
  const isByIssuers = processNamed(run.process).billing?.byIssuers;
  const source = isByIssuers ? new ContractBills(issuers, run) : new SettlementBills(issuers, run);
  const dating: Dating = {
    today: laterOf(issuers.today, run.cleared?.on ?? issuers.today),
    // A cancellation keeps the date of its original.
    dueOn: ({ id }, issuedOn) => (id.startsWith(BATCH_KINDS.cancellation) ? undefined : source.paymentDue(issuedOn)),
  };
  return { platform, run, issuers, source, dating };
}
