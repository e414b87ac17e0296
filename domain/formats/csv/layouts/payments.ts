import { compactIban, hasIbanShape, isValidIban } from "../../../market/iban.ts";
import {
  LARGEST_PAYMENT_CENTS,
  LONGEST,
  MANDATE_SCHEMES,
  type Mandate,
  oneLine,
  type Payment,
  PaymentIds,
} from "../../../market/payments.ts";
import { absolute, hasMoreDecimals } from "../../../numbers/decimal.ts";
import { formatEur, parseEur } from "../../../numbers/money.ts";
import { DAY_MS, dateOfDayNumber, type LocalDate } from "../../../time/local-date.ts";
import type { Zone } from "../../../time/zone.ts";
import type { Fields } from "../fields.ts";
import type { Layout } from "../layout.ts";
import { Vocabulary } from "../words.ts";

const EURO_SIGN = /^(€|EUR)\s*|\s*(€|EUR)$/i;
/** Accounting systems write `20.05-` or `(20.05)`. */
const MARKED_NEGATIVE = /^(?:([\d., ]+)-|\(([\d., ]+)\))$/;
const SIGNS = new Vocabulary({ credit: 1n, crdt: 1n, c: 1n, in: 1n, debit: -1n, dbit: -1n, d: -1n, out: -1n });
const SCHEMES = Vocabulary.of(MANDATE_SCHEMES);
/** SEPA's characters, without the slashes that it forbids. */
const MANDATE_ID = /^(?!\/|.*\/\/|.*\/$)[A-Za-z\d+?/:().,' -]{1,35}$/;
const BIC = /^[A-Z\d]{4}[A-Z]{2}[A-Z\d]{2}([A-Z\d]{3})?$/;

export const PAYMENTS: Layout = {
  format: "payments-csv",
  title: "payments",
  columns: {
    date: { holds: "time", heading: /^((booking|payment) date|(booked|paid) on|buchungs(datum|tag)|datum)$/ },
    amount_eur: { holds: "number", heading: /^(amount|betrag|bedrag|montant)( eur)?$|^eur$/ },
    reference: {
      many: true,
      heading: /^(payment reference|(invoice|document)( number)?|remittance( information)?|verwendungszweck)$/,
    },
    issuer: { optional: true },
    account: { optional: true },
    party: { optional: true, heading: /^(party id|payer)$/ },
    name: { optional: true },
    iban: { optional: true },
    end_to_end_id: { optional: true },
    bank_reference: { optional: true, heading: /^((payment|transaction) )?id$/ },
    credit_debit: { optional: true, heading: /^(direction|debit credit)$/ },
    currency: { optional: true, heading: /^(ccy|wahrung)$/ },
  },
  open: ({ context, columns }) => {
    const ids = new PaymentIds();
    const references = columns.filter(({ name }) => name === "reference");
    const read = (fields: Fields): void => {
      const text = references.map((column) => fields.text(column)).join(" ");
      const payment = ids.identify(paymentOf(fields, text, context.zone));
      context.sink.record({ type: "payment", payment }, { line: fields.line });
    };
    return { read };
  },
};

export const MANDATES: Layout = {
  format: "mandates-csv",
  title: "mandates",
  columns: {
    issuer: {},
    mandate_id: { heading: /^mandate( reference)?$/ },
    payer: { heading: /^party( id)?$/ },
    iban: {},
    signed_on: { holds: "time", heading: /^(signed|signature date|date of signature)$/ },
    valid_to: { holds: "time", optional: true, heading: /^(valid until|revoked on)$/ },
    bic: { optional: true },
    account_holder: { optional: true },
    scheme: { optional: true },
  },
  open: ({ context }) => ({
    read: (fields) => context.sink.record({ type: "mandate", mandate: mandateOf(fields) }, { line: fields.line }),
  }),
};

function paymentOf(fields: Fields, text: string, zone: Zone): Omit<Payment, "id"> {
  const currency = fields.text("currency");
  if (!/^(EUR|€|)$/i.test(currency)) throw fields.fault("currency", `the payment is in ${currency}`, "EUR");
  const optional = (field: string, longest: number): string | undefined =>
    oneLine(fields.text(field), longest) || undefined;
  return {
    issuer: fields.optionalId("issuer"),
    account: fields.ifGiven("account", () => ibanOf(fields, "account")),
    bookedOn: dayOf(fields, zone),
    eur: formatEur(centsOf(fields)),
    text: oneLine(text, LONGEST.text),
    endToEndId: optional("end_to_end_id", LONGEST.reference),
    bankReference: fields.optionalId("bank_reference")?.slice(0, LONGEST.reference),
    name: optional("name", LONGEST.name),
    iban: fields.ifGiven("iban", () => ibanOf(fields, "iban")),
    party: fields.optionalId("party"),
  };
}

/** A bank's export may give the time of day too. */
function dayOf(fields: Fields, zone: Zone): LocalDate {
  const { wallMs, isLocal, instants } = fields.stamp("date", fields.required("date", "a date"));
  return isLocal ? dateOfDayNumber(Math.floor(wallMs / DAY_MS)) : zone.dateAt(instants[0] as number);
}

function centsOf(fields: Fields): bigint {
  const field = "amount_eur";
  const text = fields.required(field, "an amount").replace(EURO_SIGN, "").replace(MARKED_NEGATIVE, "-$1$2");
  const amount = fields.number(field, text);
  if (hasMoreDecimals(amount, 2)) throw fields.fault(field, "the amount has parts of a cent", "at most two decimals");
  const cents = parseEur(amount);
  if (absolute(cents) > LARGEST_PAYMENT_CENTS) throw fields.fault(field, "the amount is too large", "nine digits");
  const sign = fields.ifGiven("credit_debit", (column) => fields.word(column, SIGNS));
  if (sign === 1n && cents < 0n) throw fields.fault(field, "a credit is negative", "a debit, or a positive amount");
  return sign === undefined ? cents : sign * absolute(cents);
}

function mandateOf(fields: Fields): Mandate {
  const mandate = {
    issuer: fields.id("issuer"),
    id: fields.id("mandate_id"),
    payer: fields.id("payer"),
    iban: ibanOf(fields, "iban"),
    bic: fields.ifGiven("bic", (field) => compactIban(fields.text(field))),
    accountHolder: oneLine(fields.text("account_holder"), LONGEST.name) || undefined,
    scheme: fields.ifGiven("scheme", (field) => fields.word(field, SCHEMES)) ?? "core",
    signedOn: fields.date("signed_on"),
    validTo: fields.ifGiven("valid_to", (field) => fields.date(field)),
  };
  if (!MANDATE_ID.test(mandate.id))
    throw fields.fault("mandate_id", "a bank would refuse this id", "up to 35 plain letters, digits and +?/-:().,'");
  if (!isValidIban(mandate.iban)) throw fields.fault("iban", "the check digits do not match", "the IBAN as signed");
  if (mandate.bic && !BIC.test(mandate.bic)) throw fields.fault("bic", "not a BIC", "8 or 11 letters and digits");
  if (mandate.validTo && mandate.validTo < mandate.signedOn)
    throw fields.fault("valid_to", "ends before it is signed", `${mandate.signedOn} or later`);
  return mandate;
}

function ibanOf(fields: Fields, field: string): string {
  const iban = compactIban(fields.required(field, "an IBAN"));
  if (hasIbanShape(iban)) return iban;
  throw fields.fault(field, "not an IBAN", "a country code, two check digits and the account");
}
