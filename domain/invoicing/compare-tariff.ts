import type { BillLine } from "../billing/bill.ts";
import type { Problem } from "../intake/problems.ts";
import { absolute, formatDecimal } from "../numbers/decimal.ts";
import { formatEur, parseEur } from "../numbers/money.ts";
import { addDays } from "../time/local-date.ts";
import { isEnergy, ROUNDING_MILLI_WH } from "./billed-energy.ts";
import { productIdOf } from "./draft-bill-lines.ts";
import { type Line, lineAmount, MILLION, netOf, rateOf, scaled, sumOf, vatOn } from "./figures.ts";

/** What an invoice bills for one point, and what the point's contracts give for the same days. */
export interface PointComparison {
  readonly meteringPoint: string;
  /** The booked lines of its consumption items. */
  readonly lines: readonly Line[];
  /** Those of its individual items. They may be fees that no tariff has. */
  readonly fees: readonly Line[];
  /** By contract. */
  readonly rated: readonly (readonly BillLine[])[];
}

/** The outcome for all points of an invoice that could be recomputed. Amounts are EUR. */
export interface TariffCheck {
  readonly points: number;
  readonly billedNetEur: string;
  readonly billedGrossEur: string;
  /** The invoice's other lines: points without a contract, fees, and what it takes back. */
  readonly uncomparedNetEur: string;
  readonly recomputedNetEur: string;
  readonly recomputedGrossEur: string;
  readonly differingLines: number;
}

/** The lines of one product on either side. Without a rated one, the tariff does not have the product. */
interface Product {
  readonly billed: readonly Line[];
  readonly rated: readonly BillLine[];
}

type Match = (billed: Line, rated: BillLine) => boolean;

const sameNet: Match = (billed, rated) => parseEur(billed.NetAmount) === parseEur(rated.net);
const samePrice: Match = (billed, rated) => scaled(billed.PricePerItem) === scaled(rated.price);
const sameRate: Match = (billed, rated) => rateOf(billed) === rateOfRated(rated);
const shareDays: Match = ({ DateFrom, DateTo = DateFrom }, { from, to }) => DateFrom < to && from <= DateTo;

/** Another system need not use the tariff's ids, so the surest sign that both sides have decides. */
const SIGNS_OF_A_PRODUCT: readonly Match[] = [
  (billed, rated) => billed.ProductID.trim() === productIdOf(rated),
  (billed, rated) => billed.ProductDescription.trim().toLowerCase() === rated.description.toLowerCase(),
  (billed, rated) => samePrice(billed, rated) && sameNet(billed, rated),
  (billed, rated) => samePrice(billed, rated) && isEnergy(billed) === (rated.kind === "energy"),
];

/** Within a product, the best pairs first. */
const SIGNS_OF_A_LINE: readonly Match[] = [
  (billed, rated) => sameNet(billed, rated) && sameRate(billed, rated),
  (billed, rated) => shareDays(billed, rated) && samePrice(billed, rated),
  shareDays,
];

/** If any line differs, the findings are the totals and then each such line. `invoiceNet` is that of all its lines. */
export function compareWithTariffs(
  points: readonly PointComparison[],
  invoiceNet: bigint,
): { check: TariffCheck; findings: Problem[] } {
  const products = points.flatMap((point) => productsOf(point).map((product) => ({ ...product, point })));
  const differences = products.flatMap(({ point, ...product }) => differencesOf(product, point.meteringPoint));
  const rated = products.flatMap((product) => product.rated);
  const billed = products.flatMap((product) => product.billed);
  const billedNet = netOf(billed);
  const billedGross = billedNet + sumOf([...Map.groupBy(billed, rateOf)], ([rate, lines]) => vatOn(netOf(lines), rate));
  const net = ratedNetOf(rated);
  const vat = sumOf([...Map.groupBy(rated, rateOfRated)], ([rate, lines]) => vatOn(ratedNetOf(lines), rate));
  const check = {
    points: points.length,
    billedNetEur: formatEur(billedNet),
    billedGrossEur: formatEur(billedGross),
    uncomparedNetEur: formatEur(invoiceNet - billedNet),
    recomputedNetEur: formatEur(net),
    recomputedGrossEur: formatEur(net + vat),
    differingLines: differences.length,
  };
  if (differences.length === 0) return { check, findings: [] };
  const subject = points.length === 1 ? points[0]?.meteringPoint : `${points.length} points`;
  const message =
    `by the tariff, the lines for ${subject} come to ${check.recomputedNetEur} net and ${check.recomputedGrossEur} with VAT; ` +
    `the invoice has ${check.billedNetEur} net, a difference of ${formatEur(billedNet - net)} net and ${formatEur(billedGross - net - vat)} with VAT`;
  return { check, findings: [{ field: "Invoice/ConsumptionItem", message }, ...differences] };
}

function productsOf({ lines, fees, rated: byContract }: PointComparison): Product[] {
  const all = byContract.flat();
  const counterparts = new Map([...lines, ...fees].map((line) => [line, counterpartOf(line, all)]));
  const found = new Set(counterparts.values());
  // A point's other contract, such as that for its feed-in, may have an invoice of its own.
  const invoiced = byContract.filter((ofContract) => ofContract.some((line) => found.has(line)));
  const products = Map.groupBy(invoiced.length > 0 ? invoiced.flat() : all, productIdOf);
  const billed = Map.groupBy([...lines, ...fees.filter((fee) => counterparts.get(fee))], (line) => {
    const counterpart = counterparts.get(line);
    return counterpart && productIdOf(counterpart);
  });
  return [
    ...[...products].map(([id, rated]) => ({ billed: billed.get(id) ?? [], rated })),
    ...(billed.get(undefined) ?? []).map((line) => ({ billed: [line], rated: [] })),
  ];
}

function counterpartOf(billed: Line, rated: readonly BillLine[]): BillLine | undefined {
  for (const matches of SIGNS_OF_A_PRODUCT) {
    const candidates = rated.filter((line) => matches(billed, line));
    if (candidates.length > 0) return candidates.find((line) => samePrice(billed, line)) ?? candidates[0];
  }
  return undefined;
}

function differencesOf(product: Product, meteringPoint: string): Problem[] {
  if (agrees(product)) return [];
  const billed = new Set(product.billed);
  const rated = new Set(product.rated);
  const differences: Problem[] = [];
  for (const matches of SIGNS_OF_A_LINE) {
    for (const line of billed) {
      const counterpart = [...rated].find((one) => matches(line, one));
      if (!counterpart) continue;
      billed.delete(line);
      rated.delete(counterpart);
      if (agrees({ billed: [line], rated: [counterpart] })) continue;
      differences.push(findingOn(line, "differs from the tariff", describeRated(counterpart)));
    }
  }
  const fault = product.rated.length > 0 ? "is more than the tariff has" : "is not in the tariff";
  const unbilled = [...rated].filter((line) => parseEur(line.net) !== 0n);
  return [
    ...differences,
    ...[...billed]
      .filter((line) => parseEur(line.NetAmount) !== 0n)
      .map((line) => findingOn(line, fault, "no such line")),
    ...unbilled.map((line) => ({
      field: "MeteringPoint",
      value: meteringPoint,
      message: `${line.description} is in the tariff, but not on the invoice`,
      expected: describeRated(line),
    })),
  ];
}

/** The issuer may cut a product into other lines, each of which is rounded, and may bill whole kWh. */
function agrees({ billed, rated }: Product): boolean {
  const isCutOtherwise = billed.length !== rated.length && billed.length > 0 && rated.length > 0;
  const hasFractions = rated.some(({ kind, quantity }) => kind === "energy" && scaled(quantity) % MILLION !== 0n);
  const inWholeKwh = billed.filter(
    (line) => line.BillingUOM === "KWH" && scaled(line.BillingQuantity) % MILLION === 0n,
  );
  const rounded = hasFractions ? inWholeKwh.filter((line) => rated.some((one) => samePrice(line, one))) : [];
  const allowance =
    (isCutOtherwise ? BigInt(billed.length + rated.length) / 2n : 0n) +
    sumOf(rounded, ({ PricePerItem }) => absolute(lineAmount(ROUNDING_MILLI_WH, scaled(PricePerItem))) + 1n);
  return [...new Set([...billed.map(rateOf), ...rated.map(rateOfRated)])].every((rate) => {
    const billedNet = netOf(billed.filter((line) => rateOf(line) === rate));
    return absolute(billedNet - ratedNetOf(rated.filter((line) => rateOfRated(line) === rate))) <= allowance;
  });
}

function findingOn(line: Line, fault: string, expected: string): Problem {
  const { path, ProductDescription, BillingQuantity, PricePerItem, TimeDefinition, NetAmount } = line;
  const factors = [BillingQuantity, PricePerItem].map((figure) => formatDecimal(scaled(figure), 6, 0)).join(" x ");
  const time = TimeDefinition && ` for ${TimeDefinition.TimeShare} ${TimeDefinition.TimeUnitTimeShare.toLowerCase()}s`;
  const message = `${ProductDescription} (${factors}${time ?? ""}, VAT ${rateOf(line)}) ${fault}`;
  return { field: `${path}/NetAmount`, message, value: NetAmount, expected };
}

function describeRated(line: BillLine): string {
  const { net, quantity, price, kind, time, tariff, charge, from, to, isEstimated } = line;
  const factors = `${quantity} x ${price}${kind === "percent" ? " %" : ""}${time ? ` for ${time.share} ${time.unit}s` : ""}`;
  const notes = [factors, `VAT ${rateOfRated(line)}`, isEstimated && "partly estimated"].filter(Boolean).join(", ");
  return `${net} (${notes}), by charge ${charge} of tariff ${tariff} for ${from} to ${addDays(to, -1)}`;
}

function rateOfRated({ vatRate }: BillLine): string {
  return rateOf({ VATPercentage: vatRate });
}

function ratedNetOf(lines: readonly BillLine[]): bigint {
  return sumOf(lines, ({ net }) => parseEur(net));
}
