import pMap from "p-map";
import type { Bill, BillKey } from "../../domain/billing/bill.ts";
import type { Contract } from "../../domain/billing/contracts.ts";
import type { DeliveryAddress } from "../../domain/billing/invoice-details.ts";
import type { Payer } from "../../domain/billing/payers.ts";
import { needsAnnex } from "../../domain/invoicing/collective-bill.ts";
import { type Draft, provisionally } from "../../domain/invoicing/draft.ts";
import { missingBillFields } from "../../domain/invoicing/draft-bill.ts";
import type { DebitMandate } from "../../domain/invoicing/draft-document.ts";
import type { IssuedInvoice } from "../../domain/invoicing/issued-invoice.ts";
import { languageOf } from "../../domain/locales/language.ts";
import type { Party } from "../../domain/market/master-data.ts";
import { sortedUnique } from "../../domain/ordering.ts";
import { invariant, Refusal } from "../../domain/refusal.ts";
import { Calendar } from "../../domain/runs/calendar.ts";
import { supersede } from "../../domain/runs/decisions.ts";
import type { Run } from "../../domain/runs/run.ts";
import { addDays, type LocalDate, laterOf } from "../../domain/time/local-date.ts";
import { readAddresses } from "../../storage/addresses.ts";
import { markBilled } from "../../storage/billed-contracts.ts";
import { finalBatchesOf, readBills } from "../../storage/bills.ts";
import { ContractStore } from "../../storage/contracts.ts";
import { PayerStore } from "../../storage/payers.ts";
import { changeRun } from "../../storage/runs.ts";
import { standingMandates } from "../finance/mandates.ts";
import { billedInstead, draftedInstead } from "../processes/billing/standing.ts";
import { processNamed } from "../processes/lookup.ts";
import { CONCURRENT_DOCUMENTS, checked } from "./batch.ts";
import { instalmentsOf } from "./bill-instalments.ts";
import { type BillGroup, type BillSource, type Held, impossible, standingInvoices } from "./bill-source.ts";
import type { Issuers, Obstacle } from "./issuers.ts";
import { draftWithinLimits } from "./large-bills.ts";

/** Today's data of all that some bills of one issuer name. */
interface Details {
  readonly issuer: { readonly party: Party } | Obstacle;
  /** With the recipients, by id. */
  readonly payers: ReadonlyMap<string, Payer>;
  /** By id. */
  readonly contracts: ReadonlyMap<string, Contract>;
  /** By payer. */
  readonly mandates: ReadonlyMap<string, DebitMandate>;
  /** By point. */
  readonly addresses: ReadonlyMap<string, DeliveryAddress>;
}

/** The documents that any issuer writes for its contracts, from the bills that a run has published. */
export class ContractBills implements BillSource {
  readonly #issuers: Issuers;
  readonly #run: Run;

  constructor(issuers: Issuers, run: Run) {
    this.#issuers = issuers;
    this.#run = run;
  }

  async groups(): Promise<BillGroup[]> {
    const batches = await finalBatchesOf(this.#issuers.platform.reports, this.#run);
    return batches.map(({ issuer, key }, index) => ({ index, issuer, key }));
  }

  async draft(group: BillGroup, done: ReadonlySet<string>): Promise<(Draft | Held)[]> {
    const { platform, shards } = this.#issuers;
    const bills = (await this.#billsOf(group)).filter((bill) => !done.has(nameOf(bill)));
    await markBilled(platform.table, shards, bills);
    const details = await this.#detailsOf(group, bills);
    return pMap(bills, (bill) => this.#draftOf(bill, group, details), { concurrency: CONCURRENT_DOCUMENTS });
  }

  async redraft({ number, group: index = -1, issuer, party, isSelfBilled = false }: IssuedInvoice): Promise<Draft> {
    const key = { issuer, payer: party, selfBilled: isSelfBilled };
    const group = (await this.groups())[index];
    const bill = group && (await this.#billsOf(group)).find((one) => nameOf(one) === nameOf(key));
    invariant(group && bill, `the bill of ${number} must be among those of ${this.#run.id}`);
    const draft = await this.#draftOf(bill, group, await this.#detailsOf(group, [bill]));
    if ("waiting" in draft) throw new Refusal(`${party} cannot be invoiced yet: ${draft.waiting.missing.join("; ")}.`);
    const { platform } = this.#issuers;
    // Approving or clearing such a run writes the same item, so only one of the two can bill the amount.
    for (const other of await draftedInstead(platform, this.#run, key))
      await changeRun(platform.table, other, (current) =>
        supersede(current, reasonOfReissue(number), platform.clock()),
      );
    const later = await billedInstead(platform, this.#run, key);
    if (later) throw new Refusal(`${later} has billed what ${number} did, so it cannot be issued anew.`);
    return draft;
  }

  paymentDue(issuedOn: LocalDate): LocalDate {
    return new Calendar(this.#issuers.config).paymentDue(processNamed(this.#run.process), issuedOn);
  }

  #billsOf({ key = "" }: BillGroup): Promise<Bill[]> {
    return readBills(this.#issuers.platform.reports, { key });
  }

  async #detailsOf({ issuer = "" }: BillGroup, bills: readonly Bill[]): Promise<Details> {
    const { platform, shards, accepted, parties, today } = this.#issuers;
    const { table } = platform;
    const billed = bills.flatMap(({ contracts }) => contracts);
    const keys = sortedUnique(billed.map(({ contract }) => contract)).map((contract) => ({ issuer, contract }));
    const contracts = await new ContractStore(table, shards, accepted).getMany(keys);
    const ids = sortedUnique([
      ...bills.map(({ payer }) => payer),
      ...contracts.flatMap(({ recipient }) => recipient ?? []),
    ]);
    const shown = bills.filter((bill) => !needsAnnex(bill)).flatMap(({ contracts }) => contracts);
    const points = sortedUnique(shown.flatMap(({ point }) => point?.id ?? []));
    const found = await this.#issuers.find(issuer);
    return {
      issuer: found,
      mandates: "party" in found ? await standingMandates(table, found.party, ids, this.paymentDue(today)) : new Map(),
      payers: await new PayerStore(table, shards, accepted, parties).getMany(issuer, ids),
      contracts: new Map(contracts.map((one) => [one.contract, one])),
      addresses: await readAddresses(table, shards, accepted, issuer, points),
    };
  }

  async #draftOf(bill: Bill, group: BillGroup, details: Details): Promise<Draft | Held> {
    const { platform, config, today, stationery } = this.#issuers;
    const { issuer, payers, addresses } = details;
    const payer = payers.get(bill.payer);
    const whose = {
      issuer: bill.issuer,
      party: bill.payer,
      isCustomer: payer?.account !== bill.payer || undefined,
      isSelfBilled: bill.selfBilled || undefined,
    };
    const held = (missing: string[]): Held => ({ bill: nameOf(bill), waiting: { ...whose, missing } });
    const unknown = (id: string): Held =>
      held([`${id} is neither among the parties nor among the customers of ${bill.issuer}`]);
    if ("obstacle" in issuer) return held([issuer.obstacle]);
    if (!payer) return unknown(bill.payer);
    const recipientId = recipientOf(bill, details);
    const recipient = recipientId === undefined ? undefined : payers.get(recipientId);
    if (recipientId !== undefined && !recipient) return unknown(recipientId);
    const instalments = await instalmentsOf(this.#issuers, bill, payer, details.contracts);
    const named = { bill, issuer: issuer.party, payer, recipient, instalments };
    const missing = missingBillFields(named).map(({ message }) => message);
    if (missing.length > 0) return held(missing);

    const tariffs = sortedUnique(bill.contracts.flatMap(({ lines }) => lines.map(({ tariff }) => tariff)));
    const lastDay = addDays(bill.contracts.map(({ to }) => to).reduce(laterOf), -1);
    const notices = await stationery.notices(bill.issuer, tariffs, lastDay);
    const earlierRuns = bill.contracts.flatMap(({ billedBefore }) => billedBefore.map(({ run }) => run));
    const corrects = await standingInvoices(platform.table, whose, new Set(earlierRuns));
    const language = languageOf(recipient ?? payer, config);
    try {
      const { document, annex } = draftWithinLimits({
        ...provisionally(today, platform.isSimulated),
        ...{ ...named, addresses, corrects, language, notices },
        paymentDue: this.paymentDue(today),
        mandate: details.mandates.get(bill.payer),
      });
      const { id: run, period } = this.#run;
      const subject = { ...whose, recipient: recipient?.account, run, group: group.index, period };
      return await checked(this.#issuers, { bill: nameOf(bill), subject, document, annex });
    } catch (error) {
      return { bill: nameOf(bill), waiting: { ...whose, ...impossible(error) }, isVoid: true };
    }
  }
}

/** Why drafts that bill the same are calculated again. */
export function reasonOfReissue(number: string): string {
  return `${number} is issued anew.`;
}

/** Tells a bill from its issuer's others. No id has a slash. */
function nameOf({ payer, selfBilled }: BillKey): string {
  return selfBilled ? `${payer}/self-billed` : payer;
}

/** A document shows all its contracts, so it goes to another than the payer only if they all name that one. */
function recipientOf({ contracts, payer }: Bill, details: Details): string | undefined {
  const [recipient, ...others] = new Set(contracts.map(({ contract }) => details.contracts.get(contract)?.recipient));
  return others.length > 0 || recipient === payer ? undefined : recipient;
}
