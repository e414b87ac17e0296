import type { VNode } from "preact";
import { useState } from "preact/hooks";
import {
  Badge,
  Bullets,
  Callout,
  Card,
  Checkbox,
  Confirm,
  call,
  common,
  Download,
  day,
  eur,
  Filter,
  type ItemOf,
  Lines,
  moment,
  money,
  type OutputOf,
  PagedTable,
  type PageProps,
  plain,
  Row,
} from "../../kit/index.ts";
import { orderWords, financeWords as words } from "../../words/finance.ts";
import { invoiceWords } from "../../words/invoices.ts";
import { Numbers, Payer } from "../billing/documents.tsx";
import { BooksPage, type BooksProps } from "./books.tsx";

type Order = ItemOf<"GET /api/payouts/preview">;
type PaymentFile = ItemOf<"GET /api/payment-files">;
type Step = OutputOf<"POST /api/payouts">;

export function PaymentFilesPage({ query }: PageProps): VNode {
  return <BooksPage title={words.paymentFiles} note={words.filesNote} query={query} content={PaymentFiles} />;
}

function PaymentFiles({ issuer, query }: BooksProps): VNode {
  const [steps, setSteps] = useState<Step[]>();
  const held = steps?.flatMap((step) => step.held) ?? [];
  return (
    <>
      {steps && (
        <Callout
          tone={held.length > 0 ? "warning" : "good"}
          title={words.made(steps.flatMap(({ files }) => files).length, held.length)}
        >
          <Bullets of={[...new Set(held.map(({ party }) => party))]} />
        </Callout>
      )}
      <NextOrders issuer={issuer} query={query} onMade={setSteps} />
      <Files issuer={issuer} />
    </>
  );
}

function NextOrders({ issuer, query, onMade }: BooksProps & { onMade: (steps: Step[]) => void }): VNode {
  const terms = { issuer, date: query.date, dueBy: query.dueBy, only: query.only as "debits" | undefined };
  const net = query.net as "true" | undefined;
  // Only an IBAN whose change the page has shown can be confirmed.
  const [shown, setShown] = useState<Order[]>([]);
  const changed = shown.filter(({ changedIban }) => changedIban);
  const load = async (after?: string) => {
    if (after === undefined) setShown([]);
    const page = await call("GET /api/payouts/preview", { ...terms, net, after });
    setShown((before) => [...(after === undefined ? [] : before), ...page.items]);
    return page;
  };
  const make = async (_: unknown, data: FormData): Promise<void> => {
    const confirmedIbans = data.getAll("iban").map(String);
    let step = await call("POST /api/payouts", { ...terms, net: net === "true", confirmedIbans });
    const steps = [step];
    while (!step.isDone) {
      step = await call("POST /api/payouts", { issuer, payout: step.payout });
      steps.push(step);
    }
    onMade(steps);
  };
  const action = shown.length > 0 && (
    <Confirm label={words.makeFiles} title={words.makeFiles} look="primary" onConfirm={make}>
      <p>{words.makeNote}</p>
      {changed.length > 0 && (
        <Callout tone="warning" title={words.ibanChanged}>
          <p>{words.ibanNote}</p>
          {changed.map(({ party, name, changedIban }) => (
            <Checkbox
              key={party}
              name="iban"
              value={changedIban?.iban}
              label={words.ibanChecked(name, changedIban?.iban ?? "")}
            />
          ))}
        </Callout>
      )}
    </Confirm>
  );
  return (
    <Card title={words.nextOrders} actions={action}>
      <div class="filters">
        <Filter label={words.earliestDay} name="date" type="date" />
        <Filter label={words.dueBy} name="dueBy" type="date" />
        <Filter
          label={words.kind}
          name="only"
          choices={[
            ["", common.all],
            ["debits", orderWords.debit],
            ["transfers", orderWords.transfer],
          ]}
        />
        <Filter
          label={words.orders}
          name="net"
          choices={[
            ["", words.perDocument],
            ["true", words.perPayer],
          ]}
        />
      </div>
      <PagedTable<Order>
        load={load}
        inputs={[terms, net]}
        empty={words.noOrders}
        columns={[
          { title: invoiceWords.payer, cell: (order) => <Payer {...order} issuer={issuer} /> },
          { title: words.kind, kind: "text", cell: kindOf },
          {
            title: invoiceWords.documents,
            cell: ({ documents }) => documents.length > 0 && <Numbers of={documents} />,
          },
          { title: common.date, cell: ({ date }) => date && day(date) },
          {
            title: invoiceWords.amountEur,
            kind: "number",
            cell: (order) => order.eur && <strong>{eur(order.eur)}</strong>,
          },
        ]}
      />
    </Card>
  );
}

function kindOf({ kind, iban, note, changedIban }: Order): VNode {
  if (changedIban) {
    const { previous, iban: present, file, sender = "" } = changedIban;
    return (
      <Callout tone="warning" title={`${words.heldBack}: ${words.ibanChanged}`}>
        <p>
          <Lines first={words.ibanChange(previous, present)} second={file && words.changedBy(file, sender)} />
        </p>
      </Callout>
    );
  }
  const name = kind === "held" ? <Badge tone="warning">{words.heldBack}</Badge> : orderWords[kind];
  return <Lines first={name} second={[iban, note].filter(Boolean).join(" · ")} />;
}

function Files({ issuer }: { issuer: string }): VNode {
  return (
    <Card title={common.files}>
      <PagedTable<PaymentFile>
        load={(after) => call("GET /api/payment-files", { issuer, after })}
        empty={words.noFiles}
        columns={[
          { title: common.file, cell: ({ kind, id }) => <Lines first={orderWords[kind]} second={id} /> },
          { title: words.created, cell: ({ createdAt, by }) => <Lines first={moment(createdAt)} second={by} /> },
          {
            title: common.status,
            cell: ({ state, simulated, warning }) => (
              <Lines
                first={<Badge tone={state === "written" ? "good" : "plain"}>{orderWords[state]}</Badge>}
                second={[simulated > 0 && words.notForBank, warning].filter(Boolean).join(" · ")}
              />
            ),
          },
          { title: words.orders, kind: "number", cell: ({ count }) => plain(count) },
          { title: invoiceWords.amountEur, kind: "number", cell: ({ totalEur }) => <strong>{eur(totalEur)}</strong> },
          {
            title: common.actions,
            kind: "text",
            cell: (file) => file.state === "written" && <FileActions key={file.id} issuer={issuer} file={file} />,
          },
        ]}
      />
    </Card>
  );
}

function FileActions({ issuer, file: { id, totalEur } }: { issuer: string; file: PaymentFile }): VNode {
  return (
    <Row>
      <Download
        link={() => call("GET /api/payment-files/link", { issuer, file: id })}
        label={`${invoiceWords.download} ${id}`}
      >
        {invoiceWords.download}
      </Download>
      <Confirm
        label={words.withdraw}
        title={words.withdraw}
        look="link"
        reason="required"
        onConfirm={({ reason }) => call("POST /api/payment-files/{id}/withdrawal", { issuer, id, reason })}
      >
        <blockquote>{`${id} · ${money(totalEur)}`}</blockquote>
        <p>{words.withdrawNote}</p>
      </Confirm>
    </Row>
  );
}
