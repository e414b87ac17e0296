import { type Party, ROLES, type Role, VAT_TREATMENTS } from "../../../market/master-data.ts";
import { OPTIONAL_PARTY_COLUMNS, OPTIONAL_PARTY_FIELDS } from "../../../market/parties.ts";
import { type Month, monthOf, parseMonth } from "../../../time/local-date.ts";
import type { Fields } from "../fields.ts";
import { columnOf, type Layout } from "../layout.ts";
import { Vocabulary } from "../words.ts";
import { bankDetailsOf, contactDetailsOf, countryOf, issuerDetailsOf } from "./party-details.ts";
import { optionalTextOf, textOf } from "./text.ts";

const ROLE_WORDS = Vocabulary.of(ROLES);
/** `grid operator` is one role, not `grid` and `operator`. */
const ROLE_OF_SEVERAL_WORDS = /grid operator|control area operator|balance group|reserve provider/gi;
const VAT_TREATMENT_WORDS = Vocabulary.of(VAT_TREATMENTS);

export const PARTIES: Layout = {
  format: "parties-csv",
  title: "parties",
  columns: {
    party_id: {},
    name: {},
    role: { heading: /^roles$/ },
    issuer: { optional: true },
    vat_number: { optional: true },
    vat_treatment: { optional: true },
    street: { optional: true },
    zip: { optional: true, heading: /^(zip|post|postal) ?code$/ },
    city: { optional: true },
    country: { optional: true },
    iban: { optional: true },
    bic: { optional: true, heading: /^swift$/ },
    creditor_id: { optional: true },
    peppol_id: { optional: true },
    email: { optional: true, heading: /^(e ?)?mail address$/ },
    language: { optional: true },
    phone: { optional: true, heading: /^(tele)?phone( number)?$/ },
    website: { optional: true },
    contact: { optional: true, heading: /^contact (person|name)$/ },
    jurisdiction: { optional: true },
    register_number: { optional: true },
    invoice_prefix: { optional: true },
    footer: { optional: true },
    aggregation_sender: { optional: true },
    residual_balance_group: { optional: true },
    residual_valid_from: { optional: true, heading: /^valid ?from$/, holds: "time" },
  },
  open: (sheet) => {
    const omitted = OPTIONAL_PARTY_FIELDS.filter((field) => !columnOf(sheet, OPTIONAL_PARTY_COLUMNS[field]));
    const read = (fields: Fields): void => {
      const party = partyOf(fields);
      const hasLocalPlayer = party.roles.includes("grid_operator") && !omitted.includes("residualBalanceGroup");
      const localPlayerFrom = fields.ifGiven("residual_valid_from", () => localPlayerFromOf(fields, hasLocalPlayer));
      const { line } = fields;
      const { sink } = sheet.context;
      const issuer = fields.optionalId("issuer");
      if (party.roles.every((role) => role === "customer")) {
        sink.billingRecord({ type: "customer", row: { ...party, omitted, issuer, line } }, { line });
      } else if (issuer === undefined) {
        sink.record({ type: "party", party, terms: { omitted, localPlayerFrom } }, { line });
      } else
        throw fields.fault(
          "issuer",
          "only a customer belongs to an issuer",
          "an empty cell, or the role customer alone",
        );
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
  const party: Party = {
    id: fields.id("party_id"),
    name: textOf(fields, "name"),
    roles: rolesOf(fields),
    vatNumber: optionalTextOf(fields, "vat_number"),
    vatTreatment: fields.ifGiven("vat_treatment", (field) => fields.word(field, VAT_TREATMENT_WORDS)),
    street: optionalTextOf(fields, "street"),
    zip: optionalTextOf(fields, "zip"),
    city: optionalTextOf(fields, "city"),
    country: countryOf(fields),
    ...bankDetailsOf(fields),
    ...contactDetailsOf(fields),
    ...issuerDetailsOf(fields),
    aggregationSender: fields.optionalId("aggregation_sender"),
    residualBalanceGroup: fields.optionalId("residual_balance_group"),
  };
  if (party.residualBalanceGroup !== undefined && !party.roles.includes("grid_operator")) {
    const message = "only a grid operator has a residual";
    throw fields.fault("residual_balance_group", message, "an empty cell, or the role grid_operator");
  }
  if (party.aggregationSender !== undefined && !party.roles.includes("grid_operator")) {
    const message = "only a grid operator can name a sender, and does so in its own row";
    throw fields.fault("aggregation_sender", message, "an empty cell, or the role grid_operator");
  }
  return party;
}

function rolesOf(fields: Fields): Role[] {
  const expected = `any of ${ROLES.join(", ")}, separated by spaces`;
  const text = fields.required("role", expected).replace(ROLE_OF_SEVERAL_WORDS, (role) => role.replaceAll(" ", "_"));
  const roles = text.split(/[\s,;|]+/).map((word) => ROLE_WORDS.meaningOf(word));
  if (!roles.every((role) => role !== undefined)) throw fields.fault("role", "not a known role", expected);
  return [...new Set(roles)];
}
