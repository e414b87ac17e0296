import type { Locale } from "../../locales/locale.ts";
import { scaleMarks, withoutOutliers } from "../../numbers/chart-scale.ts";
import { weekdayOf } from "../../time/local-date.ts";
import type { SeriesDay } from "../party-series.ts";
import { html, type Markup } from "./html.ts";

/** A block over some quarter-hours, from one value to another. Floats will do: a chart is read by eye. */
export interface Bar {
  readonly first: number;
  readonly end: number;
  readonly low: number;
  readonly high: number;
}

export interface Layer {
  readonly name: string;
  readonly colour: string;
  readonly bars: readonly Bar[];
}

export interface Chart {
  readonly title: string;
  readonly unit: string;
  readonly days: readonly SeriesDay[];
  readonly layers: readonly Layer[];
}

const WIDTH = 872;
const HEIGHT = 230;
const PLOT = { left: 62, right: WIDTH - 4, top: 26, bottom: HEIGHT - 24 };
const GRID_STEPS = 6;
const THINNEST_BAR = 1;
const MOST_BARS = 800;
const LONGEST_MONTH = 31;

/** One bar per few quarter-hours, from their lowest value to their highest, so that no peak is averaged away. */
export function rangeBars(values: Float64Array): Bar[] {
  const step = Math.ceil(values.length / MOST_BARS);
  const bars: Bar[] = [];
  for (let first = 0; first < values.length; first += step) {
    const end = Math.min(first + step, values.length);
    let low = Infinity;
    let high = -Infinity;
    // Reaching back by one value joins each bar to the one before it. An absent value fails both comparisons.
    for (let index = Math.max(0, first - 1); index < end; index++) {
      const value = values[index] as number;
      if (value < low) low = value;
      if (value > high) high = value;
    }
    if (low <= high) bars.push({ first, end, low, high });
  }
  return bars;
}

export function chart({ title, unit, days, layers }: Chart, locale: Locale): Markup {
  const extremes = layers.flatMap(({ bars }) => bars.flatMap(({ low, high }) => [low, high]));
  const ticks = scaleMarks(withoutOutliers(extremes), GRID_STEPS);
  const lowest = Math.min(...ticks);
  const highest = Math.max(...ticks);
  const length = (days.at(-1) as SeriesDay).end;
  const x = (offset: number): number => tenths(PLOT.left + ((PLOT.right - PLOT.left) * offset) / length);
  const within = (value: number): number => Math.min(Math.max(value, lowest), highest);
  const y = (value: number): number =>
    tenths(PLOT.bottom - ((PLOT.bottom - PLOT.top) * (within(value) - lowest)) / (highest - lowest));
  // An outlier ends at the chart's edge, and the legend says how far it goes.
  const beyond = [Math.max(...extremes), Math.min(...extremes)]
    .filter((value) => extremes.length > 0 && value !== within(value))
    .map((value) => html`<span>${value > 0 ? "▲" : "▼"} ${locale.number(Number(value.toPrecision(4)))} ${unit}</span>`);
  const outline = ({ first, end, low, high }: Bar): string =>
    `M${x(first)} ${y(high)}H${x(end)}V${tenths(Math.max(y(low), y(high) + THINNEST_BAR))}H${x(first)}z`;

  const grid = ticks.map(
    (tick) => html`<path d="M${PLOT.left} ${y(tick)}H${PLOT.right}" stroke="${tick === 0 ? "#8794a1" : "#e3e8ec"}"/>
<text x="${PLOT.left - 8}" y="${tenths(y(tick) + 4)}" text-anchor="end">${locale.number(tick)}</text>`,
  );
  const dates = labelledDays(days).map(
    ({ date, first }) => html`<path d="M${x(first)} ${PLOT.top}V${PLOT.bottom + 18}" stroke="#e3e8ec"/>
<text x="${tenths(x(first) + 4)}" y="${PLOT.bottom + 17}">${Number(date.slice(8))} ${locale.shortMonth(date)}</text>`,
  );
  const shapes = layers.map(({ colour, bars }) => html`<path fill="${colour}" d="${bars.map(outline).join("")}"/>`);
  return html`<div class="scroll"><svg class="chart" viewBox="0 0 ${WIDTH} ${HEIGHT}" role="img" aria-label="${title}">
<text x="0" y="12">${unit}</text>${dates}${grid}${shapes}</svg></div>
<p class="legend">${layers.map(({ name, colour }) => html`<span><span style="color:${colour}">■</span> ${name}</span>`)}${beyond}</p>`;
}

function tenths(value: number): number {
  return Math.round(value * 10) / 10;
}

/** The Mondays of a month, or the 1st and 15th of each month of a quarter; none so late that its label would not fit. */
function labelledDays(days: readonly SeriesDay[]): SeriesDay[] {
  if (days.length > LONGEST_MONTH) return days.filter(({ date }) => date.endsWith("-01") || date.endsWith("-15"));
  return days.slice(0, -1).filter(({ date }) => weekdayOf(date) === 1);
}
