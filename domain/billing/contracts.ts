import { type Delivered, inReceiptOrder } from "../market/delivered.ts";
import type { Direction, Validity } from "../market/master-data.ts";
import { type Period, timelineOf } from "../market/timeline.ts";
import { compareText } from "../ordering.ts";
import type { LocalDate } from "../time/local-date.ts";
import type { Days, VatRate } from "./bill.ts";
import type { InstalmentRow } from "./instalments.ts";

export const CYCLES = ["month", "quarter", "year"] as const;
export type Cycle = (typeof CYCLES)[number];

export interface ContractKey {
  readonly issuer: string;
  readonly contract: string;
}

/** What all rows of a contract agree on, and what cannot change once it is billed. */
export interface ContractTerms {
  readonly payer: string;
  /** With `direction`: both are given, or neither. */
  readonly meteringPoint?: string;
  readonly direction?: Direction;
  readonly cycle: Cycle;
  readonly selfBilled: boolean;
}

export const TERM_COLUMNS = {
  payer: "payer",
  meteringPoint: "metering_point",
  direction: "direction",
  cycle: "cycle",
  selfBilled: "self_billed",
} as const satisfies Record<keyof ContractTerms, string>;

export interface ContractRow extends ContractKey, ContractTerms, Validity {
  readonly tariff: string;
  /** Decimal text. */
  readonly quantity: string;
  /** Goes before the tariff row's. */
  readonly vatRate?: VatRate;
  readonly recipient?: string;
  /** In its file. */
  readonly line: number;
}

export interface Contract extends ContractKey, ContractTerms {
  /** The rows that stand, each with the days on which it does, by start. None if every row has been taken back. */
  readonly rows: readonly Period<ContractRow>[];
  readonly instalments: readonly Period<InstalmentRow>[];
  /** The party or customer that gets the invoices in the payer's place, as the row that starts last names it. */
  readonly recipient?: string;
  /** Why it cannot be billed. Files are refused for this, but a withdrawal can still bring it about. */
  readonly fault?: string;
}

/** `rows` are all that were delivered for one contract. Its terms are those of the latest row that stands. */
export function contractOf(
  rows: readonly Delivered<ContractRow>[],
  instalments: readonly Delivered<InstalmentRow>[] = [],
): Contract | undefined {
  const standing = [...Map.groupBy(inReceiptOrder(rows), ({ content }) => content.tariff).values()]
    .flatMap(timelineOf)
    .sort((left, right) => compareText(left.from, right.from));
  const latest = inReceiptOrder(standing.length > 0 ? standing.map(({ row }) => row) : rows).at(-1);
  if (!latest) return undefined;
  const { issuer, contract, payer, meteringPoint, direction, cycle, selfBilled } = latest.content;
  return {
    issuer,
    contract,
    payer,
    meteringPoint,
    direction,
    cycle,
    selfBilled,
    rows: standing,
    instalments: timelineOf(instalments),
    recipient: standing.at(-1)?.row.content.recipient,
    fault: disagreementOf(latest, standing),
  };
}

export function contractKeyOf({ issuer, contract }: ContractKey): string {
  return `${issuer}#${contract}`;
}

export function differingTerms(one: ContractTerms, other: ContractTerms): (keyof ContractTerms)[] {
  return (Object.keys(TERM_COLUMNS) as (keyof ContractTerms)[]).filter((term) => one[term] !== other[term]);
}

/** The stretches of days on which any of the rows holds, in order. The last may end at `OPEN_END`. */
export function daysOf(rows: readonly Days[]): Days[] {
  const stretches: { from: LocalDate; to: LocalDate }[] = [];
  for (const { from, to } of rows.toSorted((left, right) => compareText(left.from, right.from))) {
    const last = stretches.at(-1);
    if (!last || last.to < from) stretches.push({ from, to });
    else if (last.to < to) last.to = to;
  }
  return stretches;
}

/** Where a row was delivered, for a message. */
export function sourceOf({ delivery, content }: Delivered<{ readonly line: number }>): string {
  return `line ${content.line} of ${delivery.file}`;
}

function disagreementOf(latest: Delivered<ContractRow>, standing: readonly Period<ContractRow>[]): string | undefined {
  for (const { row } of standing) {
    const [term] = differingTerms(row.content, latest.content);
    if (term) return `${sourceOf(row)} and ${sourceOf(latest)} disagree on its ${TERM_COLUMNS[term]}`;
  }
  return undefined;
}
