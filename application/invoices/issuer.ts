import { parseInvoice } from "../../domain/formats/invoice/read.ts";
import { type SigningKey, signInvoice, signingKeyFault } from "../../domain/formats/invoice/signature.ts";
import { writeInvoice } from "../../domain/formats/invoice/write.ts";
import { draftCancellation } from "../../domain/invoicing/draft-cancellation.ts";
import { draftInvoice } from "../../domain/invoicing/draft-invoice.ts";
import type { Issuing } from "../../domain/invoicing/issuing.ts";
import { overviewOf } from "../../domain/invoicing/overview.ts";
import { missingInvoiceFields } from "../../domain/invoicing/party-details.ts";
import type { InvoiceDocument } from "../../domain/invoicing/schema/document.ts";
import type { MarketConfig } from "../../domain/market/config.ts";
import type { Party } from "../../domain/market/master-data.ts";
import { formatEur } from "../../domain/numbers/money.ts";
import { invariant, Refusal } from "../../domain/refusal.ts";
import { takenOverBy } from "../../domain/runs/basis.ts";
import { Calendar } from "../../domain/runs/calendar.ts";
import { supersede } from "../../domain/runs/decisions.ts";
import { todayOf } from "../../domain/runs/lifecycle.ts";
import type { RunResult } from "../../domain/runs/results.ts";
import type { Amendment, Run } from "../../domain/runs/run.ts";
import { type LocalDate, laterOf } from "../../domain/time/local-date.ts";
import type { Platform } from "../../storage/platform/platform.ts";
import { readConfig, readParties } from "../../storage/registers.ts";
import { changeRun } from "../../storage/runs.ts";
import { type Draft, invoiceNumberOf, Ledger, type LedgerEntry } from "../../storage/single-ledger.ts";
import { readResult, versionOf } from "../../storage/versions.ts";
import { processNamed } from "../processes/lookup.ts";
import { readLaterRuns } from "../runs/family.ts";
import type { PeriodVat } from "./vat-rate.ts";
import { readPeriodVat, vatPercentOf } from "./vat-rate.ts";

/** What a document is issued for, and so what is never issued twice. */
export const CLAIM = {
  invoice: (run: string, party: string): string => `invoice#${run}#${party}`,
  cancellation: (number: string): string => `cancellation#${number}`,
  replacement: (number: string): string => `replacement#${number}`,
} as const;

interface Sources {
  readonly platform: Platform;
  readonly run: Run;
  /** The later runs of the period, which bill the difference to this one. */
  readonly later: readonly Run[];
  readonly result: RunResult;
  readonly config: MarketConfig;
  readonly vat: PeriodVat;
  readonly parties: ReadonlyMap<string, Party>;
  readonly key: SigningKey | undefined;
  readonly today: LocalDate;
  readonly ledger: Ledger;
}

/** Issues the documents of one cleared run, with today's party data and settings, and its period's VAT rate. */
export class Issuer {
  readonly sources: Sources;

  static async of(platform: Platform, run: Run): Promise<Issuer> {
    const { table, reports, secret, clock } = platform;
    invariant(run.cleared, `${run.id} is invoiced before it has cleared`);
    const [result, config, vat, parties, pem, ledger] = await Promise.all([
      readResult(reports, versionOf(run)),
      readConfig(table),
      readPeriodVat(platform, run),
      readParties(table),
      secret("signingKey"),
      Ledger.read(table, run.cleared.ledgerLength),
    ]);
    const key = pem === undefined ? undefined : signingKeyOf(pem);
    return new Issuer({
      platform,
      run,
      later: await readLaterRuns(table, run),
      result,
      config,
      vat,
      parties,
      key,
      ledger,
      today: laterOf(todayOf(run, clock()), run.cleared.on),
    });
  }

  private constructor(sources: Sources) {
    this.sources = sources;
  }

  /** The run's documents, in the order of issue. */
  get entries(): LedgerEntry[] {
    return this.sources.ledger.entries.filter(({ invoice }) => invoice.run === this.sources.run.id);
  }

  /** What keeps a party's invoice from being issued. */
  obstacles(partyId: string): string[] {
    const { parties, key } = this.sources;
    const party = parties.get(partyId);
    const operators = this.#operators();
    const keyFault = key && signingKeyFault(key);
    if (keyFault) return [keyFault];
    if (!party) return [`${partyId} is not among the parties`];
    if (operators.length !== 1)
      return [`invoices are issued by the one party with the role operator, and there are ${operators.length}`];
    return missingInvoiceFields(party, operators[0] as Party).map(({ message }) => message);
  }

  invoice(claim: string, partyId: string, amendment?: string, replaced?: LedgerEntry): Promise<LedgerEntry> {
    const { run, result, config, parties, today } = this.sources;
    const obstacles = this.obstacles(partyId);
    if (obstacles.length > 0) throw new Refusal(`${partyId} cannot be invoiced yet: ${obstacles.join("; ")}.`);
    const party = parties.get(partyId) as Party;
    const issuer = this.#operators()[0] as Party;
    const process = processNamed(run.process);
    const paymentDue = laterOf(versionOf(run).dates.paymentDue, new Calendar(config).paymentDue(process, today));
    const invoicing = { ...config.invoicing, vatPercent: vatPercentOf(this.sources.vat, replaced) };
    return this.#issue(claim, amendment, (issuing) =>
      draftInvoice({ ...issuing, process, result, party, issuer, paymentDue, config: { invoicing } }),
    );
  }

  /** Throws a `Refusal` if it cannot be done, or has been done at another request. */
  async amend(amendment: Amendment): Promise<LedgerEntry> {
    const { id, number, type } = amendment;
    const original = this.entries.find(({ invoice }) => invoice.number === number);
    invariant(original, `${number} must be a document of ${this.sources.run.id}`);
    const entry =
      this.sources.ledger.find(CLAIM[type](number)) ??
      (await (type === "cancellation" ? this.#cancel(original, amendment) : this.#replace(original, id)));
    if (entry.amendment === id) return entry;
    const done = type === "cancellation" ? "cancelled by" : "issued anew as";
    throw new Refusal(`${number} has already been ${done} ${entry.invoice.number}.`);
  }

  #cancel(
    { invoice, xml }: LedgerEntry,
    { id, reason, isToReplace }: Amendment & { type: "cancellation" },
  ): Promise<LedgerEntry> {
    const original = parseInvoice(xml);
    if (original.root !== "Invoice") throw new Refusal(`${invoice.number} is itself a cancellation.`);
    const builtOn = this.sources.later.findLast(({ cleared }) => cleared);
    if (builtOn && !isToReplace) {
      throw new Refusal(
        `${builtOn.id} has billed only the difference to ${invoice.number}, so without it the documents of ${invoice.period} ` +
          "would not add up. To change its address or VAT treatment, cancel it with --reissue.",
      );
    }
    return this.#issue(CLAIM.cancellation(invoice.number), id, (issuing) =>
      draftCancellation(original, { ...issuing, reason }),
    );
  }

  async #replace(original: LedgerEntry, amendment: string): Promise<LedgerEntry> {
    const { number, party } = original.invoice;
    if (!this.sources.ledger.find(CLAIM.cancellation(number)))
      throw new Refusal(`${number} has not been cancelled, so it cannot be issued anew.`);
    const { platform, run, later } = this.sources;
    const taker = this.obstacles(party).length === 0 && takenOverBy(later, run.id, party);
    if (taker) {
      // Clearing that later run writes the same item, so only one of the two can bill the amount.
      const reason = `${number} is issued anew.`;
      const { cleared } = await changeRun(platform.table, taker, (current) =>
        supersede(current, reason, platform.clock()),
      );
      if (cleared) throw new Refusal(`${taker.id} has billed what ${number} did, so it cannot be issued anew.`);
    }
    return this.invoice(CLAIM.replacement(number), party, amendment, original);
  }

  #operators(): Party[] {
    return [...this.sources.parties.values()].filter(({ roles }) => roles.includes("operator"));
  }

  #issue(
    claim: string,
    amendment: string | undefined,
    draft: (issuing: Issuing) => InvoiceDocument,
  ): Promise<LedgerEntry> {
    const { platform, run, config, key, today, ledger } = this.sources;
    const { isSimulated } = platform;
    return ledger.issue(claim, (place): Draft => {
      const number = invoiceNumberOf(config.invoicing.numberPrefix, today, place);
      const document = draft({ number, issuedOn: today, signed: key !== undefined, isSimulated });
      const { type, cancels, party, name, issuedOn, dueOn, net, vat, gross } = overviewOf(document);
      const amounts = { netEur: formatEur(net), vatEur: formatEur(vat), grossEur: formatEur(gross) };
      const invoice = {
        number,
        type,
        cancels,
        run: run.id,
        period: run.period,
        party,
        name,
        issuedOn,
        dueOn,
        ...amounts,
        isSimulated,
      };
      return { invoice, amendment, xml: key ? signInvoice(writeInvoice(document), key) : writeInvoice(document) };
    });
  }
}

/** The secret holds the private key and its certificate, in either order. Only the certificate may reach an invoice. */
function signingKeyOf(pem: string): SigningKey {
  const blocks = pem.match(/-----BEGIN [A-Z ]+-----[^-]+-----END [A-Z ]+-----/g) ?? [];
  const first = (label: string): string => `${blocks.find((block) => block.includes(label)) ?? ""}\n`;
  return { privateKeyPem: first("PRIVATE KEY-----"), certificatePem: first("CERTIFICATE-----") };
}
