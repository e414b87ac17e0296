import type { VNode } from "preact";
import type { RunDetail } from "../api.ts";
import { Columns, common, Loaded, price, TimeChart, useApi } from "../kit/index.ts";
import { runWords as words } from "../words/runs.ts";
import { processOf, term } from "./processes.ts";

interface Figure {
  readonly time: string;
  readonly kwh: string;
  readonly eur: string;
  readonly eurPerMwh?: string;
}

interface ChartsProps {
  readonly run: RunDetail;
  readonly party: string;
  readonly chosen?: string;
  readonly onChoose: (time: string) => void;
}

export function DayCharts(props: ChartsProps): VNode {
  const { run, version } = props.run;
  const answer = useApi("GET /api/runs/{run}/days", { run, version, party: props.party });
  return (
    <Loaded of={answer}>
      {({ days }) => <Charts {...props} figures={days.map((one) => ({ ...one, time: one.date }))} />}
    </Loaded>
  );
}

export function QuarterHourCharts({ date, ...props }: ChartsProps & { date: string }): VNode {
  const { run, version } = props.run;
  const answer = useApi("GET /api/runs/{run}/days/{date}", { run, version, party: props.party, date });
  return (
    <Loaded of={answer}>
      {({ quarterHours }) => <Charts {...props} figures={quarterHours.map((one) => ({ ...one, time: one.start }))} />}
    </Loaded>
  );
}

function Charts({ run, figures, chosen, onChoose }: ChartsProps & { figures: readonly Figure[] }): VNode {
  const [positive = "+", negative = "−"] = processOf(run)?.legend?.map(term) ?? [];
  const bySign = (value: string): (string | undefined)[] => (value.startsWith("-") ? [undefined, value] : [value]);
  const priced = ({ eurPerMwh }: Figure): string | undefined => eurPerMwh && `${price(eurPerMwh)}\u00a0EUR/MWh`;
  return (
    <Columns>
      <TimeChart
        title={common.amount}
        unit="EUR"
        chosen={chosen}
        onChoose={onChoose}
        series={[
          { name: words.pays, colour: "orange" },
          { name: words.receives, colour: "blue" },
        ]}
        points={figures.map((one) => ({ time: one.time, values: bySign(one.eur), note: priced(one) }))}
      />
      <TimeChart
        title={words.energy}
        unit="kWh"
        chosen={chosen}
        onChoose={onChoose}
        series={[
          { name: positive, colour: "green" },
          { name: negative, colour: "grey" },
        ]}
        points={figures.map((one) => ({ time: one.time, values: bySign(one.kwh) }))}
      />
    </Columns>
  );
}
