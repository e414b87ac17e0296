import type { Locale } from "../../locales/locale.ts";
import { MILLI_WH_PER_KWH } from "../../numbers/energy.ts";
import { formatPrice, PRICE_DECIMALS, roundToCents } from "../../numbers/money.ts";
import type { LocalDate } from "../../time/local-date.ts";
import { type QuarterHour, shift } from "../../time/quarter-hour.ts";
import type { Zone } from "../../time/zone.ts";
import { creditedEnergy, dayTotal, exactAmounts, type PartySeries, type SeriesDay } from "../party-series.ts";
import { type Bar, chart, type Layer, rangeBars } from "./chart.ts";
import { type Markup, section, table } from "./html.ts";

const COSTLIEST_SHOWN = 10;
const BLUE = "#1f6fa8";
const LIGHT_BLUE = "#9cc5e3";
const ORANGE = "#d1651a";
const LIGHT_ORANGE = "#f2bf94";
const SLATE = "#44546a";

type Stacked = readonly [name: string, colour: string, milliWh: Float64Array, sign: 1 | -1];

export function chartSections(series: PartySeries, days: readonly SeriesDay[], locale: Locale): Markup[] {
  const words = wordsOf(series, locale);
  const { position, perDay, perQuarterHour, priceNote } = locale.words.statement;
  const balance = rangeBars(creditedEnergy(series));
  const sides = [
    {
      name: words.credited,
      colour: BLUE,
      bars: balance.filter(({ high }) => high > 0).map((bar) => ({ ...bar, low: 0 })),
    },
    {
      name: words.debited,
      colour: ORANGE,
      bars: balance.filter(({ low }) => low < 0).map((bar) => ({ ...bar, high: 0 })),
    },
  ];
  const prices = dividedBy(10 ** PRICE_DECIMALS, [{ name: words.price, colour: SLATE, bars: rangeBars(series.price) }]);
  const stacks = dailyStacks(partsOf(series, locale), days);
  return [
    section(position, words.position, energyChart(position, perDay, days, stacks, locale)),
    section(words.balance, words.balanceNote, energyChart(words.balance, perQuarterHour, days, sides, locale)),
    section(words.price, priceNote, chart({ title: words.price, unit: "EUR/MWh", days, layers: prices }, locale)),
  ];
}

function wordsOf({ layout }: PartySeries, locale: Locale): PartySeries["layout"]["words"] {
  const entries = Object.entries(layout.words).map(([key, english]) => [key, locale.term(english)]);
  return Object.fromEntries(entries);
}

function partsOf({ layout: { flows }, energies }: PartySeries, locale: Locale): Stacked[] {
  const side = (parts: typeof flows.above, sign: 1 | -1, dark: string, light: string): Stacked[] =>
    parts.map(({ title, column }, index) => [
      locale.term(title),
      index % 2 === 0 ? dark : light,
      energies(column),
      sign,
    ]);
  return [...side(flows.above, 1, BLUE, LIGHT_BLUE), ...side(flows.below, -1, ORANGE, LIGHT_ORANGE)];
}

function dailyStacks(parts: readonly Stacked[], days: readonly SeriesDay[]): Layer[] {
  const stacks = days.map((day) => ({ day, top: 0, bottom: 0 }));
  return parts.map(([name, colour, milliWh, sign]) => {
    const bars: Bar[] = [];
    for (const stack of stacks) {
      const total = sign * Number(dayTotal(milliWh, stack.day));
      const gap = (stack.day.end - stack.day.first) / 8;
      const low = total > 0 ? stack.top : stack.bottom + total;
      if (total !== 0)
        bars.push({ first: stack.day.first + gap, end: stack.day.end - gap, low, high: low + Math.abs(total) });
      stack[total > 0 ? "top" : "bottom"] += total;
    }
    return { name, colour, bars };
  });
}

function dividedBy(divisor: number, layers: readonly Layer[]): Layer[] {
  const divided = (bar: Bar): Bar => ({ ...bar, low: bar.low / divisor, high: bar.high / divisor });
  return layers.map((layer) => ({ ...layer, bars: layer.bars.map(divided) }));
}

function energyChart(
  title: string,
  per: (unit: string) => string,
  days: readonly SeriesDay[],
  layers: readonly Layer[],
  locale: Locale,
): Markup {
  const peak = Math.max(0, ...layers.flatMap(({ bars }) => bars.map(({ low, high }) => Math.max(high, -low))));
  const [unit, kwh] = peak >= 10_000 * MILLI_WH_PER_KWH ? ["MWh", 1_000] : ["kWh", 1];
  return chart({ title, unit: per(unit), days, layers: dividedBy(kwh * MILLI_WH_PER_KWH, layers) }, locale);
}

export function costliestSection(series: PartySeries, zone: Zone, locale: Locale): Markup {
  const words = wordsOf(series, locale);
  const energy = creditedEnergy(series);
  const { costliest: title, noCost, start, price, cost } = locale.words.statement;
  const rows = exactAmounts(series)
    .map((amount, offset) => ({ amount, offset }))
    .filter(({ amount }) => roundToCents(amount) > 0n)
    .sort((left, right) => Number(right.amount - left.amount))
    .slice(0, COSTLIEST_SHOWN)
    .map(({ amount, offset }) => [
      describeStart(shift(series.start, offset), zone, locale),
      locale.kwh(energy[offset] as number),
      locale.number(formatPrice(series.price[offset] as number)),
      locale.amount(roundToCents(amount)),
    ]);
  if (rows.length === 0) return section(title, noCost);
  return section(
    title,
    words.costliest,
    table([start, `${words.balance}, kWh`, `${price}, EUR/MWh`, `${cost}, EUR`], rows),
  );
}

/** The offset tells the two autumn hours apart. */
function describeStart(start: QuarterHour, zone: Zone, locale: Locale): string {
  const stamp = zone.format(start);
  return `${locale.date(stamp.slice(0, 10) as LocalDate)}, ${stamp.slice(11, 16)} (UTC${stamp.slice(19)})`;
}
