import { openFinance } from "../../application/finance/issuers.ts";
import { NotFound } from "../../domain/refusal.ts";
import { type Claims, TRIAL_CLAIM, USER_ROLES } from "../../functions/api/access.ts";
import type { Platform } from "../../storage/platform/platform.ts";
import { actorOf } from "../actor.ts";
import { WrongUsage } from "../invocation.ts";

export interface UserChoice {
  /** A party's id or a customer's account. */
  readonly as?: string;
  readonly role?: string;
}

/** What Cognito would say of such a user, so that the API checks it as it checks any other. */
export async function claimsOf(platform: Platform, choice: UserChoice): Promise<Claims> {
  const role = await roleOf(platform, choice);
  return {
    "cognito:username": actorOf({}),
    "cognito:groups": `[${role}]`,
    "custom:party": choice.as,
    [TRIAL_CLAIM]: role === "operator" ? undefined : "yes",
  };
}

async function roleOf(platform: Platform, { as, role }: UserChoice): Promise<string> {
  if (role !== undefined && !USER_ROLES.some((one) => one === role))
    throw new WrongUsage(`--role takes one of ${USER_ROLES.join(", ")}.`);
  const isConfined = role === "partner" || role === "customer";
  if (as === undefined) {
    if (isConfined) throw new WrongUsage(`Say with --as which ${role} it is.`);
    return role ?? "operator";
  }
  if (role !== undefined && !isConfined)
    throw new WrongUsage(`The role ${role} sees every party, so it takes no --as.`);
  const { parties, payers } = await openFinance(platform);
  if (!(await payers.ofAccount(as)))
    throw new NotFound(`"${as}" is no party or customer of this market. An issuer's own customer is ISSUER~ID.`);
  const party = parties.get(as);
  if (role === "partner" && !party) throw new WrongUsage(`${as} is a customer, so it cannot be a partner.`);
  return role ?? (party?.roles.some((one) => one !== "customer") ? "partner" : "customer");
}
