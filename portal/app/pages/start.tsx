import type { VNode } from "preact";
import {
  addMonths,
  Card,
  Checkbox,
  type Choice,
  call,
  changeQuery,
  common,
  Field,
  Form,
  Link,
  Loaded,
  me,
  type OutputOf,
  Page,
  type PageProps,
  periodName,
  type Query,
  quarterOf,
  Row,
  useLoad,
} from "../kit/index.ts";
import { ReopenChoices, reopensIn, showPreview } from "../runs/orders.tsx";
import { type Process, term, withProcesses } from "../runs/processes.ts";
import { decisionWords as words } from "../words/decisions.ts";
import { menuWords } from "../words/shell.ts";

const MONTHS_BACK = 120;

export function StartPage({ query }: PageProps): VNode {
  const offered = useLoad(() => withProcesses(call("GET /api/processes", {})), undefined);
  return (
    <Page title={words.startRun} above={<Link to="runs">{menuWords.runs}</Link>} note={words.startNote}>
      <Card>
        <Loaded of={offered}>{(loaded) => <OrderForm {...loaded} query={query} />}</Loaded>
      </Card>
    </Page>
  );
}

function OrderForm({ processes, latestMonth, query }: OutputOf<"GET /api/processes"> & { query: Query }): VNode {
  const process = processes.find(({ id }) => id === query.process) ?? (processes[0] as Process);
  const months = Array.from({ length: MONTHS_BACK }, (_, back) => addMonths(me().today, -back));
  const periods = process.period === "quarter" ? [...new Set(months.map(quarterOf))] : months;
  const period = [query.period, latestMonth].find((one) => one && periods.includes(one)) ?? (periods[1] as string);
  const preview = (allowMissing: boolean, data: FormData): Promise<void> =>
    showPreview({
      process: String(data.get("process")),
      period: String(data.get("period")),
      allowMissing,
      reopens: reopensIn(data),
    });
  return (
    <Form submit={words.preview} onSubmit={({ waive }, data) => preview(Boolean(waive), data)}>
      <Row>
        <Field
          label={words.process}
          name="process"
          value={process.id}
          choices={processes.map(({ id, title }): Choice => [id, term(title)])}
          onChange={(id) => changeQuery({ process: id })}
        />
        <Field
          label={common.period}
          name="period"
          value={period}
          choices={periods.map((one): Choice => [one, periodName(one)])}
          onChange={(one) => changeQuery({ period: one })}
        />
      </Row>
      <Checkbox label={words.waive} name="waive" />
      {process.predecessor && <ReopenChoices process={process.id} />}
    </Form>
  );
}
