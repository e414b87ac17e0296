import type { VNode } from "preact";
import { useState } from "preact/hooks";
import { DEFAULT_REMINDER_TERMS } from "../../../../domain/finance/reminders.ts";
import {
  allAnswers,
  Badge,
  Callout,
  Card,
  Confirm,
  call,
  eur,
  Filter,
  type ItemOf,
  Lines,
  locale,
  Message,
  PagedTable,
  type PageProps,
  Row,
} from "../../kit/index.ts";
import { financeWords as words } from "../../words/finance.ts";
import { invoiceWords } from "../../words/invoices.ts";
import { Numbers, Payer } from "../billing/documents.tsx";
import { BooksPage, type BooksProps } from "./books.tsx";

type Reminder = ItemOf<"GET /api/reminders">;

export function RemindersPage({ query }: PageProps): VNode {
  return <BooksPage title={words.reminders} note={words.remindersNote} query={query} content={Reminders} />;
}

function Reminders({ issuer, query }: BooksProps): VNode {
  const [sent, setSent] = useState<number>();
  const [isAnyDue, setAnyDue] = useState(false);
  // As typed: the API says what is wrong with a figure.
  const terms = { issuer, ...({ graceDays: query.graceDays, intervalDays: query.intervalDays } as object) };
  const load = async (after?: string) => {
    const page = await call("GET /api/reminders", { ...terms, after });
    if (after === undefined) setAnyDue(page.next !== undefined || page.items.some(({ level }) => level));
    return page;
  };
  const send = async (): Promise<void> => {
    const answers = await allAnswers((after) => call("POST /api/reminders", { ...terms, after }));
    setSent(answers.flatMap(({ items }) => items).filter(({ level }) => level).length);
  };
  return (
    <>
      {sent !== undefined && <Callout tone="good">{words.sent(sent)}</Callout>}
      <Card>
        <Row>
          <Filter label={words.graceDays} name="graceDays" fallback={String(DEFAULT_REMINDER_TERMS.graceDays)} />
          <Filter
            label={words.intervalDays}
            name="intervalDays"
            fallback={String(DEFAULT_REMINDER_TERMS.intervalDays)}
          />
          {isAnyDue && (
            <Confirm label={words.send} title={words.send} look="primary" onConfirm={send}>
              <p>{words.sendNote}</p>
            </Confirm>
          )}
        </Row>
        <PagedTable<Reminder>
          load={load}
          inputs={terms}
          empty={words.noReminder}
          columns={[
            { title: invoiceWords.payer, cell: (row) => <Payer {...row} issuer={issuer} /> },
            { title: words.letter, kind: "text", cell: letterOf },
            { title: invoiceWords.documents, cell: ({ documents }) => <Numbers of={documents} /> },
            { title: invoiceWords.openEur, kind: "number", cell: ({ totalEur }) => totalEur && eur(totalEur) },
          ]}
        />
      </Card>
    </>
  );
}

function letterOf({ level, note }: Reminder): VNode {
  if (level === undefined)
    return <Lines first={<Badge tone="warning">{words.heldBack}</Badge>} second={note && <Message text={note} />} />;
  const { first, second, last } = locale().words.reminder;
  return <Lines first={([first, second][level - 1] ?? last).title} second={note && invoiceWords.simulated} />;
}
