import type { Contract } from "../../domain/billing/contracts.ts";
import { addressFor, type DeliveryAddress } from "../../domain/billing/invoice-details.ts";
import { accountFault, customerOf, type Payer, parseAccount } from "../../domain/billing/payers.ts";
import type { Tariff } from "../../domain/billing/tariffs.ts";
import type { MarketConfig } from "../../domain/market/config.ts";
import type { Delivered, Delivery } from "../../domain/market/delivered.ts";
import { identifierFault } from "../../domain/market/identifiers.ts";
import { DIRECTIONS, type MembershipRow } from "../../domain/market/master-data.ts";
import { type PartyRow, partiesOf } from "../../domain/market/parties.ts";
import { allPeriods, type PointPeriod, pointHistory } from "../../domain/market/point-history.ts";
import { issuersId } from "../../domain/master-data/entries.ts";
import {
  actsAs,
  type PaidContract,
  seesContract,
  seesCustomer,
  type Viewer,
  type VisibleDays,
  visibleDays,
  within,
} from "../../domain/master-data/visibility.ts";
import { memoize } from "../../domain/memoize.ts";
import type { PointData } from "../../domain/metering/point-data.ts";
import { todayOf } from "../../domain/runs/lifecycle.ts";
import { membershipsOf } from "../../domain/sharing/confirmation.ts";
import type { MembershipPeriod } from "../../domain/sharing/memberships.ts";
import type { LocalDate, Month } from "../../domain/time/local-date.ts";
import { readAddresses, readAddressRows } from "../../storage/addresses.ts";
import { ContractStore } from "../../storage/contracts.ts";
import { Accepted } from "../../storage/deliveries.ts";
import { IssuerStore } from "../../storage/issuers.ts";
import { shardCount, shardOf } from "../../storage/partitions.ts";
import { PayerStore } from "../../storage/payers.ts";
import type { Platform } from "../../storage/platform/platform.ts";
import { PointStore } from "../../storage/points.ts";
import { readConfig, readRegister } from "../../storage/registers.ts";

const PAYERS_MEMOIZED = 1_000;

export interface FoundPayer {
  readonly payer: Payer;
  readonly rows: readonly Delivered<PartyRow>[];
}

/** Everything but `data` is only what the viewer may see. */
export interface SeenPoint {
  readonly data: PointData;
  readonly visible: VisibleDays;
  readonly periods: readonly PointPeriod[];
  readonly memberships: readonly MembershipPeriod[];
  readonly unconfirmed: readonly MembershipPeriod[];
  readonly contracts: readonly PaidContract[];
}

export interface FoundAddress {
  readonly address: DeliveryAddress;
  readonly rows: readonly Delivered<DeliveryAddress>[];
}

export interface FoundCommunity {
  readonly party?: FoundPayer;
  readonly rows: readonly Delivered<MembershipRow>[];
}

/**
 * Single records as they now stand. It reads nothing of any other, and finds nothing that the viewer may not see.
 * Open one for each request.
 */
export class Records {
  readonly platform: Platform;
  readonly viewer: Viewer;
  readonly config: MarketConfig;
  readonly today: LocalDate;
  readonly accepted: Accepted;
  readonly #shards: number;
  readonly #points: PointStore;
  readonly #contracts: ContractStore;
  readonly #issuers: IssuerStore;

  static async open(platform: Platform, viewer: Viewer = {}): Promise<Records> {
    const accepted = new Accepted(platform.table);
    const [config, shards] = await Promise.all([readConfig(platform.table, accepted), shardCount(platform)]);
    return new Records(platform, viewer, config, shards, accepted);
  }

  private constructor(platform: Platform, viewer: Viewer, config: MarketConfig, shards: number, accepted: Accepted) {
    this.platform = platform;
    this.viewer = viewer;
    this.config = config;
    this.today = todayOf(config, platform.clock());
    this.accepted = accepted;
    this.#shards = shards;
    this.#points = new PointStore(platform.table, shards, accepted);
    this.#issuers = new IssuerStore(platform.table, shards, accepted);
    this.#contracts = new ContractStore(platform.table, shards, accepted);
  }

  seenBy(viewer: Viewer): Records {
    return new Records(this.platform, viewer, this.config, this.#shards, this.accepted);
  }

  async party(id: string): Promise<FoundPayer | undefined> {
    return isId(id) && (this.viewer.party ?? id) === id ? this.#party(id) : undefined;
  }

  async customer(account: string): Promise<FoundPayer | undefined> {
    return isAccount(account) && seesCustomer(this.viewer, account) ? this.#customer(account) : undefined;
  }

  /** Who pays a contract that the viewer sees. */
  async payerOf({ account }: PaidContract): Promise<(Payer & { readonly kind: "party" | "customer" }) | undefined> {
    const party = isId(account) ? await this.#party(account) : undefined;
    if (party) return { ...party.payer, kind: "party" };
    const customer = await this.#customer(account);
    return customer && { ...customer.payer, kind: "customer" };
  }

  async community(id: string): Promise<FoundCommunity | undefined> {
    if (!isId(id) || !actsAs(this.viewer, id)) return undefined;
    const [stored] = await Array.fromAsync(this.#points.communities(shardOf(id, this.#shards), id));
    const party = await this.#party(id);
    return stored || party?.payer.roles.includes("community") ? { party, rows: stored?.rows ?? [] } : undefined;
  }

  async tariff(key: string): Promise<Tariff | undefined> {
    const { issuer, id } = parseAccount(key);
    if (issuer === undefined || !isAccount(key) || !actsAs(this.viewer, issuer)) return undefined;
    const tariff = await this.#issuers.tariff(issuer, id);
    return tariff.length > 0 ? tariff : undefined;
  }

  async contract(key: string): Promise<PaidContract | undefined> {
    const { issuer, id } = parseAccount(key);
    if (issuer === undefined || !isAccount(key)) return undefined;
    return (await this.#seen(await this.#contracts.getMany([{ issuer, contract: id }])))[0];
  }

  /** Every file that has had a row of a tariff or contract. */
  async deliveriesOf(kind: "tariff" | "contract", key: string): Promise<Delivery[]> {
    const { issuer = "", id } = parseAccount(key);
    const rows =
      kind === "tariff"
        ? await this.#issuers.tariffRows(issuer, id)
        : [...(await this.#contracts.recordsOf([{ issuer, contract: id }])).values()].flat();
    return rows.map(({ delivery }) => delivery);
  }

  /** With the values of `months`. A point that only a membership or contract names so far is found too. */
  async point(id: string, months: readonly Month[] = []): Promise<SeenPoint | undefined> {
    if (!isId(id)) return undefined;
    const [stored, all] = await Promise.all([this.#points.get(id, months), this.#contracts.ofPoint(id)]);
    const data = this.#points.dataOf(stored);
    const contracts = await this.#seen(all);
    const { requireConfirmation } = this.config.sharing;
    const visible = visibleDays(this.viewer, data, contracts, requireConfirmation);
    const registered = allPeriods(pointHistory(data.rows));
    const periods = registered.flatMap((period) => within(period, visible(period.row.content.direction)));
    // Another community's members are known only to those who hold the point.
    const held = visibleDays(this.viewer, { ...data, memberships: [] }, [], requireConfirmation);
    const shown = (period: MembershipPeriod): MembershipPeriod[] => {
      const { community, direction } = period.row.content;
      if (actsAs(this.viewer, community)) return [period];
      const isPaidTo = contracts.some(({ issuer }) => issuer === community);
      return within(period, (isPaidTo ? visible : held)(direction));
    };
    const stated = membershipsOf(data, requireConfirmation);
    const memberships = stated.periods.flatMap(shown);
    const unconfirmed = stated.unconfirmed.flatMap(shown);
    const isBilled = contracts.length > 0 && DIRECTIONS.some((direction) => visible(direction).length > 0);
    const isFound = periods.length + memberships.length + unconfirmed.length > 0 || isBilled;
    return isFound ? { data, visible, periods, memberships, unconfirmed, contracts } : undefined;
  }

  async hasValues(meteringPoint: string, month: Month): Promise<boolean> {
    return (await this.#points.blocksOf(meteringPoint, month)).some(({ content }) => content.key.kind === "energy");
  }

  /** The one that the issuer's invoices show, or without an issuer the one for all. */
  async address(meteringPoint: string, issuer = ""): Promise<DeliveryAddress | undefined> {
    const found = await readAddresses(this.platform.table, this.#shards, this.accepted, issuer, [meteringPoint]);
    return found.get(meteringPoint);
  }

  /** A customer and the operator see the address that the contract's issuer has for the point. */
  async addressOf({ data, contracts, periods }: SeenPoint): Promise<FoundAddress | undefined> {
    const { party, isCustomer } = this.viewer;
    if (party !== undefined && periods.length === 0) return undefined;
    const issuer = (party === undefined || isCustomer ? contracts[0]?.issuer : party) ?? "";
    const rows = await readAddressRows(this.platform.table, this.#shards, this.accepted, issuer, [data.meteringPoint]);
    const address = addressFor(issuer, rows);
    return address && { address, rows };
  }

  readonly #party = memoize(async (id: string): Promise<FoundPayer | undefined> => {
    const rows = await readRegister<PartyRow>(this.platform.table, "party", this.accepted, `${id}#`);
    const party = partiesOf(rows).get(id);
    return party && { payer: { ...party, account: id }, rows };
  }, PAYERS_MEMOIZED);

  readonly #customer = memoize(async (account: string): Promise<FoundPayer | undefined> => {
    const payers = new PayerStore(this.platform.table, this.#shards, this.accepted, new Map());
    const rows = (await payers.customerRows([account])).get(account) ?? [];
    const payer = customerOf(rows);
    return payer && { payer, rows };
  }, PAYERS_MEMOIZED);

  async #seen(contracts: readonly Contract[]): Promise<PaidContract[]> {
    const paid = await Promise.all(
      contracts.map(async (contract) => {
        const own = issuersId(contract.issuer, contract.payer);
        return { ...contract, account: (await this.#customer(own)) ? own : contract.payer };
      }),
    );
    return paid.filter((contract) => contract.rows.length > 0 && seesContract(this.viewer, contract));
  }
}

function isId(text: string): boolean {
  return identifierFault(text) === undefined;
}

function isAccount(text: string): boolean {
  return accountFault(text) === undefined;
}
