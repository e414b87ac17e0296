import type { Days } from "../billing/bill.ts";
import { daysOf } from "../billing/contracts.ts";
import { within } from "../billing/cycle.ts";
import type { Flow } from "../market/master-data.ts";
import { absolute } from "../numbers/decimal.ts";
import { addDays, earlierOf, type LocalDate, laterOf } from "../time/local-date.ts";
import { isBooked, KWH_PER_UNIT, scaled, sumOf } from "./figures.ts";
import { localeOfDocument } from "./overview.ts";
import type { BillingPosition, ConsumptionItem, InvoiceDocument, MeteringPosition } from "./schema/document.ts";
import { ELECTRICITY } from "./schema/values.ts";

export interface BilledEnergy {
  readonly meteringPoint: string;
  /** `generation` only if every register has the OBIS code of a feed-in. */
  readonly direction: Flow;
  readonly from: LocalDate;
  /** Excluded. */
  readonly to: LocalDate;
  readonly milliWh: bigint;
  /** Days between `from` and `to` that are not billed, if there are any. */
  readonly pauses?: readonly Days[];
  /** The item has no meters, so its lines are all that tells its energy, and nothing tells its direction. */
  readonly ofLines?: {
    readonly milliWhByProduct: readonly bigint[];
    /** They bill only what was shared in a community, or only the rest. */
    readonly isPart: boolean;
  };
}

type Quantity = Pick<BillingPosition, "BillingQuantity" | "BillingUOM" | "DateFrom" | "DateTo">;

/** Invoices often bill whole kWh. */
export const ROUNDING_MILLI_WH = 500_000n;

const FEED_IN_REGISTER = /^(\d+-\d+:)?2\./;

/** The electricity that an invoice bills, once per consumption item, to be compared with the stored readings. */
export function billedEnergy(document: InvoiceDocument): BilledEnergy[] {
  if (document.root === "Cancellation") return [];
  const { shared, residual } = localeOfDocument(document).words.invoice;
  const items = document.ConsumptionItem.filter(({ Sector = ELECTRICITY }) => Sector === ELECTRICITY);
  return items.flatMap((item) => energyOfItem(item, [shared, residual]));
}

/**
 * Grid use, losses and levies each bill the same kWh, so lines are added per product only. The largest of these sums
 * and of the meters' sum counts: correct meter values do not hide a line that bills more.
 */
function energyOfItem(item: ConsumptionItem, notesOfParts: readonly string[]): BilledEnergy[] {
  const registers = energyRegistersOf(item);
  const offtake = registers.filter((register) => !isFeedIn(register));
  const direction = offtake.length === 0 && registers.length > 0 ? "generation" : "consumption";

  let largest: readonly Quantity[] = direction === "generation" ? registers : offtake;
  const products = energyByProduct(item.ConsumptionBillingPositions.filter(isBooked));
  for (const product of products) {
    if (largest.length === 0 || absolute(milliWhOf(product)) > absolute(milliWhOf(largest))) largest = product;
  }
  if (largest.length === 0) return [];
  const from = largest.map(({ DateFrom }) => DateFrom).reduce(earlierOf);
  const lastDay = largest.map(({ DateFrom, DateTo }) => DateTo ?? DateFrom).reduce(laterOf);
  const meteringPoint = item.MeteringPoint.trim();
  const days = { from, to: addDays(lastDay, 1) };
  const billedDays = [...registers, ...item.ConsumptionBillingPositions].map(({ DateFrom, DateTo = DateFrom }) => ({
    from: DateFrom,
    to: addDays(DateTo, 1),
  }));
  const stretches = daysOf(within(billedDays, days));
  const pauses = stretches.slice(1).map((next, index) => ({ from: (stretches[index] as Days).to, to: next.from }));
  const isPart = products
    .flat()
    .every(({ AdditionalText }) => AdditionalText.some(({ text }) => notesOfParts.includes(text)));
  return [
    {
      ...{ meteringPoint, direction, ...days, milliWh: milliWhOf(largest) },
      pauses: pauses.length > 0 ? pauses : undefined,
      ofLines: registers.length === 0 ? { milliWhByProduct: products.map(milliWhOf), isPart } : undefined,
    },
  ];
}

/** Each further product doubles the sums that are tried. */
export const MOST_PRODUCTS_COMBINED = 12;

export function sumsOfSubsets(values: readonly bigint[]): bigint[] {
  let sums: bigint[] = [];
  for (const value of values) sums = [...sums, value, ...sums.map((sum) => sum + value)];
  return sums;
}

/** Without a meter's registers per tariff, such as 1.8.1, where its total 1.8.0 is given too. */
export function energyRegistersOf({ MeteringPosition }: ConsumptionItem): MeteringPosition[] {
  const registers = MeteringPosition.filter(isEnergy);
  const nameOf = ({ DeviceNumber, Meter }: MeteringPosition): string =>
    `${DeviceNumber} ${Meter.find(({ MeterCodeType }) => MeterCodeType === "OBIS")?.MeterCode}`;
  const names = new Set(registers.map(nameOf));
  return registers.filter((register) => {
    const total = nameOf(register).replace(/\.8\.[1-9]$/, ".8.0");
    return total === nameOf(register) || !names.has(total);
  });
}

/** The lines that bill energy, one list for each product. */
export function energyByProduct<Line extends BillingPosition>(lines: readonly Line[]): Line[][] {
  const productOf = (line: Line): string => `${line.ProductCodeType} ${line.ProductID} ${line.ProductDescription}`;
  return [...Map.groupBy(lines.filter(isEnergy), productOf).values()];
}

function kwhPerUnit({ BillingUOM }: Quantity): bigint {
  return (BillingUOM && KWH_PER_UNIT[BillingUOM]) ?? 0n;
}

export function isEnergy(quantity: Quantity): boolean {
  return kwhPerUnit(quantity) > 0n;
}

export function isFeedIn({ Meter }: MeteringPosition): boolean {
  return Meter.some(({ MeterCodeType, MeterCode }) => MeterCodeType === "OBIS" && FEED_IN_REGISTER.test(MeterCode));
}

export function milliWhOf(quantities: readonly Quantity[]): bigint {
  return sumOf(quantities, (quantity) => scaled(quantity.BillingQuantity) * kwhPerUnit(quantity));
}
