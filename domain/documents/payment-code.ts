import { issuerOf, overviewOf } from "../invoicing/overview.ts";
import { fullNameOf } from "../invoicing/party-details.ts";
import type { InvoiceDocument } from "../invoicing/schema/document.ts";
import { splitIntoLines } from "../invoicing/text-lines.ts";
import { plainText } from "../invoicing/wording.ts";
import { formatEur } from "../numbers/money.ts";

const HIGHEST_CENTS = 99_999_999_999n;
const NAME_LENGTH = 70;
const MOST_BYTES = 331;

/** The text of the EPC's QR code for a SEPA credit transfer. Undefined unless the payer is to make one. */
export function paymentCodeOf(document: InvoiceDocument): string | undefined {
  const { gross, paymentReference } = overviewOf(document);
  const { NameAddress, BankDetails } = issuerOf(document);
  const { IBAN, BIC = "" } = BankDetails[0] ?? {};
  const isTransfer = document.root === "Invoice" && document.PaymentDetails.PaymentMethodType === "U1";
  if (!isTransfer || !IBAN || gross <= 0n || gross > HIGHEST_CENTS) return undefined;
  const [name] = splitIntoLines(plainText(fullNameOf(NameAddress)), NAME_LENGTH);
  // Version 2, in UTF-8. No purpose and no ISO 11649 reference: ours is free text.
  const code = ["BCD", "002", "1", "SCT", BIC, name, IBAN, `EUR${formatEur(gross)}`, "", "", paymentReference].join(
    "\n",
  );
  return new TextEncoder().encode(code).length <= MOST_BYTES ? code : undefined;
}
