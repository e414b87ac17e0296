import type { ComponentChildren, VNode } from "preact";
import {
  Badge,
  Bullets,
  ButtonLink,
  Callout,
  Card,
  Columns,
  call,
  common,
  day,
  Empty,
  eur,
  fromToday,
  Lines,
  Link,
  Loaded,
  longDay,
  may,
  me,
  moment,
  type OutputOf,
  Page,
  PartyLink,
  Stack,
  Table,
  useLoad,
} from "../kit/index.ts";
import { Messages, WaitingInvoices } from "../runs/findings.tsx";
import { OutdatedDrafts } from "../runs/outdated.tsx";
import { processOf, runName, withProcesses } from "../runs/processes.ts";
import { NamedRun, outlookOf, RunBadge } from "../runs/status.tsx";
import { decisionWords } from "../words/decisions.ts";
import { deliveryWords } from "../words/deliveries.ts";
import { overviewWords as words } from "../words/overview.ts";
import { eventWords, runWords, statusWords } from "../words/runs.ts";
import { menuWords } from "../words/shell.ts";
import { FirstSteps } from "./first-steps.tsx";

type Overview = OutputOf<"GET /api/overview">;

interface Deadline {
  readonly date: string;
  readonly event: string;
  readonly subject: ComponentChildren;
}

const FIRST_REASONS = 3;
const FIRST_DEADLINES = 6;

export function OverviewPage(): VNode {
  const overview = useLoad(() => withProcesses(call("GET /api/overview", {})), undefined);
  const actions = (
    <>
      {may("POST /api/uploads") && <ButtonLink to="deliveries">{deliveryWords.deliver}</ButtonLink>}
      <ButtonLink to="start" isPrimary>
        {decisionWords.startRun}
      </ButtonLink>
    </>
  );
  return (
    <Page title={menuWords.overview} note={longDay(me().today)} actions={actions}>
      <Loaded of={overview}>{(loaded) => <Cards {...loaded} />}</Loaded>
    </Page>
  );
}

/** A card with nothing in it is left out. */
function Cards(overview: Overview): VNode {
  const { due, open, latest, warnings, flowGaps } = overview;
  const firstSteps = latest.length === 0 && may("POST /api/runs") && <FirstSteps />;
  if ([due, open, latest, flowGaps].every((list) => list.length === 0))
    return firstSteps || <Empty>{words.nothingYet}</Empty>;
  const stuck = open.filter(
    (run) => ["blocked", "failed"].includes(run.status) || run.failure || run.waitingInvoices.length > 0,
  );
  const objected = open.filter(({ objections }) => objections.some(({ resolution }) => !resolution));
  const gaps = flowGaps.map(({ sender, contract, firstMissing, lastMissing }) => {
    const numbers = firstMissing === lastMissing ? firstMissing : `${firstMissing}–${lastMissing}`;
    return `${sender}, ${common.contract} ${contract}: ${numbers}`;
  });
  // The operator has them among the warnings.
  const outdated = latest.filter((run) => run.hasOutdatedDrafts && me().party !== undefined);
  const deadlines = deadlinesOf(overview);
  return (
    <>
      {firstSteps}
      {warnings.length > 0 && (
        <Callout tone="warning" title={words.pleaseNote}>
          <Messages of={warnings} />
        </Callout>
      )}
      {outdated.map((run) => (
        <OutdatedDrafts key={run.run}>
          <NamedRun run={run} />
        </OutdatedDrafts>
      ))}
      {gaps.length > 0 && (
        <Callout tone="warning" title={words.flowGaps}>
          <Bullets of={gaps} />
        </Callout>
      )}
      {stuck.length + objected.length + outdated.length === 0 && <Callout tone="good">{words.allQuiet}</Callout>}
      <Columns>
        <Stack>
          {stuck.length > 0 && <Blocked runs={stuck} />}
          {objected.length > 0 && <OpenObjections runs={objected} />}
        </Stack>
        {deadlines.length > 0 && <ComingUp deadlines={deadlines} />}
      </Columns>
      {latest.length > 0 && <LatestResults runs={latest} />}
    </>
  );
}

function deadlinesOf({ due, open, today }: Overview): Deadline[] {
  const planned = due.flatMap((run): Deadline[] => {
    const subject = (
      <Link to="start" query={{ process: run.process, period: run.period }}>
        {runName(run)}
      </Link>
    );
    const calculation = { date: run.date, event: eventWords.calculation, subject };
    if (!run.dataDue || run.dataDue < today) return [calculation];
    return [{ date: run.dataDue, event: eventWords.data_due, subject }, calculation];
  });
  const running = open.flatMap((run): Deadline[] => {
    if (!run.dates || run.clearedOn || run.next === "calculate" || !processOf(run)?.billing) return [];
    const subject = <NamedRun run={run} />;
    const lastDay = { date: run.dates.objectionsEnd, event: eventWords.objections_end, subject };
    const clearing = { date: run.dates.clearing, event: eventWords.clearing, subject };
    return run.next === "await-objections" ? [lastDay, clearing] : [clearing];
  });
  return [...planned, ...running].sort((left, right) => left.date.localeCompare(right.date));
}

function ComingUp({ deadlines }: { deadlines: readonly Deadline[] }): VNode {
  const when = ({ date }: Deadline): VNode => (
    <Lines
      first={
        <>
          {date < me().today && <Badge tone="warning">{words.late}</Badge>} {day(date)}
        </>
      }
      second={fromToday(date)}
    />
  );
  return (
    <Card title={words.comingUp}>
      <Table
        rows={deadlines}
        first={FIRST_DEADLINES}
        columns={[
          { title: words.event, cell: ({ event, subject }) => <Lines first={event} second={subject} /> },
          { title: common.date, kind: "number", cell: when },
        ]}
      />
    </Card>
  );
}

function Blocked({ runs }: { runs: Overview["open"] }): VNode {
  return (
    <Card title={statusWords.blocked}>
      {runs.map((run) => (
        <article key={run.run} class="entry">
          <p>
            <NamedRun run={run} /> <RunBadge run={run} />
          </p>
          <Messages of={run.failure ? [run.failure.cause, ...run.reasons] : run.reasons} first={FIRST_REASONS} />
          <WaitingInvoices of={run.waitingInvoices} />
          <small>{outlookOf(run)}</small>
        </article>
      ))}
    </Card>
  );
}

function OpenObjections({ runs }: { runs: Overview["open"] }): VNode {
  const open = runs.flatMap((run) =>
    run.objections.filter(({ resolution }) => !resolution).map((one) => ({ ...one, run })),
  );
  return (
    <Card title={words.openObjections}>
      {open.map(({ id, run, party, reason, at }) => (
        <article key={id} class="entry">
          <p>
            <NamedRun run={run} />
          </p>
          <blockquote>{reason}</blockquote>
          <small>
            <PartyLink id={party} /> · {moment(at)}
          </small>
        </article>
      ))}
    </Card>
  );
}

function LatestResults({ runs }: { runs: Overview["latest"] }): VNode {
  const isOwn = me().party !== undefined;
  return (
    <Card title={words.latest} note={words.beforeVat} actions={<Link to="runs">{words.allRuns}</Link>}>
      <Table
        rows={runs}
        columns={[
          { title: common.run, cell: (run) => <Lines first={<NamedRun run={run} />} second={outlookOf(run)} /> },
          { title: common.status, kind: "text", cell: (run) => <RunBadge run={run} /> },
          {
            title: `${isOwn ? runWords.youPay : runWords.partiesPay} EUR`,
            kind: "number",
            cell: (run) => run.partyCount > 0 && eur(run.payableEur),
          },
          {
            title: `${isOwn ? runWords.youReceive : runWords.partiesReceive} EUR`,
            kind: "number",
            cell: (run) => run.partyCount > 0 && eur(run.receivableEur),
          },
        ]}
      />
    </Card>
  );
}
