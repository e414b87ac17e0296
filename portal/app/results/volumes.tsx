import type { ComponentChildren, VNode } from "preact";
import { flowOf } from "../../../domain/market/master-data.ts";
import {
  Card,
  Columns,
  currentPlace,
  Empty,
  KeyFigures,
  kwh,
  Loaded,
  MonthStepper,
  type OutputOf,
  PartyLink,
  plain,
  Table,
  TimeChart,
  useApi,
} from "../kit/index.ts";
import { resultWords as words } from "../words/results.ts";
import { energy, SourceLine } from "./parts.tsx";

type Result = OutputOf<"GET /api/results/volumes">;
type Role = Result["roles"][number];
type Volumes = Pick<Role, "consumptionKwh" | "generationKwh">;

const HOLDERS = ["gridOperator", "balanceGroup", "supplier"] as const;

/** A supplier that is its own balance group would otherwise see the same figures twice. */
export function distinctRoles<Held extends Volumes>(roles: readonly Held[]): Held[] {
  const keyOf = ({ consumptionKwh, generationKwh }: Held): string => `${consumptionKwh} ${generationKwh}`;
  return roles.filter((role, index) => roles.findIndex((other) => keyOf(other) === keyOf(role)) === index);
}

export function PartyVolumes({ id }: { id: string }): VNode {
  const { month } = currentPlace().query;
  const result = useApi("GET /api/results/volumes", { party: id, month });
  const draw = ({ source, roles }: Result): ComponentChildren => {
    const shown = month ?? source?.period;
    if (!shown) return null;
    const distinct = distinctRoles(roles);
    return (
      <Card
        title={words.volumes}
        note={source && <SourceLine source={source} />}
        actions={<MonthStepper month={shown} />}
      >
        {distinct.length === 0 ? <Empty>{words.none}</Empty> : <p class="note">{words.volumesAre}</p>}
        {distinct.map((role) => (
          <RoleVolumes key={role.role} held={role} isTitled={distinct.length > 1} />
        ))}
      </Card>
    );
  };
  return <Loaded of={result}>{draw}</Loaded>;
}

function RoleVolumes({ held, isTitled }: { held: Role; isTitled: boolean }): VNode {
  const { role, days, aggregates } = held;
  const count = (points: number | undefined): string | undefined => (points === undefined ? undefined : plain(points));
  return (
    <>
      {isTitled && <h3>{words[role]}</h3>}
      <KeyFigures
        of={[
          [words.consumption, energy(held.consumptionKwh)],
          [words.generation, energy(held.generationKwh)],
          [words.consumptionPoints, count(held.consumptionPoints), words.atMonthsEnd],
          [words.generationPoints, count(held.generationPoints), words.atMonthsEnd],
        ]}
      />
      {days ? (
        <VolumeCharts of={days.map((day) => ({ ...day, time: day.date }))} />
      ) : (
        <p class="note">{words.noDays}</p>
      )}
      <Table
        rows={aggregates}
        first={10}
        columns={[
          ...HOLDERS.filter((holder) => holder !== role).map((holder) => ({
            title: words[holder],
            cell: (row: Role["aggregates"][number]) => <PartyLink id={row[holder]} />,
          })),
          {
            title: words.direction,
            cell: ({ direction }) => words[direction === "pumping" ? direction : flowOf(direction)],
          },
          days && { title: words.points, kind: "number", cell: ({ points }) => count(points) },
          { title: "kWh", kind: "number", cell: (row) => kwh(row.kwh) },
        ]}
      />
    </>
  );
}

/** By day or by month. A direction without any energy has no chart. */
export function VolumeCharts({ of }: { of: readonly (Volumes & { time: string })[] }): VNode {
  const chart = (flow: "consumption" | "generation", colour: "blue" | "yellow"): ComponentChildren => {
    const points = of.map((one) => ({ time: one.time, values: [one[`${flow}Kwh`]] }));
    if (points.every(({ values }) => Number(values[0]) === 0)) return null;
    return <TimeChart title={words[flow]} unit="kWh" series={[{ name: words[flow], colour }]} points={points} />;
  };
  return (
    <Columns>
      {chart("consumption", "blue")}
      {chart("generation", "yellow")}
    </Columns>
  );
}
