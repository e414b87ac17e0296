import type { VNode } from "preact";
import {
  Badge,
  Card,
  call,
  common,
  Download,
  day,
  eur,
  type InputOf,
  InvoiceLink,
  type ItemOf,
  Lines,
  me,
  Page,
  PagedTable,
  type PageProps,
  PartyFilter,
  PartyLink,
  periodName,
  RunLink,
} from "../kit/index.ts";
import { invoiceWords as words } from "../words/invoices.ts";

type Invoice = ItemOf<"GET /api/invoices">;

export function InvoicesPage({ query }: PageProps): VNode {
  return (
    <Page title={words.invoices} note={words.sign} actions={<PartyFilter />}>
      <Card>
        <InvoiceTable filter={{ party: query.party }} />
      </Card>
    </Page>
  );
}

export function InvoiceTable({ filter }: { filter: InputOf<"GET /api/invoices"> }): VNode {
  return (
    <PagedTable<Invoice>
      load={(after) => call("GET /api/invoices", { ...filter, after })}
      inputs={filter}
      empty={words.none}
      columns={[
        { title: common.number, cell: numberOf },
        me().party === undefined && {
          title: common.party,
          cell: ({ name, party }) => <Lines first={name} second={<PartyLink id={party} />} />,
        },
        filter.run === undefined && {
          title: common.period,
          cell: ({ run, period }) => <Lines first={periodName(period)} second={run && <RunLink id={run} />} />,
        },
        { title: common.due, cell: ({ dueOn }) => day(dueOn) },
        { title: words.gross, kind: "number", cell: ({ grossEur }) => <strong>{eur(grossEur)}</strong> },
        { title: common.files, kind: "number", cell: ({ number }) => [fileOf(number, "pdf"), fileOf(number, "xml")] },
      ]}
    />
  );
}

function numberOf({ number, cancels, cancelledBy }: Invoice): VNode {
  const remark = cancelledBy ? <Badge tone="plain">{words.cancelled}</Badge> : cancels && words.cancels(cancels);
  return <Lines first={<InvoiceLink id={number} />} second={remark} />;
}

function fileOf(number: string, format: "pdf" | "xml"): VNode {
  const text = format.toUpperCase();
  return (
    <Download link={() => call("GET /api/invoices/link", { number, format })} label={`${text} ${number}`}>
      {text}
    </Download>
  );
}
