import type { Flow } from "../market/master-data.ts";
import { Quality, type ReadingMethod, type RegisterReading } from "../market/records.ts";
import { divideRounded, formatDecimal, parseBigDecimal } from "../numbers/decimal.ts";
import { KWH_DECIMALS } from "../numbers/energy.ts";

/** The most that an index or a factor has. */
export const INDEX_DECIMALS = 15;
const ONE = 10n ** BigInt(INDEX_DECIMALS);

/** `A-B:C.D.E*F`, of which only C, D and E tell the registers of one electricity meter apart. */
const OBIS = /^(?:1-\w+:)?(\d+)\.(\d+)\.(\d+)(?:[*.]\d+)?$/;
const FLOWS: Readonly<Record<string, Flow>> = { "1.8": "consumption", "2.8": "generation" };

/** The same for `1-1:1.8.0` and `1.8.0`, and for `HP` and `hp`. Compare registers by this. */
export function registerKey(register: string): string {
  return OBIS.exec(register)?.slice(1).map(Number).join(".") ?? register.toUpperCase();
}

/** What a register counts, if its name is an OBIS code. */
export function obisMeaningOf(register: string): Flow | "other" | undefined {
  if (!OBIS.test(register)) return undefined;
  const key = registerKey(register);
  return FLOWS[key.slice(0, key.lastIndexOf("."))] ?? "other";
}

/** `1.8.0` counts all that the meter's tariff registers count between them. */
export function isTotalRegister(register: string): boolean {
  return /^[12]\.8\.0$/.test(registerKey(register));
}

export function qualityOfMethod(method: ReadingMethod | undefined): Quality {
  if (method === "calculated") return Quality.estimated;
  return method === "derived" ? Quality.substitute : Quality.measured;
}

/** One spelling for each number, so that equal indexes are equal texts. */
export function plainDecimal(text: string): string {
  return formatDecimal(scaled(text), INDEX_DECIMALS, 0);
}

/** In milliWh. */
export function energyBetween(previousIndex: string, index: string, factor = "1"): number {
  return energyOfSteps(scaled(index) - scaled(previousIndex), factor);
}

/**
 * The energy between two indexes that do not say whether the dial passed zero. A small fall corrects an index that was
 * too high. A fall by more than half of the dial is a pass through zero. If the dial's size is unknown, a fall by more
 * than half of the index may as well be a new meter or a slip, and gives no energy.
 */
export function advanceBetween(
  previousIndex: string,
  { index = previousIndex, factor = "1", digits }: RegisterReading,
): Pick<RegisterReading, "milliWh" | "passedZero"> {
  const previous = scaled(previousIndex);
  const steps = scaled(index) - previous;
  const dial = digits === undefined ? 0n : 10n ** BigInt(digits) * ONE;
  if (previous < dial && -2n * steps > dial) return { milliWh: energyOfSteps(steps + dial, factor), passedZero: true };
  return -2n * steps > previous ? {} : { milliWh: energyOfSteps(steps, factor) };
}

function energyOfSteps(steps: bigint, factor: string): number {
  return Number(divideRounded(steps * scaled(factor) * 10n ** BigInt(KWH_DECIMALS), ONE * ONE));
}

function scaled(decimal: string): bigint {
  return parseBigDecimal(decimal, INDEX_DECIMALS) as bigint;
}
