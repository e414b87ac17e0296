import { scaleMarks } from "../../../../domain/numbers/chart-scale.ts";
import { fill, h, styled } from "../dom.ts";
import { plain } from "../format.ts";

export interface Bar {
  /** Only for drawing. What is read comes from `reading`. */
  readonly value: number;
  readonly reading: string;
  /** Written under the bar. */
  readonly tick?: string;
  readonly isChosen?: boolean;
  readonly choose: () => void;
}

export interface Chart {
  readonly id: string;
  readonly unit: string;
  /** What bars above and below the line mean. */
  readonly legend: readonly [positive: string, negative: string];
  readonly colours: "money" | "energy";
  readonly bars: readonly Bar[];
}

const GRID_LINES = 4;

/** One stop for the Tab key; the arrow keys go from bar to bar. */
export function barChart({ id, unit, legend, colours, bars }: Chart): HTMLElement {
  const marks = scaleMarks(
    bars.map(({ value }) => value),
    GRID_LINES,
  );
  const lowest = marks[0] as number;
  const highest = marks.at(-1) as number;
  const share = (value: number): string => `${(100 * value) / (highest - lowest)}%`;
  const reading = h("span", { class: "reading" }, bars.find(({ isChosen }) => isChosen)?.reading);
  const entry = Math.max(
    0,
    bars.findIndex(({ isChosen }) => isChosen),
  );
  const buttons = bars.map((bar, index) => {
    const show = (): void => void fill(reading, bar.reading);
    const column = styled(h("i", { class: bar.value < 0 ? "negative" : "positive" }), {
      bottom: share(Math.min(bar.value, 0) - lowest),
      height: share(Math.abs(bar.value)),
    });
    const state = {
      id: `${id}-${index}`,
      tabindex: index === entry ? "0" : "-1",
      "aria-current": bar.isChosen && "true",
    };
    const events = { onclick: bar.choose, onfocus: show, onpointerenter: show };
    return h("button", { "aria-label": bar.reading, ...state, ...events }, column, bar.tick && h("span", {}, bar.tick));
  });
  const onkeydown = (event: Event): void => {
    const at = buttons.indexOf(event.target as HTMLButtonElement);
    const places: Record<string, number> = { ArrowLeft: at - 1, ArrowRight: at + 1, Home: 0, End: bars.length - 1 };
    const target = buttons[places[(event as KeyboardEvent).key] ?? -1];
    if (!target) return;
    event.preventDefault();
    for (const button of buttons) button.tabIndex = button === target ? 0 : -1;
    target.focus();
  };
  const lines = marks.map((mark) =>
    styled(h("div", { class: mark === 0 ? "line zero" : "line" }, h("span", {}, plain(mark))), {
      bottom: share(mark - lowest),
    }),
  );
  const keys = (["positive", "negative"] as const).map((sign, index) =>
    h("span", {}, h("i", { class: `swatch ${sign}` }), legend[index]),
  );
  const plot = h(
    "div",
    { class: "plot" },
    lines,
    h("div", { class: "bars", role: "group", "aria-label": unit, onkeydown }, buttons),
  );
  const longestMark = Math.max(...marks.map((mark) => plain(mark).length));
  return h(
    "figure",
    { class: `chart ${colours}` },
    h("figcaption", {}, h("strong", {}, unit), keys, reading),
    styled(plot, { "margin-left": `${longestMark + 1}ch` }),
  );
}

/** A bar to the right or left of a cell's middle. */
export function cellBar(value: number, largest: number): HTMLElement {
  const width = largest === 0 ? 0 : (50 * Math.abs(value)) / largest;
  const bar = h("i", { class: value < 0 ? "negative" : "positive" });
  return h(
    "div",
    { class: "cell-bar money" },
    styled(bar, { width: `${width}%`, left: `${value < 0 ? 50 - width : 50}%` }),
  );
}
