import type { RunView } from "../../application/runs/run-view.ts";
import { isSeenBy } from "../../domain/invoicing/issued-invoice.ts";
import { identifierFault } from "../../domain/market/identifiers.ts";
import { OPERATOR } from "../../storage/platform/resources.ts";
import { HttpError } from "./http-error.ts";
import type { Operation } from "./routes.ts";

/* Who may do what. Nothing else in the API looks at a role. */

/** Cognito groups. Of a user's groups, the first in this order counts. */
export const USER_ROLES = ["partner", "operator", "finance"] as const;
export type UserRole = (typeof USER_ROLES)[number];

export interface User {
  /** Recorded as who objected, resolved or waived. */
  readonly name: string;
  readonly role: UserRole;
  /** A partner's, and all that it may see. */
  readonly party?: string;
}

export type Claims = Readonly<Record<string, unknown>>;

const EVERYONE = USER_ROLES;
const ACTORS = ["operator", "partner"] as const;

const ALLOWED: Readonly<Record<Operation, readonly UserRole[]>> = {
  "GET /api/me": EVERYONE,
  "GET /api/openapi.json": EVERYONE,
  "GET /api/processes": EVERYONE,
  "GET /api/overview": EVERYONE,
  "GET /api/parties": EVERYONE,
  "GET /api/calendar/{period}": EVERYONE,
  "GET /api/runs": EVERYONE,
  "POST /api/runs": ["operator"],
  "GET /api/runs/{run}": EVERYONE,
  "GET /api/runs/{run}/progress": ["operator", "finance"],
  "POST /api/runs/{run}/objections": ACTORS,
  "POST /api/runs/{run}/approvals": ACTORS,
  "POST /api/runs/{run}/resolutions": ["operator"],
  "POST /api/runs/{run}/decisions": ["operator"],
  "POST /api/previews": ["operator"],
  "GET /api/log": EVERYONE,
  "GET /api/runs/{run}/reports": EVERYONE,
  "GET /api/runs/{run}/reports/link": EVERYONE,
  "GET /api/runs/{run}/days": EVERYONE,
  "GET /api/runs/{run}/days/{date}": EVERYONE,
  "GET /api/runs/{run}/explanation": EVERYONE,
  "GET /api/invoices": EVERYONE,
  "GET /api/invoices/link": EVERYONE,
  "POST /api/invoices/{number}/cancellation": ACTORS,
  "POST /api/invoices/{number}/replacement": ACTORS,
  "GET /api/incoming-invoices": EVERYONE,
  "GET /api/mails/failed": EVERYONE,
  "POST /api/statements": EVERYONE,
  "POST /api/statements/{id}/withdrawal": EVERYONE,
  "POST /api/statements/{id}/reinstatement": EVERYONE,
  "GET /api/payments": EVERYONE,
  "POST /api/payments/matching": EVERYONE,
  "POST /api/payments/{id}/assignment": EVERYONE,
  "POST /api/payments/{id}/unassignment": EVERYONE,
  "GET /api/accounts": EVERYONE,
  "GET /api/open-items": EVERYONE,
  "GET /api/ageing": EVERYONE,
  "GET /api/reminders": EVERYONE,
  "POST /api/reminders": EVERYONE,
  "GET /api/payouts/preview": EVERYONE,
  "POST /api/payouts": EVERYONE,
  "GET /api/payment-files": EVERYONE,
  "GET /api/payment-files/link": EVERYONE,
  "POST /api/payment-files/{id}/withdrawal": EVERYONE,
  "GET /api/journal": EVERYONE,
  "GET /api/vat": EVERYONE,
  "GET /api/completeness": EVERYONE,
  "GET /api/outbox": EVERYONE,
  "GET /api/outbox/link": EVERYONE,
  "POST /api/uploads": ACTORS,
  "GET /api/uploads/receipt": EVERYONE,
  "GET /api/deliveries": EVERYONE,
  "GET /api/deliveries/{id}": EVERYONE,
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
  if (role !== "partner") return { name, role };
  const party = text("custom:party");
  if (party === undefined || party === OPERATOR || identifierFault(party)) {
    throw new HttpError(403, `${name} is a partner without a valid party id. Ask the market's operator to set it.`);
  }
  return { name, role, party };
}

export function rolesFor(operation: Operation): readonly UserRole[] {
  return ALLOWED[operation];
}

export function operationsOf({ role }: User): Operation[] {
  return (Object.keys(ALLOWED) as Operation[]).filter((operation) => ALLOWED[operation].includes(role));
}

/** Returns the request's fields. For a partner `party` is always its own, and every route keeps to `party`. */
export function authorise(user: User, operation: Operation, fields: Record<string, unknown>): Record<string, unknown> {
  if (!operationsOf(user).includes(operation)) throw new HttpError(403, `The role ${user.role} may not do this.`);
  if (user.party === undefined) return fields;
  if ((fields.party ?? user.party) !== user.party) throw new HttpError(403, `You can only act for ${user.party}.`);
  return { ...fields, party: user.party };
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
