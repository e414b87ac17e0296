import type { Delivered } from "../market/delivered.ts";
import { divideRounded, formatDecimal, parseBigDecimal } from "../numbers/decimal.ts";
import { formatEur } from "../numbers/money.ts";
import { invariant } from "../refusal.ts";
import type { QuarterHour } from "../time/quarter-hour.ts";
import type { BillLine, Days, TimeShare } from "./bill.ts";
import type { ContractRow } from "./contracts.ts";
import { SHARE_DECIMALS } from "./proration.ts";
import { QUANTITY_DECIMALS, TARIFF_PRICE_DECIMALS, type TariffRow } from "./tariffs.ts";

/** Enough for an average price to give the cent of any quantity that can be summed exactly. */
const FINEST_PRICE_DECIMALS = 15;

/** Days on which one contract row and the same rows of its tariff hold. */
export interface Slice extends Days {
  readonly contractRow: Delivered<ContractRow>;
  readonly rows: readonly Delivered<TariffRow>[];
}

export interface QuarterHourUse {
  readonly at: QuarterHour;
  readonly milliWh: number;
}

/** What one tariff row charges for in a slice. */
export interface Charged extends Days {
  readonly row: Delivered<TariffRow>;
  /** In thousandths of its unit. */
  readonly quantity: bigint;
  readonly time?: TimeShare;
  /** Takes the place of the row's price. */
  readonly averagePrice?: string;
  readonly isEstimated?: boolean;
  /** For an explanation: the quarter-hours that add up to the energy, or each month's peak. */
  quarterHours?(): Iterable<QuarterHourUse>;
}

/** A line of a bill with its origin. */
export interface RatedLine extends Pick<Charged, "row" | "quarterHours">, Pick<Slice, "contractRow"> {
  readonly line: BillLine;
  readonly cents: bigint;
}

export function scaled(text: string, decimals: number): bigint {
  const value = parseBigDecimal(text, decimals);
  invariant(value !== undefined, `"${text}" must be a decimal`);
  return value;
}

/** A line's amount follows from its printed figures alone. */
export function centsOf({
  kind,
  quantity,
  price,
  time,
}: Pick<BillLine, "kind" | "quantity" | "price" | "time">): bigint {
  let numerator = scaled(quantity, QUANTITY_DECIMALS) * scaled(price, FINEST_PRICE_DECIMALS);
  let denominator = 10n ** BigInt(QUANTITY_DECIMALS + FINEST_PRICE_DECIMALS - 2);
  if (kind === "percent") denominator *= 100n;
  if (time) {
    const unitsPerYear = time.unit === "day" ? 365n : 12n;
    numerator *= scaled(time.share, SHARE_DECIMALS) * (time.per === "month" ? 12n : 1n);
    denominator *= 10n ** BigInt(SHARE_DECIMALS) * unitsPerYear;
  }
  return divideRounded(numerator, denominator);
}

/** The shortest price from six decimals on at which `quantity`, in thousandths of a kWh, costs `cents`. */
export function averagePrice(cents: bigint, quantity: bigint): string {
  const printed = formatDecimal(quantity, QUANTITY_DECIMALS);
  for (let decimals = TARIFF_PRICE_DECIMALS; ; decimals++) {
    invariant(decimals <= FINEST_PRICE_DECIMALS, `a price must make ${printed} kWh cost ${formatEur(cents)}`);
    const units = divideRounded(cents * 10n ** BigInt(decimals + QUANTITY_DECIMALS - 2), quantity);
    const price = formatDecimal(units, decimals, 0);
    if (centsOf({ kind: "energy", quantity: printed, price }) === cents) return price;
  }
}
