import { deflateSync, inflateSync } from "node:zlib";
import pMap from "p-map";
import { recipientOf } from "../../domain/invoicing/check-parties.ts";
import { claimOf } from "../../domain/invoicing/claim.ts";
import { invoiceIdentity } from "../../domain/invoicing/identity.ts";
import { fullNameOf } from "../../domain/invoicing/party-details.ts";
import type { InvoiceDocument } from "../../domain/invoicing/schema/document.ts";
import { formatEur, parseEur } from "../../domain/numbers/money.ts";
import { type IncomingInvoice, listItemsOf, waitingKeyOf, xmlKeyOf } from "../../storage/incoming-invoices.ts";
import type { Platform } from "../../storage/platform/platform.ts";

const CONCURRENT_WRITES = 8;
const DECLARED_ENCODING = /^(<\?xml\s[^>]*?encoding\s*=\s*["'])(?!utf-8["'])[^"']*/i;

type Origin = Pick<IncomingInvoice, "tag" | "receipt" | "receivedAt" | "sender">;

/** A checked document, until its whole delivery is known to be sound. An archive can hold thousands. */
export interface CheckedInvoice {
  readonly described: Omit<IncomingInvoice, keyof Origin | "position">;
  readonly deflatedXml: Uint8Array;
}

export function checkedInvoice(
  xml: string,
  document: InvoiceDocument,
  outcome: Pick<IncomingInvoice, "file" | "isCopy" | "isForeign" | "findings" | "recipientFindings" | "tariffCheck">,
): CheckedInvoice {
  const { issuer: issuerVatNumber, number, cancels } = invoiceIdentity(document);
  const described = {
    type: typeOf(document),
    number,
    cancels,
    issuer: fullNameOf(document.Supplier.NameAddress),
    issuerVatNumber,
    addressee: recipientOf(document),
    issuedOn: document.InvoiceDate,
    dueOn: document.PaymentDetails.DueDate,
    grossEur: formatEur(parseEur(document.PaymentDetails.TotalGrossAmount)),
    isSimulation: document.DocumentMode === "SIMU",
    claim: claimOf(document),
    ...outcome,
  };
  // The text is stored as UTF-8, whatever it came in. A signature does not cover the declaration.
  return { described, deflatedXml: deflateSync(xml.replace(DECLARED_ENCODING, "$1UTF-8")) };
}

/** Stores the documents as waiting to be passed on. Call it before the commit, so that no crash loses one. */
export async function keepInvoices(
  { table, reports }: Platform,
  checked: readonly CheckedInvoice[],
  origin: Origin,
): Promise<void> {
  const keep = async ({ described, deflatedXml }: CheckedInvoice, position: number): Promise<void> => {
    const data = { ...described, ...origin, position };
    await reports.put(xmlKeyOf(data), inflateSync(deflatedXml));
    await table.putMany([...listItemsOf(data), { ...waitingKeyOf(data), data }]);
  };
  await pMap(checked, keep, { concurrency: CONCURRENT_WRITES });
}

function typeOf({ root, DocumentType, PaymentDetails }: InvoiceDocument): IncomingInvoice["type"] {
  if (root === "Cancellation") return "cancellation";
  if (DocumentType === "386") return "instalment";
  return parseEur(PaymentDetails.TotalGrossAmount) < 0n ? "credit note" : "invoice";
}
