import type { Problem } from "../intake/problems.ts";
import { registerRange } from "../metering/register-range.ts";
import { divideRounded, formatDecimal } from "../numbers/decimal.ts";
import { checkPeriod } from "./check-lines.ts";
import { KWH_PER_UNIT, type Located, MILLION, QUANTITY_DECIMALS, scaled } from "./figures.ts";
import type { MeteringPosition, Unit } from "./schema/document.ts";

const FACTOR_DECIMALS = 7;
const POWER_UNITS: readonly Unit[] = ["KWT", "MWT", "GWT", "KWHH", "BM3H", "NM3H"];

export function checkMeter(position: Located<MeteringPosition>): Problem[] {
  const period = checkPeriod(`${position.path}/DateTo`, position.DateFrom, position.DateTo);
  return [...period, ...checkDifference(position), ...checkConversion(position)];
}

function checkDifference(position: Located<MeteringPosition>): Problem[] {
  const from = scaled(position.MeterValueFrom);
  const to = scaled(position.MeterValueTo);
  const possible = [to - from];
  if (to < from) possible.push(to - from + registerRange(from));
  // A demand register shows the period's peak, not a running total.
  if (POWER_UNITS.includes(position.MeteringUOM)) possible.push(to);
  if (possible.includes(scaled(position.MeteringQuantity))) return [];
  const difference = formatDecimal(to - from, QUANTITY_DECIMALS, 0);
  return [
    {
      field: `${position.path}/MeteringQuantity`,
      message: "not the difference of the meter values",
      value: position.MeteringQuantity,
      expected: `${difference}, which is ${position.MeterValueTo} - ${position.MeterValueFrom}`,
    },
  ];
}

/** The product of all factors, rounded to as many decimals as the sender writes. */
function checkConversion(position: Located<MeteringPosition>): Problem[] {
  const factors = position.ConversionIndication.map(({ ConversionValue }) => ConversionValue);
  let [numerator, denominator] = unitRatio(position);
  for (const factor of factors) {
    numerator *= scaled(factor, FACTOR_DECIMALS);
    denominator *= 10n ** BigInt(FACTOR_DECIMALS);
  }
  const convertedTo = (decimals: number): bigint =>
    divideRounded(scaled(position.MeteringQuantity) * numerator * 10n ** BigInt(decimals), denominator * MILLION);
  const written = position.BillingQuantity.split(".")[1]?.length ?? 0;
  if (scaled(position.BillingQuantity, written) === convertedTo(written)) return [];
  const right = formatDecimal(convertedTo(QUANTITY_DECIMALS), QUANTITY_DECIMALS, 0);
  return [
    {
      field: `${position.path}/BillingQuantity`,
      message: "not the metered quantity times its conversion factors",
      value: position.BillingQuantity,
      expected: `${right}, from ${[position.MeteringQuantity, ...factors].join(" x ")} ${position.MeteringUOM}`,
    },
  ];
}

/** Between kWh, MWh and GWh, unless the sender states that step as a factor of its own. */
function unitRatio({ MeteringUOM, BillingUOM, ConversionIndication }: MeteringPosition): [bigint, bigint] {
  const metered = KWH_PER_UNIT[MeteringUOM];
  const billed = KWH_PER_UNIT[BillingUOM];
  const isStated = ConversionIndication.some(({ ConversionType }) => ConversionType === "ADU");
  return metered && billed && !isStated ? [metered, billed] : [1n, 1n];
}
