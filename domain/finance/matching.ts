import { sumOf } from "../invoicing/figures.ts";
import type { Payment } from "../market/payments.ts";
import { formatEur, parseEur } from "../numbers/money.ts";
import { addDays, earlierOf, type LocalDate } from "../time/local-date.ts";
import { daysOfPeriod } from "../time/period.ts";
import { type Account, type AccountDocument, type AccountOrder, type Booking, within } from "./account.ts";

export const MATCHING_RULES = ["end-to-end id", "reference", "account and amount", "party", "hand", "set-off"] as const;
export type MatchingRule = (typeof MATCHING_RULES)[number];

/** How long before its period, or an earlier issue, a document may be paid. */
const MOST_DAYS_IN_ADVANCE = 31;

export interface Share extends Omit<Booking, "type" | "id" | "bookedOn" | "returnReason"> {
  readonly party: string;
}

/** The shares add up to the payment. */
export type Match = { readonly rule: MatchingRule; readonly shares: readonly Share[] } | { readonly reason: string };

export interface NamedDocument {
  readonly account: Account;
  readonly document: AccountDocument;
  readonly isWeak?: boolean;
}

/** What the issuer's books know of the things that a payment names. */
export interface Evidence {
  readonly today: LocalDate;
  readonly order?: AccountOrder & { readonly party: string };
  readonly named: readonly NamedDocument[];
  readonly unknownReferences: readonly string[];
  /** The account of the party that it names, or else of those who have its IBAN. */
  readonly holders: readonly Account[];
  /** For a reversal, the standing payments whose bank reference, end-to-end id or text it repeats. */
  readonly originals: readonly { readonly payment: Payment; readonly shares: readonly Share[] }[];
}

/** Finds whose a payment is and what it pays, or says why that would be a guess. */
export function matchPayment(payment: Payment, evidence: Evidence): Match {
  if (payment.bookedOn > evidence.today) return { reason: "its booking date lies in the future" };
  const match = byContent(payment, evidence);
  const reason = tooEarly(payment, evidence, match);
  return reason ? { reason } : match;
}

/** Why the booking date cannot be right for what the payment would pay. */
export function tooEarly(
  payment: Payment,
  evidence: Evidence,
  match: Match = byContent(payment, evidence),
): string | undefined {
  const numbers = "shares" in match ? match.shares.flatMap(({ documents }) => documents) : [];
  const known = [
    ...evidence.named.map(({ document }) => document),
    ...evidence.holders.flatMap((one) => one.documents),
  ];
  const later = known.find(
    ({ number, issuedOn, period }) =>
      numbers.includes(number) &&
      addDays(payment.bookedOn, MOST_DAYS_IN_ADVANCE) < earlierOf(issuedOn, daysOfPeriod(period).first),
  );
  return later && `it is booked long before ${later.number}, which was issued on ${later.issuedOn} for ${later.period}`;
}

export function mayReverse(reversal: Payment, { eur, bookedOn, iban = reversal.iban }: Payment): boolean {
  return parseEur(eur) === -parseEur(reversal.eur) && bookedOn <= reversal.bookedOn && iban === (reversal.iban ?? iban);
}

function byContent(payment: Payment, evidence: Evidence): Match {
  if (evidence.order) return byOrder(payment, evidence.order);
  const cents = parseEur(payment.eur);
  if (cents === 0n) return { reason: "its amount is 0.00" };
  const [original, rival] = evidence.originals;
  if (original && !rival) return byOriginal(original);
  const isPaidBack = ({ account, document }: NamedDocument): boolean =>
    reversible(account, cents).some((one) => parseEur(one.eur) === -cents && one.documents.includes(document.number));
  const isExact = sumOf(evidence.named, openOf) === cents || (payment.isReversal && evidence.named.some(isPaidBack));
  const named = evidence.named.filter(({ isWeak }) => isExact || !isWeak);
  if (evidence.unknownReferences.length > 0 && !isExact)
    return { reason: `the issuer has no document ${evidence.unknownReferences.join(", ")}` };
  if (named.length > 0) return byReference(payment, named, evidence.holders);
  return byAccount(
    payment,
    evidence.holders.filter(({ documents }) => documents.length > 0),
  );
}

function byOrder({ eur }: Payment, order: NonNullable<Evidence["order"]>): Match {
  const share = { party: order.party, eur, documents: order.allocations.map(({ item }) => item) };
  const matched = (terms: Pick<Share, "allocations" | "order" | "reverses">): Match => ({
    rule: "end-to-end id",
    shares: [{ ...share, ...terms }],
  });
  if (parseEur(eur) * parseEur(order.eur) < 0n) return matched({ allocations: [], reverses: order.id });
  if (eur === order.eur) return matched({ allocations: order.allocations, order: order.id });
  const allocations = share.documents.length === 1 ? share.documents.map((item) => ({ item, eur })) : [];
  return matched({ allocations, order: order.id });
}

function byOriginal({ payment: { id }, shares }: Evidence["originals"][number]): Match {
  if (shares.length === 0) return { reason: `it reverses ${id}, which is on no party's account` };
  const reversalOf = ({ party, eur, documents }: Share): Share => ({
    party,
    eur: formatEur(-parseEur(eur)),
    allocations: [],
    documents,
    reverses: id,
  });
  return { rule: "reference", shares: shares.map(reversalOf) };
}

function byReference(payment: Payment, named: readonly NamedDocument[], holders: readonly Account[]): Match {
  const cents = parseEur(payment.eur);
  const open = sumOf(named, openOf);
  const byParty = Map.groupBy(named, ({ account }) => account.party);
  const owners = [...byParty.keys()].join(" and ");
  const { account } = named[0] as NamedDocument;
  const numbers = named.map(({ document }) => document.number);
  if (payment.party !== undefined && owners !== payment.party)
    return { reason: `it is from ${payment.party}, but ${numbers.join(", ")} is for ${owners}` };
  // One wrong digit gives a neighbour's number, and another issuer's document can have the same payment reference.
  const isOfAnother = holders.length > 0 && holders.every(({ party }) => !byParty.has(party));
  if (isOfAnother && (open !== cents || holders.some((holder) => documentsOver(holder, cents).length > 0)))
    return { reason: `it names a document for ${owners}, but the bank account is that of ${partiesOf(holders)}` };

  const rule = "reference";
  const isBackwards = cents * sumOf(named, ({ document }) => parseEur(document.grossEur)) < 0n;
  if (open === cents && (named.length > 1 || !isBackwards))
    return { rule, shares: [...byParty.values()].map((own) => inFull(payment, own)) };
  if (byParty.size > 1) return { reason: `it names documents for ${owners}, with ${formatEur(open)} open` };
  if (isBackwards) {
    const share = givenBack(payment, account, numbers);
    return share ? { rule, shares: [share] } : { reason: `it pays back ${numbers.join(", ")}, but no payment fits` };
  }
  const { eur, iban } = payment;
  // The issuer also pays bills of its own, whose numbers may look the same.
  if (cents < 0n && iban !== undefined && holders.length === 0)
    return { reason: `it names a document for ${owners}, but has another amount and an unknown bank account` };
  if (named.length === 1) return { rule, shares: [shareOf(account, payment, [{ item: numbers[0] as string, eur }])] };
  // Only the payer knows which of several documents a short payment is for.
  const allocations = within(open, cents) === open ? inFull(payment, named).allocations : [];
  return { rule, shares: [{ party: account.party, eur, allocations, documents: numbers }] };
}

/** A refund of what was paid too much, or the reversal of a payment. */
function givenBack({ eur, isReversal }: Payment, account: Account, numbers: readonly string[]): Share | undefined {
  const cents = parseEur(eur);
  const share = { party: account.party, eur, documents: numbers };
  const earlier = reversible(account, cents).filter(({ documents }) => documents.some((one) => numbers.includes(one)));
  const overpaid = isReversal ? undefined : earlier.find(({ id }) => within(cents, account.openOf(id)) === cents);
  if (overpaid) return { ...share, allocations: [{ item: overpaid.id, eur }] };
  // A returned debit often comes with the bank's fee on top.
  const sole = isReversal && earlier.length === 1 ? earlier[0] : undefined;
  const original = earlier.findLast((one) => parseEur(one.eur) === -cents) ?? sole;
  return original && { ...share, allocations: [], reverses: original.id };
}

function byAccount(payment: Payment, holders: readonly Account[]): Match {
  const { eur, isReversal, party } = payment;
  const cents = parseEur(eur);
  const reversalsOf = (account: Account): Share[] =>
    reversible(account, cents)
      .filter((one) => parseEur(one.eur) === -cents)
      .map(({ id, documents }) => ({ party: account.party, eur, documents, allocations: [], reverses: id }));
  const paymentsOf = (account: Account): Share[] =>
    documentsOver(account, cents).map((document) => inFull(payment, [{ account, document }]));
  const shares = holders.flatMap(isReversal ? reversalsOf : paymentsOf);
  if (shares.length === 1) return { rule: "account and amount", shares };
  if (party !== undefined && holders.length === 0) return { reason: `the issuer has no document for ${party}` };
  if (party !== undefined) return { rule: "party", shares: [{ party, eur, allocations: [], documents: [] }] };
  if (holders.length === 0) return { reason: "it names no document, and no known bank account" };
  const what = isReversal ? "payments" : "open documents";
  return {
    reason: `it names no document, and ${shares.length || "no"} ${what} of ${partiesOf(holders)} fit its amount`,
  };
}

/** `named` are of one account. */
function inFull({ bookedOn }: Payment, named: readonly NamedDocument[]): Share {
  const allocations = named.map((one) => ({ item: one.document.number, eur: formatEur(openOf(one)) }));
  return shareOf((named[0] as NamedDocument).account, { bookedOn, eur: formatEur(sumOf(named, openOf)) }, allocations);
}

/** A bank may drop the end-to-end id, so the order is also known by its documents and amount, from its date on. */
export function shareOf(
  account: Account,
  { bookedOn, eur }: Pick<Payment, "bookedOn" | "eur">,
  allocations: Share["allocations"],
): Share {
  const documents = allocations.map(({ item }) => item);
  const order = documents
    .map((number) => account.pendingOrderOf(number))
    .find((one) => one?.eur === eur && (one.date ?? bookedOn) <= bookedOn);
  return { party: account.party, eur, allocations, documents, order: order?.id };
}

function reversible(account: Account, cents: bigint): Booking[] {
  return account.bookings.filter((one) => parseEur(one.eur) * cents < 0n && !account.isReversed(one));
}

function documentsOver(account: Account, cents: bigint): AccountDocument[] {
  return account.documents.filter(({ number }) => account.openOf(number) === cents);
}

function openOf({ account, document }: NamedDocument): bigint {
  return account.openOf(document.number);
}

function partiesOf(accounts: readonly Account[]): string {
  return accounts.map(({ party }) => party).join(" or ");
}
