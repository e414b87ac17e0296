import type { VNode } from "preact";
import {
  Badge,
  Card,
  call,
  common,
  Download,
  day,
  fromToday,
  type ItemOf,
  Lines,
  me,
  Page,
  PagedTable,
  type PageProps,
  PartyFilter,
  PartyLink,
  plain,
  wordFor,
} from "../kit/index.ts";
import { runName, withProcesses } from "../runs/processes.ts";
import { missingWords, exchangeWords as words } from "../words/exchange.ts";
import { overviewWords } from "../words/overview.ts";
import { menuWords } from "../words/shell.ts";

type Owed = ItemOf<"GET /api/completeness">;

export function CompletenessPage({ query: { party } }: PageProps): VNode {
  return (
    <Page title={menuWords.completeness} note={words.completenessNote} actions={<PartyFilter />}>
      <Card>
        <PagedTable<Owed>
          load={(after) => withProcesses(call("GET /api/completeness", { party, after }))}
          inputs={party}
          empty={words.nothingMissing}
          columns={[
            {
              title: words.owedBy,
              cell: (one) => (
                <Lines
                  first={<PartyLink id={one.party} />}
                  second={runName({ process: one.process, period: one.month })}
                />
              ),
            },
            { title: words.gaps, kind: "text", cell: gapsOf },
            { title: common.due, cell: dueOf },
            { title: words.checked, cell: ({ date }) => day(date) },
          ]}
        />
      </Card>
    </Page>
  );
}

function gapsOf({ party, counts, file }: Owed): VNode {
  const gaps = Object.entries(counts).map(([kind, count]) => `${wordFor(missingWords, kind)}: ${plain(count)}`);
  const list = <Download link={() => call("GET /api/outbox/link", { party, name: file })}>{words.fullList}</Download>;
  return <Lines first={gaps.join(", ")} second={list} />;
}

function dueOf({ due }: Owed): VNode {
  const late = due < me().today && <Badge tone="warning">{overviewWords.late}</Badge>;
  return (
    <Lines
      first={
        <>
          {day(due)} {late}
        </>
      }
      second={fromToday(due)}
    />
  );
}
