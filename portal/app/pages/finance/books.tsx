import type { FunctionComponent, VNode } from "preact";
import {
  addMonths,
  Card,
  type Choice,
  call,
  Empty,
  Filter,
  Loaded,
  loadPartyChoices,
  me,
  Page,
  type PageProps,
  periodName,
  quarterOf,
  useLoad,
} from "../../kit/index.ts";
import { financeWords as words } from "../../words/finance.ts";

export interface BooksProps extends PageProps {
  readonly issuer: string;
}

const REMEMBERED = "issuer";
const MONTHS_OFFERED = 36;

/** The latest years, each followed by its quarters and their months. */
export function bookPeriods(): Choice[] {
  const months = Array.from({ length: MONTHS_OFFERED }, (_, back) => addMonths(me().today, -back));
  const periods = new Set(months.flatMap((month) => [month.slice(0, 4), quarterOf(month), month]));
  return [...periods].map((one) => [one, periodName(one)]);
}

/** A partner has books once it has issued something. */
export function keepsBooks(): boolean {
  return me().party === undefined || me().isIssuer === true;
}

async function loadIssuers() {
  if (me().party !== undefined) return { choices: [], usual: me().party };
  const [choices, latest] = await Promise.all([loadPartyChoices(), call("GET /api/invoices", { limit: 1 })]);
  const remembered = choices.find(([id]) => id === sessionStorage.getItem(REMEMBERED));
  return { choices, usual: remembered?.[0] ?? latest.items[0]?.issuer ?? choices[0]?.[0] };
}

/** A page of one issuer's books: the user's own, the last that it chose, or those with the latest document. */
export function BooksPage(
  props: PageProps & { title: string; note?: string; content: FunctionComponent<BooksProps> },
): VNode {
  const { title, note, query, content: Content } = props;
  const issuers = useLoad(loadIssuers, "issuers");
  const { choices = [], usual } = issuers.data ?? {};
  const issuer = query.issuer ?? usual;
  if (query.issuer) sessionStorage.setItem(REMEMBERED, query.issuer);
  const filter = choices.length > 0 && (
    <Filter label={words.booksOf} name="issuer" fallback={issuer} choices={choices} />
  );
  const none = (
    <Card>
      <Empty>{words.noBooks}</Empty>
    </Card>
  );
  return (
    <Page title={title} note={note} actions={filter}>
      <Loaded of={issuers}>{() => (issuer ? <Content key={issuer} issuer={issuer} query={query} /> : none)}</Loaded>
    </Page>
  );
}
