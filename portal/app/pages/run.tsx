import type { ComponentChildren, VNode } from "preact";
import type { RunDetail } from "../api.ts";
import {
  Bullets,
  Card,
  Columns,
  call,
  common,
  Empty,
  Filter,
  go,
  Link,
  Loaded,
  me,
  Page,
  type PageProps,
  partyChoice,
  useLoad,
} from "../kit/index.ts";
import { RunCommunities } from "../results/community.tsx";
import { PreviewActions, RunActions } from "../runs/actions.tsx";
import { AmountsCard, ChangeCard, RunFigures } from "../runs/amounts.tsx";
import { DayCharts } from "../runs/charts.tsx";
import { FindingsCard, Hindrances } from "../runs/findings.tsx";
import { Objections } from "../runs/objections.tsx";
import { isPreview, processOf, runName, withProcesses } from "../runs/processes.ts";
import { ReportsCard } from "../runs/reports.tsx";
import { outlookOf, RunBadge } from "../runs/status.tsx";
import { Timeline } from "../runs/timeline.tsx";
import { runWords as words } from "../words/runs.ts";
import { menuWords } from "../words/shell.ts";
import { DraftsByIssuer } from "./billing/drafts.tsx";
import { InvoiceTable } from "./invoices.tsx";
import { DecisionsCard } from "./log.tsx";

export function RunPage({ query }: PageProps): VNode {
  const { run = "" } = query;
  const detail = useLoad(() => withProcesses(call("GET /api/runs/{run}", { run })), run);
  return <Loaded of={detail}>{(loaded) => <RunView run={loaded} query={query} />}</Loaded>;
}

function RunView({ run, query }: PageProps & { run: RunDetail }): VNode {
  const isReal = !isPreview(run);
  const hasResult = isReal ? run.version > 0 : run.status === "previewed";
  const hasPart = hasResult && (me().party === undefined || run.participants.length > 0);
  return (
    <Page
      title={runName(run)}
      above={
        <>
          <Link to="runs">{menuWords.runs}</Link> / {run.run}
        </>
      }
      note={
        <>
          <RunBadge run={run} /> {outlookOf(run)}
        </>
      }
      actions={isReal ? <RunActions run={run} /> : <PreviewActions run={run} query={query} />}
    >
      {isReal && (
        <Card>
          <Timeline run={run} />
        </Card>
      )}
      <Hindrances run={run} />
      {hasResult && !hasPart && <Empty>{words.noPart}</Empty>}
      {hasPart && <RunFigures run={run} />}
      {hasPart && <RunCommunities run={run} />}
      {hasPart && <FindingsCard run={run} />}
      <ChangeCard run={run} />
      {hasPart && (processOf(run)?.hasDrafts ? <DraftsByIssuer run={run} /> : <AmountsCard run={run} />)}
      {hasPart && isReal && <Objections run={run} />}
      {hasPart && <DaysCard run={run} chosen={query.party} />}
      {hasPart && run.clearedOn && (
        <Card title={words.invoices}>
          <InvoiceTable filter={{ run: run.run }} />
        </Card>
      )}
      {isReal && <DecisionsCard subject={run.run} />}
      {hasPart && (
        <Columns>
          <ReportsCard run={run} version={query.version} />
          <OtherParticipants run={run} />
        </Columns>
      )}
    </Page>
  );
}

function DaysCard({ run, chosen }: { run: RunDetail; chosen?: string }): ComponentChildren {
  const [heaviest] = run.parties.toSorted(
    (left, right) => Math.abs(Number(right.totalEur)) - Math.abs(Number(left.totalEur)),
  );
  if (!heaviest || !processOf(run)?.legend) return null;
  const party = chosen ?? heaviest.party;
  const billed = new Set(run.parties.map((one) => one.party));
  const choices = run.participants.filter((one) => billed.has(one.party)).map(partyChoice);
  return (
    <Card
      title={words.dayByDay}
      note={words.chooseDay}
      actions={choices.length > 1 && <Filter label={common.party} name="party" choices={choices} fallback={party} />}
    >
      <DayCharts run={run} party={party} onChoose={(date) => go("run-party", { run: run.run, party, date })} />
    </Card>
  );
}

function OtherParticipants({ run: { run, participants, parties } }: { run: RunDetail }): ComponentChildren {
  const billed = new Set(parties.map(({ party }) => party));
  const others = participants.filter(({ party }) => !billed.has(party)).map(partyChoice);
  if (others.length === 0) return null;
  return (
    <Card title={words.participants} note={words.participantsNote}>
      <Bullets
        of={others.map(([party, name]) => (
          <Link key={party} to="run-party" query={{ run, party }}>
            {name}
          </Link>
        ))}
      />
    </Card>
  );
}
