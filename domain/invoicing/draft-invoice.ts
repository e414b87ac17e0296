import type { MarketConfig } from "../market/config.ts";
import type { Party, VatTreatment } from "../market/master-data.ts";
import { formatEur } from "../numbers/money.ts";
import { invariant, NotFound, Refusal } from "../refusal.ts";
import { billedCents } from "../runs/amounts.ts";
import type { ProcessRules } from "../runs/process.ts";
import { lineTermsOf } from "../runs/process.ts";
import type { PartyResult, RunResult } from "../runs/results.ts";
import type { LocalDate } from "../time/local-date.ts";
import { daysOfPeriod } from "../time/period.ts";
import { draftLines, isUnchargedFee } from "./draft-lines.ts";
import { isBooked, NOT_TAXABLE, netOf, rateOf, scaled, vatOn } from "./figures.ts";
import { assertValid, envelopeOf, type Issuing, paymentReferenceOf } from "./issuing.ts";
import {
  bankDetailsOf,
  detailsOf,
  missingInvoiceFields,
  nameAddressOf,
  referenceNumberOf,
  routingAddressOf,
  supplierOf,
} from "./party-details.ts";
import type { AdditionalText, Invoice, PaymentDetails, PaymentPosition } from "./schema/document.ts";
import { ELECTRICITY } from "./schema/values.ts";
import { runTitle } from "./wording.ts";

export interface InvoiceOrder extends Issuing {
  readonly process: ProcessRules;
  readonly result: RunResult;
  readonly party: Party;
  readonly issuer: Party;
  readonly paymentDue: LocalDate;
  readonly config: Pick<MarketConfig, "invoicing">;
}

const VAT_NOTES: Readonly<Record<VatTreatment, readonly string[]>> = {
  standard: [],
  reverse_charge: [
    "Reverse charge: the recipient is liable for the VAT (Steuerschuldnerschaft des Leistungsempfängers).",
  ],
  not_taxable: ["Not subject to VAT (nicht steuerbar)."],
};

export function partyResultOf(result: RunResult, party: string): PartyResult {
  const found = result.parties.find((candidate) => candidate.party === party);
  if (!found) throw new NotFound(`${party} is not settled in ${result.run}`);
  return found;
}

/** Whether the party is billed a difference to an earlier run rather than a total. */
export function followsEarlierRun(result: RunResult, { lines }: PartyResult): boolean {
  const wasBilled = lines.some((line) => scaled(line.previousKwh) !== 0n || scaled(line.previousEur) !== 0n);
  return wasBilled || result.previousRun !== undefined;
}

/** One party's invoice for a run, or its credit note if the sum is negative. */
export function draftInvoice(order: InvoiceOrder): Invoice {
  const { process, result, party, issuer } = order;
  const missing = missingInvoiceFields(party, issuer).map(({ message }) => message);
  if (missing.length > 0) throw new Refusal(`${party.id} cannot be invoiced yet: ${missing.join("; ")}`);

  const settled = partyResultOf(result, party.id);
  const { first, last } = daysOfPeriod(result.period);
  const days = { DateFrom: first, DateTo: last };
  const rate = vatRateOf(order);
  const isLater = followsEarlierRun(result, settled);
  const lines = settled.lines
    .filter((line) => !isUnchargedFee(line))
    .flatMap((line) => draftLines(line, lineTermsOf(process, line.kind), isLater, { ...days, VATPercentage: rate }));
  const net = netOf(lines.filter(isBooked));
  invariant(net === billedCents(settled), `the invoice of ${party.id} differs from the result of ${result.run}`);
  const item = {
    AdditionalText: itemNotes(isLater),
    Sector: ELECTRICITY,
    ...days,
    IndividualBillingPosition: lines,
  } as const;

  return assertValid({
    root: "Invoice",
    ...envelopeOf(order, routingAddressOf(issuer), routingAddressOf(party)),
    DocumentType: "82",
    ReferenceNumber: referenceNumberOf(party),
    DebitorAccount: party.id,
    MeteringPointInfo: { MeteringPointCount: "0", MeteringPoint: [] },
    AddHeaderInformation: [
      { AddHeaderInformationCode: "DocumentTitle", text: net < 0n ? "Credit note" : "Invoice" },
      { AddHeaderInformationCode: "ShortComment", text: runTitle(process, result.period) },
      { AddHeaderInformationCode: "HeaderComment", text: describeRun(result) },
    ],
    CustomerInfo: [],
    PaymentDetails: paymentOf(order, net + vatOn(net, rate)),
    Supplier: supplierOf(issuer),
    ContractPartner: {
      ContractPartnerNumber: referenceNumberOf(party),
      NameAddress: nameAddressOf(party),
      BankDetails: [bankDetailsOf(party)],
    },
    Labeling: [],
    ConsumptionItem: [],
    IndividualItem: lines.length > 0 ? [item] : [],
    PaymentPosition: [sumPosition(order, net, rate)],
    PaymentInfoPosition: [],
  });
}

function vatRateOf({ party, config }: InvoiceOrder): string {
  if (party.vatTreatment === "not_taxable") return NOT_TAXABLE;
  return rateOf({ VATPercentage: party.vatTreatment === "reverse_charge" ? "0" : config.invoicing.vatPercent });
}

function describeRun({ run, version, previousRun }: RunResult): string {
  return `Run ${run}, version ${version}${previousRun ? `; bills the difference to ${previousRun}` : ""}`;
}

function itemNotes(isLater: boolean): AdditionalText[] {
  const prices = "Energy is valued per quarter-hour, so its unit price is an average. Negative amounts are credits.";
  const notes: AdditionalText[] = [{ ID: "001", text: prices }];
  if (isLater) notes.push({ ID: "002", text: "Only the differences are billed; the other lines are for information." });
  return notes;
}

function sumPosition({ process, result, party }: InvoiceOrder, net: bigint, rate: string): PaymentPosition {
  return {
    PaymentPositionQualifier: "FAKT",
    Sector: ELECTRICITY,
    Description: runTitle(process, result.period),
    NetAmount: formatEur(net),
    VATPercentage: rate,
    VATAmount: formatEur(vatOn(net, rate)),
    AdditionalText: VAT_NOTES[party.vatTreatment ?? "standard"].map((text) => ({ ID: "001", text })),
  };
}

function paymentOf({ party, number, paymentDue }: InvoiceOrder, gross: bigint): PaymentDetails {
  const isCredit = gross < 0n;
  return {
    VATNumber: detailsOf(party).vat_number || undefined,
    DueDate: paymentDue,
    TotalGrossAmount: formatEur(gross),
    Currency: "EUR",
    PaymentMethodType: isCredit ? "K1" : "U1",
    PaymentReference: paymentReferenceOf(number),
    BankDetails: isCredit ? bankDetailsOf(party) : undefined,
  };
}
