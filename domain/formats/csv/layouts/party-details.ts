import { LANGUAGES } from "../../../locales/language.ts";
import { isValidCreditorId, isValidIban } from "../../../market/iban.ts";
import type { Party } from "../../../market/master-data.ts";
import type { Fields } from "../fields.ts";
import { Vocabulary } from "../words.ts";
import { optionalTextOf, type Shape, shapedOf } from "./text.ts";

/* The lengths are those that an ebUtilities invoice takes. */

const LANGUAGE_WORDS = Vocabulary.of(LANGUAGES);
const compact = (text: string): string => text.replace(/\s/g, "").toUpperCase();

const IBAN: Shape = {
  pattern: /^[A-Z]{2}\d{2}[A-Z\d]{11,30}$/,
  name: "an IBAN",
  expected: "a country code, two check digits and the account",
  tidy: compact,
};
const BIC: Shape = {
  pattern: /^[A-Z\d]{4}[A-Z]{2}[A-Z\d]{2}([A-Z\d]{3})?$/,
  name: "a BIC",
  expected: "8 or 11 letters and digits, such as EXAMATWW",
  tidy: compact,
};
const CREDITOR_ID: Shape = {
  pattern: /^[A-Z]{2}\d{2}[A-Z\d]{4,31}$/,
  name: "a SEPA creditor id",
  expected: "a country code, two check digits, a business code and the national id",
  tidy: compact,
};
const PEPPOL_ID: Shape = {
  pattern: /^\d{4}:[\w.~+@:-]{1,130}$/,
  name: "a Peppol id",
  expected: "a scheme of four digits, a colon and the value, such as 0208:0123456749",
  tidy: (text) => text.replace(/^iso6523-actorid-upis::/, ""),
};
const EMAIL: Shape = {
  pattern: /^(?=.{6,120}$)[\w%+'&=#-]+(\.[\w%+'&=#-]+)*@([\p{L}\d]([\p{L}\d-]*[\p{L}\d])?\.)+\p{L}[\p{L}\d-]+$/u,
  name: "a mail address",
  expected: "one address without a name, such as office@example.org",
};
const PHONE: Shape = {
  pattern: /^(?=(\D*\d){3})\+?[\d ()/.-]{3,29}$/,
  name: "a phone number",
  expected: "up to 30 digits, spaces and +()/.-",
};
const WEBSITE: Shape = {
  pattern: /^(?=.{4,120}$)(https?:\/\/)?([\p{L}\d-]+\.)+\p{L}[\p{L}\d-]+(\/[^\s<>"]*)?$/iu,
  name: "a website",
  expected: "up to 120 characters, such as https://example.org",
};
const INVOICE_PREFIX: Shape = {
  pattern: /^[A-Z\d]{1,6}$/,
  name: "a prefix for invoice numbers",
  expected: "up to six capital letters or digits",
};
const COUNTRY: Shape = {
  pattern: /^[A-Z]{2}$/,
  name: "a country code",
  expected: "two letters, such as AT",
  tidy: (text) => text.toUpperCase(),
};

export function countryOf(fields: Fields): string | undefined {
  return shapedOf(fields, "country", COUNTRY);
}

export function bankDetailsOf(fields: Fields): Pick<Party, "iban" | "bic" | "creditorId"> {
  const iban = shapedOf(fields, "iban", IBAN);
  if (iban && !isValidIban(iban)) fields.warnOnce("iban", `the check digits of ${iban} do not match`);
  const creditorId = shapedOf(fields, "creditor_id", CREDITOR_ID);
  if (creditorId && !isValidCreditorId(creditorId)) {
    fields.warnOnce("creditor_id", `the check digits of ${creditorId} do not match`);
  }
  return { iban, bic: shapedOf(fields, "bic", BIC), creditorId };
}

export function contactDetailsOf(
  fields: Fields,
): Pick<Party, "peppolId" | "email" | "language" | "phone" | "website" | "contact"> {
  return {
    peppolId: shapedOf(fields, "peppol_id", PEPPOL_ID),
    email: shapedOf(fields, "email", EMAIL),
    language: fields.ifGiven("language", (field) => fields.word(field, LANGUAGE_WORDS)),
    phone: shapedOf(fields, "phone", PHONE),
    website: shapedOf(fields, "website", WEBSITE),
    contact: optionalTextOf(fields, "contact", 40),
  };
}

export function issuerDetailsOf(
  fields: Fields,
): Pick<Party, "jurisdiction" | "registerNumber" | "invoicePrefix" | "footer"> {
  return {
    jurisdiction: optionalTextOf(fields, "jurisdiction", 40),
    registerNumber: optionalTextOf(fields, "register_number", 60),
    invoicePrefix: shapedOf(fields, "invoice_prefix", INVOICE_PREFIX),
    footer: optionalTextOf(fields, "footer", 500),
  };
}
