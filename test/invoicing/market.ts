import { processNamed } from "../../application/processes/lookup.ts";
import { draftInvoice } from "../../domain/invoicing/draft-invoice.ts";
import { DEFAULT_CONFIG } from "../../domain/market/config.ts";

export const issuer = {
  id: "AT900000",
  name: "Verrechnungsstelle Süd GmbH",
  roles: ["operator"],
  vatNumber: "ATU10000001",
  street: "Börsegasse 4",
  zip: "1010",
  city: "Wien",
  country: "AT",
  iban: "AT419999900000012345",
};

export const party = {
  id: "BG-MUEHL",
  name: "Mühlviertler Énergie & Söhne KG",
  roles: ["balance_group"],
  vatNumber: "ATU20000002",
  street: "Große Brückenstraße 12",
  zip: "4150",
  city: "Rohrbach-Berg",
  country: "AT",
  iban: "AT289999800000054321",
};

export function line(kind, kwh, eur, more = {}) {
  return { kind, kwh, eur, previousKwh: "0.000", previousEur: "0.00", ...more };
}

export const LINES = [
  line("delivered", "41250.125", "-2887.51"),
  line("drawn", "60310.500", "7840.37"),
  line("consumption-fee", "5200000.000", "461.24", { eurPerMwh: "0.0887" }),
  line("turnover-fee", "1041250.125", "8.23", { eurPerMwh: "0.0079" }),
];

export function resultWith(lines = LINES, more = {}) {
  return {
    run: "first-clearing-2024-10",
    process: "first-clearing",
    period: "2024-10",
    version: 1,
    timeZone: "Europe/Vienna",
    parties: [{ party: party.id, lines }],
    participants: [party.id],
    notices: [],
    ...more,
  };
}

export function invoiceFor(order = {}) {
  const issuing = { number: "GS-2024-000001", issuedOn: "2024-11-27", paymentDue: "2024-12-02", signed: false };
  const { result = resultWith() } = order;
  return draftInvoice({
    process: processNamed(result.process),
    result,
    party,
    issuer,
    config: DEFAULT_CONFIG,
    ...issuing,
    ...order,
  });
}

export const cancelling = { number: "GS-2024-000009", issuedOn: "2024-12-05", reason: "Wrong address", signed: false };
