import pMap from "p-map";
import type { Days, VatRate } from "../../domain/billing/bill.ts";
import type { Contract } from "../../domain/billing/contracts.ts";
import type { Payer } from "../../domain/billing/payers.ts";
import { RATE_OF_TREATMENT } from "../../domain/billing/rate-contract.ts";
import { type Draft, provisionally } from "../../domain/invoicing/draft.ts";
import { draftInstalment } from "../../domain/invoicing/draft-instalment.ts";
import { languageOf } from "../../domain/locales/language.ts";
import type { Party } from "../../domain/market/master-data.ts";
import { periodOn } from "../../domain/market/timeline.ts";
import { sortedUnique } from "../../domain/ordering.ts";
import { Refusal } from "../../domain/refusal.ts";
import { addDays, type LocalDate, monthOf } from "../../domain/time/local-date.ts";
import { ContractStore } from "../../storage/contracts.ts";
import { PayerStore } from "../../storage/payers.ts";
import { standingMandates } from "../finance/mandates.ts";
import { CONCURRENT_DOCUMENTS, checked } from "./batch.ts";
import { isFinal } from "./bill-source.ts";
import type { InstalmentDocument } from "./instalment-postings.ts";
import type { Issuers, Obstacle } from "./issuers.ts";

export interface InstalmentToDraft {
  readonly terms: Omit<Contract, "rows" | "instalments">;
  readonly days: Days;
  readonly net: string;
  readonly vatRate: VatRate;
}

/** An instalment has the time to pay that any invoice of a contract has. */
export function paymentDueOf({ config }: Issuers, issuedOn: LocalDate): LocalDate {
  return addDays(issuedOn, config.calendar.billing.paymentDays);
}

/** For each, in order, its draft with today's party data or why there is none. */
export async function draftInstalments(
  issuers: Issuers,
  issuer: Party,
  all: readonly InstalmentToDraft[],
): Promise<(Draft | Obstacle)[]> {
  const { platform, shards, accepted, parties, config, today } = issuers;
  const paymentDue = paymentDueOf(issuers, today);
  const ids = sortedUnique(all.flatMap(({ terms }) => [terms.payer, terms.recipient ?? terms.payer]));
  const payers = await new PayerStore(platform.table, shards, accepted, parties).getMany(issuer.id, ids);
  const mandates = await standingMandates(platform.table, issuer, ids, paymentDue);
  const known = (id: string): Payer => {
    const found = payers.get(id);
    if (!found) throw new Refusal(`${id} is neither among the parties nor among the customers of ${issuer.id}`);
    return found;
  };

  const draftOne = async ({ terms, days, net, vatRate: planned }: InstalmentToDraft): Promise<Draft> => {
    const { contract, meteringPoint, direction, cycle, selfBilled, fault } = terms;
    if (fault) throw new Refusal(fault);
    const payer = known(terms.payer);
    const recipient = terms.recipient && terms.recipient !== payer.id ? known(terms.recipient) : undefined;
    const vatRate = RATE_OF_TREATMENT[payer.vatTreatment ?? "standard"] ?? planned;
    const document = draftInstalment({
      ...provisionally(today, platform.isSimulated),
      ...{ issuer, payer, recipient, paymentDue, contract, days },
      language: languageOf(recipient ?? payer, config),
      mandate: mandates.get(payer.id),
      isSelfBilled: selfBilled,
      point: meteringPoint,
      amounts: [{ net, vatRate }],
    });
    const subject = {
      issuer: issuer.id,
      party: payer.id,
      isCustomer: payer.account !== payer.id || undefined,
      isSelfBilled: selfBilled || undefined,
      recipient: recipient?.account,
      period: monthOf(days.from),
      instalment: { contract, meteringPoint, direction, cycle, ...days, vatRate },
    };
    return checked(issuers, { bill: `${contract}/${days.from}`, subject, document });
  };
  const asObstacle = (error: unknown): Obstacle => {
    if (!isFinal(error)) throw error;
    return { obstacle: error.message };
  };
  return pMap(all, (one) => draftOne(one).catch(asObstacle), { concurrency: CONCURRENT_DOCUMENTS });
}

/** The same net amount anew. Throws a `Refusal` if that cannot be. */
export async function redraftInstalment(issuers: Issuers, cancelled: InstalmentDocument): Promise<Draft> {
  const { platform, shards, accepted } = issuers;
  const { issuer, party, isSelfBilled = false, netEur: net, instalment } = cancelled;
  const { from, to, vatRate, ...terms } = instalment;
  const found = await issuers.find(issuer);
  if ("obstacle" in found) throw new Refusal(`${issuer} cannot issue yet: ${found.obstacle}.`);
  const contract = await new ContractStore(platform.table, shards, accepted).get({ issuer, contract: terms.contract });
  const [draft] = await draftInstalments(issuers, found.party, [
    {
      terms: { ...terms, issuer, payer: party, selfBilled: isSelfBilled, recipient: contract?.recipient },
      days: { from, to },
      net,
      vatRate: periodOn(contract?.instalments ?? [], from)?.row.content.vatRate ?? vatRate,
    },
  ]);
  if (!draft || "obstacle" in draft) throw new Refusal(`${draft?.obstacle}.`);
  return draft;
}
