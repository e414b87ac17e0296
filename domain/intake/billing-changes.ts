import type { Days } from "../billing/bill.ts";
import { type Contract, type ContractRow, differingTerms, TERM_COLUMNS } from "../billing/contracts.ts";
import type { InstalmentRow } from "../billing/instalments.ts";
import { partOf, rowsOn, type Tariff, type TariffRow } from "../billing/tariffs.ts";
import { OPEN_END, type Period } from "../market/timeline.ts";
import { sortedUnique } from "../ordering.ts";
import { segmentsOf } from "../sharing/memberships.ts";
import { termText } from "./billing-checks.ts";

/* What a file changes in a tariff, a contract or a plan, and on which days, as its receipt says it. */

export interface BillingChange extends Days {
  readonly message: string;
}

export function changesOfCharge(before: Tariff, after: Tariff, { tariff, charge }: TariffRow): BillingChange[] {
  const ofCharge = (periods: Tariff): Tariff => periods.filter(({ row }) => row.content.charge === charge);
  const describe = (row: TariffRow): string => {
    const price = `${row.price}${row.kind === "percent" ? " %" : ""}${row.per ? ` a ${row.per}` : ""}`;
    return `${price} (${[partOf(row), `VAT ${row.vatRate}`].filter(Boolean).join(", ")})`;
  };
  return changesOf(`charge ${charge} of tariff ${tariff}`, ofCharge(before), ofCharge(after), describe);
}

export function changesOfContract(before: Contract | undefined, after: Contract): BillingChange[] {
  const describe = ({ tariff, quantity, vatRate }: ContractRow): string =>
    `${quantity === "1" ? "" : `${quantity} x `}${tariff}${vatRate ? ` (VAT ${vatRate})` : ""}`;
  const subject = `contract ${after.contract}`;
  const changes = changesOf(subject, before?.rows ?? [], after.rows, describe);
  const terms = before ? differingTerms(before, after) : [];
  if (!before || terms.length === 0) return changes;
  const corrections = terms.map(
    (term) => `${TERM_COLUMNS[term]} ${termText(after, term)}, not ${termText(before, term)}`,
  );
  return changes.map((change) => ({
    ...change,
    message: `${subject} has ${corrections.join(" and ")} ${when(change)}`,
  }));
}

export function changesOfPlan(
  before: Contract["instalments"],
  after: Contract["instalments"],
  contract: string,
): BillingChange[] {
  const describe = ({ net, vatRate, everyMonths }: InstalmentRow): string =>
    `${net} (VAT ${vatRate}) every ${everyMonths === 1 ? "month" : `${everyMonths} months`}`;
  return changesOf(`the plan of contract ${contract}`, before, after, describe);
}

function changesOf<Row extends object>(
  subject: string,
  before: readonly Period<Row>[],
  after: readonly Period<Row>[],
  describe: (row: Row) => string,
): BillingChange[] {
  const changes: (Days & { readonly what: string })[] = [];
  for (const days of segmentsOf([...before, ...after])) {
    const old = rowsOn(before, days.from).map(({ content }) => content);
    const next = rowsOn(after, days.from).map(({ content }) => content);
    if (substanceOf(old) === substanceOf(next)) continue;
    const what = differenceOf(old.map(describe).join(", "), next.map(describe).join(", "));
    const last = changes.at(-1);
    if (last?.what === what && last.to === days.from) changes.splice(-1, 1, { ...last, to: days.to });
    else changes.push({ ...days, what });
  }
  return changes.map(({ what, ...days }) => ({ ...days, message: `${when(days)}, ${subject} ${what}` }));
}

/** What the rows say, wherever and for whichever days they were delivered. */
function substanceOf(rows: readonly object[]): string {
  const placeless = { line: undefined, validFrom: undefined, validTo: undefined };
  return sortedUnique(rows.map((row) => JSON.stringify({ ...row, ...placeless }))).join();
}

function differenceOf(old: string, next: string): string {
  if (next === "") return `no longer holds; it was ${old}`;
  if (old === "") return `now holds, with ${next}`;
  return old === next ? `stays at ${old}, but changes in other columns` : `changes from ${old} to ${next}`;
}

function when({ from, to }: Days): string {
  return to === OPEN_END ? `from ${from} on` : `from ${from} until ${to}`;
}
