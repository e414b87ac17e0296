import type { VNode } from "preact";
import { useState } from "preact/hooks";
import { ProblemTable } from "../../deliveries/receipts.tsx";
import {
  Badge,
  Callout,
  Card,
  Confirm,
  call,
  common,
  day,
  deliver,
  eur,
  Failure,
  Field,
  Filter,
  Form,
  Lines,
  Link,
  money,
  PagedTable,
  type PageProps,
  type Receipt,
  ReceiptLink,
  Row,
  refresh,
  Tabs,
  type Tone,
  useAction,
} from "../../kit/index.ts";
import { paymentStateWords, financeWords as words } from "../../words/finance.ts";
import { invoiceWords } from "../../words/invoices.ts";
import { Numbers } from "../billing/documents.tsx";
import { Assign, type Payment } from "./assign.tsx";
import { BooksPage, type BooksProps, bookPeriods } from "./books.tsx";

const TONES: Readonly<Record<Payment["state"], Tone>> = {
  unassigned: "bad",
  open: "warning",
  matched: "good",
  other: "plain",
};

export function PaymentsPage({ query }: PageProps): VNode {
  return <BooksPage title={invoiceWords.payments} note={words.paymentsNote} query={query} content={Payments} />;
}

/** Enters what is left of the statements, and says how many payments that has matched. */
async function matchAll(issuer: string): Promise<number> {
  let count = 0;
  for (let isDone = false; !isDone; ) {
    const answer = await call("POST /api/payments/matching", { issuer });
    count += answer.matched;
    isDone = answer.isDone;
  }
  refresh();
  return count;
}

function Payments({ issuer, query: { view = "unassigned", period } }: BooksProps): VNode {
  const state = view === "all" ? undefined : (view as Payment["state"]);
  const [matched, setMatched] = useState<number>();
  const { isBusy, error, start } = useAction();
  return (
    <>
      <StatementUpload issuer={issuer} />
      <Card>
        <Tabs name="view" chosen={view} choices={[...Object.entries(paymentStateWords), ["all", common.all]]} />
        <Row>
          <Filter label={common.period} name="period" choices={[["", common.all], ...bookPeriods()]} />
        </Row>
        <PagedTable<Payment>
          load={(after) => call("GET /api/payments", { issuer, state, period, after })}
          inputs={[state, period]}
          empty={state === "unassigned" && !period ? words.noneUnassigned : undefined}
          columns={[
            {
              title: words.booked,
              cell: ({ bookedOn, id, receipts: [receipt] }) => (
                <Lines first={day(bookedOn)} second={receipt ? <ReceiptLink id={receipt}>{id}</ReceiptLink> : id} />
              ),
            },
            {
              title: words.otherSide,
              kind: "text",
              cell: ({ name, iban, text }) => <Lines first={text} second={[name, iban].filter(Boolean).join(" · ")} />,
            },
            { title: common.status, kind: "text", cell: (payment) => <Standing issuer={issuer} payment={payment} /> },
            { title: invoiceWords.amountEur, kind: "number", cell: (payment) => <strong>{eur(payment.eur)}</strong> },
            {
              title: common.actions,
              cell: (payment) => <Actions key={payment.id} issuer={issuer} payment={payment} />,
            },
          ]}
        />
        {error !== undefined && <Failure error={error} />}
        {state === "unassigned" && (
          <div class="more">
            <button
              type="button"
              aria-busy={isBusy}
              onClick={() => start(async () => setMatched(await matchAll(issuer)))}
            >
              {words.matchAgain}
            </button>
            <small role="status">{matched !== undefined && words.matched(matched)}</small>
          </div>
        )}
      </Card>
    </>
  );
}

function Standing({ issuer, payment }: { issuer: string; payment: Payment }): VNode {
  const { state, reason, parties, settles, restEur, isReversal, returnReason, warning } = payment;
  return (
    <>
      <Row>
        <Badge tone={TONES[state]}>{paymentStateWords[state]}</Badge>
        {isReversal && <Badge tone="bad">{[words.returned, returnReason].filter(Boolean).join(" ")}</Badge>}
        {parties.map((payer) => (
          <Link key={payer} to="account" query={{ issuer, payer }}>
            {payer}
          </Link>
        ))}
        <Numbers of={settles.map(({ item }) => item)} />
      </Row>
      <small>{state === "open" ? words.rest(money(restEur)) : (reason ?? warning)}</small>
    </>
  );
}

function Actions({ issuer, payment }: { issuer: string; payment: Payment }): VNode {
  const { id, state, bookedOn, text } = payment;
  return (
    <Row>
      {(state === "unassigned" || state === "open") && <Assign issuer={issuer} payment={payment} />}
      {state !== "unassigned" && (
        <Confirm
          label={words.unassign}
          title={words.unassign}
          look="link"
          reason="optional"
          onConfirm={({ reason }) =>
            call("POST /api/payments/{id}/unassignment", { issuer, id, reason: reason || undefined })
          }
        >
          <blockquote>{`${day(bookedOn)} · ${money(payment.eur)} · ${text}`}</blockquote>
          <p>{words.unassignNote}</p>
        </Confirm>
      )}
    </Row>
  );
}

/** It is sent in the issuer's name, so that a CSV need not say whose payments it holds. */
function StatementUpload({ issuer }: { issuer: string }): VNode {
  const [receipt, setReceipt] = useState<Receipt>();
  const upload = async (_: unknown, data: FormData): Promise<void> => {
    setReceipt(undefined);
    const answer = await deliver(data.get("statement") as File, issuer, undefined, "POST /api/statements");
    if (answer?.status === "accepted") await matchAll(issuer);
    setReceipt(answer);
  };
  return (
    <Card title={words.uploadStatement}>
      <Form onSubmit={upload} submit={words.upload}>
        <Field label={words.statementFile} name="statement" type="file" hint={words.statementHint} required />
      </Form>
      <div role="status">{receipt && <Outcome receipt={receipt} />}</div>
    </Card>
  );
}

function Outcome({ receipt: { id, file, status, errors, warnings } }: { receipt: Receipt }): VNode {
  const outcomes = {
    accepted: [warnings.length > 0 ? "warning" : "good", words.entered(file)],
    duplicate: ["info", words.duplicate(file)],
    rejected: ["bad", words.rejected(file)],
  } as const;
  const [tone, title] = outcomes[status];
  return (
    <Callout tone={tone} title={title}>
      {errors.length + warnings.length > 0 && <ProblemTable file={file} problems={[...errors, ...warnings]} />}
      <p>
        <ReceiptLink id={id}>{words.receipt}</ReceiptLink>
      </p>
    </Callout>
  );
}
