import { Vocabulary, wordsOf } from "./words.ts";

export interface Unit {
  /** A power is a mean over the interval, to be multiplied by its length. What is `other` is never settled. */
  readonly measures: "energy" | "power" | "price" | "other";
  /** The power of ten that turns it into kWh, kW or EUR/MWh. */
  readonly exponent: number;
}

export const KWH: Unit = { measures: "energy", exponent: 0 };
export const EUR_PER_MWH: Unit = { measures: "price", exponent: 0 };
const OTHER: Unit = { measures: "other", exponent: 0 };

const ACTIVE: Record<string, Unit> = {
  kWh: KWH,
  Wh: { measures: "energy", exponent: -3 },
  MWh: { measures: "energy", exponent: 3 },
  GWh: { measures: "energy", exponent: 6 },
  kW: { measures: "power", exponent: 0 },
  W: { measures: "power", exponent: -3 },
  MW: { measures: "power", exponent: 3 },
};
export const ACTIVE_UNITS = new Vocabulary(ACTIVE);

export const PRICE_UNIT = /\b((?:euro? ?)?c(?:en)?ts?|ceur|euros?|eur) ?(?:per|pro|je|par)? ?([km]wh)e?\b/;
export const PRICE_WORD = /preise?\b|price\b|\b(prices|prix|rebap)\b|prijs\b/;
const EUROS = /\b(eur|euros?|ct|cents?)\b/;
const COSTS = /kosten\b|betrag\b|\b(costs?|cout|montant)\b/;
const NOT_EUROS = /\b(chf|rp|rappen|gbp|usd|dkk|nok|sek|pln|czk|huf|ron|g?co2\w*)( per| pro)?( [km]wh\b|$)/;
/** Something per kWh, such as `Rp./kWh`. A longer word before the slash is the quantity's name: `Verbrauch/kWh`. */
const RATE = /(^|[^\p{L}\d])(?!wert)[\p{L}\d\p{Sc}.]{1,4}(\s*\/\s*| (per|pro|je) )[km]?wh?\b/iu;
/** Energy per area, installed power, distance or year, such as `kWh/m²`. */
const PER_SOMETHING = /\b[km]?wh?\s*(\/|per |pro |je )\s*(m[²³23]|qm|kwp|(100 ?)?km|a|jahr|year)(?![\p{L}\d+-])/iu;
const REACTIVE_OR_APPARENT = /\b([km]?varh?|[km]vah?)\b/;
/** These are told from words only in a cell of their own, or in brackets. */
const OTHER_SYMBOLS = /(^|[([])(k?V|m?A|VAh?|Hz|°C|%|m[3³])($|[)\]])/i;

/** The unit that a heading names. A price is never energy, even where its heading names no money. */
export function unitIn(heading: string): Unit | undefined {
  const words = wordsOf(heading);
  const isPrice = PRICE_WORD.test(words);
  const inTwoParts = isPrice ? `${EUROS.exec(words)?.[0]} ${/\b[km]wh\b/.exec(words)}` : "";
  const [, money, energy] = PRICE_UNIT.exec(words) ?? PRICE_UNIT.exec(inTwoParts) ?? [];
  if (money) return { measures: "price", exponent: (money.includes("c") ? -2 : 0) + (energy === "kwh" ? 3 : 0) };
  if (RATE.test(heading) || PER_SOMETHING.test(heading)) return OTHER;
  if ([COSTS, NOT_EUROS, REACTIVE_OR_APPARENT].some((other) => other.test(words))) return OTHER;
  if (isPrice) return undefined;
  const units = words.split(" ").map((word) => ACTIVE_UNITS.meaningOf(word));
  return units.findLast(Boolean) ?? (EUROS.test(words) || OTHER_SYMBOLS.test(heading) ? OTHER : undefined);
}

/** The unit in a cell that holds nothing else. */
export function unitNamed(text: string): Unit | undefined {
  const unit = ACTIVE_UNITS.meaningOf(text);
  if (unit) return unit;
  const amongWords = unitIn(text);
  return amongWords && isActive(amongWords) ? undefined : amongWords;
}

export function isActive({ measures }: Unit): boolean {
  return measures === "energy" || measures === "power";
}

export function isSameUnit(left: Unit, right: Unit): boolean {
  return left.measures === right.measures && left.exponent === right.exponent;
}
