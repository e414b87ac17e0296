import { attribute, composite, lenient, list, one, optional, optionalAttribute } from "./description.ts";
import { alphanumeric, code, dateTime, text } from "./value-types.ts";
import { bic, country, iban } from "./values.ts";

export const NAME_LINE_LENGTH = 40;

const name = composite({
  Salutation: optional(text(30)),
  Name1: one(text(NAME_LINE_LENGTH)),
  Name2: lenient(optional(text(NAME_LINE_LENGTH)), optional(text(2 * NAME_LINE_LENGTH))),
  Name3: optional(text(NAME_LINE_LENGTH)),
  Name4: optional(text(NAME_LINE_LENGTH)),
});

export const address = composite({
  Street: optional(text(60)),
  StreetNo: optional(text(20)),
  POBoxNo: optional(text(10)),
  ZIP: one(text(10)),
  City: one(text(40)),
  Country: one(country),
  Phone: optional(text(30)),
  Fax: optional(text(30)),
  Internet: optional(text(120)),
  Email: optional(text(120)),
});

export const nameAddress = composite({ Name: one(name), Address: one(address) });

export const deliveryAddress = composite({
  LocationDescription: lenient(optional(text(35)), optional(text(70))),
  Address: one(composite({ ...address.fields, Country: lenient(one(country), optional(country)) })),
});

export const bankDetails = composite({
  BankName: optional(text(80)),
  BankCountryCode: one(country),
  BIC: optional(bic),
  IBAN: optional(iban),
  BankCode: optional(alphanumeric(15)),
  BankAccountNo: optional(alphanumeric(20)),
  BankAccountOwner: optional(text()),
});

const administrativeContact = composite({
  ContactType: lenient(attribute(text()), optionalAttribute(text())),
  Name1: one(text(40)),
  Competence: optional(text(40)),
  Phone: one(text(30)),
  Fax: optional(text(30)),
  Email: optional(text(120)),
  Internet: optional(text(120)),
});

export const supplier = composite({
  ECNumber: optionalAttribute(text(8)),
  VATNumber: attribute(alphanumeric(14)),
  NameAddress: one(nameAddress),
  BankDetails: list(bankDetails, 1),
  PlaceOfJurisdiction: one(text(40)),
  "DVR-No": one(alphanumeric()),
  CompanyRegistryNo: one(alphanumeric()),
  AdministrativeContact: list(administrativeContact),
});

export const contractPartner = composite({
  ContractPartnerNumber: optionalAttribute(alphanumeric()),
  NameAddress: one(nameAddress),
  BankDetails: list(bankDetails),
});

export const invoiceRecipient = composite({
  InvoiceRecipientNumber: optionalAttribute(alphanumeric(20)),
  NameAddress: one(nameAddress),
  BankDetails: list(bankDetails),
});

export const routingAddress = composite({
  AddressType: attribute(code("ECNumber", "Other")),
  MessageAddress: one(text(120)),
});

export const routingHeader = composite({
  MessageNumber: one(alphanumeric(35)),
  Sender: one(routingAddress),
  Receiver: one(routingAddress),
  DocumentCreationDateTime: one(dateTime),
});
