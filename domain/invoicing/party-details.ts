import type { Party } from "../market/master-data.ts";
import { isTaxed } from "./figures.ts";
import { fittedId, NOT_STATED, shortened } from "./fitting.ts";
import { compactNumber } from "./identity.ts";
import type { BankDetails, NameAddress, RoutingAddress, Supplier } from "./schema/document.ts";
import { address, NAME_LINE_LENGTH, supplier } from "./schema/parties.ts";
import { alphanumeric, pattern, type ValueType } from "./schema/value-types.ts";
import { joinLines, splitIntoLines } from "./text-lines.ts";
import { plainText } from "./wording.ts";

const NAME_LINES = 4;
const REFERENCE_LENGTH = 20;
const EC_NUMBER = /^[A-Z]{2}\d{6}$/;
const GENERAL_CONTACT = "Allgemein";
/** How many characters of an IBAN, after the check digits, are the national bank code. */
const BANK_CODE_LENGTHS: Readonly<Record<string, number>> = { AT: 5, BE: 3, CH: 5, DE: 8, FR: 5, LU: 3, NL: 4 };

/** A cell of the parties file that holds up an invoice. */
export interface MissingField {
  readonly party: string;
  /** The column. */
  readonly field: string;
  /** One sentence with party, column and remedy. */
  readonly message: string;
}

type Column = keyof ReturnType<typeof detailsOf>;

const COLUMN_TYPES: Readonly<Record<Column, Pick<ValueType, "expected" | "read">>> = {
  name: {
    expected: `a name that fits ${NAME_LINES} lines of ${NAME_LINE_LENGTH} characters`,
    read: (name) => (splitIntoLines(name, NAME_LINE_LENGTH).length <= NAME_LINES ? name : undefined),
  },
  vat_number: supplier.fields.VATNumber.type,
  street: address.fields.Street.type,
  zip: address.fields.ZIP.type,
  city: address.fields.City.type,
  country: address.fields.Country.type,
  iban: pattern(/^[A-Z]{2}\d{2}[A-Z\d]{11,30}$/, "an IBAN"),
};

/** The party's data as an invoice writes it, by column. Empty means not given. */
export function detailsOf(
  party: Party,
): Record<"name" | "vat_number" | "street" | "zip" | "city" | "country" | "iban", string> {
  const plain = (text: string | undefined): string => plainText(text ?? "");
  return {
    name: plain(party.name),
    vat_number: compactNumber(plain(party.vatNumber)),
    street: plain(party.street),
    zip: plain(party.zip),
    city: plain(party.city),
    country: plain(party.country).toUpperCase(),
    iban: compactNumber(plain(party.iban)),
  };
}

/** Empty if a run's invoice can be drafted. Only a recipient that is not taxable needs no VAT number. */
export function missingInvoiceFields(party: Party, issuer: Party | undefined): MissingField[] {
  const ofIssuer = issuer ? faultsOf(issuer, {}) : [];
  if (party.id === issuer?.id) return ofIssuer;
  return [...faultsOf(party, { vat_number: party.vatTreatment !== "not_taxable" }), ...ofIssuer];
}

interface Billed {
  readonly issuer: Party;
  readonly payer: Party;
  readonly recipient?: Party;
  readonly isSelfBilled: boolean;
  readonly rates: readonly string[];
  /** Cents. */
  readonly payerOwes: bigint;
}

/**
 * For the documents of contracts. An issuer that charges no VAT, such as a small association, needs no VAT number,
 * and a payer needs one only for a reverse charge. A payer needs an IBAN only as the seller, or to be paid.
 */
export function missingFields({ issuer, payer, recipient, isSelfBilled, rates, payerOwes }: Billed): MissingField[] {
  const isReverseCharge = payer.vatTreatment === "reverse_charge";
  const faults = [
    ...faultsOf(payer, { vat_number: isReverseCharge, iban: isSelfBilled || payerOwes < 0n }),
    ...(recipient ? faultsOf(recipient, { vat_number: false, iban: false }) : []),
    ...faultsOf(issuer, { vat_number: isReverseCharge || (!isSelfBilled && rates.some(isTaxed)) }),
  ];
  return [...new Map(faults.map((fault) => [fault.message, fault])).values()];
}

/** A column is needed unless `needs` says otherwise. */
function faultsOf(party: Party, needs: Partial<Record<Column, boolean>>): MissingField[] {
  return Object.entries(detailsOf(party)).flatMap(([field, value]) => {
    const { read, expected } = COLUMN_TYPES[field as Column];
    const isFine = value === "" ? needs[field as Column] === false : read(value) !== undefined;
    if (isFine) return [];
    const fault = value === "" ? "is missing" : `does not fit an invoice, which takes ${expected}`;
    return [{ party: party.id, field, message: `${field} of ${party.id} ${fault}` }];
  });
}

export function nameAddressOf(party: Party): NameAddress {
  const { name, street, zip, city, country } = detailsOf(party);
  const [Name1 = "", Name2, Name3, Name4] = splitIntoLines(name, NAME_LINE_LENGTH);
  return { Name: { Name1, Name2, Name3, Name4 }, Address: { Street: street, ZIP: zip, City: city, Country: country } };
}

export function fullNameOf({ Name: { Name1, Name2, Name3, Name4 } }: NameAddress): string {
  const lines = [Name1, Name2, Name3, Name4].filter((line) => line !== undefined);
  return joinLines(lines, NAME_LINE_LENGTH);
}

/** The schema wants a BIC or the national bank code and account. The IBAN contains the latter two. */
export function bankDetailsOf(party: Party): BankDetails {
  const { iban, name } = detailsOf(party);
  const account = { BankCountryCode: iban.slice(0, 2), BIC: party.bic, IBAN: iban, BankAccountOwner: name };
  const national = iban.slice(4);
  const length = BANK_CODE_LENGTHS[account.BankCountryCode];
  if (length === undefined || national.length - length > REFERENCE_LENGTH) return account;
  return { ...account, BankCode: national.slice(0, length), BankAccountNo: national.slice(length) };
}

export function accountsOf(party: Party): BankDetails[] {
  return detailsOf(party).iban === "" ? [] : [bankDetailsOf(party)];
}

export function supplierOf(seller: Party): Supplier {
  const { Name, Address } = nameAddressOf(seller);
  const [Phone, Internet, Email] = [seller.phone, seller.website, seller.email].map((one) => one && plainText(one));
  const contact = {
    ContactType: GENERAL_CONTACT,
    Name1: shortened(seller.contact ?? seller.name, NAME_LINE_LENGTH),
    Phone: Phone ?? NOT_STATED,
    Email,
    Internet,
  };
  return {
    ECNumber: ecNumberOf(seller),
    VATNumber: detailsOf(seller).vat_number || NOT_STATED,
    NameAddress: { Name, Address: { ...Address, Phone, Internet, Email } },
    BankDetails: accountsOf(seller),
    PlaceOfJurisdiction: plainText(seller.jurisdiction ?? NOT_STATED),
    // Austria's register of data processing was closed in 2018.
    "DVR-No": NOT_STATED,
    CompanyRegistryNo: inSchemaAlphabet(seller.registerNumber ?? "") || NOT_STATED,
    AdministrativeContact: seller.contact || Phone ? [contact] : [],
  };
}

/** `RPM Liège 12/34` becomes `RPM Liege 12-34`. */
function inSchemaAlphabet(text: string): string {
  const fits = (character: string | undefined): boolean => alphanumeric().read(character ?? "") !== undefined;
  return Array.from(plainText(text), (one) => [one, one.normalize("NFD")[0]].find(fits) ?? "-").join("");
}

export function ecNumberOf({ id }: Party): string | undefined {
  return EC_NUMBER.test(id) ? id : undefined;
}

export function routingAddressOf(party: Party): RoutingAddress {
  return { AddressType: ecNumberOf(party) ? "ECNumber" : "Other", MessageAddress: party.id };
}

export function referenceNumberOf({ id }: Party): string {
  return fittedId(id, REFERENCE_LENGTH);
}
