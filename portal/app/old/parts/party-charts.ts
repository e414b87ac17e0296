import { call, type RunDetail } from "../api.ts";
import type { Child } from "../dom.ts";
import { clockTime, day, dayAndMonth, eur, fine, kwh } from "../format.ts";
import { processOf } from "../processes.ts";
import { columns } from "./blocks.ts";
import { type Bar, barChart } from "./chart.ts";

interface Figure extends Omit<Bar, "value" | "reading"> {
  readonly name: string;
  readonly kwh: string;
  readonly eur: string;
  readonly eurPerMwh?: string;
}

export async function dayCharts(
  run: RunDetail,
  party: string,
  chosen: string | undefined,
  choose: (date: string) => void,
): Promise<Child> {
  if (!processOf(run)?.legend) return undefined;
  const { days } = await call("GET /api/runs/{run}/days", { run: run.run, party, version: run.version });
  const isTick = (date: string, index: number): boolean => (days.length > 31 ? date.endsWith("-01") : index % 7 === 0);
  const figures = days.map(({ date, ...figure }, index) => ({
    ...figure,
    name: day(date),
    tick: isTick(date, index) ? dayAndMonth(date) : undefined,
    isChosen: date === chosen,
    choose: () => choose(date),
  }));
  return charts(run, "day", figures);
}

export async function quarterHourCharts(
  run: RunDetail,
  { party, date, at, timeZone }: { party: string; date: string; at?: string; timeZone: string },
  choose: (start: string) => void,
): Promise<Child> {
  const asked = { run: run.run, party, date, version: run.version };
  const { quarterHours } = await call("GET /api/runs/{run}/days/{date}", asked);
  const figures = quarterHours.map(({ start, ...figure }) => {
    const name = clockTime(start, timeZone);
    const tick = /^(00|06|12|18):00$/.test(name) ? name : undefined;
    return { ...figure, name, tick, isChosen: start === at, choose: () => choose(start) };
  });
  return charts(run, "quarter-hour", figures);
}

function charts({ process }: RunDetail, step: string, figures: readonly Figure[]): Child {
  const priced = ({ eurPerMwh }: Figure): string => (eurPerMwh ? ` at ${fine(eurPerMwh)} EUR/MWh` : "");
  return columns(
    barChart({
      id: `amount-${step}`,
      unit: `EUR per ${step}`,
      legend: ["Pays", "Receives"],
      colours: "money",
      bars: figures.map((one) => ({
        ...one,
        value: Number(one.eur),
        reading: `${one.name}: ${eur(one.eur)} EUR${priced(one)}`,
      })),
    }),
    barChart({
      id: `energy-${step}`,
      unit: `kWh per ${step}`,
      legend: processOf({ process })?.legend ?? ["Positive", "Negative"],
      colours: "energy",
      bars: figures.map((one) => ({ ...one, value: Number(one.kwh), reading: `${one.name}: ${kwh(one.kwh)} kWh` })),
    }),
  );
}
