import type { VNode } from "preact";
import { useState } from "preact/hooks";
import { scaleMarks, withoutOutliers } from "../../../domain/numbers/chart-scale.ts";
import { locale } from "../language.ts";
import { common } from "../words/common.ts";
import { clockTime, dateAt, day, dayAndMonth, eur, kwh, localStart, periodName, plain } from "./format.ts";

export type Colour = "blue" | "orange" | "green" | "grey" | "yellow";

export interface Series {
  readonly name: string;
  readonly colour?: Colour;
}

interface Values {
  /** One for each series. They are stacked, those below zero downwards. */
  readonly values: readonly (string | number | null | undefined)[];
  /** `estimated` is hatched, and `missing` has a mark at its foot. */
  readonly quality?: "estimated" | "missing";
  /** Read out after the values. */
  readonly note?: string;
}

export interface Bar extends Values {
  readonly key: string;
  readonly label: string;
  /** Written under the bar where there is room. The label, if not given. */
  readonly tick?: string;
}

interface ChartProps {
  readonly title: string;
  readonly unit: string;
  readonly series: readonly Series[];
  /** How a value is read out. By default as kWh, or as euros if that is the unit. */
  readonly format?: (value: string | number) => string;
  /** A bar's key, or a point's time. */
  readonly chosen?: string;
  readonly onChoose?: (key: string) => void;
}

const COLOURS: readonly Colour[] = ["blue", "orange", "green", "grey", "yellow"];
const GRID_LINES = 4;
const MOST_TICKS = 8;
/** So few have room for all their ticks on a narrow screen too. */
const FEW_BARS = 5;
const QUARTER_HOURS_IN_HOUR = 4;

/** `time` is a year, quarter, month or day, or an instant. For up to some 400 points. */
export function TimeChart({
  points,
  ...chart
}: ChartProps & { points: readonly (Values & { time: string })[] }): VNode {
  const isWithinDay = dateAt(points[0]?.time ?? "") === dateAt(points.at(-1)?.time ?? "");
  const namesOf = (time: string): { label: string; tick?: string } => {
    if (time.includes("T"))
      return { label: localStart(time), tick: isWithinDay ? clockTime(time) : dayAndMonth(dateAt(time)) };
    if (time.length === "2024-10-01".length) return { label: day(time), tick: dayAndMonth(time) };
    const isMonth = /^\d{4}-\d\d$/.test(time);
    return { label: periodName(time), tick: isMonth ? `${locale().shortMonth(time)} ${time.slice(2, 4)}` : time };
  };
  return <BarChart {...chart} bars={points.map((point) => ({ ...point, key: point.time, ...namesOf(point.time) }))} />;
}

/** One stop for the Tab key; the arrow keys go from bar to bar. An outlier is cut off, and marked. */
export function BarChart(props: ChartProps & { bars: readonly Bar[] }): VNode {
  const { title, unit, series, bars, chosen, onChoose, format = unit === "EUR" ? eur : kwh } = props;
  const [pointed, setPointed] = useState<string>();
  const stacks = bars.map(stackOf);
  const marks = scaleMarks(withoutOutliers(stacks.flatMap(({ top, bottom }) => [top, bottom])), GRID_LINES);
  const lowest = marks[0] as number;
  const highest = marks.at(-1) as number;
  const level = (value: number): number =>
    (100 * (Math.min(Math.max(value, lowest), highest) - lowest)) / (highest - lowest);
  const colourOf = (index: number): string => series[index]?.colour ?? (COLOURS[index % COLOURS.length] as string);
  const readingOf = ({ label, values, quality, note }: Bar): string => {
    const figures = series.flatMap(({ name }, index) => {
      const value = values[index];
      return value === undefined || value === null ? [] : [`${name} ${format(value)}\u00a0${unit}`];
    });
    return `${label}: ${[...figures, quality && common[quality], note].filter(Boolean).join(", ")}`;
  };
  const shown = bars.find(({ key }) => key === pointed) ?? bars.find(({ key }) => key === chosen);
  const entry = shown ?? bars[0];
  const tickStep = tickStepFor(bars.length);
  const isCut = stacks.some(({ top, bottom }) => top > highest || bottom < lowest);
  const qualities = (["estimated", "missing"] as const).filter((one) => bars.some(({ quality }) => quality === one));
  const drawBar = (bar: Bar, index: number): VNode => {
    const { pieces, top, bottom } = stacks[index] as Stacked;
    return (
      <button
        key={bar.key}
        type="button"
        class={bar.quality}
        tabIndex={bar === entry ? 0 : -1}
        aria-label={readingOf(bar)}
        aria-current={bar.key === chosen || undefined}
        onClick={() => onChoose?.(bar.key)}
        onFocus={() => setPointed(bar.key)}
        onPointerEnter={() => setPointed(bar.key)}
        onKeyDown={moveFocus}
      >
        {pieces.map(([from, to], at) => (
          <i
            key={at}
            class={colourOf(at)}
            style={{ bottom: `${level(from)}%`, height: `${level(to) - level(from)}%` }}
          />
        ))}
        {top > highest && <b class="cut above" />}
        {bottom < lowest && <b class="cut below" />}
        {index % tickStep === 0 && index + tickStep * 0.7 <= bars.length && (
          <span class={(index / tickStep) % 2 === 1 ? "minor" : undefined} data-tick={bar.tick ?? bar.label} />
        )}
      </button>
    );
  };
  return (
    <figure class="chart" aria-label={`${title}, ${unit}`}>
      <figcaption>
        <strong>{`${title}, ${unit}`}</strong>
        {series.length > 1 && series.map(({ name }, index) => <Key key={name} swatch={colourOf(index)} text={name} />)}
        {qualities.map((quality) => (
          <Key key={quality} swatch={quality} text={common[quality]} />
        ))}
        {isCut && <Key swatch="cut" text={common.cutOff} />}
      </figcaption>
      <div class="plot" style={{ marginLeft: `${Math.max(...marks.map((mark) => plain(mark).length)) + 1}ch` }}>
        {marks.map((mark) => (
          <div key={mark} class={mark === 0 ? "line zero" : "line"} style={{ bottom: `${level(mark)}%` }}>
            <span>{plain(mark)}</span>
          </div>
        ))}
        <div
          class={`bars ${onChoose ? "choosable" : ""} ${bars.length <= FEW_BARS ? "few" : ""}`}
          style={{ "--tick-step": tickStep }}
        >
          {bars.map(drawBar)}
        </div>
      </div>
      <p class="reading">{shown && readingOf(shown)}</p>
    </figure>
  );
}

/** Among many bars, which may be quarter-hours, the ticks fall on whole hours. */
function tickStepFor(count: number): number {
  const step = count / MOST_TICKS;
  return step > MOST_TICKS ? QUARTER_HOURS_IN_HOUR * Math.round(step / QUARTER_HOURS_IN_HOUR) : Math.ceil(step);
}

function Key({ swatch, text }: { swatch: string; text: string }): VNode {
  return (
    <span>
      <i class={`swatch ${swatch}`} />
      {text}
    </span>
  );
}

interface Stacked {
  readonly pieces: readonly (readonly [from: number, to: number])[];
  readonly top: number;
  readonly bottom: number;
}

function stackOf({ values }: Values): Stacked {
  let top = 0;
  let bottom = 0;
  const pieces = values.map((given): [number, number] => {
    const value = Number(given ?? 0);
    if (value < 0) bottom += value;
    else top += value;
    return value < 0 ? [bottom, bottom - value] : [top - value, top];
  });
  return { pieces, top, bottom };
}

function moveFocus(event: KeyboardEvent): void {
  const bar = event.currentTarget as HTMLElement;
  const targets: Record<string, Element | null | undefined> = {
    ArrowLeft: bar.previousElementSibling,
    ArrowRight: bar.nextElementSibling,
    Home: bar.parentElement?.firstElementChild,
    End: bar.parentElement?.lastElementChild,
  };
  const target = targets[event.key];
  if (!(target instanceof HTMLElement)) return;
  event.preventDefault();
  target.focus();
}

/** A bar in a table's cell, beside its figure. With `isSigned` it goes right or left from the middle. */
export function CellBar({ value, largest, isSigned }: { value: number; largest: number; isSigned?: boolean }): VNode {
  const zero = isSigned ? 50 : 0;
  const width = largest === 0 ? 0 : ((100 - zero) * Math.abs(value)) / largest;
  const colour = isSigned && value > 0 ? "orange" : "blue";
  return (
    <div class={isSigned ? "cell-bar signed" : "cell-bar"}>
      <i class={colour} style={{ width: `${width}%`, left: `${value < 0 && isSigned ? zero - width : zero}%` }} />
    </div>
  );
}
