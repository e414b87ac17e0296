import type { Problem } from "../intake/problems.ts";
import { absolute } from "../numbers/decimal.ts";
import { formatKwh } from "../numbers/energy.ts";
import type { LocalDate } from "../time/local-date.ts";
import {
  energyByProduct,
  energyRegistersOf,
  isFeedIn,
  MOST_PRODUCTS_COMBINED,
  milliWhOf,
  ROUNDING_MILLI_WH,
  sumsOfSubsets,
} from "./billed-energy.ts";
import { unitsBegun } from "./check-lines.ts";
import { isBooked, type Located, linesOf, located, MILLION, scaled } from "./figures.ts";
import type { BillingPosition, ConsumptionItem, Invoice, InvoiceDocument } from "./schema/document.ts";

/** The catalogue of product numbers for grid invoices. Suppliers borrow it too. */
const GRID_CATALOGUE = "VEO";

/** What is most likely wrong, but can have a reason that the document does not state. The recipient decides. */
export function doubtsOf(document: InvoiceDocument): Problem[] {
  const simulation = {
    field: `${document.root}/@DocumentMode`,
    message: "a simulation from a test system, not a claim to pay",
  };
  return [
    ...(document.DocumentMode === "SIMU" ? [simulation] : []),
    ...(document.root === "Invoice" ? [...doubtEcNumber(document), ...doubtItems(document)] : []),
  ];
}

function doubtEcNumber(invoice: Invoice): Problem[] {
  const usesGridCatalogue = linesOf(invoice).some(({ ProductCodeType }) => ProductCodeType === GRID_CATALOGUE);
  if (!usesGridCatalogue || invoice.Supplier.ECNumber?.trim()) return [];
  const message = `missing, although the products are from the catalogue ${GRID_CATALOGUE} for grid invoices`;
  return [
    { field: "Invoice/Supplier/@ECNumber", message, expected: "the EC number, if the issuer is a grid operator" },
  ];
}

function doubtItems(invoice: Invoice): Problem[] {
  const ofConsumption = located(invoice.ConsumptionItem, "Invoice/ConsumptionItem").flatMap((item) => [
    ...located(item.ConsumptionBillingPositions, `${item.path}/ConsumptionBillingPositions`).flatMap((line) =>
      doubtDates(line, item.BillingPeriodStart, item.BillingPeriodEnd),
    ),
    ...doubtEnergy(item),
  ]);
  const ofIndividual = located(invoice.IndividualItem, "Invoice/IndividualItem").flatMap((item) =>
    located(item.IndividualBillingPosition, `${item.path}/IndividualBillingPosition`).flatMap((line) =>
      doubtDates(line, item.DateFrom, item.DateTo),
    ),
  );
  return [...ofConsumption, ...ofIndividual, ...linesOf(invoice).flatMap(doubtTimeAsQuantity)];
}

/** A line that is only for information may well speak of another period. */
function doubtDates(line: Located<BillingPosition>, first: LocalDate, last: LocalDate | undefined): Problem[] {
  const isOutside = (date: LocalDate): boolean => date < first || date > (last ?? date);
  const name = (["DateFrom", "DateTo"] as const).find((one) => isOutside(line[one] ?? first));
  if (!name || !isBooked(line)) return [];
  const expected = last ? `${first} to ${last}` : `${first} or later`;
  return [{ field: `${line.path}/${name}`, message: "outside the billing period", value: line[name], expected }];
}

/** A quantity in months or days can also count several meters. */
function doubtTimeAsQuantity(line: Located<BillingPosition>): Problem[] {
  const { BillingUOM, BillingQuantity: value, DateFrom, DateTo, path } = line;
  if ((BillingUOM !== "MON" && BillingUOM !== "TAG") || DateTo === undefined || !isBooked(line)) return [];
  const unit = BillingUOM === "MON" ? "Month" : "Day";
  const most = unitsBegun(unit, DateFrom, DateTo);
  if (absolute(scaled(value)) <= BigInt(most) * MILLION) return [];
  const message = `more ${unit.toLowerCase()}s than the period has`;
  return [{ field: `${path}/BillingQuantity`, message, value, expected: `at most ${most}` }];
}

/**
 * Several products can bill the same kWh, as grid use and losses do, or split them, as day and night rates do. So none
 * may bill more than the meters show, and some of them together must bill all of it.
 */
export function doubtEnergy(item: Located<ConsumptionItem>): Problem[] {
  const registers = energyRegistersOf(item);
  const lines = located(item.ConsumptionBillingPositions, `${item.path}/ConsumptionBillingPositions`);
  const booked = energyByProduct(lines.filter(isBooked));
  if (registers.length === 0 || booked.length === 0) return [];
  const metered = [...Map.groupBy(registers, isFeedIn).values()].map((ofDirection) => absolute(milliWhOf(ofDirection)));
  const tolerance = ROUNDING_MILLI_WH * BigInt(Math.max(registers.length, ...booked.map(({ length }) => length)));
  const doubt = (product: readonly Located<BillingPosition>[], message: string): Problem => ({
    field: `${product[0]?.path}/BillingQuantity`,
    message,
    value: `${formatKwh(milliWhOf(product))} kWh`,
    expected: `${metered.map((milliWh) => formatKwh(milliWh)).join(" or ")} kWh`,
  });

  const excessive = booked.filter((product) => metered.every((one) => absolute(milliWhOf(product)) > one + tolerance));
  if (excessive.length > 0)
    return excessive.map((product) => doubt(product, "the product bills more than the invoice's own meters show"));
  // Lines for information can account for the rest, such as energy that a community supplied.
  const products = [...booked, ...energyByProduct(lines.filter((line) => !isBooked(line)))];
  if (products.length > MOST_PRODUCTS_COMBINED) return [];
  const sums = sumsOfSubsets(products.map((product) => absolute(milliWhOf(product))));
  if (sums.some((sum) => metered.some((one) => absolute(sum - one) <= tolerance))) return [];
  return [doubt(booked[0] ?? [], "neither one product nor several together bill what the invoice's own meters show")];
}
