import type { Data } from "./description.ts";
import type { chart, extension } from "./extension.ts";
import type * as items from "./items.ts";
import type * as parties from "./parties.ts";
import type { headerInformation, paymentDetails, paymentPosition, ROOTS } from "./roots.ts";
import type * as values from "./values.ts";

/*
 * A document in memory. Its keys are the XML names; `text` is the content of an element that also has attributes.
 * A signature belongs to the file's bytes, so it is no part of the document.
 */

export type Invoice = { readonly root: "Invoice" } & Data<typeof ROOTS.Invoice>;
export type Cancellation = { readonly root: "Cancellation" } & Data<typeof ROOTS.Cancellation>;
export type InvoiceDocument = Invoice | Cancellation;

export type AdditionalText = Data<typeof values.additionalText>;
export type BankDetails = Data<typeof parties.bankDetails>;
export type Chart = Data<typeof chart>;
export type ConsumptionItem = Data<typeof items.consumptionItem>;
export type DeliveryAddress = Data<typeof parties.deliveryAddress>;
export type Extension = Data<typeof extension>;
export type HeaderInformation = Data<typeof headerInformation>;
export type IndividualBillingPosition = Data<typeof items.individualBillingPosition>;
export type IndividualItem = Data<typeof items.individualItem>;
export type MeteringPosition = Data<typeof items.meteringPosition>;
export type NameAddress = Data<typeof parties.nameAddress>;
export type PaymentDetails = Data<typeof paymentDetails>;
export type PaymentPosition = Data<typeof paymentPosition>;
export type RoutingAddress = Data<typeof parties.routingAddress>;
export type Supplier = Data<typeof parties.supplier>;
export type TimeDefinition = Data<typeof items.timeDefinition>;
export type Unit = Data<typeof values.unit>;

/** A line of either kind of item. */
export type BillingPosition = IndividualBillingPosition & { readonly TimeDefinition?: TimeDefinition };
