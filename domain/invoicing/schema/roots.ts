import {
  attribute,
  composite,
  content,
  foreign,
  incompleteComposite,
  list,
  one,
  optional,
  optionalAttribute,
} from "./description.ts";
import { EXTENSION_NAMESPACE, extension } from "./extension.ts";
import { consumptionItem, individualItem } from "./items.ts";
import { bankDetails, contractPartner, invoiceRecipient, routingHeader, supplier } from "./parties.ts";
import { alphanumeric, code, date, pattern, percentage, text, wholeNumber } from "./value-types.ts";
import { additionalText, amount, sector, TEXT_NUMBERS } from "./values.ts";

/* ebUtilities Invoice 02.00: the two root elements, and what stands directly under them. */

export const INVOICE_NAMESPACE = "http://www.ebutilities.at/invoice/02p00";
export const SIGNATURE_NAMESPACE = "http://www.w3.org/2000/09/xmldsig#";
export const HEADER_TEXT_LENGTH = 120;

const meteringPointInfo = incompleteComposite({
  MeteringPointCount: optionalAttribute(wholeNumber(9)),
  MeteringPoint: list(text(33)),
});

const headerInformationCode = code(
  "DocumentTitle",
  "ShortComment",
  "LogoURL",
  "StyleSheetURL",
  "HeaderComment",
  "FooterComment",
  "LayoutID",
  ...TEXT_NUMBERS,
);

export const headerInformation = composite({
  AddHeaderInformationCode: attribute(headerInformationCode),
  text: content(text(HEADER_TEXT_LENGTH)),
});

const customerInfoPosition = composite({
  LineNumber: attribute(wholeNumber(18)),
  CustomerInfoTitle: attribute(text(120)),
  text: content(text(500)),
});

const customerInfo = composite({
  CustomerInfoType: attribute(text()),
  CustomerInfoIdentifier: attribute(text(22), "CustomerInfoIdentifizier"),
  CustomerInfoPosition: list(customerInfoPosition, 0, 10),
});

const labelPosition = incompleteComposite({
  LabelingUOM: optionalAttribute(code("%", "g/kWh"), "LabelUOM"),
  EnergySourceType: optionalAttribute(text(), "EnergySouceType"),
  LabelValue: one(pattern(/^\d{1,3}(\.\d{0,7})?$/, "a decimal with up to 3 digits before the point and 7 after it")),
});

const labeling = incompleteComposite({
  LabelKind: optionalAttribute(text(50)),
  AddInformation: consumptionItem.fields.AddInformation,
  AdditionalText: list(additionalText),
  LabelPosition: list(labelPosition, 1),
});

export const paymentDetails = composite({
  /** The recipient's. */
  VATNumber: optionalAttribute(alphanumeric(14)),
  DueDate: one(date),
  TotalGrossAmount: one(amount),
  Currency: one(code("EUR")),
  /** Debit, collection, transfer; payout to an account, by post; carried over, written off, collective account. */
  PaymentMethodType: one(code("A1", "E1", "U1", "K1", "P1", "S1", "S2", "S3")),
  PaymentReference: one(alphanumeric(12)),
  CollectiveInvoiceNumber: optional(alphanumeric(20)),
  BankDetails: optional(bankDetails),
  AdditionalText: optional(additionalText),
});

const taxedSum = {
  Sector: optional(sector),
  Description: one(text(50)),
  NetAmount: one(amount),
  VATPercentage: one(percentage),
  VATAmount: one(amount),
};

export const paymentPosition = composite({
  /** Sum of the booked lines, instalment now due, instalments paid, payment on account, other claim, deposit. */
  PaymentPositionQualifier: attribute(code("FAKT", "TZBA", "TZBG", "AKON", "SOFG", "KAUT")),
  ...taxedSum,
  AdditionalText: list(additionalText),
});

const paymentInfoPosition = composite({
  /** Instalments demanded so far, the future instalment. */
  PaymentInfoPositionQualifier: attribute(code("TZBV", "TZBK")),
  ...taxedSum,
  DueDate: optional(date),
  AdditionalText: list(additionalText),
});

const envelope = {
  SchemaVersion: attribute(code("02.00")),
  DocumentMode: attribute(code("ORIG", "DUPL", "SIMU")),
  LegalInvoiceType: attribute(code("DSIG", "PAP", "PDFDSIG", "PDFSAMDSIG", "PAPSAM")),
  RoutingHeader: one(routingHeader),
};

const references = {
  ReferenceNumber: one(alphanumeric(20)),
  DebitorAccount: optional(text(80)),
  CustomerReference: optional(alphanumeric(25)),
  MeteringPointInfo: one(meteringPointInfo),
  InvoiceDate: one(date),
  AddHeaderInformation: list(headerInformation),
};

const parties = {
  PaymentDetails: one(paymentDetails),
  Supplier: one(supplier),
  ContractPartner: one(contractPartner),
  InvoiceRecipient: optional(invoiceRecipient),
};

const totals = {
  PaymentPosition: list(paymentPosition, 1),
  PaymentInfoPosition: list(paymentInfoPosition),
  Custom: optional(foreign(EXTENSION_NAMESPACE, "Extension", extension)),
};

export const ROOTS = {
  Invoice: composite({
    ...envelope,
    /** A settlement, or an instalment. */
    DocumentType: one(code("82", "386")),
    InvoiceNumber: one(alphanumeric(20)),
    OriginalInvoice: optional(alphanumeric(20)),
    ...references,
    CustomerInfo: list(customerInfo),
    ...parties,
    Labeling: list(labeling),
    ConsumptionItem: list(consumptionItem),
    IndividualItem: list(individualItem),
    ...totals,
  }),
  Cancellation: composite({
    ...envelope,
    /** Of a settlement, or of an instalment. */
    DocumentType: one(code("81", "83")),
    InvoiceNumber: one(alphanumeric(20)),
    OriginalInvoice: one(alphanumeric(20)),
    ...references,
    ...parties,
    ...totals,
  }),
};
