import { remarksOf } from "../invoicing/draft-cancellation.ts";
import { issuerOf, overviewOf } from "../invoicing/overview.ts";
import type { InvoiceDocument } from "../invoicing/schema/document.ts";
import type { Locale } from "../locales/locale.ts";
import { absolute } from "../numbers/decimal.ts";
import { accountLines, listed } from "./pdf/notation.ts";

/** What the reader is to do, then the details for doing it. */
export function paymentLines(document: InvoiceDocument, locale: Locale): (string | undefined)[] {
  const { pdf: words } = locale.words;
  const { cancels, gross, dueOn, paymentReference } = overviewOf(document);
  if (cancels) {
    const reason = remarksOf(document);
    return [words.cancelled(cancels), reason && words.reason(reason)];
  }
  if (gross === 0n) return [words.nothingToPay];
  const amount = locale.eur(absolute(gross));
  const due = locale.date(dueOn);
  const reference = words.reference(paymentReference);
  const payersAccount = listed(accountLines(locale, document.PaymentDetails.BankDetails));
  const mandate = document.Custom?.Mandate;
  if (gross < 0n) return [words.wePay(amount, due), payersAccount, reference];
  if (mandate) return [words.weCollect(amount, due), payersAccount, words.mandate(mandate.Id, mandate.CreditorId)];
  return [words.pleasePay(amount, due), listed(accountLines(locale, issuerOf(document).BankDetails[0])), reference];
}
