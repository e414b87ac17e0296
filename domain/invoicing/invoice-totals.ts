import { formatEur, parseEur } from "../numbers/money.ts";
import { sortedBy } from "../ordering.ts";
import type { IssuedInvoice } from "./issued-invoice.ts";

export interface IssuerTotal {
  readonly issuer: string;
  readonly documents: number;
  readonly netEur: string;
  readonly vatEur: string;
  readonly grossEur: string;
  /** What is still to be paid of it. */
  readonly openEur: string;
}

/** Sums per issuer, since each has its own books. A cancellation counts against its original. */
export class InvoiceTotals {
  readonly #sums = new Map<string, { documents: number; net: bigint; vat: bigint; gross: bigint; open: bigint }>();

  add({ issuer, netEur, vatEur, grossEur, openEur }: IssuedInvoice & { readonly openEur: string }): void {
    const sum = this.#sums.get(issuer) ?? { documents: 0, net: 0n, vat: 0n, gross: 0n, open: 0n };
    sum.documents++;
    sum.net += parseEur(netEur);
    sum.vat += parseEur(vatEur);
    sum.gross += parseEur(grossEur);
    sum.open += parseEur(openEur);
    this.#sums.set(issuer, sum);
  }

  byIssuer(): IssuerTotal[] {
    return sortedBy(this.#sums, ([issuer]) => issuer).map(([issuer, { documents, net, vat, gross, open }]) => ({
      issuer,
      documents,
      netEur: formatEur(net),
      vatEur: formatEur(vat),
      grossEur: formatEur(gross),
      openEur: formatEur(open),
    }));
  }
}
