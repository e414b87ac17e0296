import type { Chart } from "../../invoicing/schema/document.ts";
import { scaleMarks } from "../../numbers/chart-scale.ts";
import { daysBetween, monthOf, monthsThrough } from "../../time/local-date.ts";
import { listed } from "./notation.ts";
import { type Box, COLOURS, figure, HEADING, type Sheet, SMALL, type Style, WIDTH } from "./sheet.ts";

type Bar = Chart["Bar"][number];

const PLOT = { x: 42, width: WIDTH - 42, height: 62 };
const ABOVE_PLOT = 31;
const BELOW_PLOT = 12;
const WIDEST_BAR = 26;
const LEGEND_WIDTH = 76;
const LABEL: Style = { ...SMALL, size: 6.5 };
const GRID_COLOUR = "#7fb0d6";
const SHARED_COLOUR = "#2e7d4f";

/** The period's kWh by day or month, with the community's part at the foot of each bar. Floats will do for the eye. */
export function drawChart(sheet: Sheet, chart: Chart): void {
  const { locale } = sheet;
  const { pdf: words } = locale.words;
  const [first] = chart.Bar;
  if (!first) return;
  const isDaily = chart.Step === "day";
  const slotOf = ({ From }: Bar): number =>
    isDaily ? daysBetween(first.From, From) : monthsThrough(monthOf(first.From), monthOf(From)).length - 1;
  const slot = PLOT.width / (slotOf(chart.Bar.at(-1) as Bar) + 1);
  const width = Math.min(WIDEST_BAR, slot * 0.7);
  const marks = scaleMarks([1, ...chart.Bar.map(({ Kwh }) => Number(Kwh))], 4);
  const lowest = Math.min(...marks);
  const highest = Math.max(...marks);

  sheet.skip(12);
  const top = sheet.take(ABOVE_PLOT + PLOT.height + BELOW_PLOT);
  const bottom = top + ABOVE_PLOT + PLOT.height;
  const yOf = (kwh: number): number => bottom - (PLOT.height * (kwh - lowest)) / (highest - lowest);
  const boxOf = (bar: Bar, kwh: string): Box => ({
    x: PLOT.x + slotOf(bar) * slot + (slot - width) / 2,
    y: yOf(Math.max(0, Number(kwh))),
    width,
    height: Math.abs(yOf(0) - yOf(Number(kwh))),
  });

  const title = chart.Flow === "generation" ? words.feedIn : words.consumption;
  const estimate = chart.Estimated && words.estimatedBars[chart.Estimated];
  const note = listed([isDaily ? words.perDay : words.perMonth, estimate, chart.Point]);
  sheet.write(
    {
      x: 0,
      width: WIDTH,
      paragraphs: [
        [title, HEADING],
        [note, { ...SMALL, isOneLine: true }],
      ],
    },
    top,
  );
  sheet.fill(
    marks.map((mark) => ({ ...PLOT, y: yOf(mark), height: 0.4 })),
    COLOURS.rule,
  );
  for (const mark of marks) sheet.write(figure({ x: 0, width: PLOT.x - 4 }, locale.number(mark), LABEL), yOf(mark) - 5);
  sheet.fill(
    chart.Bar.map((bar) => boxOf(bar, bar.Kwh)),
    GRID_COLOUR,
  );
  for (const bar of chart.Bar) {
    const label = isDaily ? String(Number(bar.From.slice(8))) : locale.shortMonth(bar.From);
    const style = { ...LABEL, align: "center", isOneLine: true } as const;
    sheet.write({ x: PLOT.x + slotOf(bar) * slot, width: slot, paragraphs: [[label, style]] }, bottom + 2);
  }
  if (first.SharedKwh === undefined) return;
  sheet.fill(
    chart.Bar.map((bar) => boxOf(bar, bar.SharedKwh ?? "0")),
    SHARED_COLOUR,
  );
  drawKey(sheet, words.community, SHARED_COLOUR, WIDTH - 1.6 * LEGEND_WIDTH, top);
  drawKey(sheet, words.grid, GRID_COLOUR, WIDTH - 0.6 * LEGEND_WIDTH, top);
}

function drawKey(sheet: Sheet, name: string, colour: string, x: number, top: number): void {
  sheet.fill([{ x, y: top + 4, width: 6, height: 6 }], colour);
  sheet.write({ x: x + 9, width: LEGEND_WIDTH - 9, paragraphs: [[name, SMALL]] }, top + 2);
}
