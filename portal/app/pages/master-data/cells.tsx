import type { ComponentChildren, VNode } from "preact";
import { day, Link, me, money, type OutputOf, periodName, plain, price, type Query, wordFor } from "../../kit/index.ts";
import { words } from "../../words/master-data.ts";
import { columnWords, valueWords } from "../../words/master-data-fields.ts";
import { CHOICES, NUMBERS, PARTY_ROLES } from "./columns.ts";

export type View = OutputOf<"GET /api/record">;
export type Summary = OutputOf<"GET /api/search">["items"][number];
export type DatedRow = NonNullable<View["rows"]>[number];
export type Cells = Summary["fields"];
export type Reference = Pick<Summary, "kind" | "id">;

const DAY_MS = 86_400_000;

/** The API names an issuer's own record `<issuer>~<id>`, and an address has the two apart. */
export function queryOf({ kind, id }: Reference): Query {
  if (kind === "invoice") return { number: id };
  const [first, second] = id.split("~");
  return second === undefined ? { id } : { issuer: first, id: second };
}

export function idOf({ issuer, id = "" }: Query): string {
  return issuer ? `${issuer}~${id}` : id;
}

export function shortId(id: string): string {
  return id.split("~").at(-1) as string;
}

export function actsAs(id: string | undefined): boolean {
  return me().party === undefined || (me().party === id && me().role !== "customer");
}

/** Whether the user can have any, so that its menu offers no list that is always empty. */
export function hasRecords(kind: Reference["kind"]): boolean {
  const { party, role, marketRoles = [] } = me();
  if (party === undefined || kind === "point" || kind === "contract") return true;
  return role !== "customer" && (kind !== "community" || marketRoles.includes("community"));
}

export function RecordLink({ kind, id, children }: Reference & { children?: ComponentChildren }): VNode {
  return (
    <Link to={kind} query={queryOf({ kind, id })}>
      {children ?? shortId(id)}
    </Link>
  );
}

export function labelOf(column: string): string {
  return wordFor(columnWords, column);
}

export function cellText(column: string, text: string): string {
  if (Object.hasOwn(CHOICES, column) || column === "role")
    return text
      .split(" ")
      .map((word) => wordFor(valueWords, word))
      .join(", ");
  if (column === "price") return price(text);
  if (column.endsWith("_eur")) return money(text);
  if (column === "period") return periodName(text);
  return NUMBERS.includes(column) ? plain(text) : text;
}

export function cellOf(column: string, cells: Cells): ComponentChildren {
  const text = cells[column];
  if (text === undefined) return undefined;
  if (Object.hasOwn(PARTY_ROLES, column) && column !== "community") return <RecordLink kind="party" id={text} />;
  if (column === "community") return <RecordLink kind="community" id={text} />;
  if (column === "metering_point") return <RecordLink kind="point" id={text} />;
  if (column === "tariff" || column === "contract") return <RecordLink kind={column} id={`${cells.issuer}~${text}`} />;
  return cellText(column, text);
}

/** With the last day, as people say it. */
export function daysText({ from, to }: { from?: string; to?: string }): string | undefined {
  if (from === undefined) return undefined;
  if (to === undefined) return words.since(day(from));
  return `${day(from)} – ${day(addDays(to, -1))}`;
}

export function addDays(date: string, days: number): string {
  return new Date(Date.parse(date) + days * DAY_MS).toISOString().slice(0, 10);
}
