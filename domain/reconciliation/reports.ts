import { csvLine, writeCsv } from "../csv-output.ts";
import { formatDecimal } from "../numbers/decimal.ts";
import { formatKwh, totalOf } from "../numbers/energy.ts";
import { type Cents, formatEur, formatPrice, parseEur } from "../numbers/money.ts";
import { sortedBy, sortedUnique } from "../ordering.ts";
import type { PartyResult, SettlementLine } from "../runs/results.ts";
import type { Month } from "../time/local-date.ts";
import { formatStarts, type QuarterHour, type Span, shift } from "../time/quarter-hour.ts";
import type { Zone } from "../time/zone.ts";
import { FACTOR_DECIMALS } from "./pool.ts";
import type { Settled, SupplierBalance } from "./reconciliation.ts";
import { centsAddingUpTo, type DcpDetail, exactAmountOf, SHARED_AMOUNT_DECIMALS } from "./valuation.ts";

const BALANCE_COLUMNS = ["supplier", "offtake_kwh", "injection_kwh", "amount_eur", "previous_eur", "difference_eur"];
const MONTH_COLUMNS = ["supplier", "month", "offtake_kwh", "injection_kwh", "amount_eur"];
const QUARTER_HOUR_COLUMNS = [
  "supplier",
  "start",
  "dcp_type",
  "offtake_kwh",
  "injection_kwh",
  "eur_per_mwh",
  "factor",
  "amount_eur",
];

/** `previous` is the result of the run before, or empty. A supplier that has dropped out since is settled back to zero. */
export function partyResults(settled: Settled, previous: readonly PartyResult[]): PartyResult[] {
  const balances = new Map(settled.suppliers.map((balance) => [balance.supplier, balance]));
  const billed = new Map(previous.map((result) => [result.party, result]));
  return sortedUnique([...balances.keys(), ...billed.keys()]).map((party) => {
    const balance = balances.get(party);
    const line = (kind: string, milliWh = 0n, amount = 0n): SettlementLine => {
      const before = lineOf(billed.get(party), kind);
      return {
        kind,
        kwh: formatKwh(milliWh),
        eur: formatEur(amount),
        previousKwh: before.kwh,
        previousEur: before.eur,
      };
    };
    const lines = [
      line("shared-offtake", balance?.offtakeMilliWh, balance?.offtakeAmount),
      line("shared-injection", balance?.injectionMilliWh, balance?.injectionAmount),
    ];
    return { party, lines };
  });
}

export function balancesCsv(parties: readonly PartyResult[]): string {
  const rows = sortedBy(parties, (result) => result.party).map((result) => {
    const amount = result.lines.reduce((sum, line) => sum + parseEur(line.eur), 0n);
    const previous = result.lines.reduce((sum, line) => sum + parseEur(line.previousEur), 0n);
    const volumes = [lineOf(result, "shared-offtake").kwh, lineOf(result, "shared-injection").kwh];
    return [result.party, ...volumes, ...[amount, previous, amount - previous].map(formatEur)];
  });
  return writeCsv(BALANCE_COLUMNS, rows);
}

/** Of one supplier, or of all. A supplier's months add up to its balance to the cent. */
export function monthlyBalancesCsv(settled: Settled, zone: Zone, supplier?: string): string {
  const months = monthsIn(settled.span, zone);
  const rows = balancesOf(settled, supplier).flatMap((balance) => {
    const exactAmounts = months.map((month) => balance.exactAmountIn(month));
    const amounts = centsAddingUpTo(balance.amount, exactAmounts);
    return months.map(({ month, start, end }, index) => {
      const volumes = [balance.offtake, balance.injection].map((milliWh) =>
        formatKwh(totalOf(milliWh.subarray(start - settled.span.start, end - settled.span.start))),
      );
      return [balance.supplier, month, ...volumes, formatEur(amounts[index] as Cents)];
    });
  });
  return writeCsv(MONTH_COLUMNS, rows);
}

/** Of one supplier, or of all, line by line. Amounts are not rounded; quarter-hours without volume are left out. */
export function* quarterHourBalancesCsv(settled: Settled, supplier?: string): Iterable<string> {
  yield csvLine(QUARTER_HOUR_COLUMNS);
  const starts = formatStarts(settled.span);
  for (const balance of balancesOf(settled, supplier)) {
    for (const [offset, start] of starts.entries()) {
      for (const detail of balance.detailAt(shift(settled.span.start, offset))) {
        yield csvLine([balance.supplier, start, ...detailCells(detail)]);
      }
    }
  }
}

function detailCells(detail: DcpDetail): string[] {
  return [
    detail.dcpType,
    formatKwh(detail.offtakeMilliWh),
    formatKwh(detail.injectionMilliWh),
    formatPrice(detail.price),
    formatDecimal(detail.factor, FACTOR_DECIMALS, 0),
    formatDecimal(exactAmountOf(detail), SHARED_AMOUNT_DECIMALS, 2),
  ];
}

function lineOf(result: PartyResult | undefined, kind: string): Pick<SettlementLine, "kwh" | "eur"> {
  return result?.lines.find((line) => line.kind === kind) ?? { kwh: formatKwh(0), eur: formatEur(0n) };
}

function balancesOf(settled: Settled, supplier: string | undefined): SupplierBalance[] {
  return settled.suppliers.filter((balance) => supplier === undefined || balance.supplier === supplier);
}

function monthsIn(span: Span, zone: Zone): (Span & { readonly month: Month })[] {
  return zone.monthsOf(span).map((month) => {
    const whole = zone.month(month);
    const start = Math.max(whole.start, span.start);
    const end = Math.min(whole.end, span.end);
    return { month, start: start as QuarterHour, end: end as QuarterHour };
  });
}
