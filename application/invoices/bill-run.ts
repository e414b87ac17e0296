import { InvariantBroken, Refusal } from "../../domain/refusal.ts";
import { takenOverBy } from "../../domain/runs/basis.ts";
import type { Billing, Run, WaitingInvoice } from "../../domain/runs/run.ts";
import type { Platform } from "../../storage/platform/platform.ts";
import { changeRun } from "../../storage/runs.ts";
import { Ledger } from "../../storage/single-ledger.ts";
import { readResult, versionOf } from "../../storage/versions.ts";
import { readEarlierRuns } from "../runs/family.ts";
import { CLAIM, Issuer } from "./issuer.ts";

const LONGEST_CAUSE = 300;

/** Issues what a cleared run still owes or has been asked for, and brings its documents up to date with the ledger. */
export async function billRun(platform: Platform, run: Run): Promise<Run> {
  const issuer = await Issuer.of(platform, run);
  const { result, ledger, later } = issuer.sources;
  const waiting: WaitingInvoice[] = [];
  const reversed = await reversedUnissued(platform, run, later);
  for (const { party } of result.parties) {
    const claim = CLAIM.invoice(run.id, party);
    if (ledger.find(claim) || reversed.has(party) || takenOverBy(later, run.id, party)?.cleared) continue;
    const missing = issuer.obstacles(party);
    if (missing.length > 0) waiting.push({ party, missing });
    else await issuer.invoice(claim, party).catch((error: unknown) => waiting.push(impossible(party, error)));
  }
  for (const amendment of run.amendments ?? []) {
    // A request that can never succeed is dropped here. Its author got the error from the command.
    await issuer.amend(amendment).catch((error: unknown) => {
      if (!(error instanceof Refusal || error instanceof InvariantBroken)) throw error;
      platform.log.info("not amended", { run: run.id, invoice: amendment.number, reason: error.message });
    });
  }
  const through = issuer.entries.at(-1)?.place ?? 0;
  const isUnchanged =
    run.billing?.through === through && JSON.stringify(run.billing.waiting) === JSON.stringify(waiting);
  const { folder, manifestSha256 } = isUnchanged
    ? run.billing
    : await (await import("./billing-files.ts")).writeBillingFiles(platform, issuer, waiting);
  const billing: Billing = { through, folder, manifestSha256, waiting };
  platform.log.info("invoiced", { run: run.id, documents: issuer.entries.length, waiting: waiting.length });
  return changeRun(platform.table, run, (current) => {
    const isOutdated = (current.billing?.through ?? 0) > through;
    const amendments = current.amendments?.filter(({ id }) => !run.amendments?.some((done) => done.id === id));
    return { ...current, billing: isOutdated ? current.billing : billing, amendments, failure: undefined };
  });
}

/** An invoice that cannot be made valid waits without blocking the others. Any other failure is thrown, for a retry. */
function impossible(party: string, error: unknown): WaitingInvoice {
  if (!(error instanceof Refusal || error instanceof InvariantBroken)) throw error;
  const reason = `no valid invoice can be made (${error.message.slice(0, LONGEST_CAUSE)}); the period's next run bills the amount`;
  return { party, missing: [reason], isImpossible: true };
}

/** The parties, such as a mistyped one, that never got a document before a later run took all their energy back. */
async function reversedUnissued({ table, reports }: Platform, run: Run, later: readonly Run[]): Promise<Set<string>> {
  const reversed = new Set<string>();
  for (const reversing of [run, ...later].filter(({ cleared, position }) => cleared && position > 0)) {
    const { parties } = await readResult(reports, versionOf(reversing));
    const emptied = parties.filter(({ lines }) =>
      lines.every(({ kwh, eur }) => Number(kwh) === 0 && Number(eur) === 0),
    );
    const earlier = emptied.length > 0 ? await readEarlierRuns(table, reversing) : [];
    if (earlier.length === 0) continue;
    const { entries } = await Ledger.read(table, earlier[0]?.cleared?.ledgerLength);
    const ids = new Set([...earlier, reversing].map(({ id }) => id));
    const invoiced = new Set(entries.flatMap(({ invoice }) => (ids.has(invoice.run) ? invoice.party : [])));
    for (const { party } of emptied) if (!invoiced.has(party)) reversed.add(party);
  }
  return reversed;
}
