import { parseAccount } from "../../domain/billing/payers.ts";
import { invoiceKeyOf } from "../../storage/invoice-files.ts";
import { mailOnce } from "../mail/mail-once.ts";
import type { Issuers } from "./issuers.ts";
import type { StoredDocument } from "./store-document.ts";

/** Sends a document to its recipient, with every form attached. */
export function mailInvoice(
  { platform, parties }: Issuers,
  stored: StoredDocument,
  isByOperator: boolean,
): Promise<void> {
  const { invoice, forms } = stored;
  const { issuer, number, grossEur, dueOn } = invoice;
  const party = invoice.recipient === undefined ? invoice.party : parseAccount(invoice.recipient).id;
  const isMarketMail = isByOperator && !invoice.isCustomer && parties.has(party);
  const stated = stored.document.Custom?.Mandate;
  const mandate = stated && { id: stated.Id, creditorId: stated.CreditorId };
  return mailOnce(platform, {
    key: `invoice/${issuer}/${number}`,
    party,
    issuer: isMarketMail ? undefined : issuer,
    kind: "invoice",
    values: { issuer: parties.get(issuer)?.name ?? issuer, number, grossEur, dueOn, title: titleOf(stored), mandate },
    attachments: Object.keys(forms).map((extension) => ({
      bucket: "invoices",
      key: invoiceKeyOf(invoice, extension),
      name: `${number}.${extension}`,
    })),
  });
}

function titleOf({ invoice, document }: StoredDocument): "cancellation" | "selfBilled" | "instalment" | undefined {
  if (invoice.type === "cancellation") return "cancellation";
  if (invoice.isSelfBilled) return "selfBilled";
  return document.DocumentType === "386" ? "instalment" : undefined;
}
