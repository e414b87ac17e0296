import type { MeterPosition } from "../billing/bill.ts";
import type { Locale } from "../locales/locale.ts";
import { registerRange } from "../metering/register-range.ts";
import { formatDecimal } from "../numbers/decimal.ts";
import { addDays } from "../time/local-date.ts";
import { doubtEnergy } from "./check-doubts.ts";
import { checkMeter } from "./check-meters.ts";
import { QUANTITY_DECIMALS, scaled } from "./figures.ts";
import { fittedId, NOT_STATED, notesOf, shortened } from "./fitting.ts";
import type { ConsumptionItem, MeteringPosition } from "./schema/document.ts";
import { meteringPosition } from "./schema/items.ts";
import { quantity } from "./schema/values.ts";

const DEVICE_LENGTH = 18;
const REGISTER_LENGTH = 25;
const OBIS_CODE = /^(\d+-\d+:)?\d+\.\d+\.\d+/;
const READ_BY_GRID_OPERATOR = "01";

export function draftMeter(position: MeterPosition, { words: { invoice: words } }: Locale): MeteringPosition {
  const { meter, register, valueFrom, valueTo, factor } = position;
  const method = meteringPosition.fields.MeteringMethodTo.type;
  const DeviceNumber = fittedId(meter || NOT_STATED, DEVICE_LENGTH);
  const MeterCode = shortened(register || NOT_STATED, REGISTER_LENGTH);
  const difference = scaled(valueTo) - scaled(valueFrom);
  // A register that has passed zero shows less than before. So does one whose last reading was estimated too high.
  const counted =
    difference < 0n && !position.kwh.startsWith("-") ? difference + registerRange(scaled(valueFrom)) : difference;
  return {
    DeviceNumber,
    Meter: [{ MeterCodeType: OBIS_CODE.test(register) ? "OBIS" : "ZWKZ", MeterCode }],
    DateFrom: position.from,
    MeterValueFrom: valueFrom,
    MeteringMethodFrom: method.read(position.methodFrom ?? ""),
    DateTo: addDays(position.to, -1),
    MeterValueTo: valueTo,
    MeteringMethodTo: method.read(position.methodTo ?? "") ?? READ_BY_GRID_OPERATOR,
    MeteringUOM: "KWH",
    MeteringQuantity: formatDecimal(counted, QUANTITY_DECIMALS, 0),
    ConversionIndication: Number(factor) === 1 ? [] : [{ ConversionType: "AZF", ConversionValue: factor }],
    BillingUOM: "KWH",
    BillingQuantity: position.kwh,
    AdditionalText: notesOf([
      meter && meter !== DeviceNumber ? words.meter(meter) : undefined,
      register && register !== MeterCode ? words.register(register) : undefined,
    ]),
  };
}

/**
 * A recipient takes an item's meters for the energy that it bills. They are not if they were read on other days, so
 * that the period got a share of them, or if only the shared energy is billed.
 */
export function metersBearOut(item: ConsumptionItem): boolean {
  const { MeteringPosition: meters, BillingPeriodStart, BillingPeriodEnd } = item;
  const isWithin = meters.every(({ DateFrom, DateTo }) => DateFrom >= BillingPeriodStart && DateTo <= BillingPeriodEnd);
  const isSound = meters.every((meter) => fitsSchema(meter) && checkMeter({ ...meter, path: "" }).length === 0);
  return isWithin && isSound && doubtEnergy({ ...item, path: "" }).length === 0;
}

function fitsSchema(meter: MeteringPosition): boolean {
  const factor = meteringPosition.fields.ConversionIndication.type.fields.ConversionValue.type;
  const quantities = [meter.MeterValueFrom, meter.MeterValueTo, meter.MeteringQuantity, meter.BillingQuantity];
  const factors = meter.ConversionIndication.map(({ ConversionValue }) => ConversionValue);
  return quantities.every(quantity.read) && factors.every(factor.read);
}
