import type { VNode } from "preact";
import {
  addMonths,
  Card,
  changeQuery,
  day,
  Empty,
  kwh,
  Loaded,
  type OutputOf,
  periodName,
  ReceiptLink,
  TimeChart,
  useApi,
  wordFor,
} from "../../kit/index.ts";
import { words } from "../../words/master-data.ts";
import { valueWords } from "../../words/master-data-fields.ts";
import { addDays } from "./cells.tsx";

type Curve = OutputOf<"GET /api/curve">;

const MOST_FILES_NAMED = 5;

/** A year, a month or a day of a point. The period is in the page's address. */
export function CurveCard({ id, period }: { id: string; period?: string }): VNode {
  const curve = useApi("GET /api/curve", { id, period });
  const totals =
    curve.data &&
    withValues(curve.data.series).map((one) => `${wordFor(valueWords, one.direction)} ${kwh(one.kwh)}\u00a0kWh`);
  const shown = curve.data?.period;
  return (
    <Card title={words.energy} note={totals?.join(" · ")} actions={shown && <Steps period={shown} />}>
      <Loaded of={curve}>{(data) => <Charts {...data} />}</Loaded>
    </Card>
  );
}

function Charts({ step, series, files }: Curve): VNode {
  const given = withValues(series);
  if (given.length === 0) return <Empty>{words.noValues}</Empty>;
  const canZoom = step !== "quarter_hour";
  return (
    <>
      {given.map(({ direction, values }) => (
        <TimeChart
          key={direction}
          title={wordFor(valueWords, direction)}
          unit="kWh"
          series={[{ name: wordFor(valueWords, direction), colour: direction === "generation" ? "green" : "blue" }]}
          points={values.map(({ start, kwh: value, quality }) => ({
            time: start,
            values: [value],
            quality:
              quality === "measured"
                ? undefined
                : quality === "missing" || quality === "incomplete"
                  ? "missing"
                  : "estimated",
            note: quality === "substitute" || quality === "incomplete" ? valueWords[quality] : undefined,
          }))}
          onChoose={canZoom ? (time) => changeQuery({ period: time }) : undefined}
        />
      ))}
      <p class="note sources">
        {canZoom && <span>{words.drillDown}</span>}
        {files.length > 0 && <span>{`${words.valuesFrom}:`}</span>}
        {files.slice(0, canZoom ? MOST_FILES_NAMED : undefined).map(({ receipt, file }) => (
          <ReceiptLink key={receipt} id={receipt}>
            {file}
          </ReceiptLink>
        ))}
        {canZoom && files.length > MOST_FILES_NAMED && "…"}
      </p>
    </>
  );
}

function withValues(series: Curve["series"]): Curve["series"] {
  return series.filter(({ values }) => values.some((value) => value.kwh !== undefined));
}

function Steps({ period }: { period: string }): VNode {
  const wider = [period.slice(0, 4), period.slice(0, 7)].filter((one) => one.length < period.length);
  const button = (target: string, text = nameOf(target)): VNode => (
    <button key={text} type="button" aria-label={nameOf(target)} onClick={() => changeQuery({ period: target })}>
      {text}
    </button>
  );
  return (
    <div class="steps-of-time">
      {wider.map((one) => button(one))}
      {button(shifted(period, -1), "‹")}
      <strong>{nameOf(period)}</strong>
      {button(shifted(period, 1), "›")}
    </div>
  );
}

function nameOf(period: string): string {
  return period.length === "2024-10-01".length ? day(period) : periodName(period);
}

function shifted(period: string, count: number): string {
  if (period.length === "2024".length) return String(Number(period) + count);
  return period.length === "2024-10".length ? addMonths(period, count) : addDays(period, count);
}
