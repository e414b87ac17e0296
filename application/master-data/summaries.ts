import { parseAccount } from "../../domain/billing/payers.ts";
import { isShownTo } from "../../domain/invoicing/issued-invoice.ts";
import { inReceiptOrder } from "../../domain/market/delivered.ts";
import { OPEN_END } from "../../domain/market/timeline.ts";
import { type Cells, cells, cellsOfContract, cellsOfParty, cellsOfPoint } from "../../domain/master-data/columns.ts";
import { addressLine, type FoundKind, type Reference } from "../../domain/master-data/entries.ts";
import type { PaidContract, Viewer } from "../../domain/master-data/visibility.ts";
import type { Days } from "../../domain/metering/series-layers.ts";
import { sortedBy, sortedUnique } from "../../domain/ordering.ts";
import type { LocalDate } from "../../domain/time/local-date.ts";
import { findInvoice, type ListedInvoice } from "../../storage/invoice-ledger.ts";
import type { Records, SeenPoint } from "./records.ts";

/** A record in a list, and the head of its page. */
export interface Summary extends Reference {
  readonly name?: string;
  /** By the columns of its file, as it stands today, or else on its nearest day. */
  readonly fields: Cells;
  readonly from?: LocalDate;
  /** The day after the last. Absent if it has no end. */
  readonly to?: LocalDate;
}

type Content = Omit<Summary, "kind" | "id">;

const SUMMARIES: Readonly<Record<FoundKind, (records: Records, id: string) => Promise<Content | undefined>>> = {
  async party(records, id) {
    const found = await records.party(id);
    return found && { name: found.payer.name, fields: cellsOfParty(found.payer) };
  },
  async customer(records, id) {
    const found = await records.customer(id);
    return found && { name: found.payer.name, fields: cellsOfParty(found.payer, parseAccount(id).issuer) };
  },
  async community(records, id) {
    const found = await records.community(id);
    const method = found && inReceiptOrder(found.rows).at(-1)?.content.method;
    return found && { name: found.party?.payer.name, fields: cells({ community: id, method }) };
  },
  async point(records, id) {
    const point = await records.point(id);
    return point && summaryOfPoint(records, point);
  },
  async tariff(records, key) {
    const tariff = await records.tariff(key);
    const { issuer, id } = parseAccount(key);
    const charge = sortedUnique(tariff?.map(({ row }) => row.content.description) ?? []).join(", ");
    return tariff && { fields: cells({ issuer, tariff: id, charge }), ...spanOf(tariff) };
  },
  async contract(records, id) {
    const contract = await records.contract(id);
    return contract && summaryOfContract(records, contract);
  },
  async invoice({ platform, viewer }, number) {
    const invoice = await findInvoice(platform.table, number);
    if (!invoice || !seesInvoice(viewer, invoice)) return undefined;
    const { name, issuer, party: payer, period, issuedOn, grossEur } = invoice;
    return { name, fields: { issuer, payer, period, issued_on: issuedOn, gross_eur: grossEur } };
  },
};

/** Undefined if there is none that the viewer may see. */
export async function summaryOf(records: Records, { kind, id }: Reference): Promise<Summary | undefined> {
  const content = await SUMMARIES[kind](records, id);
  return content && { kind, id, ...content };
}

export function seesInvoice({ party, isCustomer = false }: Viewer, invoice: ListedInvoice): boolean {
  return party === undefined || isShownTo({ account: party, isPayerOnly: isCustomer }, invoice);
}

export function spanOf(periods: readonly Days[]): Pick<Summary, "from" | "to"> {
  const to = sortedUnique(periods.map((period) => period.to)).at(-1);
  return { from: sortedUnique(periods.map(({ from }) => from))[0], to: to === OPEN_END ? undefined : to };
}

/** The one that holds today, or else the last before, or else the first after. */
export function currentOf<Part extends Days>(periods: readonly Part[], today: LocalDate): Part | undefined {
  const ordered = sortedBy(periods, ({ from }) => from);
  const begun = ordered.filter(({ from }) => from <= today);
  return begun.findLast(({ to }) => to > today) ?? begun.at(-1) ?? ordered[0];
}

async function summaryOfPoint(records: Records, point: SeenPoint): Promise<Content> {
  const current = currentOf(point.periods, records.today);
  const address = (await records.addressOf(point))?.address;
  return {
    name: address && addressLine(address),
    fields: current ? cellsOfPoint(current.row.content) : { metering_point: point.data.meteringPoint },
    ...spanOf(point.periods),
  };
}

async function summaryOfContract(records: Records, contract: PaidContract): Promise<Content> {
  const current = currentOf(contract.rows, records.today);
  return {
    name: (await records.payerOf(contract))?.name,
    fields: current ? cellsOfContract(current.row.content) : {},
    ...spanOf(contract.rows),
  };
}
