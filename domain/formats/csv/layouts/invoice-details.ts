import { type DeliveryAddress, type InfoRow, LABEL_UNITS, type LabelRow } from "../../../billing/invoice-details.ts";
import type { Fields } from "../fields.ts";
import type { Layout } from "../layout.ts";
import { amountOf, withoutPercentSign } from "./billing-fields.ts";
import { countryOf } from "./party-details.ts";
import { optionalTextOf, textOf } from "./text.ts";
import { VALIDITY_COLUMNS, validityOf } from "./validity.ts";

/* The lengths are those that an ebUtilities invoice takes. */

const LABEL_DECIMALS = 7;
const LABEL_VALUE_BELOW = 1_000;

export const ADDRESSES: Layout = {
  format: "addresses-csv",
  title: "delivery addresses",
  columns: {
    metering_point: {},
    issuer: { optional: true },
    location: { optional: true },
    street: { optional: true },
    zip: { heading: /^(zip|post|postal) ?code$/ },
    city: {},
    country: {},
  },
  open: ({ context }) => ({
    read: (fields) => context.sink.billingRecord({ type: "address", row: addressOf(fields) }, { line: fields.line }),
  }),
};

export const LABELS: Layout = {
  format: "labels-csv",
  title: "electricity labels",
  columns: {
    issuer: {},
    tariff: { optional: true },
    label: {},
    source: {},
    value: { holds: "number" },
    unit: { optional: true },
    ...VALIDITY_COLUMNS,
  },
  open: ({ context }) => ({
    read: (fields) => context.sink.billingRecord({ type: "label", row: labelRowOf(fields) }, { line: fields.line }),
  }),
};

export const CUSTOMER_INFORMATION: Layout = {
  format: "customer-information-csv",
  title: "customer information",
  columns: {
    issuer: {},
    tariff: { optional: true },
    info: {},
    type: { optional: true },
    title: {},
    text: {},
    ...VALIDITY_COLUMNS,
  },
  open: ({ context }) => ({
    read: (fields) => context.sink.billingRecord({ type: "info", row: infoRowOf(fields) }, { line: fields.line }),
  }),
};

function addressOf(fields: Fields): DeliveryAddress {
  fields.required("country", "two letters, such as AT");
  return {
    meteringPoint: fields.id("metering_point"),
    issuer: fields.optionalId("issuer"),
    location: optionalTextOf(fields, "location", 35),
    street: optionalTextOf(fields, "street", 60),
    zip: textOf(fields, "zip", 10),
    city: textOf(fields, "city", 40),
    country: countryOf(fields) as string,
  };
}

function labelRowOf(fields: Fields): LabelRow {
  const unitText = fields.text("unit").replace(/\s/g, "").toLowerCase() || "%";
  const unit = LABEL_UNITS.find((one) => one.toLowerCase() === unitText);
  if (!unit) throw fields.fault("unit", "not a unit of a label", LABEL_UNITS.join(" or "));
  const value = amountOf(fields, "value", LABEL_DECIMALS, withoutPercentSign(fields.required("value", "a number")));
  if (Number(value) >= LABEL_VALUE_BELOW || (unit === "%" && Number(value) > 100)) {
    throw fields.fault("value", "the number is too large", `at most 100 %, or less than ${LABEL_VALUE_BELOW} g/kWh`);
  }
  return {
    issuer: fields.id("issuer"),
    tariff: fields.optionalId("tariff"),
    label: textOf(fields, "label", 50),
    source: textOf(fields, "source", 50),
    value,
    unit,
    ...validityOf(fields),
    line: fields.line,
  };
}

function infoRowOf(fields: Fields): InfoRow {
  const info = textOf(fields, "info", 22);
  return {
    issuer: fields.id("issuer"),
    tariff: fields.optionalId("tariff"),
    info,
    type: optionalTextOf(fields, "type", 50) ?? info,
    title: textOf(fields, "title", 120),
    text: textOf(fields, "text", 500),
    ...validityOf(fields),
    line: fields.line,
  };
}
