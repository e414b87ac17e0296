import type { ComponentChildren, VNode } from "preact";
import type { RunDetail } from "../api.ts";
import {
  ButtonLink,
  Card,
  Columns,
  CommunityLink,
  call,
  common,
  currentPlace,
  Empty,
  type InputOf,
  type ItemOf,
  KeyFigures,
  kwh,
  Lines,
  Link,
  Loaded,
  MonthStepper,
  type OutputOf,
  PagedTable,
  PointLink,
  percent,
  plain,
  Row,
  useApi,
  useLoad,
} from "../kit/index.ts";
import { resultWords as words } from "../words/results.ts";
import { energy, inKwh, percentOrDash, SharedChart, SourceLine } from "./parts.tsx";

type Asked = InputOf<"GET /api/results/community">;
type Result = OutputOf<"GET /api/results/community">;
type Total = ItemOf<"GET /api/runs/{run}/communities">;
type Split = Pick<Total, "generationKwh" | "surplusKwh" | "consumptionKwh" | "residualKwh">;

export function CommunityMonth({ id }: { id: string }): VNode {
  const { month } = currentPlace().query;
  const result = useApi("GET /api/results/community", { community: id, month });
  const draw = (loaded: Result): ComponentChildren => {
    const { source } = loaded;
    const shown = month ?? source?.period;
    return (
      <Card
        title={words.result}
        note={source && <SourceLine source={source} />}
        actions={shown && <MonthStepper month={shown} />}
      >
        {source ? <Figures id={id} result={loaded} /> : <NotShared month={month} />}
      </Card>
    );
  };
  return <Loaded of={result}>{draw}</Loaded>;
}

function NotShared({ month }: { month?: string }): VNode {
  return (
    <>
      <Empty>{`${words.none} ${words.needsSharing}`}</Empty>
      <Row>
        <ButtonLink to="start" query={{ process: "sharing", period: month }}>
          {words.startSharing}
        </ButtonLink>
      </Row>
    </>
  );
}

/** For a run's page: its communities, and one of them in full. Nothing for a run that has none. */
export function RunCommunities({ run: { run, version: latest } }: { run: RunDetail }): VNode {
  const first = useLoad(() => call("GET /api/runs/{run}/communities", { run, limit: 2 }), [run, latest]);
  const draw = ({ items, source: { version } }: OutputOf<"GET /api/runs/{run}/communities">): ComponentChildren => {
    const [only, second] = items;
    if (!only) return null;
    const community = currentPlace().query.community ?? only.community;
    return (
      <>
        {second && <Communities run={run} version={version} chosen={community} />}
        <CommunityInRun asked={{ community, run, version }} />
      </>
    );
  };
  return <Loaded of={first}>{draw}</Loaded>;
}

function Communities({ run, version, chosen }: { run: string; version: number; chosen: string }): VNode {
  const nameOf = ({ community }: Total): VNode =>
    community === chosen ? (
      <strong>{community}</strong>
    ) : (
      <Link to="run" query={{ run, community }}>
        {community}
      </Link>
    );
  return (
    <Card title={words.communities}>
      <PagedTable<Total>
        load={(after) => call("GET /api/runs/{run}/communities", { run, version, after, limit: 10 })}
        inputs={[run, version]}
        columns={[
          { title: common.community, cell: nameOf },
          { title: words.points, kind: "number", cell: ({ points }) => plain(points) },
          { title: inKwh(words.produced), kind: "number", cell: (total) => kwh(total.generationKwh) },
          { title: inKwh(words.shared), kind: "number", cell: (total) => kwh(total.sharedKwh) },
          { title: inKwh(words.surplus), kind: "number", cell: (total) => kwh(total.surplusKwh) },
          { title: words.selfSufficiency, kind: "number", cell: (one) => percentOrDash(one.selfSufficiencyPercent) },
        ]}
      />
    </Card>
  );
}

function CommunityInRun({ asked }: { asked: Asked }): VNode {
  const { community } = asked;
  const result = useApi("GET /api/results/community", asked);
  return (
    <Card
      title={`${words.result}: ${community}`}
      actions={<CommunityLink id={community}>{words.toCommunity}</CommunityLink>}
    >
      <Loaded of={result}>{(loaded) => <Figures id={community} result={loaded} />}</Loaded>
    </Card>
  );
}

function Figures({ id, result: { source, total, days, members } }: { id: string; result: Result }): VNode {
  if (!source || !total) return <Empty>{words.none}</Empty>;
  const used = total.selfConsumptionPercent;
  const asked = { community: id, run: source.run, version: source.version };
  const load = async (after?: string): Promise<Result["members"]> =>
    after === undefined ? members : (await call("GET /api/results/community", { ...asked, after })).members;
  return (
    <>
      <KeyFigures
        of={[
          [words.produced, energy(total.generationKwh)],
          [words.shared, energy(total.sharedKwh), used && words.ofProduction(percent(used))],
          [words.surplus, energy(total.surplusKwh)],
          [words.consumed, energy(total.consumptionKwh)],
          [words.selfSufficiency, percentOrDash(total.selfSufficiencyPercent), words.selfSufficiencyIs],
        ]}
      />
      <p class="note">{words.definition}</p>
      {days ? (
        <SharingCharts of={days.map((day) => ({ ...day, time: day.date }))} />
      ) : (
        <p class="note">{words.noDays}</p>
      )}
      <h3>{words.byMember}</h3>
      <PagedTable
        load={load}
        inputs={asked}
        columns={[
          {
            title: common.point,
            cell: (member) => (
              <Lines
                first={<PointLink id={member.meteringPoint} />}
                second={[member.name, words[member.direction]].filter(Boolean).join(" · ")}
              />
            ),
          },
          { title: inKwh(words.metered), kind: "number", cell: (member) => kwh(member.grossKwh) },
          { title: inKwh(words.shared), kind: "number", cell: (member) => kwh(member.sharedKwh) },
          { title: inKwh(words.rest), kind: "number", cell: (member) => kwh(member.residualKwh) },
          { title: words.sharedPart, kind: "number", cell: (member) => percentOrDash(member.sharedPercent) },
        ]}
      />
    </>
  );
}

/** By day or by month. */
export function SharingCharts({ of }: { of: readonly (Split & { time: string })[] }): VNode {
  return (
    <Columns>
      <SharedChart
        direction="generation"
        points={of.map((one) => ({ time: one.time, whole: one.generationKwh, unshared: one.surplusKwh }))}
      />
      <SharedChart
        direction="consumption"
        points={of.map((one) => ({ time: one.time, whole: one.consumptionKwh, unshared: one.residualKwh }))}
      />
    </Columns>
  );
}
