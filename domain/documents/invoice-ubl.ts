import { QUANTITY_DECIMALS, sumOf } from "../invoicing/figures.ts";
import { issuerOf, localeOfDocument } from "../invoicing/overview.ts";
import type { InvoiceDocument } from "../invoicing/schema/document.ts";
import { formatDecimal } from "../numbers/decimal.ts";
import { formatEur, parseEur } from "../numbers/money.ts";
import { invariant } from "../refusal.ts";
import { earlierOf, laterOf } from "../time/local-date.ts";
import { type XmlContent, xmlWriter } from "../xml-output.ts";
import { paymentLines } from "./payment-text.ts";
import { listed } from "./pdf/notation.ts";
import { LINE_QUANTITY_DECIMALS, type UblLine, ublLinesOf } from "./ubl/lines.ts";
import { missingUblFields } from "./ubl/missing-fields.ts";
import { noteOf } from "./ubl/note.ts";
import { partyElements, VAT_SCHEME } from "./ubl/party-elements.ts";
import {
  isPeppol,
  isUnderRulesOf,
  type PresentParties,
  type TradeParties,
  tradePartiesOf,
} from "./ubl/trade-parties.ts";
import { isSubjectToVat, type VatCategory, type VatSum, vatSumsOf } from "./ubl/vat.ts";

export const UBL_EXTENSION = "ubl.xml";

const UBL = "urn:oasis:names:specification:ubl:schema:xsd";
const EN_16931 = "urn:cen.eu:en16931:2017";
const PEPPOL = "urn:fdc:peppol.eu:2017:poacc";
/** The codes of UNTDID 4461. */
const MEANS = { transfer: "30", standingAgreement: "57", directDebit: "59", setOff: "97" };
const INVOICED_OBJECT = "130";

/** A credit note states what the buyer gets back, so its `sign` turns the seller's claim round. */
const INVOICE = { root: "Invoice", quantity: "InvoicedQuantity", sign: 1n, type: "380", selfBilledType: "389" };
const CREDIT_NOTE = { root: "CreditNote", quantity: "CreditedQuantity", sign: -1n, type: "381", selfBilledType: "261" };
const INSTALMENT = { ...INVOICE, type: "386" };
type Kind = typeof INVOICE;

const writeXml = xmlWriter();

/** One of the product's own documents by EN 16931, as Peppol BIS 3 if both parties have an id; or what that lacks. */
export function invoiceUbl(
  document: InvoiceDocument,
  present: PresentParties = {},
): { readonly xml: string } | { readonly missing: readonly string[] } {
  const parties = tradePartiesOf(document, present);
  const missing = missingUblFields(parties, isSubjectToVat(document)).map(({ message }) => message);
  if (missing.length > 0) return { missing };

  const locale = localeOfDocument(document);
  const kind = kindOf(document, parties);
  const lines = ublLinesOf(document, locale);
  const sums = vatSumsOf(document);
  const categories = new Map(sums.flatMap(({ rates, category }) => rates.map((rate) => [rate, category])));
  invariant(
    sumOf(lines, ({ cents }) => cents) === sumOf(sums, ({ net }) => net),
    `the lines of ${document.InvoiceNumber} must add up to its sums`,
  );
  const content = {
    "@xmlns": `${UBL}:${kind.root}-2`,
    "@xmlns:cac": `${UBL}:CommonAggregateComponents-2`,
    "@xmlns:cbc": `${UBL}:CommonBasicComponents-2`,
    ...profileOf(parties),
    "cbc:ID": document.InvoiceNumber,
    "cbc:IssueDate": document.InvoiceDate,
    "cbc:DueDate": kind === CREDIT_NOTE ? undefined : document.PaymentDetails.DueDate,
    [`cbc:${kind.root}TypeCode`]: parties.isSelfBilled ? kind.selfBilledType : kind.type,
    "cbc:Note": noteOf(document, parties, locale),
    "cbc:DocumentCurrencyCode": document.PaymentDetails.Currency,
    "cbc:BuyerReference": document.CustomerReference ?? document.DebitorAccount ?? document.ReferenceNumber,
    "cac:InvoicePeriod": periodElement([document.Custom?.Period, ...lines.map(({ days }) => days)]),
    "cac:BillingReference": citedBy(document).map((cited) => ({
      "cac:InvoiceDocumentReference": { "cbc:ID": cited.Number, "cbc:IssueDate": cited.Date },
    })),
    ...partyElements(parties, {
      isSubjectToVat: isSubjectToVat(document),
      creditorId: document.Custom?.Mandate?.CreditorId,
    }),
    "cac:PaymentMeans": paymentElement(document, parties, kind),
    "cac:PaymentTerms": { "cbc:Note": listed(paymentLines(document, locale)) },
    ...totalElements(sums, parseEur(document.PaymentDetails.TotalGrossAmount), kind),
    [`cac:${kind.root}Line`]: lines.map((line, index) => ({
      "cbc:ID": index + 1,
      ...lineElement(line, categories.get(line.rate) as VatCategory, kind),
    })),
  };
  return { xml: writeXml({ [kind.root]: content }) };
}

function kindOf(document: InvoiceDocument, parties: TradeParties): Kind {
  const gross = parseEur(document.PaymentDetails.TotalGrossAmount);
  if (document.root === "Cancellation") return gross > 0n ? INVOICE : CREDIT_NOTE;
  // A Dutch credit note must cite an invoice. One that has none to cite is an invoice with a negative total.
  const mayBeCreditNote = !isDutch(parties) || citedBy(document).length > 0;
  if (gross < 0n && mayBeCreditNote) return CREDIT_NOTE;
  return document.DocumentType === "386" ? INSTALMENT : INVOICE;
}

function isDutch(parties: TradeParties): boolean {
  return isPeppol(parties) && !parties.isSelfBilled && isUnderRulesOf("NL", parties.seller);
}

function profileOf(parties: TradeParties): XmlContent {
  if (!isPeppol(parties)) return { "cbc:CustomizationID": EN_16931 };
  const process = `${PEPPOL}:${parties.isSelfBilled ? "selfbilling" : "billing"}`;
  return { "cbc:CustomizationID": `${EN_16931}#compliant#${process}:3.0`, "cbc:ProfileID": `${process}:01:1.0` };
}

function citedBy({ Custom, OriginalInvoice }: InvoiceDocument): readonly { Number: string; Date?: string }[] {
  return Custom?.Corrects ?? (OriginalInvoice ? [{ Number: OriginalInvoice }] : []);
}

/** From the first of all these days to the last. */
function periodElement(periods: readonly UblLine["days"][]): XmlContent | undefined {
  const known = periods.filter((days) => days !== undefined);
  if (known.length === 0) return undefined;
  return {
    "cbc:StartDate": known.map(({ From }) => From).reduce(earlierOf),
    "cbc:EndDate": known.map(({ To }) => To).reduce(laterOf),
  };
}

function paymentElement(document: InvoiceDocument, parties: TradeParties, kind: Kind): XmlContent {
  const { DueDate, PaymentReference, PaymentMethodType, BankDetails: payersAccount } = document.PaymentDetails;
  const mandate = document.Custom?.Mandate;
  const by = (code: string): XmlContent => ({
    "cbc:PaymentMeansCode": code,
    "cbc:PaymentDueDate": kind === CREDIT_NOTE ? DueDate : undefined,
    "cbc:PaymentID": PaymentReference,
  });
  if (document.root === "Cancellation") return by(isDutch(parties) ? MEANS.standingAgreement : MEANS.setOff);
  if (mandate) {
    const debit = { "cbc:ID": mandate.Id, "cac:PayerFinancialAccount": { "cbc:ID": payersAccount?.IBAN } };
    return { ...by(MEANS.directDebit), "cac:PaymentMandate": debit };
  }
  const account = PaymentMethodType === "K1" ? payersAccount : issuerOf(document).BankDetails[0];
  return {
    ...by(MEANS.transfer),
    "cac:PayeeFinancialAccount": {
      "cbc:ID": account?.IBAN,
      "cbc:Name": account?.BankAccountOwner,
      "cac:FinancialInstitutionBranch": account?.BIC && { "cbc:ID": account.BIC },
    },
  };
}

function totalElements(sums: readonly VatSum[], payable: bigint, { sign }: Kind): XmlContent {
  const net = sumOf(sums, (sum) => sum.net);
  const vat = sumOf(sums, (sum) => sum.vat);
  const rounding = payable - net - vat;
  return {
    "cac:TaxTotal": {
      "cbc:TaxAmount": amount(sign * vat),
      "cac:TaxSubtotal": sums.map((sum) => ({
        "cbc:TaxableAmount": amount(sign * sum.net),
        "cbc:TaxAmount": amount(sign * sum.vat),
        "cac:TaxCategory": categoryElement(sum.category),
      })),
    },
    "cac:LegalMonetaryTotal": {
      "cbc:LineExtensionAmount": amount(sign * net),
      "cbc:TaxExclusiveAmount": amount(sign * net),
      "cbc:TaxInclusiveAmount": amount(sign * (net + vat)),
      "cbc:PayableRoundingAmount": rounding === 0n ? undefined : amount(sign * rounding),
      "cbc:PayableAmount": amount(sign * payable),
    },
  };
}

function lineElement(line: UblLine, { code, percent }: VatCategory, { sign, quantity }: Kind): XmlContent {
  const inUnit = (figure: string): XmlContent => ({ "@unitCode": line.unit, "#text": figure });
  return {
    "cbc:Note": line.note || undefined,
    [`cbc:${quantity}`]: inUnit(formatDecimal(sign * line.quantity, LINE_QUANTITY_DECIMALS, 0)),
    "cbc:LineExtensionAmount": amount(sign * line.cents),
    "cac:InvoicePeriod": periodElement([line.days]),
    "cac:DocumentReference": line.point && { "cbc:ID": line.point, "cbc:DocumentTypeCode": INVOICED_OBJECT },
    "cac:Item": {
      "cbc:Description": line.description || undefined,
      "cbc:Name": line.name,
      "cac:SellersItemIdentification": line.product && { "cbc:ID": line.product },
      "cac:ClassifiedTaxCategory": categoryElement({ code, percent }),
    },
    "cac:Price": {
      "cbc:PriceAmount": { "@currencyID": "EUR", "#text": formatDecimal(line.price, QUANTITY_DECIMALS, 2) },
      "cbc:BaseQuantity": line.baseQuantity && inUnit(line.baseQuantity),
    },
  };
}

function categoryElement({ code, percent, reasonCode, reason }: VatCategory): XmlContent {
  return {
    "cbc:ID": code,
    "cbc:Percent": percent,
    "cbc:TaxExemptionReasonCode": reasonCode,
    "cbc:TaxExemptionReason": reason,
    "cac:TaxScheme": VAT_SCHEME,
  };
}

function amount(cents: bigint): XmlContent {
  return { "@currencyID": "EUR", "#text": formatEur(cents) };
}
