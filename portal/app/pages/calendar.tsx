import type { VNode } from "preact";
import {
  addMonths,
  Badge,
  Card,
  Columns,
  call,
  common,
  day,
  fromToday,
  Lines,
  Loaded,
  MonthStepper,
  me,
  type OutputOf,
  Page,
  type PageProps,
  quarterOf,
  Table,
  useLoad,
  weekday,
  wordFor,
} from "../kit/index.ts";
import { runName, withProcesses } from "../runs/processes.ts";
import { overviewWords as words } from "../words/overview.ts";
import { eventWords } from "../words/runs.ts";
import { menuWords } from "../words/shell.ts";

type Planned = OutputOf<"GET /api/calendar/{period}">["events"][number];

export function CalendarPage({ query }: PageProps): VNode {
  const month = /^\d{4}-\d\d$/.exec(query.month ?? "")?.[0] ?? addMonths(me().today, -1);
  const events = useLoad(() => withProcesses(Promise.all([month, quarterOf(month)].map(eventsOf))), month);
  return (
    <Page title={menuWords.calendar} note={words.calendarNote} actions={<MonthStepper month={month} />}>
      <Loaded of={events}>{(loaded) => <Plans events={loaded.flat()} />}</Loaded>
    </Page>
  );
}

/** A quarter also names what is due for each of its months, which the month's own answer has. */
async function eventsOf(period: string): Promise<Planned[]> {
  const { events } = await call("GET /api/calendar/{period}", { period });
  return events.filter((event) => event.period === period);
}

function Plans({ events }: { events: readonly Planned[] }): VNode {
  const nextDate = events
    .map(({ date }) => date)
    .sort()
    .find((date) => date >= me().today);
  const nameOf = ({ event, date }: Planned): VNode => (
    <>
      {wordFor(eventWords, event)} {date === nextDate && <Badge tone="info">{words.next}</Badge>}
    </>
  );
  return (
    <Columns>
      {[...Map.groupBy(events, runName)].map(([title, own]) => (
        <Card key={title} title={title}>
          <Table
            rows={own}
            columns={[
              { title: words.event, cell: nameOf },
              {
                title: common.date,
                kind: "number",
                cell: ({ date }) => <Lines first={day(date)} second={`${weekday(date)}, ${fromToday(date)}`} />,
              },
            ]}
          />
        </Card>
      ))}
    </Columns>
  );
}
