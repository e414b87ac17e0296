import { formatKwh } from "../numbers/energy.ts";
import { formatEur } from "../numbers/money.ts";
import { sortedUnique } from "../ordering.ts";
import { totalsOf } from "./amounts.ts";
import type { PartyResult } from "./results.ts";
import type { Basis, Run, Version } from "./run.ts";
import { latestVersion } from "./run.ts";

/* A later run bills against the documents that stand. */

/** As much of an issued document as says whether it stands. */
interface Document {
  readonly number: string;
  readonly cancels?: string;
  readonly run?: string;
  readonly party: string;
}

/** What a run that follows `earlier` bills against, given the documents issued so far. */
export function basisOf(earlier: readonly Run[], documents: readonly Document[]): Basis {
  const cancelled = new Set(documents.map(({ cancels }) => cancels));
  const takesOver = earlier.flatMap(({ id, billing }) => {
    const invoices = documents.filter(({ run, cancels }) => run === id && cancels === undefined);
    const standing = new Set(invoices.filter(({ number }) => !cancelled.has(number)).map(({ party }) => party));
    // An invoice that only waits for an address will be issued, and so counts as billed.
    const impossible = billing?.waiting.filter(({ isImpossible }) => isImpossible) ?? [];
    return sortedUnique([...invoices, ...impossible].map(({ party }) => party))
      .filter((party) => !standing.has(party) && !takenOverBy(earlier, id, party))
      .map((party) => ({ run: id, party }));
  });
  return { follows: earlier.at(-1)?.id, takesOver };
}

/** The run whose latest version bills what an earlier run's invoice to a party no longer does. */
export function takenOverBy(runs: readonly Run[], run: string, party: string): Run | undefined {
  return runs.find((later) =>
    latestVersion(later)?.basis?.takesOver.some((one) => one.run === run && one.party === party),
  );
}

export function restsOn({ basis: published }: Version, basis: Basis): boolean {
  const { follows = basis.follows, takesOver = [] } = published ?? {};
  return follows === basis.follows && JSON.stringify(takesOver) === JSON.stringify(basis.takesOver);
}

/** A party's totals, less what an invoice that no longer stands had billed of them. */
export function withoutInvoice(totals: PartyResult, invoiced: PartyResult): PartyResult {
  const lines = totals.lines.map((line) => {
    const total = totalsOf(totals, line.kind);
    const { milliWh, previousMilliWh, cents, previousCents } = totalsOf(invoiced, line.kind);
    return {
      ...line,
      kwh: formatKwh(total.milliWh - (milliWh - previousMilliWh)),
      eur: formatEur(total.cents - (cents - previousCents)),
    };
  });
  return { ...totals, lines };
}
