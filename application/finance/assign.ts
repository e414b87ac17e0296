import { assignedShares, type Target } from "../../domain/finance/assignment.ts";
import type { RecordedPayment } from "../../domain/finance/records.ts";
import { paymentReferenceOf } from "../../domain/invoicing/issuing.ts";
import { parseEur } from "../../domain/numbers/money.ts";
import { NotFound, Refusal } from "../../domain/refusal.ts";
import { LONGEST_REASON } from "../../domain/runs/objections.ts";
import { Books } from "../../storage/books.ts";
import { findInvoice, findInvoiceByReference } from "../../storage/invoice-ledger.ts";
import { Accounts } from "./accounts.ts";
import { noteClashes } from "./clashes.ts";
import type { Finance } from "./issuers.ts";
import { type PaymentView, viewOfPayment } from "./list-payments.ts";

export const MOST_TARGETS = 200;

interface Decision {
  readonly issuer: string;
  readonly payment: string;
  readonly by: string;
  readonly reason?: string;
}

/** Exactly one of the three is given. */
export interface Assignment extends Decision {
  /** Documents by number, or payments that it refunds or reverses by id. An amount has no sign. */
  readonly items?: readonly { readonly item: string; readonly eur?: string }[];
  /** Puts it on this party's account, where it stays open. */
  readonly payer?: string;
  /** It concerns no party. */
  readonly isOther?: boolean;
}

type Outcome = Pick<RecordedPayment, "shares" | "reason" | "isOther">;

export function assignPayment(finance: Finance, assignment: Assignment): Promise<PaymentView> {
  const { items = [], payer, isOther = false } = assignment;
  if ([items.length > 0, payer !== undefined, isOther].filter(Boolean).length !== 1)
    throw new Refusal("Assign a payment to documents, to a party's account, or as other: one of the three.");
  if (items.length > MOST_TARGETS)
    throw new Refusal(`A payment is assigned to at most ${MOST_TARGETS} documents at once.`);
  const detail = items.map(({ item, eur }) => (eur ? `${item} (${eur})` : item)).join(", ") || (payer ?? "no party");
  return decide(
    finance,
    assignment,
    { action: "assign", detail: `to ${detail}` },
    async ({ payment, shares }, accounts) => {
      const [share] = shares;
      if (share && (items.length === 0 || shares.length > 1))
        throw new Refusal(
          `${payment.id} is on the account of ${shares.map(({ party }) => party).join(" and ")}. Unassign it first.`,
        );
      if (isOther) return { shares: [], isOther };
      if (payer !== undefined) {
        if ((await accounts.of(payer)).documents.length === 0)
          throw new NotFound(`${assignment.issuer} has issued no document for "${payer}", so it has no account.`);
        return { shares: [{ party: payer, eur: payment.eur, allocations: [], documents: [] }] };
      }
      const targets: Target[] = [];
      for (const { item, eur } of items) {
        const target = { ...(await targetOf(accounts, item)), cents: eur === undefined ? undefined : parseEur(eur) };
        if ([payment.id, ...targets.map((one) => one.item)].includes(target.item))
          throw new Refusal(`${item} is named twice.`);
        targets.push(target);
      }
      return { shares: assignedShares(payment, targets, share && (await accounts.of(share.party))) };
    },
  );
}

/** Takes a payment off its accounts. It then stays unassigned until a person assigns it. */
export function unassignPayment(finance: Finance, decision: Decision): Promise<PaymentView> {
  return decide(finance, decision, { action: "unassign" }, async ({ payment, shares, isOther }) => {
    if (shares.length === 0 && !isOther) throw new Refusal(`${payment.id} is not assigned.`);
    return { shares: [], reason: `${decision.by} has unassigned it` };
  });
}

export function checkReason(reason = ""): void {
  if (reason.length > LONGEST_REASON)
    throw new Refusal(`A reason may have ${LONGEST_REASON} characters; this one has ${reason.length}.`);
}

function decide(
  { platform, today }: Finance,
  { issuer, payment: id, by, reason }: Decision,
  logged: { action: string; detail?: string },
  outcomeOf: (recorded: RecordedPayment, accounts: Accounts) => Promise<Outcome>,
): Promise<PaymentView> {
  checkReason(reason);
  return Books.transact(platform.table, issuer, async (books) => {
    const before = await findPayment(books, id);
    if (!before) throw new NotFound(`${issuer} has no payment "${id}". "gridsettle payments" lists them.`);
    const accounts = new Accounts(books);
    const { payment, receipts, shares } = before;
    const after: RecordedPayment = { payment, receipts, rule: "hand", ...(await outcomeOf(before, accounts)) };
    // A set-off is no movement of money, so nothing of it is left to assign.
    accounts.record(id, before, before.rule === "set-off" ? undefined : after);
    await noteClashes(accounts, after.shares);
    const former = shares.flatMap(({ party, documents }) => (documents.length > 0 ? documents : party)).join(", ");
    const detail = `${payment.eur} EUR ${logged.detail ?? `from ${former || "no party"}`}`;
    books.log({ at: platform.clock().toISOString(), by, action: logged.action, subject: id, reason, detail });
    return viewOfPayment(after, accounts, today);
  });
}

async function findPayment(books: Books, id: string): Promise<RecordedPayment | undefined> {
  return /^\d{8}-[\da-f]{1,32}$/.test(id) ? books.get("payment", id) : undefined;
}

async function targetOf(accounts: Accounts, item: string): Promise<Target> {
  const { table, issuer } = accounts.books;
  const isReference = /^(\d{4}-)?\d{6,10}$/.test(item);
  const document = await (isReference
    ? findInvoiceByReference(table, issuer, paymentReferenceOf(`PREFIX-${item}`))
    : findInvoice(table, item));
  if (document?.issuer === issuer && document.number.endsWith(item))
    return { account: await accounts.of(document.party), item: document.number };
  const earlier = await findPayment(accounts.books, item);
  if (!earlier) throw new NotFound(`${issuer} has no document or payment "${item}".`);
  const [share, second] = earlier.shares;
  if (!share || second) throw new Refusal(`${item} is not on one party's account.`);
  return { account: await accounts.of(share.party), item };
}
