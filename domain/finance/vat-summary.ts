import type { IssuedInvoice } from "../invoicing/issued-invoice.ts";
import { formatEur, parseEur } from "../numbers/money.ts";
import { sortedBy } from "../ordering.ts";

export interface VatRow {
  /** Output VAT is on the issuer's sales. Input VAT is on what it buys with self-billed documents. */
  readonly side: "output" | "input";
  /** `n` for not taxable. */
  readonly vatPercent: string;
  readonly isReverseCharge?: boolean;
  readonly documents: number;
  readonly netEur: string;
  readonly vatEur: string;
}

/** Sums documents by side and rate, with reverse charge apart. A credit note or cancellation lessens the sums of the day on which it is issued. */
export class VatSummary {
  readonly #sums = new Map<string, Omit<VatRow, "netEur" | "vatEur"> & { net: bigint; vat: bigint }>();

  add({ isSelfBilled, rates }: Pick<IssuedInvoice, "isSelfBilled" | "rates">): void {
    const side = isSelfBilled ? "input" : "output";
    // A purchase is a negative amount on the party's account, and a positive one in a VAT return.
    const sign = isSelfBilled ? -1n : 1n;
    for (const { vatPercent, isReverseCharge, netEur, vatEur } of rates) {
      const key = `${isSelfBilled ? 2 : 1}${vatPercent.padStart(6, "0")}${isReverseCharge ? "R" : ""}`;
      const { documents = 0, net = 0n, vat = 0n } = this.#sums.get(key) ?? {};
      const sums = { net: net + sign * parseEur(netEur), vat: vat + sign * parseEur(vatEur) };
      this.#sums.set(key, { side, vatPercent, isReverseCharge, documents: documents + 1, ...sums });
    }
  }

  get rows(): VatRow[] {
    return sortedBy(this.#sums, ([key]) => key).map(([, { net, vat, ...row }]) => ({
      ...row,
      netEur: formatEur(net),
      vatEur: formatEur(vat),
    }));
  }

  /** Output VAT less input VAT. */
  get payableEur(): string {
    return formatEur(
      [...this.#sums.values()].reduce((sum, { side, vat }) => sum + (side === "output" ? vat : -vat), 0n),
    );
  }
}
