import type { VNode } from "preact";
import { useState } from "preact/hooks";
import {
  Badge,
  Card,
  type Column,
  call,
  common,
  day,
  Empty,
  eur,
  type ItemOf,
  Lines,
  Link,
  Loaded,
  me,
  money,
  Page,
  PagedTable,
  type PageProps,
  signOf,
  sumEur,
  Table,
  Tabs,
  useApi,
} from "../../kit/index.ts";
import { ageWords, paymentStateWords, financeWords as words } from "../../words/finance.ts";
import { invoiceWords, stateWords } from "../../words/invoices.ts";
import { Numbers, Payer, StateBadge, signNote, titleOf } from "../billing/documents.tsx";
import { BooksPage, type BooksProps } from "./books.tsx";

type Line = ItemOf<"GET /api/open-items">;
type Ageing = ItemOf<"GET /api/ageing">;

export function OpenItemsPage({ query }: PageProps): VNode {
  return <BooksPage title={words.openItems} note={signNote()} query={query} content={OpenItems} />;
}

function OpenItems({ issuer, query: { view = "all" } }: BooksProps): VNode {
  const only = view === "overdue" ? view : undefined;
  return (
    <Card>
      <Tabs
        name="view"
        chosen={view}
        choices={[
          ["all", common.all],
          ["overdue", stateWords.overdue],
          ["ageing", words.ageing],
        ]}
      />
      {view === "ageing" ? (
        <AgeingTable issuer={issuer} />
      ) : (
        <PagedTable<Line>
          load={(after) => call("GET /api/open-items", { issuer, only, after })}
          inputs={only}
          empty={only ? words.noneOverdue : words.allSettled}
          columns={[
            { title: invoiceWords.payer, kind: "text", cell: (row) => <Payer {...row} issuer={issuer} /> },
            ...lineColumns(),
          ]}
        />
      )}
    </Card>
  );
}

/** It has sums once all its rows are there. */
function AgeingTable({ issuer }: { issuer: string }): VNode {
  const [loaded, setLoaded] = useState<{ rows: Ageing[]; isWhole: boolean }>({ rows: [], isWhole: false });
  const load = async (after?: string) => {
    const page = await call("GET /api/ageing", { issuer, after, limit: 200 });
    setLoaded(({ rows }) => ({ rows: [...(after ? rows : []), ...page.items], isWhole: page.next === undefined }));
    return page;
  };
  const ages = (Object.keys(ageWords) as (keyof typeof ageWords)[]).map(
    (age): Column<Ageing> => ({
      title: ageWords[age],
      kind: "number",
      cell: (row) => signOf(row[age]) !== 0 && eur(row[age]),
      total: loaded.isWhole && eur(sumEur(loaded.rows.map((row) => row[age]))),
    }),
  );
  const total = loaded.isWhole && common.total;
  return (
    <>
      <p class="note">{words.ageingNote}</p>
      <PagedTable<Ageing>
        load={load}
        empty={words.allSettled}
        columns={[{ title: invoiceWords.payer, cell: (row) => <Payer {...row} issuer={issuer} />, total }, ...ages]}
      />
    </>
  );
}

/** A payer's account with one issuer or with each. Without a payer, the user's own. */
export function AccountPage({ query: { issuer, payer } }: PageProps): VNode {
  const accounts = useApi("GET /api/accounts", { issuer, payer });
  const title = payer ? words.accountOf(accounts.data?.items[0]?.name ?? payer) : words.account;
  const back = payer && me().role !== "customer" && (
    <Link to="open-items" query={{ issuer }}>
      {words.openItems}
    </Link>
  );
  return (
    <Page title={title} above={back} note={payer ? signNote() : invoiceWords.ownSign}>
      <Loaded of={accounts}>
        {({ items }) =>
          items.length === 0 ? (
            <Card>
              <Empty>{words.noAccount}</Empty>
            </Card>
          ) : (
            items.map((account) => (
              <Card
                key={account.issuer}
                title={words.withIssuer(account.issuerName ?? account.issuer)}
                actions={<strong>{balanceOf(account.balanceEur)}</strong>}
              >
                <Table rows={account.lines.toReversed()} columns={lineColumns()} />
              </Card>
            ))
          )
        }
      </Loaded>
    </Page>
  );
}

function balanceOf(amount: string): string {
  const name = [words.inCredit, words.balance, words.toPay][signOf(amount) + 1];
  return `${name}: ${money(amount.replace("-", ""))}`;
}

function lineColumns(): Column<Line>[] {
  return [
    { title: words.item, cell: itemOf },
    { title: common.date, cell: ({ date }) => day(date) },
    { title: common.due, cell: ({ dueOn }) => dueOn && day(dueOn) },
    { title: common.status, cell: standingOf },
    { title: invoiceWords.amountEur, kind: "number", cell: ({ amountEur }) => eur(amountEur) },
    { title: invoiceWords.openEur, kind: "number", cell: ({ openEur }) => <strong>{eur(openEur)}</strong> },
  ];
}

function itemOf({ type, item }: Line): VNode {
  if (type === "payment") return <Lines first={words.payment} second={item} />;
  return <Lines first={<Numbers of={[item]} />} second={titleOf({ type })} />;
}

function standingOf({ state, openEur, settles = [], daysOverdue, paymentFile, reminderLevel }: Line): VNode {
  if (!state) {
    const isUsed = signOf(openEur) === 0;
    const badge = <Badge tone={isUsed ? "good" : "warning"}>{paymentStateWords[isUsed ? "matched" : "open"]}</Badge>;
    return <Lines first={badge} second={settles.length > 0 && <Numbers of={settles} />} />;
  }
  const remarks = [
    daysOverdue && words.daysOverdue(daysOverdue),
    reminderLevel && invoiceWords.reminded(reminderLevel),
    paymentFile && invoiceWords.inPaymentFile,
  ];
  return <Lines first={<StateBadge state={state} />} second={remarks.filter(Boolean).join(" · ")} />;
}
