import { type Assignment, assignPayment, unassignPayment } from "../../../application/finance/assign.ts";
import { listPayments, type PaymentChoice, type PaymentView } from "../../../application/finance/list-payments.ts";
import { postStatements } from "../../../application/finance/post-statements.ts";
import { STATED_AMOUNT } from "../../../domain/finance/assignment.ts";
import { describeReturn } from "../../../domain/finance/returns.ts";
import { type ActorOption, actorOf } from "../../actor.ts";
import { type Invocation, type Outcome, WrongUsage } from "../../invocation.ts";
import { counted } from "../../text/layout.ts";
import { type Layout, type ListOptions, listingOf, openIssuer, showListing } from "./listing.ts";

interface DecisionOptions extends ActorOption {
  readonly issuer?: string;
  readonly reason?: string;
}

const PAYMENTS: Layout<PaymentView> = {
  columns: {
    payment: ({ id }) => id,
    booked_on: ({ bookedOn }) => bookedOn,
    amount_eur: ({ eur }) => eur,
    name: ({ name }) => name,
    iban: ({ iban }) => iban,
    text: ({ text }) => text,
    end_to_end_id: ({ endToEndId }) => endToEndId,
    state: ({ state }) => state,
    party: ({ parties }) => parties.join(" "),
    settles: ({ settles }) => settles.map(({ item }) => item).join(" "),
    rest_eur: ({ restEur }) => restEur,
    why: ({ reason, rule, returnReason, warning }) =>
      [reason ?? `by ${rule}`, returnReason && `returned with ${describeReturn(returnReason)}`, warning]
        .filter(Boolean)
        .join("; "),
    return_reason: ({ returnReason }) => returnReason,
    receipts: ({ receipts }) => receipts.join(" "),
  },
  onlyInCsv: ["booked_on", "iban", "end_to_end_id", "return_reason", "receipts"],
  ifEmpty: "No such payment. They come from bank statements, which you upload like any other file.",
};

export async function list(cli: Invocation, options: ListOptions & Partial<PaymentChoice>): Promise<Outcome> {
  const { finance, issuer } = await openIssuer(cli, options.issuer);
  return showListing(listPayments(finance, { ...options, issuer: issuer.id }), PAYMENTS, options);
}

export async function match(cli: Invocation, options: { issuer?: string }): Promise<Outcome> {
  const { platform } = await cli.market();
  const issuer = options.issuer === undefined ? undefined : (await openIssuer(cli, options.issuer)).issuer.id;
  const report = await postStatements(platform, { issuer });
  const { entered, removed, matched } = report;
  return { json: report, text: `${counted(matched, "payment")} matched, ${entered} entered, ${removed} taken out.` };
}

export async function assign(
  cli: Invocation,
  payment: string,
  documents: string[],
  options: DecisionOptions & { party?: string; other?: boolean },
): Promise<Outcome> {
  const { party: payer, other: isOther, reason } = options;
  if ([documents.length > 0, payer !== undefined, isOther].filter(Boolean).length !== 1)
    throw new WrongUsage("Give the documents' numbers, or --party, or --other: one of the three.");
  const items = documents.map(itemOf);
  const { finance, issuer } = await openIssuer(cli, options.issuer);
  const by = actorOf(options);
  return shown(await assignPayment(finance, { issuer: issuer.id, payment, items, payer, isOther, by, reason }));
}

export async function unassign(cli: Invocation, payment: string, options: DecisionOptions): Promise<Outcome> {
  const { finance, issuer } = await openIssuer(cli, options.issuer);
  return shown(
    await unassignPayment(finance, { issuer: issuer.id, payment, by: actorOf(options), reason: options.reason }),
  );
}

function itemOf(word: string): NonNullable<Assignment["items"]>[number] {
  const [item = "", eur, further] = word.split("=");
  if (further === undefined && (eur === undefined || STATED_AMOUNT.test(eur))) return { item, eur };
  throw new WrongUsage(`${word} has no valid amount. Expected one without a sign, as in ${item}=40.00.`);
}

async function shown(payment: PaymentView): Promise<Outcome> {
  return { json: payment, text: (await showListing(listingOf([payment]), PAYMENTS, {})).text };
}
