import type { VNode } from "preact";
import { useState } from "preact/hooks";
import { addDays, type LocalDate, parseLocalDate } from "../../../domain/time/local-date.ts";
import {
  addMonths,
  allAnswers,
  Card,
  call,
  common,
  day,
  eur,
  Failure,
  Filter,
  go,
  type InputOf,
  type ItemOf,
  Lines,
  Loaded,
  me,
  Page,
  PagedTable,
  type PageProps,
  PartyFilter,
  PartyLink,
  periodName,
  plain,
  Row,
  sumEur,
  Table,
  useAction,
  useApi,
} from "../kit/index.ts";
import { stateWords, invoiceWords as words } from "../words/invoices.ts";
import { type Invoice, InvoiceFile, Numbers, Payer, StateBadge, signNote, titleOf } from "./billing/documents.tsx";

type InvoiceFilter = Omit<InputOf<"GET /api/invoices">, "limit" | "after">;
type Total = ItemOf<"GET /api/invoices/totals">;

const MONTHS_OFFERED = 24;

export function InvoicesPage({ query }: PageProps): VNode {
  const { party, issuer, payer, period, run, text, from, through } = query;
  const to = parseLocalDate(through ?? "") && addDays(through as LocalDate, 1);
  const filter = { party, issuer, payer, period, run, text, from, to, state: query.state as Invoice["state"] };
  const months = Array.from({ length: MONTHS_OFFERED }, (_, back) => addMonths(me().today, -back));
  const isFiltered = Object.values(filter).some(Boolean);
  return (
    <Page title={words.invoices} note={signNote()}>
      <Card>
        <div class="filters with-search">
          <Filter label={words.searchHint} name="text" />
          <Filter label={common.status} name="state" choices={[["", common.all], ...Object.entries(stateWords)]} />
          <PartyFilter label={common.issuer} name="issuer" />
          <Filter
            label={common.period}
            name="period"
            choices={[["", common.all], ...months.map((one) => [one, periodName(one)] as const)]}
          />
          <Filter label={words.issuedFrom} name="from" type="date" />
          <Filter label={words.issuedThrough} name="through" type="date" />
        </div>
        {isFiltered && (
          <Row>
            {(party || payer || run) && <p class="note">{[party, payer, run].filter(Boolean).join(" · ")}</p>}
            <button type="button" class="link" onClick={() => go("invoices")}>
              {words.clearFilters}
            </button>
          </Row>
        )}
      </Card>
      <Totals key={JSON.stringify(filter)} filter={filter} />
      <Card>
        <InvoiceTable filter={filter} empty={isFiltered ? words.noneFound : words.none} />
      </Card>
    </Page>
  );
}

export function InvoiceTable({ filter, empty = words.none }: { filter: InvoiceFilter; empty?: string }): VNode {
  return (
    <PagedTable<Invoice>
      load={(after) => call("GET /api/invoices", { ...filter, after })}
      inputs={filter}
      empty={empty}
      columns={[
        { title: common.number, cell: (one) => <Lines first={<Numbers of={[one.number]} />} second={titleOf(one)} /> },
        me().role !== "customer" && { title: words.payer, kind: "text", cell: (one) => <Payer {...one} /> },
        filter.issuer === undefined && { title: common.issuer, cell: ({ issuer }) => <PartyLink id={issuer} /> },
        {
          title: words.issued,
          cell: ({ issuedOn, period }) => <Lines first={day(issuedOn)} second={periodName(period)} />,
        },
        { title: common.due, cell: ({ dueOn }) => day(dueOn) },
        { title: common.status, cell: ({ state }) => <StateBadge state={state} /> },
        { title: words.gross, kind: "number", cell: ({ grossEur }) => <strong>{eur(grossEur)}</strong> },
        { title: words.openEur, kind: "number", cell: ({ openEur }) => eur(openEur) },
        { title: common.file, kind: "number", cell: ({ number }) => <InvoiceFile number={number} format="pdf" /> },
      ]}
    />
  );
}

/** A long list is only added up to its end when the user asks, since that reads all of it. */
function Totals({ filter }: { filter: InvoiceFilter }): VNode {
  const first = useApi("GET /api/invoices/totals", filter);
  const [rest, setRest] = useState<Total[]>();
  const { isBusy, error, start } = useAction();
  const addUp = async (next: string): Promise<void> => {
    const answers = await allAnswers((after) => call("GET /api/invoices/totals", { ...filter, after }), next);
    setRest(answers.flatMap(({ items }) => items));
  };
  const sumOf = (field: "netEur" | "vatEur" | "grossEur" | "openEur") => (parts: Total[]) =>
    eur(sumEur(parts.map((part) => part[field])));
  return (
    <Loaded of={first}>
      {({ items, next }) =>
        (items.length > 0 || next) && (
          <Card title={words.totals} note={next && !rest && words.partialTotals}>
            <Table
              rows={[...Map.groupBy([...items, ...(rest ?? [])], ({ issuer }) => issuer).values()]}
              columns={[
                { title: common.issuer, cell: ([one]) => one && <PartyLink id={one.issuer} /> },
                {
                  title: words.documents,
                  kind: "number",
                  cell: (parts) => plain(parts.reduce((sum, { documents }) => sum + documents, 0)),
                },
                { title: words.net, kind: "number", cell: sumOf("netEur") },
                { title: words.vat, kind: "number", cell: sumOf("vatEur") },
                { title: words.gross, kind: "number", cell: sumOf("grossEur") },
                { title: words.openEur, kind: "number", cell: sumOf("openEur") },
              ]}
            />
            {error !== undefined && <Failure error={error} />}
            {next && !rest && (
              <Row>
                <button type="button" aria-busy={isBusy} onClick={() => start(() => addUp(next))}>
                  {words.addUp}
                </button>
              </Row>
            )}
          </Card>
        )
      }
    </Loaded>
  );
}
