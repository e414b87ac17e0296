import { Refusal } from "../refusal.ts";
import { LONGEST_REASON } from "../runs/objections.ts";

/** Someone's decision to take a delivery out of all later calculations, or to let it count again. */
export interface DeliveryDecision {
  /** Chosen by the caller, so that a retried write is recognised. */
  readonly id: string;
  readonly action: "withdraw" | "reinstate";
  readonly at: string;
  readonly by: string;
  /** The sender, if it decided itself. Otherwise the market's operator did. */
  readonly partner?: string;
  readonly reason: string;
}

/** The whole history is one item with the delivery, and a partner must not be able to fill it. */
const MOST_DECISIONS_BY_PARTNER = 20;

/** The withdrawal that is in force after some decisions, oldest first. */
export function withdrawalIn<Decision extends DeliveryDecision>(decisions: readonly Decision[]): Decision | undefined {
  const last = decisions.at(-1);
  return last?.action === "withdraw" ? last : undefined;
}

export function describeDecision({ action, at, by, reason }: DeliveryDecision): string {
  return `${action === "withdraw" ? "withdrawn" : "reinstated"} by ${by} at ${at}: ${JSON.stringify(reason)}`;
}

/** False if things already stand as the decision wants them. Throws a `Refusal` if it is not allowed. */
export function isNeeded(decision: DeliveryDecision, earlier: readonly DeliveryDecision[]): boolean {
  const { action, partner, reason } = decision;
  if (reason.trim() === "") throw new Refusal(`Give a reason to ${action} a delivery.`);
  if (reason.length > LONGEST_REASON)
    throw new Refusal(`A reason may have ${LONGEST_REASON} characters; this one has ${reason.length}.`);
  const withdrawal = withdrawalIn(earlier);
  if (action === "reinstate" && !withdrawal) return false;
  // The operator's withdrawal is added to a partner's, since only it keeps the partner from reinstating.
  if (action === "withdraw" && withdrawal) return partner === undefined && withdrawal.partner !== undefined;
  if (partner === undefined) return true;
  if (withdrawal && withdrawal.partner === undefined)
    throw new Refusal("The market's operator withdrew this delivery, and only the operator can reinstate it.");
  if (earlier.length >= MOST_DECISIONS_BY_PARTNER)
    throw new Refusal(`This delivery has been decided on ${earlier.length} times. Ask the market's operator.`);
  return true;
}
