import type { VNode } from "preact";
import { BRIEF_COLUMNS } from "../../../../domain/master-data/forms.ts";
import {
  Callout,
  Card,
  type Column,
  call,
  common,
  Filter,
  type InputOf,
  Lines,
  Loaded,
  type OutputOf,
  Page,
  PagedTable,
  type PageProps,
  Table,
  useApi,
} from "../../kit/index.ts";
import { addWords, kindWords, pluralWords, words } from "../../words/master-data.ts";
import { cellOf, cellText, daysText, labelOf, RecordLink, type Summary } from "./cells.tsx";
import { EditLink } from "./edit-links.tsx";

type ListOrder = InputOf<"GET /api/records">;
type Kind = ListOrder["kind"];

const PAGE = 25;
const MOST_FOUND = 100;
const FIRST_OF_A_RECORD = 10;

export function listPage(kind: Kind): (props: PageProps) => VNode {
  return ({ query: { text } }) => (
    <Page
      title={pluralWords[kind]}
      actions={
        <>
          <Filter label={words.searchHint} name="text" />
          <AddLink kind={kind} />
        </>
      }
    >
      <Card>{text ? <Matches text={text} kind={kind} /> : <RecordTable order={{ kind }} />}</Card>
    </Page>
  );
}

function AddLink({ kind }: { kind: Kind }): VNode {
  const isCommunity = kind === "community";
  return (
    <EditLink
      form={isCommunity ? "party" : kind}
      action="add"
      of={isCommunity ? { role: kind } : {}}
      look="button primary"
    >
      {addWords[kind]}
    </EditLink>
  );
}

export function SearchPage({ query: { text } }: PageProps): VNode {
  return (
    <Page title={common.search} actions={<Filter label={words.searchHint} name="text" />}>
      {text && (
        <Card>
          <Matches text={text} />
        </Card>
      )}
    </Page>
  );
}

/** What a party, customer or tariff has of one kind. Nothing is drawn if it has none, unless there is a button. */
export function RecordsCard({ add, ...order }: ListOrder & { add?: VNode }): VNode {
  const first = useApi("GET /api/records", { ...order, limit: FIRST_OF_A_RECORD });
  const draw = (page: OutputOf<"GET /api/records">): VNode | false =>
    (page.items.length > 0 || page.next !== undefined || add !== undefined) && (
      <Card title={pluralWords[order.kind]} actions={add}>
        <RecordTable order={order} first={page} />
      </Card>
    );
  return <Loaded of={first}>{draw}</Loaded>;
}

function RecordTable({ order, first }: { order: ListOrder; first?: OutputOf<"GET /api/records"> }): VNode {
  return (
    <PagedTable<Summary>
      load={async (after) => (first && !after ? first : call("GET /api/records", { ...order, after, limit: PAGE }))}
      inputs={[order, first]}
      empty={words.none}
      columns={columnsOf(order.kind)}
    />
  );
}

function Matches({ text, kind }: { text: string; kind?: Kind }): VNode {
  const mixed: Column<Summary>[] = [
    { title: words.id, cell: nameOf },
    { title: words.kind, cell: (one) => kindWords[one.kind] },
    { title: words.about, kind: "text", cell: briefOf },
  ];
  return (
    <Loaded of={useApi("GET /api/search", { text, kind, limit: MOST_FOUND })}>
      {({ items, isComplete }) => (
        <>
          <Table rows={items} empty={words.noMatch} columns={kind ? columnsOf(kind) : mixed} />
          {!isComplete && <Callout tone="info">{words.maybeMore}</Callout>}
        </>
      )}
    </Loaded>
  );
}

function columnsOf(kind: Kind): (Column<Summary> | false)[] {
  return [
    { title: kindWords[kind], cell: nameOf },
    ...BRIEF_COLUMNS[kind].map((column) => ({
      title: column === "charge" ? words.charges : labelOf(column),
      kind: column === "metering_point" || column === "charge" ? ("text" as const) : undefined,
      cell: ({ fields }: Summary) => cellOf(column, fields),
    })),
    ["point", "tariff", "contract"].includes(kind) && { title: words.valid, cell: daysText },
  ];
}

function nameOf({ kind, id, name }: Summary): VNode {
  return <Lines first={<RecordLink kind={kind} id={id} />} second={name} />;
}

export function briefOf({ kind, fields }: Summary): string {
  return BRIEF_COLUMNS[kind].flatMap((column) => (fields[column] ? cellText(column, fields[column]) : [])).join(" · ");
}
