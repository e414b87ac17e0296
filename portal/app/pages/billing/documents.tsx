import type { VNode } from "preact";
import { addDays, type LocalDate } from "../../../../domain/time/local-date.ts";
import {
  Badge,
  call,
  Download,
  day,
  InvoiceLink,
  type ItemOf,
  Lines,
  Link,
  locale,
  me,
  plain,
  type Tone,
} from "../../kit/index.ts";
import { stateWords, invoiceWords as words } from "../../words/invoices.ts";

/* How the pages of billing and finance show a document. */

export type Invoice = ItemOf<"GET /api/invoices">;
export type Format = "pdf" | "xml" | "ubl" | "csv";

const TONES: Readonly<Record<Invoice["state"], Tone>> = {
  open: "info",
  "partly paid": "warning",
  paid: "good",
  overdue: "bad",
  cancelled: "plain",
};

export function StateBadge({ state }: Pick<Invoice, "state">): VNode {
  return <Badge tone={TONES[state]}>{stateWords[state]}</Badge>;
}

export function titleOf({
  type,
  isSelfBilled,
  instalment,
}: Pick<Invoice, "type" | "isSelfBilled" | "instalment">): string {
  const { titles } = locale().words;
  if (type === "cancellation") return titles.cancellation;
  if (isSelfBilled) return titles.selfBilled;
  if (instalment) return titles.instalment;
  return type === "invoice" ? titles.invoice : titles.creditNote;
}

export function signNote(): string {
  return me().role === "customer" ? words.ownSign : words.sign;
}

export function vatRateOf(rate: string): string {
  return rate === "n" ? words.notTaxable : `${plain(rate)}\u00a0%`;
}

/** The API excludes the last day, and people include it. */
export function daysOf({ from, to }: { from: string; to: string }): string {
  return `${day(from)} – ${day(addDays(to as LocalDate, -1))}`;
}

/** The name leads to the payer's account. */
export function Payer({ issuer, party, name }: { issuer: string; party: string; name?: string }): VNode {
  const link = (
    <Link to="account" query={{ issuer, payer: party }}>
      {name ?? party}
    </Link>
  );
  return <Lines first={link} second={name && party} />;
}

/** Documents by number. A payment's id among them stays text. */
export function Numbers({ of }: { of: readonly string[] }): VNode {
  return (
    <span class="numbers">
      {of.map((item) =>
        /^\d{8}-[\da-f]+$/.test(item) ? <span key={item}>{item}</span> : <InvoiceLink key={item} id={item} />,
      )}
    </span>
  );
}

export function InvoiceFile({ number, format }: { number: string; format: Format }): VNode {
  const text = format === "csv" ? words.annex : format.toUpperCase();
  return (
    <Download link={() => call("GET /api/invoices/link", { number, format })} label={`${text} ${number}`}>
      {text}
    </Download>
  );
}
