import { attribute, composite, content, list, one, optional } from "./description.ts";
import { deliveryAddress } from "./parties.ts";
import { alphanumeric, code, date, decimal, percentage, text, wholeNumber } from "./value-types.ts";
import { additionalText, amount, quantity, sector, unit } from "./values.ts";

const timeUnit = code("Day", "Month", "Year");

/** The price holds for `TimeBasis` units of time, of which `TimeShare` are billed. */
export const timeDefinition = composite({
  TimeUnitPricePerItem: attribute(timeUnit, "PricePerItemTimeUnit"),
  TimeUnitTimeShare: attribute(timeUnit, "TimeUnitPerTimeShare"),
  TimeBasis: one(wholeNumber(3)),
  TimeShare: one(decimal(5, 6)),
});

const billedProduct = {
  ProductCodeType: attribute(alphanumeric(3)),
  /** Information, or booked. */
  BillingPositionType: attribute(code("I", "B")),
  ProductID: one(alphanumeric(14)),
  ProductDescription: one(text(50)),
  BillingQuantity: one(quantity),
  BillingUOM: optional(unit),
  DateFrom: one(date),
};

const billedAmount = {
  NetAmount: one(amount),
  VATPercentage: one(percentage),
  VATAmount: optional(amount),
  AdditionalText: list(additionalText),
};

export const consumptionBillingPosition = composite({
  ...billedProduct,
  DateTo: one(date),
  PricePerItem: one(quantity),
  TimeDefinition: optional(timeDefinition),
  ...billedAmount,
  LabelKind: optional(text(50)),
});

export const individualBillingPosition = composite({
  ...billedProduct,
  DateTo: optional(date),
  PricePerItem: one(quantity),
  ...billedAmount,
});

/** Read by the utility, read by the customer, calculated, derived from the previous reading. */
const meteringMethod = code("01", "02", "03", "04");

const meter = composite({
  MeterCodeType: attribute(code("ZWNR", "ZWKZ", "OBIS", "EDIS")),
  MeterCode: one(text(25)),
});

const conversionIndication = composite({
  ConversionType: attribute(code("AZF", "ADU", "SWK", "GBW", "GUF", "GZF", "GZZ")),
  ConversionValue: one(decimal(13, 7)),
});

export const meteringPosition = composite({
  DeviceNumber: one(alphanumeric(18)),
  Meter: list(meter, 1),
  DateFrom: one(date),
  MeterValueFrom: one(quantity),
  MeteringMethodFrom: optional(meteringMethod),
  DateTo: one(date),
  MeterValueTo: one(quantity),
  MeteringMethodTo: one(meteringMethod),
  MeteringUOM: one(unit),
  MeteringQuantity: one(quantity),
  ConversionIndication: list(conversionIndication),
  BillingUOM: one(unit),
  BillingQuantity: one(quantity),
  AdditionalText: list(additionalText),
});

const consumptionPeriod = composite({
  DateFrom: optional(date),
  DateTo: optional(date),
  Quantity: one(quantity),
  AdditionalText: optional(additionalText),
});

const consumptionHistory = composite({
  Description: one(text(50)),
  HistoryUOM: one(unit),
  ConsumptionPeriod: one(consumptionPeriod),
});

const addInformation = composite({
  AddInformationCode: attribute(code("SEB", "SBR", "SSP")),
  text: content(text(25)),
});

export const consumptionItem = composite({
  MeteringPoint: one(text(33)),
  CustomerReference: optional(text(25)),
  AddInformation: list(addInformation),
  BillingStatementNumber: optional(text(12)),
  /** Regular, interim, final, supplementary, manual, adjusting cancellation. */
  BillingReason: one(code("01", "02", "03", "04", "06", "09")),
  Sector: optional(sector),
  BillingPeriodStart: one(date),
  BillingPeriodEnd: one(date),
  DeliveryAddress: one(deliveryAddress),
  AdditionalText: list(additionalText),
  MeteringPosition: list(meteringPosition),
  ConsumptionHistory: list(consumptionHistory),
  ConsumptionBillingPositions: list(consumptionBillingPosition),
});

export const individualItem = composite({
  MeteringPoint: optional(text(33)),
  CustomerReference: optional(text(25)),
  AdditionalText: list(additionalText),
  BillingStatementNumber: optional(text(12)),
  Sector: optional(sector),
  DateFrom: one(date),
  DateTo: optional(date),
  DeliveryAddress: optional(deliveryAddress),
  IndividualBillingPosition: list(individualBillingPosition, 1),
});
