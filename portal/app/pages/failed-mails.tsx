import type { VNode } from "preact";
import {
  Card,
  call,
  type ItemOf,
  Lines,
  me,
  moment,
  Page,
  PagedTable,
  type PageProps,
  PartyFilter,
  PartyLink,
} from "../kit/index.ts";
import { exchangeWords as words } from "../words/exchange.ts";
import { menuWords } from "../words/shell.ts";

export function FailedMailsPage({ query: { party } }: PageProps): VNode {
  return (
    <Page title={menuWords.failedMails} note={words.mailsNote} actions={<PartyFilter />}>
      <Card>
        <PagedTable<ItemOf<"GET /api/mails/failed">>
          load={(after) => call("GET /api/mails/failed", { party, after })}
          inputs={party}
          empty={words.noFailedMail}
          columns={[
            {
              title: words.recipient,
              kind: "text",
              cell: (mail) => (
                <Lines first={mail.to} second={mail.issuer ? mail.party : <PartyLink id={mail.party} />} />
              ),
            },
            { title: words.occasion, kind: "text", cell: ({ kind, key }) => <Lines first={kind} second={key} /> },
            { title: words.attempts, kind: "number", cell: ({ attempts }) => attempts },
            { title: words.lastTried, cell: ({ lastTriedAt }) => moment(lastTriedAt) },
            me().party === undefined && { title: words.cause, kind: "text", cell: ({ error }) => error },
          ]}
        />
      </Card>
    </Page>
  );
}
