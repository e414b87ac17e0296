import { createHash } from "node:crypto";
import type { Party } from "../market/master-data.ts";
import { compactNumber } from "./identity.ts";
import type { BankDetails, NameAddress, RoutingAddress, Supplier } from "./schema/document.ts";
import { address, NAME_LINE_LENGTH, supplier } from "./schema/parties.ts";
import { alphanumeric, pattern, type ValueType } from "./schema/value-types.ts";
import { joinLines, splitIntoLines } from "./text-lines.ts";
import { plainText } from "./wording.ts";

const NAME_LINES = 4;
const REFERENCE_LENGTH = 20;
const EC_NUMBER = /^[A-Z]{2}\d{6}$/;
/** For elements that the schema demands and the master data does not hold. */
const NOT_STATED = "-";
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

/** Empty if the invoice can be drafted. Only a recipient that is not taxable needs no VAT number. */
export function missingInvoiceFields(party: Party, issuer: Party | undefined): MissingField[] {
  const ofIssuer = issuer ? faultsOf(issuer, true) : [];
  return party.id === issuer?.id ? ofIssuer : [...faultsOf(party, party.vatTreatment !== "not_taxable"), ...ofIssuer];
}

function faultsOf(party: Party, needsVatNumber: boolean): MissingField[] {
  return Object.entries(detailsOf(party)).flatMap(([field, value]) => {
    const { read, expected } = COLUMN_TYPES[field as Column];
    const isFine = value === "" ? field === "vat_number" && !needsVatNumber : read(value) !== undefined;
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

/** The schema wants a BIC or the national bank code and account. No BIC is known, but the IBAN contains the others. */
export function bankDetailsOf(party: Party): BankDetails {
  const { iban, name } = detailsOf(party);
  const account = { BankCountryCode: iban.slice(0, 2), IBAN: iban, BankAccountOwner: name };
  const national = iban.slice(4);
  const length = BANK_CODE_LENGTHS[account.BankCountryCode];
  if (length === undefined || national.length - length > REFERENCE_LENGTH) return account;
  return { ...account, BankCode: national.slice(0, length), BankAccountNo: national.slice(length) };
}

export function supplierOf(issuer: Party): Supplier {
  return {
    ECNumber: EC_NUMBER.test(issuer.id) ? issuer.id : undefined,
    VATNumber: detailsOf(issuer).vat_number,
    NameAddress: nameAddressOf(issuer),
    BankDetails: [bankDetailsOf(issuer)],
    PlaceOfJurisdiction: NOT_STATED,
    "DVR-No": NOT_STATED,
    CompanyRegistryNo: NOT_STATED,
    AdministrativeContact: [],
  };
}

export function routingAddressOf({ id }: Party): RoutingAddress {
  return { AddressType: EC_NUMBER.test(id) ? "ECNumber" : "Other", MessageAddress: id };
}

/** The id itself, or a stable digest of one that the schema's short alphabet cannot hold. */
export function referenceNumberOf({ id }: Party): string {
  const digest = createHash("sha256").update(id).digest("hex");
  return alphanumeric(REFERENCE_LENGTH).read(id) ?? digest.slice(0, REFERENCE_LENGTH).toUpperCase();
}
