import type { BilledContract, BillingReason, Use } from "../billing/bill.ts";
import type { DeliveryAddress as PointAddress } from "../billing/invoice-details.ts";
import type { Locale } from "../locales/locale.ts";
import { divideRounded, formatDecimal } from "../numbers/decimal.ts";
import { addDays } from "../time/local-date.ts";
import { type DatedPosition, draftBillLine, draftDeduction, type LineTerms } from "./draft-bill-lines.ts";
import { flowOf } from "./draft-charts.ts";
import { draftMeter, metersBearOut } from "./draft-meters.ts";
import { scaled, sumOf } from "./figures.ts";
import { fittedId, NOT_STATED, notesOf } from "./fitting.ts";
import type { ConsumptionItem, DeliveryAddress, Extension, IndividualItem } from "./schema/document.ts";
import { consumptionItem } from "./schema/items.ts";
import { ELECTRICITY } from "./schema/values.ts";
import { plainText } from "./wording.ts";

const { fields } = consumptionItem;
const POINT_LENGTH = 33;
const REASONS: Readonly<Record<BillingReason, ConsumptionItem["BillingReason"]>> = {
  periodic: "01",
  final: "03",
  recalculation: "04",
  reversal: "09",
};

export interface ItemTerms extends LineTerms {
  readonly addresses: ReadonlyMap<string, PointAddress> | undefined;
  /** For a point without an address. */
  readonly country: string;
  /** The invoices of earlier runs, by run. */
  readonly numbers: ReadonlyMap<string, string>;
}

export function fittedPoint(id: string): string {
  return fields.MeteringPoint.type.read(id) ?? fittedId(id, POINT_LENGTH);
}

/** A contract with a point is a consumption item. One without, and every one-off fee, is an individual item. */
export function draftItems(
  contracts: readonly BilledContract[],
  terms: ItemTerms,
): { ConsumptionItem: ConsumptionItem[]; IndividualItem: IndividualItem[] } & Pick<Extension, "OtherReadings"> {
  const drafts = contracts.flatMap((contract) =>
    contract.point ? draftConsumptionItem(contract, contract.point, terms) : [],
  );
  const areBorneOut = drafts.map(metersBearOut);
  return {
    ConsumptionItem: drafts.map((item, index) => (areBorneOut[index] ? item : { ...item, MeteringPosition: [] })),
    IndividualItem: contracts.flatMap((contract) => draftIndividualItem(contract, terms) ?? []),
    OtherReadings: drafts.flatMap((item, index) =>
      areBorneOut[index] ? [] : { Item: String(index + 1), Reading: item.MeteringPosition },
    ),
  };
}

function draftConsumptionItem(
  contract: BilledContract,
  point: NonNullable<BilledContract["point"]>,
  terms: ItemTerms,
): ConsumptionItem {
  const { locale } = terms;
  const { invoice: words } = locale.words;
  const MeteringPoint = fittedPoint(point.id);
  const lines = contract.lines.filter(({ kind }) => kind !== "once");
  const profile = point.profile && fields.AddInformation.type.fields.text.type.read(point.profile);
  return {
    MeteringPoint,
    AddInformation: profile ? [{ AddInformationCode: "SSP", text: profile }] : [],
    BillingReason: REASONS[contract.reason],
    Sector: ELECTRICITY,
    BillingPeriodStart: contract.from,
    BillingPeriodEnd: addDays(contract.to, -1),
    DeliveryAddress: deliveryAddressOf(terms.addresses?.get(point.id), terms.country),
    AdditionalText: notesOf([
      words.contract(contract.contract),
      MeteringPoint === point.id ? undefined : words.point(point.id),
      describeSharing(contract, locale),
    ]),
    MeteringPosition: contract.meters.map((meter) => draftMeter(meter, locale)),
    ConsumptionHistory: contract.history.map((use) => historyOf(use, locale)),
    ConsumptionBillingPositions: [
      ...lines.map((line) => draftBillLine(line, terms, false)),
      ...deductionsOf(contract, terms),
    ],
  };
}

function draftIndividualItem(contract: BilledContract, terms: ItemTerms): IndividualItem | undefined {
  const { point } = contract;
  const lines = contract.lines.filter(({ kind }) => !point || kind === "once");
  const positions = [
    ...lines.map((line) => draftBillLine(line, terms, true)),
    ...(point ? [] : deductionsOf(contract, terms)),
  ];
  if (positions.length === 0) return undefined;
  return {
    MeteringPoint: point && fittedPoint(point.id),
    AdditionalText: notesOf([terms.locale.words.invoice.contract(contract.contract)]),
    Sector: ELECTRICITY,
    DateFrom: contract.from,
    DateTo: addDays(contract.to, -1),
    IndividualBillingPosition: positions,
  };
}

function deductionsOf(contract: BilledContract, terms: ItemTerms): DatedPosition[] {
  return contract.billedBefore.map((before) =>
    draftDeduction(before, terms.numbers.get(before.run) ?? before.run, contract, terms),
  );
}

/** The payer's own address is not taken in its place: that of a supplier or a landlord would be wrong. */
function deliveryAddressOf(address: PointAddress | undefined, country: string): DeliveryAddress {
  if (!address) return { Address: { ZIP: NOT_STATED, City: NOT_STATED, Country: country } };
  const { location, street, zip, city } = address;
  return {
    LocationDescription: location && plainText(location),
    Address: {
      Street: street && plainText(street),
      ZIP: plainText(zip),
      City: plainText(city),
      Country: address.country,
    },
  };
}

function historyOf({ from, to, kwh }: Use, locale: Locale): ConsumptionItem["ConsumptionHistory"][number] {
  return {
    Description: locale.words.invoice.earlierPeriod,
    HistoryUOM: "KWH",
    ConsumptionPeriod: { DateFrom: from, DateTo: addDays(to, -1), Quantity: kwh },
  };
}

function describeSharing(contract: BilledContract, locale: Locale): string | undefined {
  const all = sumOf(contract.use, ({ kwh }) => scaled(kwh));
  if (all <= 0n || contract.use.every(({ sharedKwh }) => sharedKwh === undefined)) return undefined;
  const shared = sumOf(contract.use, ({ sharedKwh = "0" }) => scaled(sharedKwh));
  const percent = locale.number(formatDecimal(divideRounded(shared * 1_000n, all), 1));
  const { given, received } = locale.words.invoice;
  return (flowOf(contract) === "generation" ? given : received)(locale.kwh(shared), locale.kwh(all), percent);
}
