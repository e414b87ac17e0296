import { type ContractRow, CYCLES } from "../../../billing/contracts.ts";
import type { InstalmentRow } from "../../../billing/instalments.ts";
import { QUANTITY_DECIMALS } from "../../../billing/tariffs.ts";
import { formatEur, parseEur } from "../../../numbers/money.ts";
import type { Fields } from "../fields.ts";
import type { Layout } from "../layout.ts";
import { Vocabulary, YES_OR_NO } from "../words.ts";
import { amountOf, countOf, vatRateOf } from "./billing-fields.ts";
import { DIRECTION_WORDS } from "./series.ts";
import { VALIDITY_COLUMNS, validityOf } from "./validity.ts";

const CYCLE_WORDS = Vocabulary.of(CYCLES, { monthly: "month", quarterly: "quarter", yearly: "year", annual: "year" });

export const CONTRACTS: Layout = {
  format: "contracts-csv",
  title: "contracts",
  columns: {
    issuer: {},
    contract: {},
    payer: {},
    metering_point: { optional: true },
    direction: { optional: true },
    tariff: {},
    ...VALIDITY_COLUMNS,
    quantity: { optional: true, holds: "number" },
    cycle: { optional: true },
    self_billed: { optional: true },
    vat_percent: { optional: true, holds: "number" },
    recipient: { optional: true, heading: /^invoice recipient$/ },
  },
  open: ({ context }) => ({
    read: (fields) =>
      context.sink.billingRecord({ type: "contract", row: contractRowOf(fields) }, { line: fields.line }),
  }),
};

export const INSTALMENTS: Layout = {
  format: "instalments-csv",
  title: "instalment plans",
  columns: {
    issuer: {},
    contract: {},
    net_eur: { holds: "number" },
    vat_percent: { holds: "number" },
    valid_from: { holds: "time", heading: /^first due$/ },
    valid_to: { holds: "time", optional: true, heading: /^valid until$/ },
    every_months: { optional: true },
  },
  open: ({ context }) => ({
    read: (fields) =>
      context.sink.billingRecord({ type: "instalment", row: instalmentRowOf(fields) }, { line: fields.line }),
  }),
};

function contractRowOf(fields: Fields): ContractRow {
  const meteringPoint = fields.optionalId("metering_point");
  const direction = fields.ifGiven("direction", (field) => fields.word(field, DIRECTION_WORDS));
  if (direction && !meteringPoint) {
    throw fields.fault("metering_point", "the contract has a direction but no point", "the point, or no direction");
  }
  return {
    issuer: fields.id("issuer"),
    contract: fields.id("contract"),
    payer: fields.id("payer"),
    meteringPoint,
    direction: meteringPoint ? (direction ?? "consumption") : undefined,
    tariff: fields.id("tariff"),
    ...validityOf(fields),
    quantity: fields.ifGiven("quantity", (field) => amountOf(fields, field, QUANTITY_DECIMALS)) ?? "1",
    cycle: fields.ifGiven("cycle", (field) => fields.word(field, CYCLE_WORDS)) ?? "month",
    selfBilled: fields.ifGiven("self_billed", (field) => fields.word(field, YES_OR_NO)) ?? false,
    vatRate: fields.ifGiven("vat_percent", () => vatRateOf(fields)),
    recipient: fields.optionalId("recipient"),
    line: fields.line,
  };
}

function instalmentRowOf(fields: Fields): InstalmentRow {
  const validity = validityOf(fields);
  const net = amountOf(fields, "net_eur", 2);
  if (net === "0" && validity.validTo !== validity.validFrom) {
    throw fields.fault("net_eur", "an instalment of nothing", "an amount; a plan is ended by its valid_to");
  }
  return {
    issuer: fields.id("issuer"),
    contract: fields.id("contract"),
    net: formatEur(parseEur(net)),
    vatRate: vatRateOf(fields),
    ...validity,
    everyMonths: fields.ifGiven("every_months", (field) => countOf(fields, field, 12)) ?? 1,
    line: fields.line,
  };
}
