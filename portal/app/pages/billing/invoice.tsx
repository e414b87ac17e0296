import type { VNode } from "preact";
import { useState } from "preact/hooks";
import {
  Bullets,
  Callout,
  Card,
  Checkbox,
  Columns,
  Confirm,
  ContractLink,
  call,
  common,
  day,
  eur,
  Facts,
  KeyFigures,
  Lines,
  Link,
  Loaded,
  may,
  me,
  money,
  type OutputOf,
  Page,
  type PageProps,
  PartyLink,
  periodName,
  RunLink,
  Stack,
  signOf,
  Table,
  useApi,
  waitUntil,
} from "../../kit/index.ts";
import { financeWords } from "../../words/finance.ts";
import { invoiceWords as words } from "../../words/invoices.ts";
import { InvoiceLines } from "./bill.tsx";
import { daysOf, InvoiceFile, Numbers, Payer, StateBadge, signNote, titleOf, vatRateOf } from "./documents.tsx";

type Detail = OutputOf<"GET /api/invoices/{number}">;

export function InvoicePage({ query }: PageProps): VNode {
  const { number = "", text } = query;
  const loading = useApi("GET /api/invoices/{number}", { number });
  const [unfinished, setUnfinished] = useState<string>();
  const invoice = loading.data;
  const actions = invoice && isOwn(invoice) && (
    <Amending invoice={invoice} onUnfinished={() => setUnfinished(number)} />
  );
  return (
    <Page
      title={invoice ? `${titleOf(invoice)} ${number}` : number || common.invoice}
      above={<Link to="invoices">{words.invoices}</Link>}
      note={signNote()}
      actions={actions}
    >
      {unfinished === number && <Callout tone="info">{words.requested}</Callout>}
      <Loaded of={loading}>
        {(one) => (
          <>
            <Standing invoice={one} />
            <Columns>
              <Details invoice={one} />
              <Stack>
                <Amounts invoice={one} />
                <Payments invoice={one} />
              </Stack>
            </Columns>
            {showsLines(one) && <InvoiceLines number={number} text={text} />}
          </>
        )}
      </Loaded>
    </Page>
  );
}

/** A bill that needs an annex is too large to read at each visit, and the annex has its lines. */
function showsLines({ hasBill, type, formats }: Detail): boolean {
  return hasBill && type !== "cancellation" && !formats.includes("csv");
}

function isOwn({ issuer }: Detail): boolean {
  return me().role !== "customer" && issuer === (me().party ?? issuer);
}

function Standing({ invoice }: { invoice: Detail }): VNode {
  const { state, grossEur, openEur, dueOn, paymentFile, reminderLevel, isSimulated, ublMissing, warning } = invoice;
  const remark = paymentFile ? words.inPaymentFile : reminderLevel && words.reminded(reminderLevel);
  return (
    <>
      <KeyFigures
        of={[
          [common.status, <StateBadge key="state" state={state} />, remark],
          [common.amount, money(grossEur)],
          [words.open, money(openEur)],
          [common.due, day(dueOn)],
        ]}
      />
      {isSimulated && (
        <Callout tone="warning" title={words.simulated}>
          {words.simulatedNote}
        </Callout>
      )}
      {warning && isOwn(invoice) && <Callout tone="warning">{warning}</Callout>}
      {ublMissing && isOwn(invoice) && (
        <Callout tone="info" title={words.ublWaits}>
          <Bullets of={ublMissing} />
        </Callout>
      )}
    </>
  );
}

function Details({ invoice }: { invoice: Detail }): VNode {
  const { number, issuer, party, run, instalment, formats, hasBill } = invoice;
  const cited = (...numbers: (string | undefined)[]) =>
    numbers[0] && <Numbers of={numbers.filter((one) => one !== undefined)} />;
  const files = formats.map((format) => <InvoiceFile key={format} number={number} format={format} />);
  const isExplained = run && !hasBill && (
    <Link to="run-party" query={{ run, party }}>
      {words.howItCameAbout}
    </Link>
  );
  return (
    <Card title={words.details}>
      <Facts
        of={[
          [
            common.issuer,
            <PartyLink key="issuer" id={issuer}>
              {invoice.issuerName}
            </PartyLink>,
          ],
          [words.payer, <Payer key="payer" {...invoice} />],
          [words.issued, day(invoice.issuedOn)],
          [common.period, instalment ? daysOf(instalment) : periodName(invoice.period)],
          [common.contract, instalment && <ContractLink issuer={issuer} id={instalment.contract} />],
          [common.run, run && me().role !== "customer" && <RunLink id={run} />, isExplained],
          [words.payTo, invoice.payToIban],
          [words.reference, invoice.paymentReference],
          [words.corrects, cited(...invoice.corrects)],
          [words.cancels, cited(invoice.cancels)],
          [words.replaces, cited(invoice.replaces)],
          [words.cancelledBy, cited(invoice.cancelledBy)],
          [words.replacedBy, cited(invoice.replacedBy)],
          [words.download, files],
        ]}
      />
    </Card>
  );
}

function Amounts({ invoice }: { invoice: Detail }): VNode {
  return (
    <Card title={words.totals}>
      <Table
        rows={invoice.rates}
        columns={[
          { title: words.vatRate, cell: ({ vatPercent }) => vatRateOf(vatPercent) },
          { title: words.net, kind: "number", cell: ({ netEur }) => eur(netEur) },
          { title: words.vat, kind: "number", cell: ({ vatEur }) => eur(vatEur) },
        ]}
      />
    </Card>
  );
}

function Payments({ invoice }: { invoice: Detail }): VNode {
  const upload = isOwn(invoice) && signOf(invoice.openEur) !== 0 && (
    <Link to="payments" query={{ issuer: invoice.issuer }}>
      {financeWords.uploadStatement}
    </Link>
  );
  return (
    <Card title={words.payments} actions={upload}>
      <Table
        rows={invoice.payments}
        empty={words.noPayment}
        columns={[
          { title: financeWords.booked, cell: ({ bookedOn, id }) => <Lines first={day(bookedOn)} second={id} /> },
          { title: words.amountEur, kind: "number", cell: (payment) => eur(payment.eur) },
        ]}
      />
    </Card>
  );
}

function Amending({ invoice, onUnfinished }: { invoice: Detail; onUnfinished: () => void }): VNode | null {
  const { number, type, run, cancelledBy, replacedBy, paymentFile } = invoice;
  if (type === "cancellation" || replacedBy || !may("POST /api/invoices/{number}/cancellation")) return null;
  // Outside a run, the daily schedule does the work.
  const follow = async (outcome: "cancelledBy" | "replacedBy"): Promise<void> => {
    const hasOutcome = async (): Promise<boolean> => outcome in (await call("GET /api/invoices/{number}", { number }));
    if (run === undefined || !(await waitUntil(hasOutcome))) onUnfinished();
  };
  const reissue = async (): Promise<void> => {
    await call("POST /api/invoices/{number}/replacement", { number });
    await follow("replacedBy");
  };
  const cancel = async (reason: string, isToReplace: boolean): Promise<void> => {
    await call("POST /api/invoices/{number}/cancellation", { number, reason, reissue: isToReplace });
    await follow(isToReplace ? "replacedBy" : "cancelledBy");
  };
  return cancelledBy ? (
    <Confirm key="reissue" label={words.reissue} title={words.reissueTitle(number)} onConfirm={reissue}>
      <p>{words.reissueNote}</p>
    </Confirm>
  ) : (
    <Confirm
      key="cancel"
      label={words.cancel}
      title={words.cancelTitle(number)}
      look="danger"
      reason="required"
      onConfirm={(fields) => cancel(fields.reason, "reissue" in fields)}
    >
      <p>{words.cancelNote}</p>
      {paymentFile && <Callout tone="warning">{words.cancelInFile(paymentFile)}</Callout>}
      <Checkbox name="reissue" label={words.alsoReissue} />
    </Confirm>
  );
}
