import { type Finance, issuerOf, openFinance } from "../../application/finance/issuers.ts";
import type { Party } from "../../domain/market/master-data.ts";
import type { Platform } from "../../storage/platform/platform.ts";
import * as field from "./fields.ts";
import { HttpError } from "./http-error.ts";

/** The function has 29 seconds, and a step that has begun must still end. */
const WORKING_MS = 18_000;

export const ISSUER_FIELDS = {
  party: field.anyParty,
  issuer: field.party.optional().describe("Whose books. By default the party's own, or else the operator's."),
};

export interface IssuerCall {
  readonly finance: Finance;
  readonly issuer: Party;
  /** Ends long work in time for an answer that says where to go on. */
  readonly signal: AbortSignal;
}

/** A party reaches only the books that it keeps as an issuer. */
export async function openIssuer(
  platform: Platform,
  { party, issuer = party }: { party?: string; issuer?: string },
): Promise<IssuerCall> {
  if (party !== undefined && issuer !== party) throw new HttpError(403, `You can only act for ${party}.`);
  const signal = AbortSignal.timeout(WORKING_MS);
  const finance = await openFinance(platform);
  return { finance, issuer: issuerOf(finance, issuer), signal };
}
