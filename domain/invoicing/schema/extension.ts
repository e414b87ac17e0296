import { LANGUAGES } from "../../locales/language.ts";
import { attribute, composite, incompleteComposite, list, one, optional, optionalAttribute } from "./description.ts";
import { meteringPosition } from "./items.ts";
import { supplier } from "./parties.ts";
import { code, date, decimal, text, wholeNumber } from "./value-types.ts";

/*
 * What the product's other forms of a document need and ebUtilities has no place for. It stands in `Custom`, so the
 * signed XML is the whole model: a PDF or a cancellation needs nothing else. No amount depends on it.
 */

export const EXTENSION_NAMESPACE = "urn:gridsettle:invoice:1";

/** Both days are included. */
const days = { From: attribute(date), To: attribute(date) };
const kwh = decimal(18, 3);

export const chart = composite({
  /** Absent for the sum of all points. */
  Point: optionalAttribute(text()),
  Flow: attribute(code("consumption", "generation")),
  Step: attribute(code("day", "month")),
  /** How many of the bars were not measured as they are shown. */
  Estimated: optionalAttribute(code("all", "some")),
  Bar: list(composite({ From: attribute(date), Kwh: attribute(kwh), SharedKwh: optionalAttribute(kwh) })),
});

/** A meter position, with room for every figure that a file of readings may state. */
const longDecimal = one(decimal(18, 15));
const { ConversionIndication } = meteringPosition.fields;
const reading = composite({
  ...meteringPosition.fields,
  MeterValueFrom: longDecimal,
  MeterValueTo: longDecimal,
  MeteringQuantity: longDecimal,
  ConversionIndication: list(composite({ ...ConversionIndication.type.fields, ConversionValue: longDecimal })),
  BillingQuantity: longDecimal,
});

/** Incomplete, because a later release may add to it. */
export const extension = incompleteComposite({
  Language: attribute(code(...LANGUAGES)),
  /** Tells a rate of 0 that is a reverse charge from one that is not. */
  VatTreatment: optionalAttribute(code("standard", "reverse_charge", "not_taxable")),
  /** The issuer's, as delivered. `CompanyRegistryNo` has a narrow alphabet. */
  RegisterNumber: optionalAttribute(text()),
  SellerPeppolId: optionalAttribute(text()),
  BuyerPeppolId: optionalAttribute(text()),
  Period: optional(composite(days)),
  /** Only a self-billed document has it: the buyer, who has written it in the name of the `Supplier`. */
  SelfBilledBy: optional(supplier),
  Mandate: optional(composite({ Id: attribute(text()), CreditorId: attribute(text()) })),
  Corrects: list(composite({ Number: attribute(text()), Date: attribute(date) })),
  /** Readings that do not add up to what their `ConsumptionItem` bills, or do not fit there. The first item is 1. */
  OtherReadings: list(composite({ Item: attribute(wholeNumber(9)), Reading: list(reading) })),
  Chart: list(chart),
});
