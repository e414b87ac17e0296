import { DEFAULT_LANGUAGE, type Language } from "../locales/language.ts";
import { LOCALES, type Locale } from "../locales/locale.ts";
import type { Party } from "../market/master-data.ts";
import { formatEur } from "../numbers/money.ts";
import { sortedBy, sortedUnique } from "../ordering.ts";
import type { LocalDate } from "../time/local-date.ts";
import { isBooked, NOT_TAXABLE, netOf, rateOf, vatOf, vatOn } from "./figures.ts";
import { described, headerLines, textNumber } from "./fitting.ts";
import { assertValid, envelopeOf, type Issuing, paymentReferenceOf } from "./issuing.ts";
import {
  accountsOf,
  bankDetailsOf,
  detailsOf,
  nameAddressOf,
  referenceNumberOf,
  routingAddressOf,
  supplierOf,
} from "./party-details.ts";
import type { Extension, Invoice, PaymentDetails, PaymentPosition } from "./schema/document.ts";
import { ELECTRICITY } from "./schema/values.ts";
import { plainText } from "./wording.ts";

/* What every invoice has, whatever it bills: parties, header, sums and payment. */

export interface CitedInvoice {
  readonly number: string;
  readonly issuedOn: LocalDate;
}

/** The payer's leave to collect by SEPA direct debit. */
export interface DebitMandate {
  readonly id: string;
  readonly creditorId: string;
  readonly iban: string;
}

export interface DocumentOrder extends Issuing {
  readonly issuer: Party;
  readonly payer: Party;
  /** Gets the document in the payer's place. */
  readonly recipient?: Party;
  readonly paymentDue: LocalDate;
  readonly language?: Language;
  /** The earlier invoices to which this one bills the difference. */
  readonly corrects?: readonly CitedInvoice[];
  readonly mandate?: DebitMandate;
}

type Parts = "ConsumptionItem" | "IndividualItem" | "PaymentPosition" | "PaymentInfoPosition";

/** Amounts are the seller's claim, so those of a self-billed document have the opposite sign of the payer's. */
export interface Content extends Partial<Pick<Invoice, Parts | "Labeling" | "CustomerInfo">> {
  readonly type: Invoice["DocumentType"];
  readonly isSelfBilled?: boolean;
  readonly subject: string;
  readonly comment?: string;
  readonly points?: readonly string[];
  /** The rates that get a sum even without a line. */
  readonly rates?: readonly string[];
  readonly extension: Pick<Extension, "Period"> & Partial<Pick<Extension, "OtherReadings" | "Chart">>;
}

export function localeOf({ language = DEFAULT_LANGUAGE }: Pick<DocumentOrder, "language">): Locale {
  return LOCALES[language];
}

export function draftDocument(order: DocumentOrder, content: Content): Invoice {
  const { issuer, payer, recipient } = order;
  const { isSelfBilled, ConsumptionItem = [], IndividualItem = [] } = content;
  const locale = localeOf(order);
  const seller = isSelfBilled ? payer : issuer;
  const buyer = isSelfBilled ? issuer : payer;
  const positions = [...sumPositions(order, content), ...(content.PaymentPosition ?? [])];
  const gross = netOf(positions) + vatOf(positions);
  const payment = paymentOf(order, buyer, gross, isSelfBilled ? -gross : gross);
  const mandate = payment.PaymentMethodType === "E1" ? order.mandate : undefined;
  const corrected = sortedBy(order.corrects ?? [], ({ issuedOn, number }) => `${issuedOn} ${number}`);
  const points = sortedUnique(content.points ?? []);

  return assertValid({
    root: "Invoice",
    ...envelopeOf(order, routingAddressOf(issuer), routingAddressOf(recipient ?? payer)),
    DocumentType: content.type,
    OriginalInvoice: corrected.at(-1)?.number,
    ReferenceNumber: referenceNumberOf(payer),
    DebitorAccount: payer.id,
    MeteringPointInfo: { MeteringPointCount: String(points.length), MeteringPoint: points },
    AddHeaderInformation: [
      ...headerLines("DocumentTitle", titleOf(content, gross, locale)),
      ...headerLines("ShortComment", content.subject),
      ...headerLines("HeaderComment", content.comment),
      ...headerLines("FooterComment", issuer.footer),
      ...corrected.flatMap(({ number, issuedOn }, index) =>
        headerLines(textNumber(index), locale.words.invoice.corrects(number, locale.date(issuedOn))),
      ),
    ],
    CustomerInfo: content.CustomerInfo ?? [],
    PaymentDetails: payment,
    Supplier: supplierOf(seller),
    ContractPartner: {
      ContractPartnerNumber: referenceNumberOf(buyer),
      NameAddress: nameAddressOf(buyer),
      BankDetails: accountsOf(buyer),
    },
    InvoiceRecipient: recipient && {
      InvoiceRecipientNumber: referenceNumberOf(recipient),
      NameAddress: nameAddressOf(recipient),
      BankDetails: [],
    },
    Labeling: content.Labeling ?? [],
    ConsumptionItem,
    IndividualItem,
    PaymentPosition: positions,
    PaymentInfoPosition: content.PaymentInfoPosition ?? [],
    Custom: {
      Language: locale.language,
      VatTreatment: payer.vatTreatment,
      RegisterNumber: issuer.registerNumber && plainText(issuer.registerNumber),
      SellerPeppolId: seller.peppolId,
      BuyerPeppolId: buyer.peppolId,
      SelfBilledBy: isSelfBilled ? supplierOf(issuer) : undefined,
      Mandate: mandate && { Id: mandate.id, CreditorId: mandate.creditorId },
      Corrects: corrected.map(({ number, issuedOn }) => ({ Number: number, Date: issuedOn })),
      OtherReadings: [],
      Chart: [],
      ...content.extension,
    },
  });
}

function titleOf({ type, isSelfBilled }: Content, gross: bigint, { words: { titles } }: Locale): string {
  if (isSelfBilled) return gross < 0n ? titles.selfBilledClaim : titles.selfBilled;
  if (type === "386") return titles.instalment;
  return gross < 0n ? titles.creditNote : titles.invoice;
}

/** One sum per rate, the highest first, with the VAT rounded once. */
function sumPositions(order: DocumentOrder, content: Content): PaymentPosition[] {
  const { ConsumptionItem = [], IndividualItem = [], rates = [], subject } = content;
  const lines = [
    ...ConsumptionItem.flatMap((item) => item.ConsumptionBillingPositions),
    ...IndividualItem.flatMap((item) => item.IndividualBillingPosition),
  ];
  const byRate = Map.groupBy(lines.filter(isBooked), rateOf);
  const heightOf = (rate: string): number => (rate === NOT_TAXABLE ? -1 : Number(rate));
  const allRates = [...new Set([...byRate.keys(), ...rates])].sort((left, right) => heightOf(right) - heightOf(left));
  return allRates.map((rate) => {
    const net = netOf(byRate.get(rate) ?? []);
    const { short, notes } = described(subject, [vatNote(order, rate)]);
    return {
      PaymentPositionQualifier: "FAKT",
      Sector: ELECTRICITY,
      Description: short,
      NetAmount: formatEur(net),
      VATPercentage: rate,
      VATAmount: formatEur(vatOn(net, rate)),
      AdditionalText: notes,
    };
  });
}

/** What the law wants said where no VAT is charged. */
export function vatNote(order: DocumentOrder, rate: string): string | undefined {
  const { invoice: words } = localeOf(order).words;
  if (rate === NOT_TAXABLE) return words.notTaxable;
  return order.payer.vatTreatment === "reverse_charge" && Number(rate) === 0 ? words.reverseCharge : undefined;
}

function paymentOf(order: DocumentOrder, buyer: Party, gross: bigint, payerOwes: bigint): PaymentDetails {
  const { payer, mandate, number, paymentDue } = order;
  const details = {
    VATNumber: detailsOf(buyer).vat_number || undefined,
    DueDate: paymentDue,
    TotalGrossAmount: formatEur(gross),
    Currency: "EUR",
    PaymentReference: paymentReferenceOf(number),
  } as const;
  if (payerOwes < 0n) return { ...details, PaymentMethodType: "K1", BankDetails: bankDetailsOf(payer) };
  if (payerOwes === 0n || !mandate) return { ...details, PaymentMethodType: "U1" };
  const account = bankDetailsOf({ ...payer, iban: mandate.iban, bic: undefined });
  return { ...details, PaymentMethodType: "E1", BankDetails: account };
}
