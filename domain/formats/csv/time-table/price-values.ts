import { UnreadableFile } from "../../../intake/problems.ts";
import { type PriceKey, Quality, type SeriesKey } from "../../../market/records.ts";
import { parseBigDecimal } from "../../../numbers/decimal.ts";
import { PRICE_DECIMALS } from "../../../numbers/money.ts";
import { ask } from "../ask.ts";
import type { Fields } from "../fields.ts";
import { type Column, columnOf } from "../layout.ts";
import { NO_VALUE, qualityOf } from "../quantity.ts";
import { EUR_PER_MWH, isSameUnit, PRICE_WORD, type Unit, unitIn, unitNamed } from "../units.ts";
import type { Block } from "./blocks.ts";
import { isOfMeter } from "./channels.ts";
import type { ValueReader } from "./samples.ts";
import { columnChoice, unitReaderOf, wantedColumnsOf } from "./value-columns.ts";

/** The first that a heading fits is the file's price. The coupled market goes before other day-ahead prices. */
const PRICE_HEADINGS = [
  {
    words: /imbalance ?price|ausgleichsenergie ?preis|\bae ?preis|preis ausgleichsenergie|\brebap\b/,
    kind: "imbalance",
  },
  { words: /onbalansprijs|prix (de |des )?(desequilibre|reglement des ecarts)/, kind: "imbalance" },
  { words: /\bmc (auktion|auction)/, kind: "reference" },
  { words: /day ?ahead|\bmc (referenz|reference)|\b(spot|belpex|bo?e?rsen?(strom)?preis)/, kind: "reference" },
  // SMARD heads a day-ahead price with its bidding zone alone.
  { words: /^(?!.*(preis|price)).* eur mwh .*(auflosungen|resolutions)$/, kind: "reference" },
] as const;
type PriceHeading = (typeof PRICE_HEADINGS)[number];

const SIDE = /positi\w\w|negati\w\w|long|short|unterdeckt|ue?berdeckt/g;
/** These must not displace the coupled auction's prices unasked. */
const OTHER_AUCTION = /\b(exaa|intraday|ida ?\d|sequence 2)\b/;

/** Its heading says so, or else the unit that the rows, the lines above them or the sender give. */
export function isPriceColumn({ heading, words }: Column, { sheet, description }: Block): boolean {
  const unit = unitIn(heading);
  if (unit?.measures === "price" || PRICE_WORD.test(words)) return true;
  if (unit) return false;
  const index = columnOf(sheet, "unit")?.index ?? -1;
  const inRows = sheet.notation.firstRows.flatMap(({ cells }) => unitNamed(cells[index] ?? "") ?? []);
  if (inRows.length > 0) return inRows.every(({ measures }) => measures === "price");
  const other = description.unit ?? unitNamed(sheet.context.hints.unit ?? "") ?? description.unitInTitle;
  return other
    ? other.measures === "price"
    : kindOf(words) !== undefined || sheet.context.hints.priceKind !== undefined;
}

/** A table with both prices and a meter's energy is read for the energy, unless `--kind` asks for the prices. */
export function holdsPrices(block: Block): boolean {
  const { hints } = block.sheet.context;
  const wanted = wantedColumnsOf(block.sheet);
  const others = wanted.filter((column) => !isPriceColumn(column, block));
  if (others.length === wanted.length && hints.priceKind) {
    const message = `--kind ${hints.priceKind} is for prices, but no column has a unit such as EUR/MWh`;
    throw new UnreadableFile({ line: block.sheet.header.line, message, expected: "no --kind for this file" });
  }
  if (others.length === wanted.length) return false;
  const isForMeter = (column: Column): boolean => isOfMeter(column) || Boolean(hints.direction ?? hints.meteringPoint);
  return hints.priceKind !== undefined || !others.some(isForMeter);
}

export function priceValues(block: Block): ValueReader {
  const { columns, key } = choosePrice(block);
  const [first] = columns as [Column];
  const unitsOf = columns.map((column) => unitReaderOf(column, block, EUR_PER_MWH));
  let area: string | undefined;
  return (fields) => {
    area ??= fields.text("area");
    if (fields.text("area") !== area) throw fields.fault("area", "the file holds several areas", `${area} alone`);
    if (!/^(eur|€)?$/i.test(fields.text("currency"))) throw fields.fault("currency", "not in euros", "EUR");
    const [unit, ...others] = unitsOf.map((unitOf) => unitOf(fields)) as [Unit, ...Unit[]];
    if (unit.measures !== "price" || others.some((other) => !isSameUnit(unit, other))) {
      const message = "the unit is not one of euros for energy, and is never converted";
      throw new UnreadableFile({ line: fields.line, field: first.heading, message, expected: "EUR/MWh or ct/kWh" });
    }
    const number = priceOf(fields, columns, block);
    if (number === undefined) fields.warnOnce(first, "rows without a price are left as gaps");
    const quality = number === undefined ? Quality.missing : qualityOf(fields, "validation");
    return [{ key: seriesOf(fields, key), register: "", unit, number, quality }];
  };
}

function kindOf(words: string): PriceHeading | undefined {
  return OTHER_AUCTION.test(words) ? undefined : PRICE_HEADINGS.find((heading) => heading.words.test(words));
}

/** The columns of the kind that is asked for, or else of the best named kind. */
function candidatesOf(
  prices: Column[],
  given: PriceKey["price"] | undefined,
): { columns: Column[]; choice?: PriceHeading } {
  const present = PRICE_HEADINGS.filter((heading) => prices.some(({ words }) => kindOf(words) === heading));
  // A column that names no kind may be the one that the sender means.
  const isOpen = given && prices.some(({ words }) => kindOf(words) === undefined && !OTHER_AUCTION.test(words));
  const choice = present.find(({ kind }) => kind === given) ?? (isOpen ? undefined : present[0]);
  return { columns: choice ? prices.filter(({ words }) => kindOf(words) === choice) : prices, choice };
}

function choosePrice(block: Block): { columns: Column[]; key: PriceKey } {
  const { context, header } = block.sheet;
  const { line } = header;
  const given = context.hints.priceKind;
  const wanted = wantedColumnsOf(block.sheet);
  const prices = wanted.filter((column) => isPriceColumn(column, block));
  const { columns, choice } = candidatesOf(prices, given);
  const [first] = columns as [Column];
  const stated = (choice ?? kindOf(`${block.description.title ?? ""} ${first.words}`))?.kind;
  if ((given ?? stated) === undefined) {
    const expected = "--kind imbalance or --kind reference";
    ask(context, { line, message: "the file does not say which price it holds", expected });
  } else if (given && stated && given !== stated) {
    const message = `the file says ${stated} prices, which count as ${given} prices because of --kind`;
    context.problems.warn({ line, field: first.heading, message });
  }
  const namesWithoutSide = new Set(columns.map(({ words }) => words.replace(SIDE, "").replaceAll(" ", "")));
  const isLongAndShort = columns.length === 2 && namesWithoutSide.size === 1 && choice?.kind === "imbalance";
  if (columns.length > 1 && !isLongAndShort) {
    const message = "several columns hold prices, such as those of different zones";
    ask(context, { line, message, expected: columnChoice(columns) });
  }
  const unread = wanted.filter((column) => !columns.includes(column)).map(({ heading }) => heading);
  if (unread.length > 0) {
    const message = `the price is ${JSON.stringify(first.heading)}, and other columns are not read`;
    context.problems.warn({ line, message, value: unread.join(", ") });
  }
  return { columns: isLongAndShort ? columns : [first], key: { kind: "price", price: given ?? stated ?? "reference" } };
}

/** An imbalance export has a column for long and one for short positions. Settlement knows one price for both. */
function priceOf(fields: Fields, columns: readonly Column[], { sheet }: Block): string | undefined {
  const numbers = columns.flatMap((column) => (NO_VALUE.test(fields.text(column)) ? [] : fields.number(column)));
  if (new Set(numbers.map((number) => parseBigDecimal(number, PRICE_DECIMALS))).size > 1) {
    const message = "the prices for long and short positions differ, and settlement knows a single price";
    ask(sheet.context, { line: fields.line, message, expected: columnChoice(columns) });
  }
  return numbers[0];
}

/** Austria and Germany have two auctions for the same hours, of which the first is the coupled market. */
function seriesOf(fields: Fields, key: PriceKey): SeriesKey {
  const auction = /\d+/.exec(fields.text("sequence"))?.[0] ?? "1";
  return auction === "1" ? key : { kind: "other", id: "price", label: `auction ${auction} (EUR/MWh)` };
}
