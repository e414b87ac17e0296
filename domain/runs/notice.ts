import { formatEur } from "../numbers/money.ts";
import { sortedUnique } from "../ordering.ts";
import type { LocalDate } from "../time/local-date.ts";
import { billedCents, totalsOf } from "./amounts.ts";
import type { RunResult } from "./results.ts";
import type { Run, Version } from "./run.ts";

export const NOTICE_FILE = "notice.json";

/** Tells one party of a published version. It holds nothing of any other party. */
export interface RunNotice {
  readonly run: string;
  readonly process: string;
  readonly period: string;
  readonly version: number;
  readonly publishedAt: string;
  readonly party: string;
  /** What the run bills the party before VAT; it pays a positive amount. Null if it only has a part in the run. */
  readonly amountEur: string | null;
  /** The period's total, of which earlier runs have billed the rest. */
  readonly totalEur: string | null;
  /** The last day to object. This and the later dates are null in a run that ends once it is published. */
  readonly objectionsEnd: LocalDate | null;
  readonly clearing: LocalDate | null;
  readonly paymentDue: LocalDate | null;
  /** The name of the party's statement, which lies beside the notice. */
  readonly statement: string | null;
  readonly notices: readonly string[];
}

/** Everyone who is told of a version. */
export function recipientsOf({ participants, parties }: RunResult): string[] {
  return sortedUnique([...participants, ...parties.map(({ party }) => party)]);
}

export function noticeOf(run: Run, version: Version, result: RunResult, party: string, statement?: string): RunNotice {
  // An issuer is not billed by its own drafts.
  const settled = result.parties.find((one) => one.party === party && !one.drafts);
  const dates = run.isBilled ? version.dates : undefined;
  return {
    run: run.id,
    process: run.process,
    period: run.period,
    version: version.number,
    publishedAt: version.publishedAt,
    party,
    amountEur: settled ? formatEur(billedCents(settled)) : null,
    totalEur: settled ? formatEur(totalsOf(settled).cents) : null,
    objectionsEnd: dates?.objectionsEnd ?? null,
    clearing: dates?.clearing ?? null,
    paymentDue: dates?.paymentDue ?? null,
    statement: statement ?? null,
    notices: result.noticesForAll,
  };
}
