import type { ComponentChildren, VNode } from "preact";
import {
  Card,
  type Column,
  call,
  common,
  Filter,
  InvoiceLink,
  type ItemOf,
  Lines,
  moment,
  Page,
  PagedTable,
  type PageProps,
  PartyFilter,
  ReceiptLink,
  RunLink,
  useApi,
  wordFor,
} from "../kit/index.ts";
import { actionWords, decisionWords as words } from "../words/decisions.ts";
import { menuWords } from "../words/shell.ts";

type Entry = ItemOf<"GET /api/log">;

const LINKS = [
  {
    Link: RunLink,
    actions: ["object", "uphold", "reject", "recalculate", "hold", "release", "abandon", "waive", "approve"],
  },
  { Link: InvoiceLink, actions: ["cancel", "reissue"] },
];
const RECEIPT_ID = /^[\da-f]{20}$/;

export function LogPage({ query: { subject, party } }: PageProps): VNode {
  return (
    <Page
      title={menuWords.log}
      note={words.logNote}
      actions={
        <>
          <Filter label={words.subject} name="subject" />
          <PartyFilter />
        </>
      }
    >
      <Card>
        <LogTable filter={{ subject, party }} />
      </Card>
    </Page>
  );
}

/** The log of one run. It takes no room while there is none. */
export function DecisionsCard({ subject }: { subject: string }): ComponentChildren {
  const { data, error } = useApi("GET /api/log", { subject, limit: 1 });
  if (!error && !data?.items.length) return null;
  return (
    <Card title={words.decisions}>
      <LogTable filter={{ subject }} />
    </Card>
  );
}

function LogTable({ filter }: { filter: { subject?: string; party?: string } }): VNode {
  const what = (entry: Entry): VNode => (
    <Lines
      first={
        <>
          {wordFor(actionWords, entry.action)} {!filter.subject && subjectOf(entry)}
        </>
      }
      second={entry.detail}
    />
  );
  const columns: Column<Entry>[] = [
    { title: words.what, kind: "text", cell: what },
    { title: common.reason, kind: "text", cell: ({ reason }) => reason },
    { title: words.whoAndWhen, kind: "text", cell: ({ by, at }) => <Lines first={by} second={moment(at)} /> },
  ];
  return (
    <PagedTable
      load={(after) => call("GET /api/log", { ...filter, after })}
      inputs={filter}
      empty={words.noDecision}
      columns={columns}
    />
  );
}

function subjectOf({ action, subject }: Entry): ComponentChildren {
  const Link = LINKS.find(({ actions }) => actions.includes(action))?.Link;
  if (Link) return <Link id={subject} />;
  return ["withdraw", "reinstate", "reread"].includes(action) && RECEIPT_ID.test(subject) ? (
    <ReceiptLink id={subject} />
  ) : (
    subject
  );
}
