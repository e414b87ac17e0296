import { divideRounded } from "../numbers/decimal.ts";
import { formatEur, parseEur } from "../numbers/money.ts";
import { sortedBy } from "../ordering.ts";
import type { Month } from "../time/local-date.ts";
import type { Bill, BilledContract, BillKey, InvoicedInstalment, NetAtRate, Use, VatRate } from "./bill.ts";
import type { Contract } from "./contracts.ts";
import { billingPeriod, type CalendarCycle, cycleHolding, isDue, lastMonthHeld } from "./cycle.ts";
import { scaled } from "./lines.ts";
import { balanceOf } from "./set-off.ts";
import { VAT_DECIMALS } from "./tariffs.ts";

/* A run bills a contract's calculation for a cycle, less all that stands issued for it. */

const HUNDRED_PERCENT = 100n * 10n ** BigInt(VAT_DECIMALS);

/** What one document bills for one contract and cycle. Later runs add these up. */
export interface Posting extends BillKey, Pick<BilledContract, "contract" | "point" | "from" | "to"> {
  readonly cycle: CalendarCycle;
  readonly nets: readonly NetAtRate[];
  /** What an instalment's invoice claims. A bill that sets it off has it with the opposite sign. */
  readonly instalments?: readonly InvoicedInstalment[];
  /** Of the whole billing period. */
  readonly use?: Pick<Use, "kwh" | "sharedKwh">;
}

export interface StandingPosting extends Posting {
  /** Empty for an instalment. */
  readonly run: string;
  /** The run's, or that of the instalment's date. */
  readonly month: Month;
}

/** What a month's run does about one contract. */
export interface Task {
  /** Absent if the contract is not to be rated. */
  readonly rate?: { readonly cycle: CalendarCycle; readonly before: readonly StandingPosting[] };
  /** Each was billed for a cycle and on terms that the contract no longer has, and is credited whole. */
  readonly reverse: readonly (readonly StandingPosting[])[];
}

/** `standing` is all that stands under the contract's id. The contract is undefined if it has been withdrawn. */
export function taskFor(contract: Contract | undefined, standing: readonly StandingPosting[], month: Month): Task {
  const rate = contract && ratingFor(contract, standing, month);
  // Its terms are in doubt, so what was billed stands.
  if (contract?.fault) return { rate, reverse: [] };
  const isThisMonths = ({ cycle, month: billedFor }: StandingPosting): boolean =>
    cycle.lastMonth === month ||
    billedFor === month ||
    (rate !== undefined && cycle.from < rate.cycle.to && rate.cycle.from < cycle.to);
  const obsolete = standing.filter((posting) => !contract || !stillHolds(contract, posting));
  const groups = Map.groupBy(obsolete, ({ payer, selfBilled, point, cycle }) =>
    [payer, selfBilled, point?.id, point?.direction, cycle.name].join("#"),
  );
  return {
    rate,
    reverse: [...groups.values()].filter(
      (group) => group.some(isThisMonths) && (netsOf(group).length > 0 || setOffOf(group)),
    ),
  };
}

function ratingFor(contract: Contract, standing: readonly StandingPosting[], month: Month): Task["rate"] {
  const cycle = cycleHolding(contract.cycle, month);
  if (!billingPeriod(contract, cycle)) return undefined;
  const before = standing.filter((posting) => posting.cycle.name === cycle.name && stillHolds(contract, posting));
  // A final bill is corrected by its own month too, if the contract turns out to have ended in an earlier one.
  const hasEndedEarlier = (lastMonthHeld(contract) as Month) < month && before.some((one) => one.month === month);
  return isDue(contract, month) || hasEndedEarlier ? { cycle, before } : undefined;
}

function stillHolds(contract: Contract, { payer, selfBilled, point, cycle }: Posting): boolean {
  return (
    contract.payer === payer &&
    contract.selfBilled === selfBilled &&
    contract.meteringPoint === point?.id &&
    contract.direction === point?.direction &&
    cycleHolding(contract.cycle, cycle.lastMonth).name === cycle.name &&
    billingPeriod(contract, cycle) !== undefined
  );
}

/** The use of the periods that were billed before `cycle`, as last billed. */
export function historyOf(contract: Contract, standing: readonly Posting[], cycle: CalendarCycle): Use[] {
  const earlier = standing.filter((posting) => posting.cycle.to <= cycle.from && stillHolds(contract, posting));
  const latest = new Map(earlier.map((posting) => [posting.cycle.name, posting]));
  return sortedBy(latest.values(), ({ from }) => from).flatMap(({ from, to, use }) =>
    use ? [{ from, to, ...use }] : [],
  );
}

export function billedBeforeOf(postings: readonly StandingPosting[]): BilledContract["billedBefore"] {
  return postings.flatMap(({ run, nets }) => nets.map((net) => ({ run, ...net })));
}

/** Undefined if no instalment is left to set off. */
export function setOffOf(postings: readonly Posting[]): BilledContract["setOff"] {
  const balance = balanceOf(postings.flatMap(({ instalments = [] }) => instalments));
  return balance.length > 0 ? balance : undefined;
}

/** By rate, the lines less what was billed before. */
export function differencesOf(contracts: readonly Pick<BilledContract, "lines" | "billedBefore">[]): NetAtRate[] {
  return sumsByRate(
    contracts.flatMap(({ lines }) => lines),
    contracts.flatMap(({ billedBefore }) => billedBefore),
  );
}

/** A contract is billed for the first time even if all its lines are free, and again only if an amount changes. */
export function isToBeBilled(contract: BilledContract): boolean {
  const isFirst = contract.billedBefore.length === 0 && contract.lines.length > 0;
  return isFirst || contract.setOff !== undefined || differencesOf([contract]).some(isNotZero);
}

export function billOf(run: string, key: BillKey, contracts: readonly BilledContract[]): Bill {
  const totals = differencesOf(contracts).map(({ vatRate, net }) => ({
    vatRate,
    net,
    vat: formatEur(vatOn(net, vatRate)),
  }));
  const net = centsOfAll(totals);
  const vat = totals.reduce((sum, total) => sum + parseEur(total.vat), 0n);
  const { issuer, payer, selfBilled } = key;
  const amounts = { net: formatEur(net), vat: formatEur(vat), gross: formatEur(net + vat) };
  return { run, issuer, payer, selfBilled, contracts, totals, ...amounts };
}

export function centsOfAll(amounts: readonly { readonly net: string }[]): bigint {
  return amounts.reduce((sum, { net }) => sum + parseEur(net), 0n);
}

export function isNotZero({ net }: NetAtRate): boolean {
  return parseEur(net) !== 0n;
}

function netsOf(postings: readonly Posting[]): NetAtRate[] {
  return sumsByRate(
    postings.flatMap(({ nets }) => nets),
    [],
  ).filter(isNotZero);
}

function sumsByRate(added: readonly NetAtRate[], taken: readonly NetAtRate[]): NetAtRate[] {
  const sums = new Map<VatRate, bigint>();
  for (const { vatRate, net } of added) sums.set(vatRate, (sums.get(vatRate) ?? 0n) + parseEur(net));
  for (const { vatRate, net } of taken) sums.set(vatRate, (sums.get(vatRate) ?? 0n) - parseEur(net));
  return sortedBy(sums, ([vatRate]) => vatRate).map(([vatRate, cents]) => ({ vatRate, net: formatEur(cents) }));
}

function vatOn(net: string, vatRate: VatRate): bigint {
  return vatRate === "n" ? 0n : divideRounded(parseEur(net) * scaled(vatRate, VAT_DECIMALS), HUNDRED_PERCENT);
}
