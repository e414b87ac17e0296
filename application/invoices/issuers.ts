import type { PresentParties } from "../../domain/documents/ubl/trade-parties.ts";
import { type SigningKey, signingKeyFault } from "../../domain/formats/invoice/signature.ts";
import { readSigningKeys, type SigningKeys } from "../../domain/formats/invoice/signing-keys.ts";
import { type InvoiceSubject, payersAccountOf } from "../../domain/invoicing/issued-invoice.ts";
import { defaultPrefixesOf } from "../../domain/invoicing/numbers.ts";
import type { MarketConfig } from "../../domain/market/config.ts";
import type { Party } from "../../domain/market/master-data.ts";
import { todayOf } from "../../domain/runs/lifecycle.ts";
import type { LocalDate } from "../../domain/time/local-date.ts";
import { Accepted } from "../../storage/deliveries.ts";
import { claimPrefix, ownerOfPrefix } from "../../storage/invoice-numbers.ts";
import { IssuerStore } from "../../storage/issuers.ts";
import { shardCount } from "../../storage/partitions.ts";
import { PayerStore } from "../../storage/payers.ts";
import type { Platform } from "../../storage/platform/platform.ts";
import { OPERATOR } from "../../storage/platform/resources.ts";
import { readConfig, readParties } from "../../storage/registers.ts";

/** Where an issuer's numbers come from. */
export interface Numbering {
  readonly sequence: string;
  readonly prefix: string;
}

export interface Obstacle {
  readonly obstacle: string;
}

/** Begins the name of a party's sequence. The operator's has no id in it, since it outlives a change of that id. */
const OF_PARTY = "party#";

/** Those who issue documents, with today's party data, settings and signing keys. */
export class Issuers {
  readonly platform: Platform;
  readonly config: MarketConfig;
  readonly parties: ReadonlyMap<string, Party>;
  readonly shards: number;
  /** The deliveries that count today. */
  readonly accepted: Accepted;
  /** Their logos, labels and customer information. */
  readonly stationery: IssuerStore;
  readonly #keys: SigningKeys;

  static async of(platform: Platform): Promise<Issuers> {
    const { table, secret } = platform;
    const [config, parties, shards, pem] = await Promise.all([
      readConfig(table),
      readParties(table),
      shardCount(platform),
      secret("signingKey"),
    ]);
    return new Issuers(platform, { config, parties, shards }, readSigningKeys(pem));
  }

  private constructor(platform: Platform, market: Pick<Issuers, "config" | "parties" | "shards">, keys: SigningKeys) {
    this.platform = platform;
    this.config = market.config;
    this.parties = market.parties;
    this.shards = market.shards;
    this.accepted = new Accepted(platform.table);
    this.stationery = new IssuerStore(platform.table, this.shards, this.accepted);
    this.#keys = keys;
  }

  get today(): LocalDate {
    return todayOf(this.config, this.platform.clock());
  }

  /** Without an id, the operator. */
  async find(id?: string): Promise<(Numbering & { readonly party: Party }) | Obstacle> {
    const operators = this.#operators();
    const party = id === undefined ? operators[0] : this.parties.get(id);
    const isOperator = id === undefined || operators.some((one) => one.id === id);
    if (isOperator && operators.length !== 1)
      return {
        obstacle: `invoices are issued by the one party with the role operator, and there are ${operators.length}`,
      };
    if (!party) return { obstacle: `the issuer ${id} is not among the parties` };
    const numbering = await this.numberingOf(isOperator ? OPERATOR : `${OF_PARTY}${party.id}`);
    return "obstacle" in numbering ? numbering : { ...numbering, party };
  }

  async numberingOf(sequence: string): Promise<Numbering | Obstacle> {
    const obstacle = this.keyFaultOf(sequence);
    if (obstacle) return { obstacle };
    const id = partyOf(sequence);
    const named = id === undefined ? this.#operatorsPrefix() : this.parties.get(id)?.invoicePrefix;
    if (named === undefined) return { sequence, prefix: await this.#defaultPrefixOf(sequence) };
    const owner = await this.#claim(named, sequence, named === this.#operatorsPrefix() && id !== undefined);
    if (owner === sequence) return { sequence, prefix: named };
    const remedy = id === undefined ? "set another invoicing.numberPrefix" : `give ${id} another invoice_prefix`;
    return { obstacle: `the number prefix ${named} belongs to another issuer; ${remedy}` };
  }

  async partiesOf(subject: InvoiceSubject): Promise<PresentParties> {
    const payers = new PayerStore(this.platform.table, this.shards, this.accepted, this.parties);
    return { issuer: this.parties.get(subject.issuer), payer: await payers.ofAccount(payersAccountOf(subject)) };
  }

  /** Undefined for an issuer that does not sign. None signs with another's key. */
  keyOf(sequence: string): SigningKey | undefined {
    const { operator, byParty } = this.#keys;
    const id = partyOf(sequence);
    return id === undefined ? (byParty.get(this.#operators()[0]?.id ?? "") ?? operator) : byParty.get(id);
  }

  keyFaultOf(sequence: string): string | undefined {
    const key = this.keyOf(sequence);
    return key && signingKeyFault(key);
  }

  async #defaultPrefixOf(sequence: string): Promise<string> {
    const named = new Set([...this.parties.values()].map(({ invoicePrefix }) => invoicePrefix));
    named.add(this.#operatorsPrefix());
    const prefixes = defaultPrefixesOf(partyOf(sequence) as string);
    for (;;) {
      const prefix: string = prefixes.next().value;
      if ((await this.#claim(prefix, sequence, named.has(prefix))) === sequence) return prefix;
    }
  }

  /** Returns the owner. A prefix that is meant for another issuer stays free until that one uses it. */
  async #claim(prefix: string, sequence: string, isAnothers: boolean): Promise<string | undefined> {
    const { table } = this.platform;
    return (await ownerOfPrefix(table, prefix)) ?? (isAnothers ? undefined : claimPrefix(table, prefix, sequence));
  }

  #operatorsPrefix(): string {
    return this.#operators()[0]?.invoicePrefix ?? this.config.invoicing.numberPrefix;
  }

  #operators(): Party[] {
    return [...this.parties.values()].filter(({ roles }) => roles.includes("operator"));
  }
}

/** Undefined for the operator's sequence. */
export function partyOf(sequence: string): string | undefined {
  return sequence.startsWith(OF_PARTY) ? sequence.slice(OF_PARTY.length) : undefined;
}
