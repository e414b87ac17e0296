import { sumOf } from "../invoicing/figures.ts";
import type { Delivery } from "../market/delivered.ts";
import { isValidCreditorId, isValidIban } from "../market/iban.ts";
import type { Party } from "../market/master-data.ts";
import { LARGEST_PAYMENT_CENTS, type Mandate } from "../market/payments.ts";
import { absolute } from "../numbers/decimal.ts";
import { formatEur } from "../numbers/money.ts";
import { sortedBy } from "../ordering.ts";
import { addDays, type LocalDate, laterOf } from "../time/local-date.ts";
import { bankDayFrom } from "../time/working-days.ts";
import type { Account, AccountDocument, Allocation } from "./account.ts";
import { buildsOn, doubtAbout } from "./open-items.ts";
import type { AccountHolder, PlannedOrder } from "./payment-file.ts";
import { lastingReturn, returnCodeOf } from "./returns.ts";

/** An order is one stored item. A party's further documents go into its next order. */
const MOST_NETTED = 200;
const DAYS_TO_ANSWER_REMINDER = 14;

export interface PayoutTerms {
  /** No order is dated earlier. */
  readonly date: LocalDate;
  readonly dueBy?: LocalDate;
  readonly only?: "debits" | "transfers";
  readonly net?: boolean;
  /** IBANs that a person has checked, after a change or a return. */
  readonly confirmedIbans?: readonly string[];
}

export interface Payee {
  readonly party: Party;
  readonly mandates: readonly Mandate[];
  /** The last change of its IBAN, if there was any. */
  readonly ibanChange?: { readonly previous: string; readonly delivery: Delivery };
}

export interface ChangedIban {
  readonly previous: string;
  readonly iban: string;
  readonly file?: string;
  readonly sender?: string;
}

export interface PayoutPlan {
  readonly orders: PlannedOrder[];
  /** Documents that cancel each other out, so that no money moves. */
  readonly setOffs: Allocation[][];
  /** Why documents are left out. An invoice without a mandate is not named: its payer makes a transfer. */
  readonly held: string[];
  /** It holds the party's transfers until a person confirms it. */
  readonly changedIban?: ChangedIban;
}

export function payableDocuments(account: Account, { dueBy }: PayoutTerms): AccountDocument[] {
  return account.documents.filter(
    ({ number, dueOn }) => account.openOf(number) !== 0n && dueOn <= (dueBy ?? dueOn) && !account.orderOf(number),
  );
}

/** What the next payment files hold for one party. */
export function planPayout(account: Account, payee: Payee, issuer: Party, terms: PayoutTerms): PayoutPlan {
  const plan: PayoutPlan = { orders: [], setOffs: [], held: [] };
  const changedIban = unconfirmedIban(account, payee, terms);
  const groups = groupsOf(payableDocuments(account, terms), terms);
  for (const documents of groups) {
    const numbers = documents.map(({ number }) => number);
    const cents = sumOf(numbers, (number) => account.openOf(number));
    if (terms.only === (cents > 0n ? "transfers" : "debits") && cents !== 0n) continue;
    const date = dateOf(documents, terms);
    const mandate = mandateOn(date, payee.mandates);
    if (cents > 0n && !mandate) {
      if (numbers.some((number) => account.openOf(number) < 0n))
        plan.held.push(`it owes ${formatEur(cents)} after netting ${numbers.join(", ")}, and has no mandate`);
      continue;
    }
    const doubt = documents.map((document) => doubtAbout(account, document)).find(Boolean);
    const obstacle =
      doubt ??
      unpaidBasis(account, documents, cents) ??
      obstacleTo(cents, { payee, issuer, changedIban }) ??
      (cents === 0n ? undefined : barred(account, payee.party, cents > 0n ? mandate : undefined, terms)) ??
      (cents > 0n ? recentReminder(account, numbers, date) : undefined);
    const allocations = numbers.map((item) => ({ item, eur: formatEur(account.openOf(item)) }));
    const simulated = documents.filter(({ isSimulated }) => isSimulated).length;
    const returnedWith = returnCodeOf(account, numbers);
    const order = { party: account.party, date, eur: formatEur(cents), allocations, simulated, returnedWith };
    if (obstacle) plan.held.push(obstacle);
    else if (cents === 0n) plan.setOffs.push(allocations);
    else if (cents > 0n && mandate) plan.orders.push({ ...order, ...debitOf(account, payee.party, mandate) });
    else plan.orders.push({ ...order, kind: "transfer", holder: holderOf(payee.party) });
  }
  return { ...plan, held: [...new Set(plan.held)], changedIban };
}

/** Of the mandates that hold on that day, the one that was signed last. */
export function mandateOn(date: LocalDate, mandates: readonly Mandate[]): Mandate | undefined {
  const holding = mandates.filter(({ signedOn, validTo }) => signedOn <= date && (!validTo || date < validTo));
  return sortedBy(holding, ({ signedOn }) => signedOn).at(-1);
}

export function holderOf({ id, name, street, zip, city, country, bic, iban = "" }: Party): AccountHolder {
  return { id, name, street, zip, city, country, bic, iban };
}

export function ibanFault({ id, iban }: Party): string | undefined {
  if (iban === undefined) return `${id} has no iban`;
  return isValidIban(iban) ? undefined : `the check digits of ${id}'s iban ${iban} do not match`;
}

function groupsOf(documents: readonly AccountDocument[], { net }: PayoutTerms): AccountDocument[][] {
  const size = net ? MOST_NETTED : 1;
  return [...Map.groupBy(documents, (_, index) => Math.floor(index / size)).values()];
}

/** A correction or a periodic invoice also takes off what is unpaid, so its credit may be money that never came. */
function unpaidBasis(account: Account, credits: readonly AccountDocument[], cents: bigint): string | undefined {
  for (const earlier of account.documents) {
    if (account.openOf(earlier.number) * cents >= 0n || credits.includes(earlier)) continue;
    const later = credits.find((one) => buildsOn(one, earlier));
    if (!later) continue;
    const subject = earlier.instalment
      ? `its instalment ${earlier.number}`
      : `${later.number} corrects ${earlier.number}, which`;
    return `${subject} is not paid; wait for that, or give --net`;
  }
  return undefined;
}

/** Without a mandate, the order is a transfer. */
function barred(account: Account, party: Party, mandate: Mandate | undefined, terms: PayoutTerms): string | undefined {
  const { iban = "" } = mandate ?? party;
  if (terms.confirmedIbans?.includes(iban)) return undefined;
  return lastingReturn(account, { iban, mandateId: mandate?.id, signedOn: mandate?.signedOn });
}

/** A reminder asks for a transfer, so a debit beside it could be paid twice. */
function recentReminder(account: Account, numbers: readonly string[], date: LocalDate): string | undefined {
  for (const { id, sentOn } of numbers.flatMap((number) => account.reminderOf(number) ?? [])) {
    const earliest = addDays(sentOn, DAYS_TO_ANSWER_REMINDER);
    if (date < earliest)
      return `the reminder of ${sentOn} asks it to transfer ${id}, which is not debited before ${earliest}`;
  }
  return undefined;
}

/** Nothing is collected before it is due. */
function dateOf(documents: readonly AccountDocument[], terms: PayoutTerms): LocalDate {
  return bankDayFrom(documents.reduce((latest, { dueOn }) => laterOf(latest, dueOn), terms.date));
}

function debitOf(account: Account, party: Party, mandate: Mandate): Pick<PlannedOrder, "kind" | "holder" | "mandate"> {
  const { id, signedOn, iban, bic, accountHolder, scheme } = mandate;
  const last = account.orders.findLast((one) => one.mandateId === id && account.stateOfOrder(one) !== "returned");
  const owner = accountHolder === undefined ? holderOf(party) : { id: party.id, name: accountHolder };
  return {
    kind: scheme === "b2b" ? "b2b debit" : "debit",
    holder: { ...owner, iban, bic },
    mandate: { id, signedOn, hasNewAccount: last !== undefined && last.iban !== iban },
  };
}

function obstacleTo(
  cents: bigint,
  { payee, issuer, changedIban }: { payee: Payee; issuer: Party; changedIban?: ChangedIban },
): string | undefined {
  if (absolute(cents) > LARGEST_PAYMENT_CENTS) return `${formatEur(cents)} is more than a SEPA payment carries`;
  if (cents < 0n) return ibanFault(payee.party) ?? (changedIban && describeChangedIban(changedIban));
  if (cents === 0n || isValidCreditorId(issuer.creditorId ?? "")) return undefined;
  return `${issuer.id} needs a valid creditor_id to collect direct debits`;
}

/** Whoever can change an IBAN could otherwise redirect a payout unseen. */
function unconfirmedIban(account: Account, { party, ibanChange }: Payee, terms: PayoutTerms): ChangedIban | undefined {
  const { iban = "" } = party;
  const previous = account.orders.findLast(({ mandateId }) => mandateId === undefined)?.iban ?? ibanChange?.previous;
  if (previous === undefined || previous === iban || terms.confirmedIbans?.includes(iban)) return undefined;
  return { previous, iban, file: ibanChange?.delivery.file, sender: ibanChange?.delivery.sender };
}

export function describeChangedIban({ previous, iban, file, sender }: ChangedIban): string {
  const source = file === undefined ? "" : ` by ${file} from ${sender}`;
  return `its IBAN was changed from ${previous} to ${iban}${source}; check it, then give --confirm-iban ${iban}`;
}
