import type { RunView } from "../../application/runs/run-view.ts";
import { accountFault } from "../../domain/billing/payers.ts";
import { isSeenBy, type Viewer } from "../../domain/invoicing/issued-invoice.ts";
import { identifierFault } from "../../domain/market/identifiers.ts";
import { OPERATOR } from "../../storage/platform/resources.ts";
import { HttpError } from "./http-error.ts";
import type { Operation } from "./routes.ts";

/* Who may do what. Nothing else in the API looks at a role. */

/** Cognito groups. Of a user's groups, the first in this order counts. */
export const USER_ROLES = ["customer", "partner", "operator", "finance"] as const;
export type UserRole = (typeof USER_ROLES)[number];

export interface User {
  /** Recorded as who objected, resolved or waived. */
  readonly name: string;
  readonly role: UserRole;
  /** A partner's id or a customer's account, and all that it may see. */
  readonly party?: string;
  /** The portal is only being tried in this role, on a laptop. */
  readonly isTrial?: boolean;
}

/** Set by `serve`. No attribute of a Cognito user can have this name. */
export const TRIAL_CLAIM = "gridsettle:trial";

export type Claims = Readonly<Record<string, unknown>>;

const MARKET = ["operator", "finance", "partner"] as const;
/** The route's `party` is then an account, and it must show a customer nothing but what is the payer's own. */
const WITH_CUSTOMERS = USER_ROLES;
const ACTORS = ["operator", "partner"] as const;

const ALLOWED: Readonly<Record<Operation, readonly UserRole[]>> = {
  "GET /api/me": WITH_CUSTOMERS,
  "GET /api/openapi.json": WITH_CUSTOMERS,
  "GET /api/processes": MARKET,
  "GET /api/overview": MARKET,
  "GET /api/parties": MARKET,
  "GET /api/search": WITH_CUSTOMERS,
  "GET /api/records": WITH_CUSTOMERS,
  "GET /api/record": WITH_CUSTOMERS,
  "GET /api/curve": WITH_CUSTOMERS,
  "GET /api/settings": MARKET,
  "POST /api/edits": ACTORS,
  "GET /api/calendar/{period}": MARKET,
  "GET /api/runs": MARKET,
  "POST /api/runs": ["operator"],
  "GET /api/runs/{run}": MARKET,
  "GET /api/runs/{run}/progress": ["operator", "finance"],
  "POST /api/runs/{run}/objections": ACTORS,
  "POST /api/runs/{run}/approvals": ACTORS,
  "POST /api/runs/{run}/resolutions": ["operator"],
  "POST /api/runs/{run}/decisions": ["operator"],
  "POST /api/previews": ["operator"],
  "GET /api/log": MARKET,
  "GET /api/runs/{run}/reports": MARKET,
  "GET /api/runs/{run}/reports/link": MARKET,
  "GET /api/runs/{run}/days": MARKET,
  "GET /api/runs/{run}/days/{date}": MARKET,
  "GET /api/runs/{run}/explanation": MARKET,
  "GET /api/runs/{run}/communities": MARKET,
  "GET /api/results/community": MARKET,
  "GET /api/results/point": WITH_CUSTOMERS,
  "GET /api/results/volumes": MARKET,
  "GET /api/results/trend": WITH_CUSTOMERS,
  "GET /api/invoices": WITH_CUSTOMERS,
  "GET /api/invoices/link": WITH_CUSTOMERS,
  "GET /api/invoices/totals": WITH_CUSTOMERS,
  "GET /api/invoices/{number}": WITH_CUSTOMERS,
  "GET /api/invoices/{number}/bill": WITH_CUSTOMERS,
  "GET /api/invoices/{number}/bill/explanation": WITH_CUSTOMERS,
  "GET /api/runs/{run}/drafts": MARKET,
  "GET /api/runs/{run}/left-out": MARKET,
  "GET /api/runs/{run}/bill": MARKET,
  "GET /api/runs/{run}/bill/explanation": MARKET,
  "POST /api/invoices/{number}/cancellation": ACTORS,
  "POST /api/invoices/{number}/replacement": ACTORS,
  "GET /api/incoming-invoices": MARKET,
  "GET /api/mails/failed": MARKET,
  "POST /api/statements": MARKET,
  "POST /api/statements/{id}/withdrawal": MARKET,
  "POST /api/statements/{id}/reinstatement": MARKET,
  "GET /api/payments": MARKET,
  "POST /api/payments/matching": MARKET,
  "POST /api/payments/{id}/assignment": MARKET,
  "POST /api/payments/{id}/unassignment": MARKET,
  "GET /api/accounts": WITH_CUSTOMERS,
  "GET /api/open-items": MARKET,
  "GET /api/ageing": MARKET,
  "GET /api/reminders": MARKET,
  "POST /api/reminders": MARKET,
  "GET /api/payouts/preview": MARKET,
  "POST /api/payouts": MARKET,
  "GET /api/payment-files": MARKET,
  "GET /api/payment-files/link": MARKET,
  "POST /api/payment-files/{id}/withdrawal": MARKET,
  "GET /api/journal": MARKET,
  "GET /api/vat": MARKET,
  "GET /api/completeness": MARKET,
  "GET /api/outbox": MARKET,
  "GET /api/outbox/link": MARKET,
  "POST /api/uploads": ACTORS,
  "GET /api/uploads/receipt": MARKET,
  "GET /api/deliveries": MARKET,
  "GET /api/deliveries/{id}": MARKET,
  "GET /api/deliveries/{id}/link": MARKET,
  "POST /api/deliveries/{id}/withdrawal": ACTORS,
  "POST /api/deliveries/{id}/reinstatement": ACTORS,
};

/** From the claims that the HTTP API's authoriser has verified. */
export function userOf(claims: Claims | undefined): User {
  const text = (claim: string): string | undefined => String(claims?.[claim] ?? "") || undefined;
  const name = text("email") ?? text("cognito:username") ?? text("sub");
  if (name === undefined) throw new HttpError(401, "Sign in first.");
  // The authoriser flattens the list to "[operator finance]".
  const groups = (text("cognito:groups") ?? "").replace(/^\[|\]$/g, "").split(" ");
  // A partner's accountant who is also put in `finance` must not see the other partners.
  const role = USER_ROLES.find((one) => groups.includes(one));
  if (!role) throw new HttpError(403, `${name} has no role yet. Ask the market's operator for one.`);
  const user = { name, role, isTrial: text(TRIAL_CLAIM) ? true : undefined };
  if (role !== "partner" && role !== "customer") return user;
  const party = text("custom:party");
  const faultOf = role === "customer" ? accountFault : identifierFault;
  if (party === undefined || party === OPERATOR || faultOf(party)) {
    throw new HttpError(403, `${name} is a ${role} without a valid party id. Ask the market's operator to set it.`);
  }
  return { ...user, party };
}

export function rolesFor(operation: Operation): readonly UserRole[] {
  return ALLOWED[operation] ?? [];
}

export function operationsOf({ role }: User): Operation[] {
  return (Object.keys(ALLOWED) as Operation[]).filter((operation) => ALLOWED[operation].includes(role));
}

/** Returns the request's fields. For a partner or customer `party` is always its own, and every route keeps to it. */
export function authorise(user: User, operation: Operation, fields: Record<string, unknown>): Record<string, unknown> {
  if (!operationsOf(user).includes(operation)) throw new HttpError(403, `The role ${user.role} may not do this.`);
  if (user.party === undefined) return fields;
  if ((fields.party ?? user.party) !== user.party) throw new HttpError(403, `You can only act for ${user.party}.`);
  return { ...fields, party: user.party };
}

/** Whose documents an answer may hold; undefined for all. A customer is only ever a payer, whatever its id has issued. */
export function viewerOf({ role }: User, party: string | undefined): Viewer | undefined {
  return party === undefined ? undefined : { account: party, isPayerOnly: role === "customer" };
}

/** The entries of one party, or all if none is given. */
export function onlyOf<Entry extends { readonly party: string }>(
  party: string | undefined,
  entries: readonly Entry[],
): Entry[] {
  return entries.filter((entry) => party === undefined || entry.party === party);
}

/** For what cannot be divided by party, such as free text that may name anybody. A partner gets none of it. */
export function marketWide<Entry>(party: string | undefined, entries: readonly Entry[]): readonly Entry[] {
  return party === undefined ? entries : [];
}

/** A run's phase and dates are the same for all. Its fields are named one by one, so that a new one is not shown unasked. */
export function runFor(party: string | undefined, view: RunView): RunView {
  const { run, process, period, status, version, next, dates, provisionalUntil, isHeld, clearedOn, versions } = view;
  return {
    ...{ run, process, period, status, version, next, dates, provisionalUntil, isHeld, clearedOn, versions },
    reasons: marketWide(party, view.reasons),
    failure: party === undefined ? view.failure : undefined,
    objections: onlyOf(party, view.objections),
    approvals: view.approvals?.filter(({ issuer }) => party === undefined || issuer === party),
    waitingInvoices: view.waitingInvoices.filter((one) => isSeenBy(party, one)),
    waitingInvoiceCount: party === undefined ? view.waitingInvoiceCount : undefined,
  };
}
