import type { ListedInvoice } from "../../application/invoices/list-invoices.ts";
import { table } from "./layout.ts";

export function invoicesTable(invoices: readonly ListedInvoice[]): string {
  return table(
    ["party", "run", "number", "type", "due", "net EUR", "VAT EUR", "gross EUR", "note"],
    invoices.map((one) => [
      one.party,
      one.run,
      one.number,
      one.type,
      one.dueOn,
      one.netEur,
      one.vatEur,
      one.grossEur,
      noteOf(one),
    ]),
  );
}

function noteOf({ cancels, cancelledBy, isSimulated }: ListedInvoice): string {
  const notes = [
    cancels && `cancels ${cancels}`,
    cancelledBy && `cancelled by ${cancelledBy}`,
    isSimulated && "simulated",
  ];
  return notes.filter(Boolean).join(", ");
}
