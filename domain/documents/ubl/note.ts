import { remarksOf } from "../../invoicing/draft-cancellation.ts";
import { headerText, inFull } from "../../invoicing/fitting.ts";
import { fullNameOf } from "../../invoicing/party-details.ts";
import type { InvoiceDocument } from "../../invoicing/schema/document.ts";
import type { Locale } from "../../locales/locale.ts";
import { parseEur } from "../../numbers/money.ts";
import { addressLines, listed } from "../pdf/notation.ts";
import type { TradeParties } from "./trade-parties.ts";

/** Says that a note is general information. Without it, three characters between two # would be read as such a code. */
const SUBJECT_CODE = "#AAI#";

/** All that the document says in words, line by line. Peppol allows only one note. */
export function noteOf(document: InvoiceDocument, parties: TradeParties, locale: Locale): string {
  const { pdf: words, invoice } = locale.words;
  const title = headerText(document, "DocumentTitle");
  const recipient = document.InvoiceRecipient?.NameAddress;
  const customerInfo = document.root === "Invoice" ? document.CustomerInfo : [];
  const lines = [
    document.DocumentMode === "SIMU" ? words.simulated(title) : title,
    headerText(document, "ShortComment"),
    headerText(document, "HeaderComment"),
    remarksOf(document),
    parties.isSelfBilled && words.selfBilling(parties.buyer.name, parties.seller.name),
    recipient && invoice.sentTo(listed([fullNameOf(recipient), ...addressLines(locale, recipient.Address)], ", ")),
    ...document.PaymentInfoPosition.map((position) => {
      const vat = parseEur(position.VATAmount);
      return listed([
        inFull(position.Description, position.AdditionalText).description,
        words.includingVat(locale.eur(parseEur(position.NetAmount) + vat), locale.eur(vat)),
        position.DueDate && words.dueOn(locale.date(position.DueDate)),
      ]);
    }),
    ...customerInfo
      .flatMap(({ CustomerInfoPosition }) => CustomerInfoPosition)
      .map(({ CustomerInfoTitle, text }) => listed([CustomerInfoTitle, text], ": ")),
    headerText(document, "FooterComment"),
  ];
  const note = listed(lines, "\n");
  return note.includes("#") ? `${SUBJECT_CODE}${note}` : note;
}
