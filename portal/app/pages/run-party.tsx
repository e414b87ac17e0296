import type { VNode } from "preact";
import type { RunDetail } from "../api.ts";
import { ExplanationCards } from "../explanation/explanation.tsx";
import {
  Card,
  call,
  changeQuery,
  Link,
  Loaded,
  longDay,
  Page,
  type PageProps,
  PartyLink,
  useLoad,
} from "../kit/index.ts";
import { LinesCard } from "../runs/amounts.tsx";
import { DayCharts, QuarterHourCharts } from "../runs/charts.tsx";
import { processOf, withProcesses } from "../runs/processes.ts";
import { ReportsCard } from "../runs/reports.tsx";
import { NamedRun, RunBadge } from "../runs/status.tsx";
import { runWords as words } from "../words/runs.ts";
import { menuWords } from "../words/shell.ts";

/** A party in a run: from its amount down to a quarter-hour's points, rules and files. */
export function RunPartyPage({ query }: PageProps): VNode {
  const { run = "", party = "" } = query;
  const load = async (): Promise<RunDetail> => {
    const detail = await withProcesses(call("GET /api/runs/{run}", { run, party }));
    if (!party || detail.participants.length === 0) throw new Error(words.noPartOf(party, run));
    return detail;
  };
  const detail = useLoad(load, [run, party]);
  return <Loaded of={detail}>{(loaded) => <PartyView run={loaded} party={party} query={query} />}</Loaded>;
}

function PartyView({ run, party, query }: PageProps & { run: RunDetail; party: string }): VNode {
  const { date, at, version } = query;
  const [amounts] = run.parties;
  const hasDays = amounts !== undefined && processOf(run)?.legend !== undefined;
  return (
    <Page
      title={run.participants[0]?.name ?? party}
      above={
        <>
          <Link to="runs">{menuWords.runs}</Link> / <NamedRun run={run} />
        </>
      }
      note={
        <>
          <RunBadge run={run} /> {words.version(run.version)} · <PartyLink id={party} />
        </>
      }
    >
      {amounts && <LinesCard amounts={amounts} />}
      {hasDays && (
        <Card title={words.dayByDay} note={words.chooseDay}>
          <DayCharts
            run={run}
            party={party}
            chosen={date}
            onChoose={(chosen) => changeQuery({ date: chosen, at: undefined })}
          />
        </Card>
      )}
      {hasDays && date && (
        <Card title={longDay(date)} note={words.chooseQuarterHour}>
          <QuarterHourCharts
            run={run}
            party={party}
            date={date}
            chosen={at}
            onChoose={(start) => changeQuery({ at: start })}
          />
        </Card>
      )}
      <ExplanationCards asked={{ run: run.run, version: run.version, party, at }} />
      <ReportsCard run={run} party={party} version={version} />
    </Page>
  );
}
