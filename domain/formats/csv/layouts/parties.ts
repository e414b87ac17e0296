import { type Party, ROLES, type Role, VAT_TREATMENTS } from "../../../market/master-data.ts";
import { OPTIONAL_PARTY_COLUMNS, OPTIONAL_PARTY_FIELDS } from "../../../market/parties.ts";
import { type Month, monthOf, parseMonth } from "../../../time/local-date.ts";
import { countControlCharacters } from "../encoding.ts";
import type { Field, Fields } from "../fields.ts";
import { columnOf, type Layout } from "../layout.ts";
import { Vocabulary } from "../words.ts";

const LONGEST_TEXT = 200;
const ROLE_WORDS = Vocabulary.of(ROLES);
/** `grid operator` is one role, not `grid` and `operator`. */
const ROLE_OF_SEVERAL_WORDS = /grid operator|control area operator|balance group|reserve provider/gi;
const VAT_TREATMENT_WORDS = Vocabulary.of(VAT_TREATMENTS);
const IBAN = /^[A-Z]{2}\d{2}[A-Z\d]{11,30}$/;

export const PARTIES: Layout = {
  format: "parties-csv",
  title: "parties",
  columns: {
    party_id: {},
    name: {},
    role: { heading: /^roles$/ },
    vat_number: { optional: true },
    vat_treatment: { optional: true },
    street: { optional: true },
    zip: { optional: true, heading: /^(zip|post|postal) ?code$/ },
    city: { optional: true },
    country: { optional: true },
    iban: { optional: true },
    residual_balance_group: { optional: true },
    residual_valid_from: { optional: true, heading: /^valid ?from$/, holds: "time" },
  },
  open: (sheet) => {
    const omitted = OPTIONAL_PARTY_FIELDS.filter((field) => !columnOf(sheet, OPTIONAL_PARTY_COLUMNS[field]));
    const read = (fields: Fields): void => {
      const party = partyOf(fields);
      const hasLocalPlayer = party.roles.includes("grid_operator") && !omitted.includes("residualBalanceGroup");
      const localPlayerFrom = fields.ifGiven("residual_valid_from", () => localPlayerFromOf(fields, hasLocalPlayer));
      sheet.context.sink.record({ type: "party", party, terms: { omitted, localPlayerFrom } }, { line: fields.line });
    };
    return { read };
  },
};

function localPlayerFromOf(fields: Fields, hasLocalPlayer: boolean): Month | undefined {
  const field = "residual_valid_from";
  if (!hasLocalPlayer) {
    fields.warnOnce(field, "only a grid operator's residual_balance_group can be dated; the row holds at once");
    return undefined;
  }
  const month = parseMonth(fields.text(field));
  if (month) return month;
  const date = fields.date(field);
  if (date.endsWith("-01")) return monthOf(date);
  throw fields.fault(field, "a local player changes with the month", "a month such as 2025-07, or its first day");
}

function partyOf(fields: Fields): Party {
  const optionalText = (name: string): string | undefined => fields.ifGiven(name, (field) => textOf(fields, field));
  const party: Party = {
    id: fields.id("party_id"),
    name: textOf(fields, "name"),
    roles: rolesOf(fields),
    vatNumber: optionalText("vat_number"),
    vatTreatment: fields.ifGiven("vat_treatment", (field) => fields.word(field, VAT_TREATMENT_WORDS)),
    street: optionalText("street"),
    zip: optionalText("zip"),
    city: optionalText("city"),
    country: fields.ifGiven("country", () => countryOf(fields)),
    iban: fields.ifGiven("iban", () => ibanOf(fields)),
    residualBalanceGroup: fields.optionalId("residual_balance_group"),
  };
  if (party.residualBalanceGroup !== undefined && !party.roles.includes("grid_operator")) {
    const message = "only a grid operator has a residual";
    throw fields.fault("residual_balance_group", message, "an empty cell, or the role grid_operator");
  }
  return party;
}

/** On one line, as invoices and market messages need it. */
function textOf(fields: Fields, field: Field): string {
  const text = fields.required(field).replace(/\s+/g, " ");
  if (text.length <= LONGEST_TEXT && countControlCharacters(text) === 0) return text;
  throw fields.fault(field, "not usable as text", `at most ${LONGEST_TEXT} printable characters`);
}

function rolesOf(fields: Fields): Role[] {
  const expected = `any of ${ROLES.join(", ")}, separated by spaces`;
  const text = fields.required("role", expected).replace(ROLE_OF_SEVERAL_WORDS, (role) => role.replaceAll(" ", "_"));
  const roles = text.split(/[\s,;|]+/).map((word) => ROLE_WORDS.meaningOf(word));
  if (!roles.every((role) => role !== undefined)) throw fields.fault("role", "not a known role", expected);
  return [...new Set(roles)];
}

function countryOf(fields: Fields): string {
  const country = fields.text("country").toUpperCase();
  if (/^[A-Z]{2}$/.test(country)) return country;
  throw fields.fault("country", "not a country code", "two letters, such as AT");
}

function ibanOf(fields: Fields): string {
  const iban = fields.text("iban").replace(/\s/g, "").toUpperCase();
  if (!IBAN.test(iban)) throw fields.fault("iban", "not an IBAN", "a country code, two check digits and the account");
  const digits = [...(iban.slice(4) + iban.slice(0, 4))].map((character) => Number.parseInt(character, 36)).join("");
  if (BigInt(digits) % 97n !== 1n) fields.warnOnce("iban", `the check digits of ${iban} do not match`);
  return iban;
}
