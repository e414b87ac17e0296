import type { IssuerTotal } from "../../domain/invoicing/invoice-totals.ts";
import { typeNameOf } from "../../domain/invoicing/issued-invoice.ts";
import type { ListedInvoice } from "../../storage/invoice-ledger.ts";
import { table } from "./layout.ts";

type Row = ListedInvoice & { readonly state?: string; readonly warning?: string };

export function invoicesTable(invoices: readonly Row[]): string {
  return table(
    ["issuer", "party", "run", "number", "type", "due", "net EUR", "VAT EUR", "gross EUR", "state", "note"],
    invoices.map((one) => [
      one.issuer,
      one.party,
      one.run ?? "",
      one.number,
      typeNameOf(one),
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

function noteOf({ instalment, cancels, cancelledBy, isSimulated, ublMissing, warning }: Row): string {
  const notes = [
    cancels && `cancels ${cancels}`,
    instalment && `instalment of ${instalment.from} for ${instalment.contract}`,
    cancelledBy && `cancelled by ${cancelledBy}`,
    isSimulated && "simulated",
    ublMissing && `no UBL yet: ${ublMissing.join("; ")}`,
    warning,
  ];
  return notes.filter(Boolean).join(", ");
}
