import type { IssuerTotal } from "../../domain/invoicing/invoice-totals.ts";
import type { ListedInvoice } from "../../storage/invoice-ledger.ts";
import { table } from "./layout.ts";

export function invoicesTable(invoices: readonly (ListedInvoice & { readonly state?: string })[]): string {
  return table(
    ["issuer", "party", "run", "number", "type", "due", "net EUR", "VAT EUR", "gross EUR", "state", "note"],
    invoices.map((one) => [
      one.issuer,
      one.party,
      one.run ?? "",
      one.number,
      one.type,
      one.dueOn,
      one.netEur,
      one.vatEur,
      one.grossEur,
      one.state ?? "",
      noteOf(one),
    ]),
  );
}

export function totalsTable(totals: readonly IssuerTotal[]): string {
  return table(
    ["total of", "documents", "net EUR", "VAT EUR", "gross EUR", "open EUR"],
    totals.map((one) => [one.issuer, String(one.documents), one.netEur, one.vatEur, one.grossEur, one.openEur]),
  );
}

function noteOf({ instalment, cancels, cancelledBy, isSelfBilled, isSimulated, ublMissing }: ListedInvoice): string {
  const notes = [
    cancels && `cancels ${cancels}`,
    instalment && `instalment of ${instalment.from} for ${instalment.contract}`,
    cancelledBy && `cancelled by ${cancelledBy}`,
    isSelfBilled && "self-billed",
    isSimulated && "simulated",
    ublMissing && `no UBL yet: ${ublMissing.join("; ")}`,
  ];
  return notes.filter(Boolean).join(", ");
}
