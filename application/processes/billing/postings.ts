import type { BillKey } from "../../../domain/billing/bill.ts";
import { contractKeyOf } from "../../../domain/billing/contracts.ts";
import type { Posting, StandingPosting } from "../../../domain/billing/differences.ts";
import { isIn } from "../../../domain/runs/approvals.ts";
import type { Month } from "../../../domain/time/local-date.ts";
import { readInstalmentPostings } from "../../../storage/instalments.ts";
import type { Calculation } from "../../calculation/calculation.ts";
import type { Standing } from "../../calculation/pins.ts";

/** A version's postings for cycles that end in another month. Only these can also be in another month's run. */
export const OUT_OF_TURN_FILE = "postings/out-of-turn.json";

export interface OutOfTurn {
  readonly issuer: string;
  readonly contract: string;
  /** Of its cycle. */
  readonly lastMonth: Month;
}

export function postingsFile(shard: number): string {
  return `postings/${shard}.json`;
}

export function billIdOf({ issuer, payer, selfBilled }: BillKey): string {
  return `${issuer}#${payer}#${selfBilled}`;
}

/** What stands issued for the contracts of one shard, by `contractKeyOf`. */
export async function readStandingPostings(
  calculation: Calculation,
  shard: number,
): Promise<Map<string, StandingPosting[]>> {
  const { parts, voided } = calculation.pins.standing as Standing;
  const isVoid = new Set(voided.map((bill) => `${bill.run}#${billIdOf(bill)}`));
  const standing = Map.groupBy(await pinnedInstalments(calculation, shard), contractKeyOf);
  for (const [folder, ofVersion] of Map.groupBy(parts, ({ folder }) => folder)) {
    for (const posting of await calculation.platform.reports.getJson<Posting[]>(`${folder}${postingsFile(shard)}`)) {
      const part = ofVersion.find((one) => isIn(one, posting.issuer));
      if (!part) continue;
      // A cancelled bill stays on with nothing billed, so that its month still knows the contract.
      const voided = isVoid.has(`${part.run}#${billIdOf(posting)}`) && { nets: [], instalments: [] };
      const key = contractKeyOf(posting);
      standing.set(key, [...(standing.get(key) ?? []), { ...posting, ...voided, run: part.run, month: part.month }]);
    }
  }
  return standing;
}

/** Instalments are issued while a run calculates, so the version keeps those that it found. */
async function pinnedInstalments(calculation: Calculation, shard: number): Promise<StandingPosting[]> {
  const { platform, pins } = calculation;
  if (!pins.standing?.lateInstalments) return [];
  return calculation.pinOnFirstReading(`instalments/${shard}.json`, () =>
    readInstalmentPostings(platform.table, shard, pins.period as Month),
  );
}
