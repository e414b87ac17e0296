import type { VNode } from "preact";
import { useState } from "preact/hooks";
import type { BillLine } from "../../../../domain/billing/bill.ts";
import { describeCalculation, remarksOn } from "../../../../domain/invoicing/describe-line.ts";
import {
  Card,
  ContractLink,
  call,
  common,
  eur,
  Failure,
  Filter,
  InvoiceLink,
  KeyFigures,
  Lines,
  Link,
  Loaded,
  locale,
  money,
  type OutputOf,
  Page,
  type PageProps,
  PointLink,
  type Query,
  Row,
  sumEur,
  Table,
  useAction,
  useLoad,
} from "../../kit/index.ts";
import { billingReasonWords, billWords as words } from "../../words/bills.ts";
import { invoiceWords } from "../../words/invoices.ts";
import { daysOf, signNote, vatRateOf } from "./documents.tsx";

type Bill = OutputOf<"GET /api/runs/{run}/bill">;
type Contract = Bill["items"][number];
export type Line = Contract["lines"][number];

const CONTRACTS_PER_PAGE = 20;

/** Names a draft, in an address and to the API. */
export function draftIn({ run = "", issuer, payer = "", selfBilled, version }: Query) {
  return { run, issuer, payer, selfBilled: selfBilled as "true" | undefined, version: Number(version) || undefined };
}

export function DraftPage({ query }: PageProps): VNode {
  const { run, issuer, payer = "", selfBilled, version, text } = query;
  const load = (after?: string): Promise<Bill> =>
    call("GET /api/runs/{run}/bill", { ...draftIn(query), text, after, limit: CONTRACTS_PER_PAGE });
  const loading = useLoad(load, query);
  const back = (
    <Link to="drafts" query={{ run, issuer }}>
      {words.drafts}
    </Link>
  );
  return (
    <Page
      title={words.draftFor(loading.data?.name ?? payer)}
      above={back}
      note={`${signNote()} ${words.beforeInstalments}`}
    >
      <Loaded of={loading}>
        {(bill) => (
          <>
            <KeyFigures
              of={[
                [common.issuer, bill.issuer, words.version(bill.version)],
                [invoiceWords.net, eur(bill.netEur)],
                [invoiceWords.vat, eur(bill.vatEur)],
                [invoiceWords.gross, eur(bill.grossEur)],
              ]}
            />
            <Contracts key={text} first={bill} load={load} address={{ run, issuer, payer, selfBilled, version }} />
          </>
        )}
      </Loaded>
    </Page>
  );
}

export function InvoiceLines({ number, text }: { number: string; text?: string }): VNode {
  const load = (after?: string): Promise<Bill> =>
    call("GET /api/invoices/{number}/bill", { number, text, after, limit: CONTRACTS_PER_PAGE });
  const loading = useLoad(load, [number, text]);
  return (
    <Loaded of={loading}>{(bill) => <Contracts key={text} first={bill} load={load} address={{ number }} />}</Loaded>
  );
}

/** `address` names the bill for the page that explains it. */
function Contracts({
  first,
  load,
  address,
}: {
  first: Bill;
  load: (after: string) => Promise<Bill>;
  address: Query;
}): VNode {
  const [further, setFurther] = useState<Bill[]>([]);
  const { isBusy, error, start } = useAction();
  const { next } = further.at(-1) ?? first;
  const contracts = [first, ...further].flatMap(({ items }) => items);
  return (
    <Card
      title={words.lines}
      actions={first.contracts > CONTRACTS_PER_PAGE && <Filter label={common.search} name="text" />}
    >
      {contracts.length === 0 && <p class="empty">{invoiceWords.noneFound}</p>}
      {contracts.map((one) => (
        <ContractLines key={`${one.contract} ${one.from}`} issuer={first.issuer} billed={one} address={address} />
      ))}
      {error !== undefined && <Failure error={error} />}
      {next && (
        <Row>
          <button
            type="button"
            aria-busy={isBusy}
            onClick={() => start(async () => setFurther([...further, await load(next)]))}
          >
            {common.showMore}
          </button>
        </Row>
      )}
    </Card>
  );
}

function ContractLines({ issuer, billed, address }: { issuer: string; billed: Contract; address: Query }): VNode {
  const { contract, point, reason, lines, billedBefore, setOff = [] } = billed;
  return (
    <div class="entry">
      <div class="heading">
        <div>
          <h3>
            {common.contract} <ContractLink issuer={issuer} id={contract} />
          </h3>
          <p class="note">
            {billingReasonWords[reason]} · {daysOf(billed)}
            {point && [" · ", <PointLink key="point" id={point.id} />]}
          </p>
        </div>
        {lines.length > 0 && (
          <Link to="bill-explanation" query={{ ...address, contract }}>
            {words.explain}
          </Link>
        )}
      </div>
      {lines.length > 0 && (
        <Table
          rows={lines}
          columns={[
            {
              title: words.charge,
              cell: (line) => <Lines first={line.description} second={remarksOf(line, billed)} />,
              total: common.total,
            },
            { title: words.calculation, kind: "text", cell: calculationOf },
            { title: invoiceWords.vatRate, kind: "number", cell: ({ vatRate }) => vatRateOf(vatRate) },
            {
              title: invoiceWords.net,
              kind: "number",
              cell: ({ net }) => eur(net),
              total: eur(sumEur(lines.map(({ net }) => net))),
            },
          ]}
        />
      )}
      {billedBefore.map(({ run, vatRate, net }) => (
        <p key={`${run} ${vatRate}`}>{`${words.billedBefore} (${run}, ${vatRateOf(vatRate)}): ${eur(net)} EUR`}</p>
      ))}
      {setOff.map(({ number, net, vat }) => (
        <p key={number}>
          {words.lessInstalment} <InvoiceLink id={number} />:{" "}
          {locale().words.pdf.includingVat(money(sumEur([net, vat])), money(vat))}
        </p>
      ))}
    </div>
  );
}

export function calculationOf(line: Line): string {
  return describeCalculation(line as BillLine, { locale: locale(), sign: 1n });
}

/** Its days are only named if they are not those of the whole contract. */
export function remarksOf(line: Line, whole: { from: string; to: string }): string {
  const isSlice = line.from !== whole.from || line.to !== whole.to;
  return [isSlice && daysOf(line), ...remarksOn(line as BillLine, locale())].filter(Boolean).join(" · ");
}
