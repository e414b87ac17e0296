import type { MarketConfig } from "../market/config.ts";
import type { SharedKey } from "../market/records.ts";
import { absolute, parseDecimal } from "../numbers/decimal.ts";
import { assertExact, KWH_DECIMALS, totalOf } from "../numbers/energy.ts";
import { type Cents, cents } from "../numbers/money.ts";
import { sortedBy, sortedUnique } from "../ordering.ts";
import { invariant } from "../refusal.ts";
import { lengthOf, type QuarterHour, type Span, shift } from "../time/quarter-hour.ts";
import { Account, type ExactAmounts } from "./account.ts";
import { imbalanceFault, priceFault } from "./blocking.ts";
import { Pool } from "./pool.ts";
import { centsAddingUpTo, type DcpDetail } from "./valuation.ts";

export interface ReconciliationTerms {
  readonly span: Span;
  /** The reference price of each quarter-hour of the span. NaN is a missing one. */
  readonly prices: Float64Array;
  readonly config: MarketConfig["sharing"];
}

/** A positive amount is paid by the supplier. Exact amounts have `SHARED_AMOUNT_DECIMALS`. */
export interface SupplierBalance {
  readonly supplier: string;
  readonly offtakeMilliWh: bigint;
  readonly injectionMilliWh: bigint;
  readonly amount: Cents;
  /** The two invoice lines, which add up to `amount`. */
  readonly offtakeAmount: Cents;
  readonly injectionAmount: Cents;
  /** MilliWh per quarter-hour of the span, as delivered. */
  readonly offtake: Float64Array;
  readonly injection: Float64Array;
  exactAmountAt(quarterHour: QuarterHour): bigint;
  exactAmountIn(span: Span): bigint;
  /** One entry for each DCP type in which the supplier has volume. */
  detailAt(quarterHour: QuarterHour): DcpDetail[];
}

export interface Settled {
  readonly span: Span;
  /** In the order of their ids. */
  readonly suppliers: readonly SupplierBalance[];
}

/** Takes a quarter's shared volumes series by series, and keeps only their sums per DCP type, supplier and direction. */
export class Reconciliation {
  readonly #terms: ReconciliationTerms;
  readonly #pools = new Map<string, Pool>();

  constructor(terms: ReconciliationTerms) {
    invariant(terms.prices.length === lengthOf(terms.span), "the reference prices must cover the reconciled span");
    this.#terms = terms;
  }

  /** NaN is no row. Rows outside the span belong to another quarter. */
  add(key: SharedKey, start: QuarterHour, milliWh: Float64Array): void {
    const { span } = this.#terms;
    const inside = milliWh.subarray(Math.max(0, span.start - start), Math.max(0, span.end - start));
    if (inside.every(Number.isNaN)) return;
    this.#poolOf(key.dcpType).add(key.supplier, key.direction, Math.max(0, start - span.start), inside);
  }

  /** Call it after the last `add`: the result reads the same sums. */
  settle(): { blocked: string[] } | Settled {
    const { span, prices } = this.#terms;
    const pools = sortedBy(this.#pools.values(), (pool) => pool.dcpType);
    for (const pool of pools) {
      assertExact(pool.total.consumption, `the offtake of DCP type ${pool.dcpType || "(none)"}`);
      assertExact(pool.total.generation, `the injection of DCP type ${pool.dcpType || "(none)"}`);
    }
    const blocked = this.#faults(pools);
    if (blocked.length > 0) return { blocked };
    const suppliers = sortedUnique(pools.flatMap((pool) => [...pool.bySupplier.keys()]));
    const accounts = suppliers.map((supplier) => new Account(supplier, pools, span, prices));
    const exact = accounts.map((account) => account.exactAmountsIn(span));
    const amounts = zeroSumCents(exact.map(netOf), suppliers.length * pools.length * lengthOf(span));
    return {
      span,
      suppliers: accounts.map((account, at) => balanceOf(account, exact[at] as ExactAmounts, amounts[at] as Cents)),
    };
  }

  #poolOf(dcpType: string): Pool {
    const known = this.#pools.get(dcpType);
    if (known) return known;
    const factor = new Map(Object.entries(this.#terms.config.dcpFactors)).get(dcpType) ?? "1";
    const pool = new Pool(dcpType, factor, lengthOf(this.#terms.span));
    this.#pools.set(dcpType, pool);
    return pool;
  }

  #faults(pools: readonly Pool[]): string[] {
    const { span, prices, config } = this.#terms;
    const tolerance = parseDecimal(config.toleranceKwhPerRow, KWH_DECIMALS);
    invariant(tolerance !== undefined, "the tolerance per row is not a decimal");
    const faults = [...pools.map((pool) => imbalanceFault(pool, span, tolerance)), priceFault(pools, span, prices)];
    return faults.filter((fault) => fault !== undefined);
  }
}

/** Scaling an offtake rounds its amount in the last of 21 decimals, so the exact sum may be off by one for each. */
function zeroSumCents(exactAmounts: readonly bigint[], mostScalings: number): Cents[] {
  const sum = exactAmounts.reduce((total, amount) => total + amount, 0n);
  invariant(absolute(sum) <= mostScalings, "the suppliers' balances must sum to zero");
  return centsAddingUpTo(cents(0n), exactAmounts);
}

function balanceOf(account: Account, exact: ExactAmounts, amount: Cents): SupplierBalance {
  const { consumption, generation } = account.volumes();
  const [offtakeAmount, injectionAmount] = centsAddingUpTo(amount, [exact.offtake, exact.injection]) as [Cents, Cents];
  const exactAmountIn = (span: Span): bigint => netOf(account.exactAmountsIn(span));
  return {
    supplier: account.supplier,
    offtakeMilliWh: totalOf(consumption),
    injectionMilliWh: totalOf(generation),
    amount,
    offtakeAmount,
    injectionAmount,
    offtake: consumption,
    injection: generation,
    exactAmountAt: (start) => exactAmountIn({ start, end: shift(start, 1) }),
    exactAmountIn,
    detailAt: (quarterHour) => account.detailAt(quarterHour),
  };
}

function netOf(amounts: ExactAmounts): bigint {
  return amounts.offtake + amounts.injection;
}
