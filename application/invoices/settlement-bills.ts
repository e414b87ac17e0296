import pMap from "p-map";
import { type Draft, provisionally } from "../../domain/invoicing/draft.ts";
import { draftInvoice } from "../../domain/invoicing/draft-invoice.ts";
import type { IssuedInvoice } from "../../domain/invoicing/issued-invoice.ts";
import { missingInvoiceFields } from "../../domain/invoicing/party-details.ts";
import { languageOf } from "../../domain/locales/language.ts";
import type { Party } from "../../domain/market/master-data.ts";
import { Refusal } from "../../domain/refusal.ts";
import { takenOverBy } from "../../domain/runs/basis.ts";
import { Calendar } from "../../domain/runs/calendar.ts";
import { supersede } from "../../domain/runs/decisions.ts";
import type { PartyResult, RunResult } from "../../domain/runs/results.ts";
import type { Run } from "../../domain/runs/run.ts";
import { type LocalDate, laterOf } from "../../domain/time/local-date.ts";
import { readInvoiceXml } from "../../storage/invoice-files.ts";
import { changeRun } from "../../storage/runs.ts";
import { readResult, versionOf } from "../../storage/versions.ts";
import { standingMandates } from "../finance/mandates.ts";
import { processNamed } from "../processes/lookup.ts";
import { readEarlierRuns, readInvoicesOf, readLaterRuns } from "../runs/family.ts";
import { CONCURRENT_DOCUMENTS, checked } from "./batch.ts";
import { type BillGroup, type BillSource, type Held, impossible, standingInvoices } from "./bill-source.ts";
import type { Issuers } from "./issuers.ts";
import { readPeriodVat, vatPercentOf } from "./vat-rate.ts";

const PARTIES_PER_GROUP = 50;

interface Terms {
  readonly result: RunResult;
  readonly issuer: Party;
  readonly party: Party;
  readonly vatPercent: string;
}

/** The operator's invoices to the parties of a cleared run's result, at the VAT rate of its period. */
export class SettlementBills implements BillSource {
  readonly #issuers: Issuers;
  readonly #run: Run;

  constructor(issuers: Issuers, run: Run) {
    this.#issuers = issuers;
    this.#run = run;
  }

  async groups(): Promise<BillGroup[]> {
    const { parties } = await this.#resultOf(this.#run);
    return Array.from({ length: Math.ceil(parties.length / PARTIES_PER_GROUP) }, (_, index) => ({ index }));
  }

  async draft({ index }: BillGroup, done: ReadonlySet<string>): Promise<(Draft | Held)[]> {
    const { platform, parties } = this.#issuers;
    const run = this.#run;
    const [result, vat, later, issued, operator] = await Promise.all([
      this.#resultOf(run),
      readPeriodVat(platform, run),
      readLaterRuns(platform.table, run),
      // A document of an earlier release belongs to no group.
      readInvoicesOf(platform.table, [run]),
      this.#issuers.find(),
    ]);
    const settled = new Set([...done, ...issued.map(({ party }) => party), ...(await this.#reversedUnissued(later))]);
    const owed = result.parties
      .slice(index * PARTIES_PER_GROUP, (index + 1) * PARTIES_PER_GROUP)
      .filter(({ party }) => !settled.has(party) && !takenOverBy(later, run.id, party)?.cleared);
    const draftOf = async ({ party: id }: PartyResult): Promise<Draft | Held> => {
      const party = parties.get(id);
      const held = (missing: string[]): Held => ({ bill: id, waiting: { party: id, missing } });
      if (!party) return held([`${id} is not among the parties`]);
      if ("obstacle" in operator) return held([operator.obstacle]);
      const missing = missingInvoiceFields(party, operator.party).map(({ message }) => message);
      if (missing.length > 0) return held(missing);
      try {
        return await this.#draftFor({ result, party, issuer: operator.party, vatPercent: vat.percent });
      } catch (error) {
        return { bill: id, waiting: { party: id, ...impossible(error) } };
      }
    };
    return pMap(owed, draftOf, { concurrency: CONCURRENT_DOCUMENTS });
  }

  async redraft(cancelled: IssuedInvoice): Promise<Draft> {
    const { platform, parties } = this.#issuers;
    const { number } = cancelled;
    const run = this.#run;
    const party = parties.get(cancelled.party);
    const operator = await this.#issuers.find();
    const notYet = (reason: string): Refusal => new Refusal(`${cancelled.party} cannot be invoiced yet: ${reason}.`);
    if (!party) throw notYet(`${cancelled.party} is not among the parties`);
    if ("obstacle" in operator) throw notYet(operator.obstacle);
    const vatPercent = vatPercentOf(await readPeriodVat(platform, run), await readInvoiceXml(platform, cancelled));
    const draft = await this.#draftFor({
      result: await this.#resultOf(run),
      party,
      issuer: operator.party,
      vatPercent,
    });
    const taker = takenOverBy(await readLaterRuns(platform.table, run), run.id, party.id);
    if (taker) {
      // Clearing that later run writes the same item, so only one of the two can bill the amount.
      const reason = `${number} is issued anew.`;
      const { cleared } = await changeRun(platform.table, taker, (current) =>
        supersede(current, reason, platform.clock()),
      );
      if (cleared) throw new Refusal(`${taker.id} has billed what ${number} did, so it cannot be issued anew.`);
    }
    return draft;
  }

  paymentDue(issuedOn: LocalDate): LocalDate {
    const late = new Calendar(this.#issuers.config).paymentDue(processNamed(this.#run.process), issuedOn);
    return laterOf(versionOf(this.#run).dates.paymentDue, late);
  }

  async #draftFor({ result, issuer, party, vatPercent }: Terms): Promise<Draft> {
    const { today, platform, config } = this.#issuers;
    const { id: run, period, process } = this.#run;
    const whose = { issuer: issuer.id, party: party.id };
    const earlier = result.previousRun ? await readEarlierRuns(platform.table, this.#run) : [];
    const paymentDue = this.paymentDue(today);
    const document = draftInvoice({
      mandate: (await standingMandates(platform.table, issuer, [party.id], paymentDue)).get(party.id),
      language: languageOf(party, config),
      corrects: await standingInvoices(platform.table, whose, new Set(earlier.map(({ id }) => id))),
      ...provisionally(today, platform.isSimulated),
      ...{ process: processNamed(process), result, party, issuer, paymentDue },
      config: { invoicing: { ...config.invoicing, vatPercent } },
    });
    return checked(this.#issuers, { bill: party.id, subject: { ...whose, run, period }, document });
  }

  /** The parties, such as a mistyped one, that never got a document before a later run took all their energy back. */
  async #reversedUnissued(later: readonly Run[]): Promise<string[]> {
    const { table } = this.#issuers.platform;
    const reversed: string[] = [];
    for (const reversing of [this.#run, ...later].filter(({ cleared, position }) => cleared && position > 0)) {
      const { parties } = await this.#resultOf(reversing);
      const emptied = parties.filter(({ lines }) =>
        lines.every(({ kwh, eur }) => Number(kwh) === 0 && Number(eur) === 0),
      );
      const earlier = emptied.length > 0 ? await readEarlierRuns(table, reversing) : [];
      if (earlier.length === 0) continue;
      const invoiced = new Set((await readInvoicesOf(table, [...earlier, reversing])).map(({ party }) => party));
      reversed.push(...emptied.map(({ party }) => party).filter((party) => !invoiced.has(party)));
    }
    return reversed;
  }

  #resultOf(run: Run): Promise<RunResult> {
    return readResult(this.#issuers.platform.reports, versionOf(run));
  }
}
