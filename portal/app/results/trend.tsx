import type { ComponentChildren, VNode } from "preact";
import {
  Card,
  type Column,
  common,
  eur,
  InvoiceLink,
  kwh,
  type OutputOf,
  periodName,
  plain,
  Table,
  TimeChart,
} from "../kit/index.ts";
import { resultWords as words } from "../words/results.ts";
import { SharingCharts } from "./community.tsx";
import { inKwh, percentOrDash, type Source, SourceCell } from "./parts.tsx";
import { distinctRoles, VolumeCharts } from "./volumes.tsx";

export type Trend = OutputOf<"GET /api/results/trend">;
type Timed = { readonly time: string };
type Sourced = Timed & { readonly source: Source };

const FIRST_ROWS = 6;

/** A card for each kind of figure that the party has. */
export function TrendCards({ trend }: { trend: Trend }): VNode {
  return (
    <>
      <SharingTrend {...trend} />
      <VolumeTrend {...trend} />
      <AmountTrends {...trend} />
      <InvoicedTrend {...trend} />
    </>
  );
}

interface TrendProps<Row> {
  readonly title: string;
  readonly note?: string;
  /** Oldest first. */
  readonly rows: readonly Row[];
  readonly chart: VNode;
  readonly columns: readonly Column<Row>[];
}

function TrendCard<Row extends Timed>({ title, note, rows, chart, columns }: TrendProps<Row>): ComponentChildren {
  if (rows.length === 0) return null;
  const period: Column<Row> = { title: common.period, cell: ({ time }) => periodName(time) };
  return (
    <Card title={title} note={note}>
      {rows.length > 1 && chart}
      <Table rows={rows.toReversed()} first={FIRST_ROWS} columns={[period, ...columns]} />
    </Card>
  );
}

function sourceColumn(): Column<Sourced> {
  return { title: words.source, kind: "text", cell: ({ source }) => <SourceCell source={source} /> };
}

function timed(source: Source): Sourced {
  return { time: source.period, source };
}

function SharingTrend({ entries }: Trend): VNode {
  const rows = entries.flatMap(({ source, community }) => (community ? { ...community, ...timed(source) } : []));
  return (
    <TrendCard
      title={words.sharingTrend}
      rows={rows}
      chart={<SharingCharts of={rows} />}
      columns={[
        { title: inKwh(words.produced), kind: "number", cell: (row) => kwh(row.generationKwh) },
        { title: inKwh(words.shared), kind: "number", cell: (row) => kwh(row.sharedKwh) },
        { title: inKwh(words.consumed), kind: "number", cell: (row) => kwh(row.consumptionKwh) },
        { title: words.selfSufficiency, kind: "number", cell: (row) => percentOrDash(row.selfSufficiencyPercent) },
        sourceColumn(),
      ]}
    />
  );
}

function VolumeTrend({ entries }: Trend): VNode[] {
  const roles = new Set(entries.flatMap(({ volumes = [] }) => distinctRoles(volumes).map(({ role }) => role)));
  const all = entries.flatMap(({ source, volumes = [] }) => volumes.map((held) => ({ ...held, ...timed(source) })));
  return [...roles].map((role) => {
    const rows = all.filter((row) => row.role === role);
    return (
      <TrendCard
        key={role}
        title={roles.size > 1 ? `${words.volumeTrend}: ${words[role]}` : words.volumeTrend}
        rows={rows}
        chart={<VolumeCharts of={rows} />}
        columns={[
          { title: inKwh(words.consumption), kind: "number", cell: (row) => kwh(row.consumptionKwh) },
          { title: inKwh(words.generation), kind: "number", cell: (row) => kwh(row.generationKwh) },
          {
            title: words.points,
            kind: "number",
            cell: ({ consumptionPoints: taking, generationPoints: giving = 0 }) =>
              taking === undefined ? "–" : plain(taking + giving),
          },
          sourceColumn(),
        ]}
      />
    );
  });
}

function AmountTrends({ entries }: Trend): VNode[] {
  const all = entries.flatMap(({ source, amount }) => (amount ? { ...amount, ...timed(source) } : []));
  const kindOf = ({ isIssuer, time }: (typeof all)[number]): "issued" | "quarterly" | "monthly" => {
    if (isIssuer) return "issued";
    return time.includes("Q") ? "quarterly" : "monthly";
  };
  return (["monthly", "quarterly", "issued"] as const).map((kind) => {
    const rows = all.filter((row) => kindOf(row) === kind);
    return (
      <TrendCard
        key={kind}
        title={words[kind]}
        note={kind === "issued" ? words.payersPay : words.partyPays}
        rows={rows}
        chart={<AmountChart points={rows.map(({ time, totalEur }) => ({ time, values: [totalEur] }))} />}
        columns={[{ title: `${words.net} EUR`, kind: "number", cell: (row) => eur(row.totalEur) }, sourceColumn()]}
      />
    );
  });
}

function InvoicedTrend({ invoiced }: Trend): VNode {
  const rows = invoiced.map((one) => ({ ...one, time: one.period }));
  const links = (numbers: readonly string[]): ComponentChildren =>
    numbers.map((number, index) => [index > 0 && ", ", <InvoiceLink key={number} id={number} />]);
  return (
    <TrendCard
      title={words.invoiced}
      note={words.invoicedIs}
      rows={rows}
      chart={<AmountChart points={rows.map(({ time, netEur }) => ({ time, values: [netEur] }))} />}
      columns={[
        { title: `${words.net} EUR`, kind: "number", cell: (row) => eur(row.netEur) },
        { title: words.invoices, kind: "text", cell: ({ numbers }) => links(numbers) },
      ]}
    />
  );
}

function AmountChart({ points }: { points: readonly (Timed & { values: string[] })[] }): VNode {
  return <TimeChart title={words.net} unit="EUR" series={[{ name: words.net }]} points={points} />;
}
