import type { Problems } from "../../intake/problems.ts";
import { Quality } from "../../market/records.ts";
import { divideRounded, parseBigDecimal } from "../../numbers/decimal.ts";
import type { Field, Fields } from "./fields.ts";
import { HOUR_MS } from "./stamp-text.ts";
import type { Unit } from "./units.ts";
import { wordsOf } from "./words.ts";

const EXTRA_DECIMALS = 12;
/** An exact amount counts this many parts of the stored unit, so that a mean power over any time is whole. */
export const PARTS = BigInt(HOUR_MS) * 10n ** BigInt(EXTRA_DECIMALS);

/** What exports write where they have no value. */
export const NO_VALUE = /^(|-+|–|n\/[ae]|nan|null|[kn]\.? ?a\.?)$/i;

/** A community's report has one of these beside each of millions of values. */
const LEVELS = new Map<string, Quality>([
  ["L1", Quality.measured],
  ["L2", Quality.substitute],
  ["L3", Quality.estimated],
]);

/** By the words of a status cell. The first that fits holds. */
const QUALITIES = [
  { quality: Quality.substitute, words: /\b(l2|substitut|ersatz|replaced|calculated|berechnet|rechnerisch|interpol)/ },
  {
    quality: Quality.estimated,
    words: /\b(l3|est\b|estim|gesch|fraglich|provis|voorlopig|vorl|forecast|not |notvalid|nicht |niet |non )/,
  },
  {
    quality: Quality.measured,
    words:
      /^(r|ok|w)$|\b(l1|val\b|valid|measured|actual|read\b|gemessen|wahrer|gu?e?ltig|gevalid|uitgelezen)|^(geen|no) (ver|con)/,
  },
];

/** A number in its unit, as an exact amount of 10^-decimals. */
export function exactAmount(number: string, unit: Unit, decimals: number, lengthMs: number): bigint {
  const scaled = parseBigDecimal(number, decimals + unit.exponent + EXTRA_DECIMALS) as bigint;
  return scaled * BigInt(unit.measures === "power" ? lengthMs : HOUR_MS);
}

/** In whole stored units, with a warning if that loses digits. */
export function storedValue(amount: bigint, line: number, problems: Problems): number {
  if (amount % PARTS === 0n) return Number(amount / PARTS);
  warnOfRounding(line, problems);
  return Number(divideRounded(amount, PARTS));
}

export function warnOfRounding(line: number, problems: Problems): void {
  const message = "values have more decimals than are stored (6 of a kWh or EUR/MWh, 12 in a profile), and are rounded";
  problems.warnOnce(`rounding in ${problems.file}`, { line, message });
}

export function isNegative(number: string): boolean {
  return number.startsWith("-") && /[1-9]/.test(number);
}

export function warnOfNegative(fields: Fields, field: Field): void {
  fields.warnOnce(
    field,
    "the energy is negative, and counts so",
    "a positive value, unless this is a correction",
    "negative",
  );
}

export function qualityOf(fields: Fields, field: Field): Quality {
  const text = fields.text(field);
  if (text === "") return Quality.measured;
  const level = LEVELS.get(text);
  if (level !== undefined) return level;
  const words = wordsOf(text);
  const known = QUALITIES.find((one) => one.words.test(words));
  if (known) return known.quality;
  const expected = "measured, substitute or estimated, or L1, L2 or L3";
  // Digits here are most likely the decimals of the value to the left, cut off by an unquoted comma.
  if (!/\p{L}/u.test(text)) throw fields.fault(field, "not a known quality", expected);
  fields.warnOnce(field, "the quality is not known, so the value counts as estimated", expected);
  return Quality.estimated;
}
