import { hash } from "node:crypto";
import { parseEur } from "../numbers/money.ts";
import { sortedUnique } from "../ordering.ts";
import { recipientOf } from "./check-parties.ts";
import { compactNumber, invoiceIdentity } from "./identity.ts";
import type { InvoiceDocument } from "./schema/document.ts";

const CLAIM_HEX_DIGITS = 32;

function termsOf(document: InvoiceDocument): Record<string, string> {
  const { root, DocumentMode, PaymentDetails, Supplier } = document;
  const accounts = Supplier.BankDetails.map((bank) => bank.IBAN || JSON.stringify(bank));
  return {
    kind: DocumentMode === "SIMU" ? `simulated ${root}` : root,
    recipient: recipientOf(document).address,
    amount: String(parseEur(PaymentDetails.TotalGrossAmount)),
    account: sortedUnique(accounts).join(),
  };
}

/** Documents are copies of each other if one issuer asks, under one number, the same amount into the same account. */
export function claimOf(document: InvoiceDocument): string {
  const { issuer, number } = invoiceIdentity(document);
  return hash("sha256", JSON.stringify([issuer, compactNumber(number), termsOf(document)])).slice(0, CLAIM_HEX_DIGITS);
}

/** What keeps two documents under one number from being copies, such as `["account"]`. */
export function differingTerms(left: InvoiceDocument, right: InvoiceDocument): string[] {
  const others = termsOf(right);
  return Object.entries(termsOf(left)).flatMap(([name, term]) => (term === others[name] ? [] : name));
}
